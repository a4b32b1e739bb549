package netlist

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// A call of a random function is rewritten as arithmetic on a variate: a name
// such as "~gauss ron 1", which holds a distribution, the owner of the expression
// and the call's number in it. A variate's value is a hash of its name, its
// instance's path, the seed and the sample, so it depends on nothing else in the deck.
const variateMark = '~'

// The distributions of variates. Each is centred on 0.
const (
	normal  = "gauss" // with a standard deviation of 1
	uniform = "unif"  // from -1 to 1
	twoWay  = "limit" // -1 or 1
)

// randomFunction is NOMINAL + SPREAD·variate, with the spread perhaps relative, or given as so many sigmas.
type randomFunction struct {
	distribution string
	relative     bool
	least, most  int // arguments; one alone is the spread about 0
}

func randomFunctionOf(call *expr.Node) (f randomFunction, ok bool) {
	switch call.Name {
	case "agauss":
		f = randomFunction{normal, false, 2, 3}
	case "gauss":
		f = randomFunction{normal, true, 1, 3}
	case "aunif":
		f = randomFunction{uniform, false, 2, 2}
	case "unif", "mc":
		f = randomFunction{uniform, true, 2, 2}
	case "flat":
		f = randomFunction{uniform, false, 1, 1}
	case "limit": // with three arguments it clamps
		return randomFunction{twoWay, false, 2, 2}, len(call.Args) == 2
	}
	return f, f.most > 0
}

// random rewrites a call of a random function.
func (x *inliner) random(call *expr.Node, f randomFunction, within *frame) (*expr.Node, error) {
	switch count := len(call.Args); {
	case count < f.least || count > f.most:
		return nil, fmt.Errorf("%s() takes %s arguments, not %d", call.Name, strings.TrimSuffix(fmt.Sprint(f.least, " to ", f.most), fmt.Sprint(" to ", f.least)), count)
	case x.owner == "" || slices.ContainsFunc(x.active, func(name string) bool { return !strings.HasSuffix(name, "()") }):
		return nil, fmt.Errorf("%s() is random and cannot stand here; give it a .param of its own", call.Name)
	}
	expanded, err := call.MapArgs(func(arg *expr.Node) (*expr.Node, error) { return x.expand(arg, within) })
	if err != nil {
		return nil, err
	}
	args := expanded.Args
	variate := &expr.Node{Kind: expr.Name, Name: string(variateMark) + f.distribution + " " + x.owner + " " + strconv.Itoa(x.numberOf(call, within))}
	if len(args) == 1 {
		return expr.Apply("*", args[0], variate), nil
	}
	deviation := expr.Apply("*", args[1], variate)
	if len(args) == 3 {
		deviation = expr.Apply("/", deviation, args[2])
	}
	if f.relative && x.isZero(args[0]) {
		x.warn(fmt.Errorf("the spread of %s() is a part of its nominal value, so about 0 there is none; agauss() and aunif() take an absolute one", call.Name))
	}
	if f.relative {
		return expr.Apply("*", args[0], expr.Apply("+", expr.Literal(1), deviation)), nil
	}
	return expr.Apply("+", args[0], deviation), nil
}

// isZero reports whether a tree is 0 as it is written, or as a parameter of the top level.
func (x *inliner) isZero(n *expr.Node) bool {
	if k, ok := x.in.body.paramIndex[n.Name]; ok && n.Kind == expr.Name && x.in.parent == nil {
		n = x.in.body.params[k].tree
	}
	return n.Kind == expr.Number && n.Value == 0
}

// numberOf numbers a random call by the calls that lead to it, so that an argument
// which a .func uses twice is one draw, and two calls of that .func are two.
func (x *inliner) numberOf(call *expr.Node, within *frame) int {
	path := fmt.Appendf(nil, "%p", call)
	for ; within != nil; within = within.caller {
		path = fmt.Appendf(path, "%p", within.call)
	}
	if x.numbers == nil {
		x.numbers = map[string]int{}
	}
	if x.numbers[string(path)] == 0 {
		x.numbers[string(path)] = len(x.numbers) + 1
	}
	return x.numbers[string(path)]
}

// fieldOwner names field k of a card: "n1[ron]" by its key, "v1[3]" by its place, or just "r1" for the first.
func fieldOwner(card string, fields []field, k int) string {
	key := fields[k].key
	if key != "" {
		return card + "[" + key + "]"
	} else if k > 0 {
		return card + "[" + strconv.Itoa(k+1) + "]"
	}
	return card
}

// The kinds of owner, which may share a name.
const (
	ownedByParameter = "p:"
	ownedByModel     = "m:"
	ownedByElement   = "e:"
	ownedByFormula   = "f:"
)

