package netlist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// Step is one level of a sweep: something in the deck, and the values that it takes.
type Step struct {
	// Name is "temp", a parameter, an element, "element[key]" or "model[key]".
	Name   string
	Values []float64
	Pos    Pos
}

// HasSteps reports whether the deck's top level has a .step card, or HSPICE's sweep or .alter.
func (d *Deck) HasSteps() bool {
	return d.versions != nil || slices.ContainsFunc(d.top.directives, func(d directive) bool {
		keyword, _ := d.keyword()
		return keyword == ".step"
	})
}

// ForSweep returns the deck for a caller that carries out its .step cards; any other is warned
// that they are passed over.
func (d *Deck) ForSweep() *Deck {
	stepped := *d
	stepped.stepped = true
	return &stepped
}

// stepCard is ".step [lin|dec|oct] [param] NAME [lin|dec|oct|list] VALUES", taken apart.
type stepCard struct {
	spacing, name string
	isParameter   bool
	values        []field
}

func isSpacing(word string) bool { return word == "lin" || word == "dec" || word == "oct" }

func parseStep(text string) (card stepCard, err error) {
	s := scanner{text}
	card.name = s.word()
	if isSpacing(card.name) {
		card.spacing, card.name = card.name, s.word()
	}
	card.isParameter = card.name == "param"
	ahead := s
	isModelType := ahead.word() != "list" && strings.HasPrefix(ahead.rest, "(") // as in "npn q1(bf)"
	if card.isParameter || isModelType {
		card.name = s.word()
	}
	if !card.isParameter && strings.HasPrefix(s.rest, "(") {
		card.name += "[" + s.word() + "]"
	}
	s.accept('=')
	ahead = s
	if card.spacing == "" {
		word := ahead.word()
		if word == "list" || isSpacing(word) {
			card.spacing, s = word, ahead
		}
	}
	if card.values, err = s.fields(nil, never); err == nil && (card.name == "" || len(card.values) == 0) {
		err = errors.New("expected .step [dec|oct] param NAME START STOP STEP, or .step param NAME list VALUES")
	}
	return card, err
}

// declareStepped defines the parameters that only a .step card names, with their first values.
func (b *body) declareStepped() {
	for _, command := range b.commands {
		keyword, rest := command.keyword()
		if keyword != ".step" {
			continue
		}
		card, err := parseStep(rest) // Steps reports a malformed card
		if _, defined := b.paramIndex[card.name]; err != nil || defined || !card.isParameter || card.name == "temp" {
			continue
		}
		first, err := card.values[0].expression()
		values, _ := parseValues(card.values[0].word)
		if len(values) > 0 {
			first, err = expr.Literal(values[0]), nil
		}
		if err == nil {
			b.paramIndex[card.name] = len(b.params)
			b.params = append(b.params, parameter{name: card.name, pos: command.pos(), tree: first})
		}
	}
}

// Steps evaluates the .step cards in their order, and then steps through the .alter blocks.
// The columns of a .data table, which vary together, are steps with one Pos.
func (c *Circuit) Steps() (steps []Step, err error) {
	for _, command := range c.top.body.commands {
		keyword, rest := command.keyword()
		if keyword != ".step" {
			continue
		}
		level, err := c.readStep(rest)
		if err != nil {
			return nil, command.pos().Wrap(fmt.Errorf(".step: %w", err))
		}
		for _, step := range level {
			step.Pos = command.pos()
			steps = append(steps, step)
		}
	}
	if c.deck.versions != nil {
		steps = append(steps, c.deck.alterStep())
	}
	return steps, nil
}

func (c *Circuit) readStep(text string) ([]Step, error) {
	s := scanner{text}
	switch first := s.word(); {
	case first == "sweep":
		return c.sweepSteps(s.rest)
	case first == "data" && s.accept('='):
		return c.dataSteps(s.word())
	}
	card, err := parseStep(text)
	if err != nil {
		return nil, err
	}
	values, err := c.stepValues(card)
	return []Step{{Name: NormalizeStepName(card.name), Values: values}}, err
}

