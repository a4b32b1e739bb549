package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// This file reads the elements that may be given by an expression, and turns
// each such form into a Formula.

func (p *parser) behaviouralSource() error {
	if err := p.readNodes(2); err != nil {
		return err
	}
	if err := p.cutTransfer(); err != nil {
		return err
	}
	isValue := func(key string) bool { return key == "v" || key == "i" || key == "r" || key == "p" }
	if err := p.readFields(isValue); err != nil {
		return err
	}
	f, ok := p.take(func(f field) bool { return isValue(f.key) })
	if !ok {
		return errors.New("needs V=expression or I=expression")
	}
	tree, err := f.expression()
	if err != nil {
		return err
	}
	switch f.key {
	case "r":
		tree = expr.Apply("/", p.ownVoltage(), tree)
	case "p":
		if tree, err = p.currentOfPower(tree); err != nil {
			return err
		}
	}
	return p.setFormula(f.key == "v", tree)
}

// currentOfPower returns the current of LTspice's load of constant power. Below vprx it is a resistor.
func (p *parser) currentOfPower(power *expr.Node) (current *expr.Node, err error) {
	knee, v := expr.Literal(1), p.ownVoltage()
	if f, ok := p.take(func(f field) bool { return f.key == "vprx" || f.key == "vprxover" }); ok {
		knee, err = f.expression()
	}
	return expr.Apply("/", expr.Apply("*", power, v), expr.Apply("max", expr.Apply("sqr", v), expr.Apply("sqr", knee))), err
}

func (p *parser) ownVoltage() *expr.Node {
	names := p.in.body.nodes.names
	return expr.ProbeOf("v", names[p.nodes[0]], names[p.nodes[1]])
}

// behaviouralPassive turns an R, C or L whose value varies into a formula.
func (p *parser) behaviouralPassive() error {
	f, ok := p.take(func(f field) bool {
		return f.key == "q" || f.key == "flux" || f.tree != nil && varies(f.tree) && (f.key == "" || f.key == string(p.kind))
	})
	if !ok {
		return nil
	}
	value, err := f.expression()
	if err != nil {
		return err
	}
	if p.kind == 'r' {
		if f.key != "" && f.key != "r" {
			return fmt.Errorf("a resistor has no parameter %s", f.key)
		}
		return p.setFormula(false, expr.Apply("/", p.ownVoltage(), value))
	}
	own := p.ownVoltage()
	if p.kind == 'l' {
		own = expr.ProbeOf("i", p.name)
	}
	if f.key != "q" && f.key != "flux" {
		return p.setFormula(p.kind == 'l', expr.Apply("*", value, expr.Apply("ddt", own)))
	}
	// In a charge or flux, LTspice's x is the element's own voltage or current.
	if _, err := p.in.Value("x"); err != nil || p.in.circuit.deck.dialect&expr.LTspice != 0 {
		value = substitute(value, "x", own)
	}
	return p.setFormula(p.kind == 'l', expr.Apply("ddt", value))
}

func substitute(n *expr.Node, name string, by *expr.Node) *expr.Node {
	if n.Kind == expr.Name && n.Name == name {
		return by
	}
	n, _ = n.MapArgs(func(arg *expr.Node) (*expr.Node, error) { return substitute(arg, name, by), nil })
	return n
}

// controlledSource reads E, F, G and H in all their forms.
func (p *parser) controlledSource() error {
	if err := p.readNodes(2); err != nil {
		return err
	}
	p.readRole()
	start := p.scanner
	keyword := p.word()
	opens := func(marks string) bool { return strings.IndexAny(trim(p.rest), marks) == 0 }
	switch {
	case slices.Contains([]string{"value", "vol", "cur"}, keyword) && opens("={'("):
		p.accept('=')
		return p.valueSource()
	case keyword == "table" && (opens("={'(") || strings.Contains(p.rest, "=")):
		return p.tableSource()
	case keyword == "poly" && opens("("):
		return p.polySource()
	case keyword == "pwl" && strings.HasPrefix(p.rest, "(1)"): // HSPICE
		p.word()
		return p.piecewiseSource()
	case (keyword == "npwl" || keyword == "ppwl") && p.kind == 'g' && strings.HasPrefix(p.rest, "(1)"):
		p.word()
		return p.symmetricSource(keyword == "ppwl")
	case slices.Contains([]string{"and", "or", "nand", "nor"}, keyword) && strings.HasPrefix(p.rest, "("):
		return p.gateSource(keyword)
	case keyword == "delay" && strings.Contains(p.rest, "td"):
		return p.delaySource()
	case keyword == "laplace" && (opens("={'(") || strings.HasPrefix(trim(p.rest), "v(")):
		return p.laplaceSource()
	case keyword == "laplace" && p.valuesAhead() > 2:
		return p.ratioSource(ofCoefficients)
	case keyword == "pole" && p.valuesAhead() > 2:
		return p.ratioSource(ofRoots)
	case keyword == "freq" && (opens("={'(") || p.valuesAhead() > 4):
		return p.frequencyTableSource(opens("={'("))
	case keyword == "chebyshev" && opens("={'("):
		return errors.New("CHEBYSHEV sources are not supported")
	case keyword == "transformer" && p.kind == 'e' && p.valuesAhead() == 3:
		p.statement.fields = append(p.statement.fields, field{word: keyword})
		if err := p.readNodes(2); err != nil {
			return err
		}
		return p.readFields(never)
	case keyword == "opamp" && p.kind == 'e' && len(strings.Fields(p.rest)) == 2:
		p.statement.fields = append(p.statement.fields, field{word: keyword})
		return p.readNodes(2)
	}
	p.scanner = start
	return p.linearSource()
}

