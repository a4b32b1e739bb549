package netlist

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// polySource reads "POLY(n) controls... coefficients...".
func (p *parser) polySource() error {
	inputs, err := p.readControllings("POLY")
	if err != nil {
		return err
	}
	return p.setPolynomial(inputs)
}

// readControllings reads "(n) controls... fields" after a keyword, and returns the n signals.
func (p *parser) readControllings(keyword string) (inputs []*expr.Node, err error) {
	count, ok := expr.ParseNumber(p.word())
	if !ok || count < 1 || count > 1000 || count != float64(int(count)) {
		return nil, fmt.Errorf("%s needs the number of controlling signals, as in %[1]s(2)", keyword)
	}
	inputs = make([]*expr.Node, int(count))
	for k := range inputs {
		if inputs[k], err = p.readControlling(); err != nil {
			return nil, err
		}
	}
	return inputs, p.readFields(never)
}

// setPolynomial takes the coefficients of 1, a, b, a², ab, b², a³, ... in turn.
// A lone coefficient of one input is its gain.
func (p *parser) setPolynomial(inputs []*expr.Node) error {
	coefficients, err := p.takePositionals()
	switch {
	case err != nil:
		return err
	case len(coefficients) == 0:
		return errors.New("the coefficients are missing")
	case len(coefficients) > 5000:
		return errors.New("a polynomial has at most 5000 coefficients")
	case len(coefficients) == 1 && len(inputs) == 1:
		return p.setFormula(p.drivesVoltage(), expr.Apply("*", coefficients[0], inputs[0]))
	}
	sum := coefficients[0]
	factors := []int{0} // the inputs of the next monomial, in rising order
	for _, term := range coefficients[1:] {
		if term.Kind != expr.Number || term.Value != 0 {
			for _, k := range factors {
				term = expr.Apply("*", term, inputs[k])
			}
			sum = expr.Apply("+", sum, term)
		}
		factors = nextMonomial(factors, len(inputs))
	}
	return p.setFormula(p.drivesVoltage(), sum)
}

func nextMonomial(factors []int, inputs int) []int {
	for k := len(factors) - 1; k >= 0; k-- {
		next := factors[k] + 1
		if next < inputs {
			for ; k < len(factors); k++ {
				factors[k] = next
			}
			return factors
		}
	}
	return make([]int, len(factors)+1)
}