func (c *Circuit) stepValues(card stepCard) (values []float64, err error) {
	isRange := func(f field) bool { return strings.Contains(f.word, ":") }
	if card.spacing != "list" && !slices.ContainsFunc(card.values, isRange) {
		bounds, err := c.numbers(card.values)
		if err != nil {
			return nil, err
		} else if len(bounds) != 3 {
			return nil, fmt.Errorf("expected START STOP STEP, or the word list before the %d values", len(bounds))
		}
		if c.deck.isLTspice() && card.spacing != "dec" && card.spacing != "oct" {
			bounds[2] = math.Copysign(bounds[2], bounds[1]-bounds[0])
		}
		values, err = stepRange(card.spacing, bounds[0], bounds[1], bounds[2])
		if c.deck.isLTspice() {
			values = withStop(values, bounds[1])
		}
		return values, err
	} else if isSpacing(card.spacing) {
		return nil, fmt.Errorf("expected START STOP STEP after %s", card.spacing)
	}
	for k, f := range card.values {
		var more []float64
		if isRange(f) {
			more, err = parseValues(f.word)
		} else {
			more, err = c.numbers(card.values[k : k+1])
		}
		values = append(values, more...)
		if err != nil {
			return nil, err
		} else if len(values) > maxStepValues {
			return nil, errTooManyValues
		}
	}
	return values, nil
}

// ParseStep reads NAME=VALUES. Commas separate the values, and each is a number,
// START:STOP:STEP, or dec:START:STOP:POINTS with so many points to a decade (oct: an octave).
func ParseStep(text string) (Step, error) {
	name, list, ok := strings.Cut(fold(text), "=")
	step := (Step{Name: NormalizeStepName(name)})
	if ok && step.Name != "" {
		var err error
		step.Values, err = parseValues(list)
		return step, err
	}
	return Step{}, errors.New("expected NAME=VALUES, such as r=1k:10k:1k or c=1u,2u")
}

// NormalizeStepName gives one spelling, mem[ron], to @mem[ron], mem(ron) and mem:ron.
func NormalizeStepName(name string) string {
	name = strings.TrimPrefix(trim(fold(name)), "@")
	k := strings.LastIndexAny(name, "(:")
	if k > 0 && !strings.HasSuffix(name, "]") {
		return name[:k] + "[" + strings.TrimSuffix(name[k+1:], ")") + "]"
	}
	return name
}

// StepTarget finds what the Name of a Step stands for, and returns a change to it without a value.
func (c *Circuit) StepTarget(name string) (Change, error) {
	owner, key, hasKey := strings.Cut(strings.TrimSuffix(name, "]"), "[")
	_, isParameter := c.top.body.paramIndex[name]
	id, isElement := c.Element(owner)
	switch {
	case name == "temp" && (!isParameter || c.deck.isLTspice()), name == alterOption && c.deck.versions != nil:
		return Change{Kind: OptionChange, Key: name}, nil
	case name == monteStep && !isParameter && !isElement:
		return Change{Kind: OptionChange, Key: "sample"}, nil
	case isParameter:
		return Change{Kind: ParameterChange, Key: name}, nil
	case hasKey && key == "":
		return Change{}, fmt.Errorf("cannot sweep %s: the parameter's name is missing", name)
	case isElement && hasKey && c.top.hasModel(owner):
		return Change{}, fmt.Errorf("cannot sweep %s: %s is both an element and a model", name, owner)
	case isElement:
		return Change{Kind: ElementChange, Target: c.ElementName(id), Key: key}, nil
	case hasKey: // a model, perhaps within a subcircuit; Walk reports one that nothing uses
		return Change{Kind: ModelChange, Target: owner, Key: key}, nil
	}
	return Change{}, fmt.Errorf("cannot sweep %s: it is no .param, element or temp; write a model's parameter as MODEL[%[1]s]", name)
}