func (p *parser) drivesVoltage() bool { return p.kind == 'e' || p.kind == 'h' }

func (p *parser) valueSource() error {
	tree, err := p.leadingExpression()
	if err != nil {
		return err
	}
	return p.finishFormula(tree)
}

func (p *parser) leadingExpression() (tree *expr.Node, err error) {
	if tree, p.rest, err = expr.ParsePrefix(p.rest); err != nil {
		return nil, err
	}
	return p.in.inline(tree, ownedByFormula+p.name)
}

// tableSource reads "TABLE {input} = (x0,y0) (x1,y1) ...".
func (p *parser) tableSource() error {
	p.accept('=')
	input, err := p.leadingExpression()
	if err != nil {
		return err
	}
	p.accept('=')
	if err := p.readFields(never); err != nil {
		return err
	}
	return p.setTable(input)
}

// piecewiseSource reads what follows "PWL(1)": a control, and then the points of a table.
func (p *parser) piecewiseSource() error {
	input, err := p.readControlling()
	if err == nil {
		err = p.readFields(never)
	}
	if err != nil {
		return err
	}
	return p.setTable(input)
}

func (p *parser) setTable(input *expr.Node) error {
	p.drop("delta") // HSPICE rounds the corners over this width
	points, err := p.takePositionals()
	if err != nil {
		return err
	}
	return p.setFormula(p.drivesVoltage(), expr.Apply("table", append([]*expr.Node{input}, points...)...))
}

func (p *parser) takePositionals() (trees []*expr.Node, err error) {
	var keyed []field
	for _, f := range p.statement.fields {
		if f.key != "" {
			keyed = append(keyed, f)
			continue
		}
		tree, err := f.expression()
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
	}
	p.statement.fields = keyed
	return trees, nil
}

// readControlling reads a controlling node pair or element, and returns its signal.
func (p *parser) readControlling() (*expr.Node, error) {
	if p.kind == 'f' || p.kind == 'h' {
		if err := p.readControl(); err != nil {
			return nil, err
		}
		return expr.ProbeOf("i", p.controls[len(p.controls)-1]), nil
	}
	if err := p.readNodes(2); err != nil {
		return nil, err
	}
	names, pair := p.in.body.nodes.names, p.nodes[len(p.nodes)-2:]
	return expr.ProbeOf("v", names[pair[0]], names[pair[1]]), nil
}

func (p *parser) linearSource() error {
	err := p.cutTransfer()
	if err != nil {
		return err
	}
	start := p.scanner
	if p.kind == 'f' || p.kind == 'h' {
		err = p.readControl()
	} else {
		err = p.readNodes(2)
	}
	if err == nil {
		err = p.readFields(never)
	}
	if p.transfer != nil && !slices.ContainsFunc(p.statement.fields, func(f field) bool { return f.key == "" }) {
		p.statement.fields = slices.Insert(p.statement.fields, 0, field{number: 1, literal: true})
	}
	fields, isPlain := p.statement.fields, p.transfer == nil && p.role == ""
	if err != nil || len(fields) == 0 || isPlain && len(fields) == 1 && fields[0].literal {
		return err
	}
	first := &fields[0]
	isTable := slices.Contains([]string{"table", "tbl"}, cmp.Or(first.key, first.word))
	isPoly := len(fields) > 1 && fields[1].key == ""
	isShaped := slices.ContainsFunc(fields, func(f field) bool {
		return slices.Contains([]string{"max", "min", "abs", "scale", "tc1", "tc2", "ic"}, f.key)
	})
	if isPlain && !isTable && !isPoly && !isShaped && (first.tree == nil || !varies(first.tree)) {
		return nil
	}
	p.scanner, p.nodes, p.controls = start, p.nodes[:2], nil
	input, _ := p.readControlling() // it was read without error above
	if !isTable {
		return p.setPolynomial([]*expr.Node{input})
	}
	if first.key == "" {
		p.statement.fields = fields[1:]
	}
	first.key = ""
	return p.setTable(input)
}
