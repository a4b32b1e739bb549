package netlist

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Circuit is a deck with its parameters given values. It serves one goroutine.
type Circuit struct {
	Options  Options
	Analyses []Analysis
	// Saves come from .save and .probe, and Prints from .print and .plot.
	Saves  []Signal
	Prints []Print
	// Computed holds each par('...') of those cards and of .meas, under ngspice's name for it.
	Computed []Signal
	// Measures holds the .meas cards without their keyword.
	Measures []Line
	// Fouriers holds the .four cards.
	Fouriers []Fourier
	// Constants holds the values of .csparam, for scripts.
	Constants map[string]float64
	// Initial comes from .ic, and Guesses from .nodeset. Walk fills both.
	Initial, Guesses []NodeValue
	// Warnings has one entry for each place and cause.
	Warnings []*Error

	sharedModules
	deck        *Deck
	changes     []Change
	changeUsed  []bool
	changeIndex changeIndex
	evaluator   expr.Evaluator
	pending     []string // the parameters being evaluated
	reading     *reading
	reader      Pos // the card whose expressions are being expanded
	globals     map[string]bool
	warned      map[warning]bool
	senses      []sense
	shape       shape // of the card being read
	particulars int   // counts what formulas have taken in beyond their text: draws, and the nodes of definitions
	redraws     int64
	variations  variationOptions
	hasDrawn    bool
	draws       *[]Draw         // set by Draws
	varied      map[string]bool // the draws that are variations

	maxStep         float64               // of .options maxstep or delmax
	outerWins       bool                  // a parameter overrides those of its name further in, as .options parhier=global asks
	isNominal       bool                  // the random functions have their nominal values until a sample is chosen
	initialCurrents map[ElementID]float64 // of inductors, from .ic

	top       *instance
	instances []*instance // in the order of their first elements
	children  []*instance // those of one instance after another's, by the calls of its body; nil until made
	nodes     []nodeOrigin
	connected []bool // whether each is on a pin, and not only read by an expression
	spare     *callScratch
	expected  int
	elements  ElementID   // the number of IDs given out
	aliases   []ElementID // the elements that the IDs after those stand for
}

// NodeValue is a voltage given to a node.
type NodeValue struct {
	Node  NodeID
	Value float64
	Pos   Pos
}

// ChangeKind tells what a Change applies to.
type ChangeKind uint8

// The kinds of change.
const (
	ParameterChange ChangeKind = iota // parameter Key of the subcircuit Target, or of the top level if Target is ""
	ElementChange                     // parameter Key of the element Target, or its main value if Key is ""
	ModelChange                       // parameter Key of the model Target
	OptionChange                      // the option Key, such as "temp"; Target holds a value that is a word
	DefaultChange                     // as OptionChange, unless the deck sets the option
)

// Change replaces a value in a deck. Names are in lower case.
type Change struct {
	Kind        ChangeKind
	Target, Key string
	Values      []float64 // one, or several for a waveform such as "sin"
}

// Elaborate evaluates the deck's top-level cards, after applying changes in order.
func (d *Deck) Elaborate(changes ...Change) (*Circuit, error) {
	return d.elaborate(newReading(), changes)
}

func (d *Deck) elaborate(r *reading, changes []Change) (*Circuit, error) {
	d, err := d.version(changes)
	if err != nil {
		return nil, err
	}
	c := &Circuit{
		Options: defaultOptions, Constants: map[string]float64{},
		deck: d, changes: changes, changeUsed: make([]bool, len(changes)), changeIndex: newChangeIndex(changes),
		evaluator:  expr.Evaluator{Dialect: d.dialect},
		variations: variationOptions{process: 1, mismatch: 1},
		reading:    r, globals: map[string]bool{}, warned: map[warning]bool{},
		nodes: []nodeOrigin{Ground: {}}, connected: []bool{Ground: true},
	}
	private.Of(c).circuit = c
	if d.isHSPICE() {
		c.takeHSPICEDefaults()
	}
	for _, change := range changes {
		if len(change.Values) == 0 && change.Kind != OptionChange && change.Kind != DefaultChange {
			return nil, &Error{Err: fmt.Errorf("the change to %s%s has no value", change.Target, change.Key)}
		}
	}
	if err := c.readRandomOptions(); err != nil {
		return nil, err
	}
	c.top = &instance{circuit: c, passed: &passed{multiplier: 1}}
	if err := c.chooseBody(c.top, d.top); err != nil {
		return nil, err
	}
	if err := c.readStatistics(c.top.body); err != nil {
		return nil, err
	}
	if c.expected, err = countElements(d.top); err != nil {
		return nil, err
	}
	c.register(c.top)
	if err := c.readCommands(); err != nil {
		return nil, err
	}
	return c, nil
}

// Pos returns the place of the deck's first line.
func (c *Circuit) Pos() Pos { return c.deck.top.pos }

// ExpectedElements returns about how many elements Walk will visit.
func (c *Circuit) ExpectedElements() int { return c.expected }

// Dialect returns the dialect that the deck was read in.
func (c *Circuit) Dialect() expr.Dialect { return c.deck.dialect }

// Evaluate computes an expression of the top-level parameters and functions.
func (c *Circuit) Evaluate(text string) (float64, error) {
	tree, err := expr.Parse(fold(text))
	if err != nil {
		return 0, err
	}
	return c.top.evaluate(tree)
}

type warning struct {
	pos   Pos
	cause string
}

// Warn adds a warning, unless it repeats one.
func (c *Circuit) Warn(pos Pos, cause error) {
	key := (warning{pos, cause.Error()})
	if !c.warned[key] {
		c.warned[key] = true
		c.Warnings = append(c.Warnings, &Error{pos, cause})
	}
}

// readAt names the card that is being read, for warnings, and returns the one before.
func (c *Circuit) readAt(pos Pos) (previous Pos) {
	previous, c.reader = c.reader, pos
	return previous
}

// appendChanges adds the changes to one element or model after its own values, which they override.
func (c *Circuit) appendChanges(args []Arg, kind ChangeKind, name, otherName string) []Arg {
	for _, k := range c.changeIndex.to(kind, name, otherName) {
		change := c.changes[k]
		c.changeUsed[k] = true
		key := change.Key
		if key == "" {
			key = MainValue
		}
		for _, value := range change.Values {
			args, key = append(args, Arg{Key: key, Value: value, IsNumber: true}), ""
		}
	}
	return args
}

// MainValue is the key of an Arg that replaces an element's resistance, gain, DC value or the like.
const MainValue = "value"

func (c *Circuit) checkChangesUsed() error {
	k := slices.Index(c.changeUsed, false)
	if k < 0 {
		return nil
	}
	switch change := c.changes[k]; change.Kind {
	case ElementChange:
		return &Error{Err: fmt.Errorf("there is no element %s to change", change.Target)}
	case ModelChange:
		return &Error{Err: fmt.Errorf("no element uses a model %s, so it cannot be changed", change.Target)}
	default:
		return &Error{Err: fmt.Errorf("there is no parameter %s to change", change.Key)}
	}
}
