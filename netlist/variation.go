package netlist

import (
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// variation is the spread that a process kit declares for a parameter, apart from its value. ngspice
// reads past it, so it counts only where a sample has been asked for.
type variation struct {
	distribution string
	spread       *expr.Node // a standard deviation, or half the range
	inPercent    bool
}

// logNormal is a distribution of variations alone: the logarithm of the value is normal.
const logNormal = "lnorm"

// variationOptions choose which variations count.
type variationOptions struct {
	sampled           bool  // the option "sample" is given
	process, mismatch int64 // options; 0 turns that kind off
}

func (v variationOptions) hasProcess() bool  { return v.sampled && v.process != 0 }
func (v variationOptions) hasMismatch() bool { return v.sampled && v.mismatch != 0 }

// readVariations reads what may follow a parameter's value: "dev/gauss=σ" for mismatch, and "lot/gauss=σ".
func (p *parameter) readVariations(s *scanner) error {
	for !s.done() && (strings.HasPrefix(s.rest, "dev/") || strings.HasPrefix(s.rest, "lot/")) {
		key := s.word()
		kind, name, _ := strings.Cut(key, "/")
		v := &variation{distribution: map[string]string{"gauss": normal, "unif": uniform, "uniform": uniform}[name]}
		if v.distribution == "" || !s.accept('=') {
			return fmt.Errorf("expected %s/gauss= or %[1]s/uniform=, found %s", kind, key)
		}
		if err := v.readSpread(s); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		p.setVariation(kind == "dev", v)
	}
	return nil
}

func (v *variation) readSpread(s *scanner) (err error) {
	ahead := *s
	if number, isPercent := strings.CutSuffix(ahead.word(), "%"); isPercent {
		*s, v.inPercent = ahead, true
		v.spread, err = expr.Parse(number)
		return err
	}
	v.spread, s.rest, err = expr.ParsePrefix(s.rest)
	return err
}

func (p *parameter) setVariation(isMismatch bool, v *variation) {
	if isMismatch {
		p.mismatch = v
	} else {
		p.process = v
	}
}

// ownVariations adds to the value of one of the instance's parameters what is drawn with it.
// The mismatch of a top-level parameter is left to each instance that uses it.
func (in *instance) ownVariations(p *parameter, value float64) (_ float64, err error) {
	c := in.circuit
	if p.process != nil && c.variations.hasProcess() {
		if value, err = p.process.apply(value, in, c.top.variate(p.process.variateName("lot", in, p))); err != nil {
			return 0, err
		}
		in.noteVaried(p, value)
	}
	if p.mismatch != nil && c.variations.hasMismatch() && in != c.top {
		return in.mismatched(in, p, value)
	}
	return value, nil
}

// parameterOf returns parameter k of owner as this instance sees it.
func (in *instance) parameterOf(owner *instance, k int) (float64, error) {
	c, p := in.circuit, &owner.body.params[k]
	value, err := owner.parameter(k)
	if err != nil || p.mismatch == nil || owner != c.top || !c.variations.hasMismatch() {
		return value, err
	}
	if in == c.top {
		c.Warn(p.pos, fmt.Errorf("the mismatch of %s is drawn for each instance of a subcircuit, so its use at the top level has none", p.name))
		return value, nil
	}
	value, err = in.mismatched(c.top, p, value)
	if err != nil {
		return 0, p.pos.Wrap(fmt.Errorf("parameter %s: %w", p.name, err))
	}
	return value, nil
}

// mismatched returns this instance's draw of a parameter that owner declares.
func (in *instance) mismatched(owner *instance, p *parameter, nominal float64) (float64, error) {
	value, err := p.mismatch.apply(nominal, owner, in.variate(p.mismatch.variateName("dev", owner, p)))
	in.noteVaried(p, value)
	return value, err
}

func (v *variation) variateName(kind string, owner *instance, p *parameter) string {
	distribution := strings.Replace(v.distribution, logNormal, normal, 1)
	return fmt.Sprintf("%c%s %s:%s:%s", variateMark, distribution, kind, owner.body.name, p.name)
}

func (v *variation) apply(nominal float64, owner *instance, variate float64) (float64, error) {
	spread, err := owner.evaluate(v.spread)
	if err != nil {
		return 0, fmt.Errorf("its spread: %w", err)
	}
	if v.inPercent {
		spread *= nominal / 100
	}
	if v.distribution == logNormal {
		return nominal * math.Exp(spread*variate), nil
	}
	return nominal + spread*variate, nil
}

// noteVaried keeps a varied value, once, if Draws is at work.
func (in *instance) noteVaried(p *parameter, value float64) {
	c := in.circuit
	if c.draws == nil {
		return
	}
	draw := Draw{in.prefix() + p.name, value, in != c.top}
	if !c.varied[draw.Name] {
		c.varied[draw.Name] = true
		*c.draws = append(*c.draws, draw)
	}
}