// variate returns the value of a variate in this instance.
func (in *instance) variate(name string) float64 {
	c := in.circuit
	c.hasDrawn = true
	if c.Options.Sample == 0 || c.isNominal {
		return 0
	}
	key := make([]byte, 0, 128)
	for _, number := range [...]int64{c.Options.Seed, c.Options.Sample, c.redraws} {
		key = binary.LittleEndian.AppendUint64(key, uint64(number))
	}
	distribution, site, _ := strings.Cut(name[1:], " ")
	hash := sha256.Sum256(append(append(key, in.prefix()...), site...))
	odd := binary.LittleEndian.Uint64(hash[:])>>11 | 1
	centred := float64(odd)/(1<<52) - 1 // exact, symmetric about 0, and never -1, 0 or 1
	switch distribution {
	case normal:
		return math.Sqrt2 * math.Erfinv(centred)
	case twoWay:
		return math.Copysign(1, centred)
	}
	return centred
}

// Draw is a value that a random function went into.
type Draw struct {
	// Name is that of a parameter, "model[key]" or "element[key]", after the path of its instance.
	Name  string
	Value float64
	// PerDevice is set for what belongs to one element or to one instance of a subcircuit.
	PerDevice bool
}

// Draws returns the circuit's random values, the top level's parameters first, and
// whether it uses any random function at all. After an error it returns those so far.
func (c *Circuit) Draws() (draws []Draw, isRandom bool, err error) {
	if c, err = c.Again(); err != nil {
		return nil, false, err
	}
	c.draws, c.varied = &draws, map[string]bool{}
	for k := range c.top.body.params {
		if !c.top.body.params[k].mayBeRandom() {
			continue
		}
		if value, err := c.top.parameter(k); err == nil { // one that fails is reported if it is used
			c.top.noteDraw(c.top.body.params[k].inlined, value, true)
		}
	}
	err = c.Walk(func(e *Element) error {
		c.hasDrawn = c.hasDrawn || slices.ContainsFunc(e.Args, isRandomWaveform)
		return nil
	})
	return draws, c.hasDrawn, err
}

func isRandomWaveform(a Arg) bool {
	keyword := cmp.Or(a.Key, a.Word)
	return keyword == "trnoise" || keyword == "trrandom"
}

// noteDraw keeps the value of an expression that holds a variate, if Draws is at work.
// The top level's parameters are noted only when asked for, so that their order is the deck's.
func (in *instance) noteDraw(tree *expr.Node, value float64, asked bool) {
	c := in.circuit
	if c.draws == nil {
		return
	}
	owner := variateOwner(tree)
	if owner == "" || in == c.top && strings.HasPrefix(owner, ownedByParameter) != asked {
		return
	}
	perDevice := in != c.top || strings.HasPrefix(owner, ownedByElement)
	*c.draws = append(*c.draws, Draw{in.prefix() + owner[len(ownedByElement):], value, perDevice})
}

func variateOwner(n *expr.Node) string {
	if n == nil {
		return ""
	} else if n.Kind == expr.Name && n.Name[0] == variateMark {
		return strings.Fields(n.Name)[1]
	}
	for _, arg := range n.Args {
		owner := variateOwner(arg)
		if owner != "" {
			return owner
		}
	}
	return ""
}

// RedrawOption is the key of an OptionChange whose value picks other random numbers within one sample.
const RedrawOption = "redraw"

// randomOption returns where an option of the random numbers is kept, or nil for any other.
func (c *Circuit) randomOption(key string) *int64 {
	switch key {
	case "seed":
		return &c.Options.Seed
	case "sample":
		return &c.Options.Sample
	case RedrawOption:
		return &c.redraws
	case "process":
		return &c.variations.process
	case "mismatch":
		return &c.variations.mismatch
	}
	return nil
}

// readRandomOptions runs before all else, since even an .if may depend on a random parameter.
func (c *Circuit) readRandomOptions() error {
	if err := c.changeRandomOptions(DefaultChange); err != nil {
		return err
	}
	depth := 0
	for _, d := range c.deck.top.directives {
		switch keyword, rest := d.keyword(); {
		case keyword == ".if":
			depth++
		case keyword == ".endif":
			depth--
		case isOptions(keyword):
			fields, _ := (&scanner{rest}).fields(nil, never) // readOptions reports a malformed card
			for _, f := range fields {
				if depth > 0 && c.randomOption(f.key) != nil {
					return d.pos().Wrap(fmt.Errorf("option %s cannot stand within .if", f.key))
				} else if err := c.setRandomOption(f, d.pos()); err != nil {
					return err
				}
			}
		}
	}
	return c.changeRandomOptions(OptionChange)
}

func (c *Circuit) changeRandomOptions(kind ChangeKind) error {
	for _, change := range c.changes {
		if change.Kind == kind && len(change.Values) > 0 {
			if err := c.setRandomOption(field{key: change.Key, number: change.Values[0], literal: true}, Pos{}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Circuit) setRandomOption(f field, pos Pos) error {
	switch option := c.randomOption(f.key); {
	case option == nil:
	case f.key == "seed" && f.word == "random":
		c.Warn(pos, errors.New("seed=random has no effect, since every run can be repeated; give a number"))
	case !f.literal || f.number < 0 || f.number >= 1<<53 || f.number != math.Trunc(f.number):
		return pos.Wrap(fmt.Errorf("option %s must be a plain whole number from 0 to 2^53 - 1", f.key))
	default:
		*option = int64(f.number)
		if f.key == "sample" {
			c.isNominal = false
			c.variations.sampled = f.number > 0
		}
	}
	return nil
}
