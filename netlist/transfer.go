package netlist

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// This file reads the sources that have a transfer function H(s). Each becomes the formula laplace(input, H).

// frequency is s in a transfer function.
var frequency = expr.Apply("s")

// cutTransfer takes LTspice's "laplace=H" out of the card, for setFormula to apply.
func (p *parser) cutTransfer() (err error) {
	before, after, found := strings.Cut(p.rest, " laplace")
	if !found || after == "" || !strings.ContainsAny(after[:1], " \t={(") {
		return nil
	}
	p.rest = after
	p.accept('=')
	p.transfer, err = p.transferFunction()
	p.rest = before + " " + p.rest
	return err
}

func (p *parser) transferFunction() (tree *expr.Node, err error) {
	if tree, p.rest, err = expr.ParsePrefix(p.rest); err != nil {
		return nil, err
	}
	x := inliner{in: p.in, budget: maxInlinedNodes, owner: ownedByFormula + p.name + "[laplace]", isComplex: true}
	if tree, err = x.expand(tree, nil); err != nil {
		return nil, err
	}
	if varies(tree) {
		return nil, errors.New("a transfer function can depend only on s and on parameters")
	}
	return substitute(tree, "s", frequency), nil
}

// laplaceSource reads PSpice's "LAPLACE {input} = {H}".
func (p *parser) laplaceSource() error {
	p.accept('=')
	input, err := p.leadingExpression()
	if err != nil {
		return err
	}
	p.accept('=')
	if p.transfer, err = p.transferFunction(); err != nil {
		return err
	}
	return p.finishFormula(input)
}

// finishFormula reads the rest of the card, and makes tree the source's value.
func (p *parser) finishFormula(tree *expr.Node) error {
	if err := p.readFields(never); err != nil {
		return err
	}
	return p.setFormula(p.drivesVoltage(), tree)
}

// ratioSource reads HSPICE's "controls numerator / denominator", where each is a list that polynomial turns into a tree.
func (p *parser) ratioSource(polynomial func([]*expr.Node) (*expr.Node, error)) error {
	input, err := p.readControlling()
	if err != nil {
		return err
	}
	slash := indexOutsideBrackets(p.rest, '/')
	if slash < 0 {
		return errors.New("expected a numerator, a / and a denominator")
	}
	var sides []*expr.Node
	for _, text := range [...]string{p.rest[:slash], p.rest[slash+1:]} {
		p.rest = text
		list, err := p.readList()
		if err != nil {
			return err
		}
		side, err := polynomial(list)
		if err != nil {
			return err
		}
		sides = append(sides, side)
	}
	p.transfer = expr.Apply("/", sides...)
	return p.setFormula(p.drivesVoltage(), input)
}

// readList reads the rest of the card, and takes out its values by position, of which there must be some.
func (p *parser) readList() ([]*expr.Node, error) {
	if err := p.readFields(never); err != nil {
		return nil, err
	}
	list, err := p.takePositionals()
	if err == nil && len(list) == 0 {
		err = errors.New("the values are missing")
	}
	return list, err
}

func indexOutsideBrackets(text string, wanted byte) int {
	depth, quoted := 0, false
	for k := range len(text) {
		switch c := text[k]; {
		case c == '\'':
			quoted = !quoted
		case c == '{':
			depth++
		case c == '}':
			depth--
		case c == wanted && depth == 0 && !quoted:
			return k
		}
	}
	return -1
}

// ofCoefficients returns k₀ + k₁·s + k₂·s² + ...
func ofCoefficients(list []*expr.Node) (*expr.Node, error) {
	sum := list[len(list)-1]
	for _, coefficient := range slices.Backward(list[:len(list)-1]) {
		sum = expr.Apply("+", coefficient, expr.Apply("*", frequency, sum))
	}
	return sum, nil
}

// ofRoots reads a factor, and then α and f of each root −α + j·2πf. One with f ≠ 0 brings its conjugate.
func ofRoots(list []*expr.Node) (*expr.Node, error) {
	if len(list)%2 == 0 {
		return nil, errors.New("POLE needs a factor and then pairs of a damping and a frequency, on each side of the /")
	}
	product := list[0]
	for root := range slices.Chunk(list[1:], 2) {
		shifted, isComplex := expr.Apply("+", frequency, root[0]), expr.Apply("ne0", root[1])
		order := expr.Apply("+", expr.Literal(1), isComplex)
		omega := expr.Apply("*", expr.Literal(2*math.Pi), root[1])
		product = expr.Apply("*", product, expr.Apply("+", expr.Apply("**", shifted, order), expr.Apply("sqr", omega)))
	}
	return product, nil
}

// frequencyTableSource reads rows of a frequency, decibels and degrees: after "{input} =" in PSpice, after the controls in HSPICE.
func (p *parser) frequencyTableSource(hasExpression bool) (err error) {
	var input *expr.Node
	if hasExpression {
		p.accept('=')
		input, err = p.leadingExpression()
		p.accept('=')
	} else {
		input, err = p.readControlling()
	}
	if err != nil {
		return err
	}
	rows, err := p.readList()
	if err != nil {
		return err
	}
	p.transfer = expr.Apply("freq", append([]*expr.Node{frequency}, rows...)...)
	return p.setFormula(p.drivesVoltage(), input)
}
