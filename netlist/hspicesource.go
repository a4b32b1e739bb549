package netlist

import (
	"errors"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// This file reads the forms of E, F, G and H that only HSPICE has.

// valuesAhead counts the fields without a key that are left on the card. It tells a keyword from a node of that name.
func (p *parser) valuesAhead() (count int) {
	ahead := p.scanner
	fields, _ := ahead.fields(nil, never)
	for _, f := range fields {
		if f.key == "" {
			count++
		}
	}
	return count
}

// readRole reads the word that says what a controlled element is, if it has one.
func (p *parser) readRole() {
	start := p.scanner
	switch word := p.word(); {
	case slices.Contains([]string{"vcvs", "vccs", "cccs", "ccvs"}, word):
	case (word == "vcr" || word == "vccap") && p.kind == 'g' && p.valuesAhead() > 2:
		p.role = word
	default:
		p.scanner = start
	}
}

// inRole turns the value of a controlled resistor or capacitor into its current.
func (p *parser) inRole(value *expr.Node) *expr.Node {
	switch p.role {
	case "vcr":
		if slices.ContainsFunc(p.statement.fields, func(f field) bool { return strings.HasPrefix(f.key, "tc") }) {
			p.statement.fields = append(p.statement.fields, field{key: "reciproctc", number: 1, literal: true})
		}
		return expr.Apply("/", p.ownVoltage(), value)
	case "vccap":
		return expr.Apply("*", value, expr.Apply("ddt", p.ownVoltage()))
	}
	return value
}

// shaped applies the fields abs=, scale=, max= and min= to a controlled element's value.
func (p *parser) shaped(value *expr.Node) (*expr.Node, error) {
	if f, ok := p.take(func(f field) bool { return f.key == "abs" }); ok && (!f.literal || f.number != 0) {
		value = expr.Apply("abs", value)
	}
	for _, shape := range [...]struct{ key, function string }{{"scale", "*"}, {"max", "min"}, {"min", "max"}} {
		if shape.key == "scale" && !strings.Contains("efgh", string(p.kind)) {
			continue
		}
		if f, ok := p.take(func(f field) bool { return f.key == shape.key }); ok {
			operand, err := f.expression()
			if err != nil {
				return nil, err
			}
			value = expr.Apply(shape.function, value, operand)
		}
	}
	return value, nil
}

// delaySource reads what follows DELAY: the controls and td=.
func (p *parser) delaySource() error {
	input, err := p.readControlling()
	if err == nil {
		err = p.readFields(never)
	}
	if err != nil {
		return err
	}
	p.drop("npdelay") // the number of points to keep
	f, ok := p.take(func(f field) bool { return f.key == "td" })
	if !ok {
		return errors.New("DELAY needs td=")
	}
	time, err := f.expression()
	if err != nil {
		return err
	}
	return p.setFormula(p.drivesVoltage(), expr.Apply("delay", input, time))
}

// symmetricSource reads NPWL(1) or PPWL(1): a table whose control, like a transistor's, refers to whichever pin is the source.
func (p *parser) symmetricSource(isP bool) error {
	forward, err := p.readControlling()
	if err == nil {
		err = p.readFields(never)
	}
	if err != nil {
		return err
	}
	names := p.in.body.nodes.names
	reverse := expr.ProbeOf("v", names[p.nodes[2]], names[p.nodes[0]])
	if isP {
		forward, reverse = reverse, forward
	}
	return p.setTable(expr.Apply("ternary_fcn", expr.Apply(">", p.ownVoltage(), expr.Literal(0)), forward, reverse))
}

// gateSource reads AND(k), NAND(k), OR(k) or NOR(k): a table of the lowest input for the first two, and of the highest for the others.
func (p *parser) gateSource(keyword string) error {
	inputs, err := p.readControllings(strings.ToUpper(keyword))
	if err != nil {
		return err
	}
	if strings.HasSuffix(keyword, "and") {
		return p.setTable(expr.Apply("min", inputs...))
	}
	return p.setTable(expr.Apply("max", inputs...))
}
