package source

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// piecewise is PWL(t0 v0 t1 v1 ...). Two points at one time make an ideal edge.
type piecewise struct {
	times, values []float64
	delay         float64
	scales        [2]float64 // of the times and of the values
	repeatFrom    float64    // r=, or NaN
	loop          int        // the point that repeats start from, or -1
	// The open REPEAT block of PSpice and LTspice: its first point, its time origin and its count.
	block           int
	origin, repeats float64
	period          float64
}

const maxPoints = 50_000_000

func newPiecewise() *piecewise {
	return &piecewise{repeatFrom: math.NaN(), loop: -1, repeats: 1, scales: [2]float64{1, 1}}
}

func (p *piecewise) read(cl clause, pos netlist.Pos) error {
	if cl.keyword == "file" {
		return p.readFile(cl, pos)
	}
	values, err := cl.numbers()
	if err != nil {
		return err
	}
	switch cl.keyword {
	case "r":
		p.repeatFrom = valueOr(values, 0, 0)
		return nil
	case "td":
		p.delay = valueOr(values, 0, 0)
		return nil
	case "time_scale_factor", "value_scale_factor":
		return p.readScale(cl, values)
	case "repeat":
		p.block = len(p.times)
		if p.block > 0 {
			p.origin = p.times[p.block-1]
		}
	case "forever":
		p.repeats = never
	case "for":
		if len(values) == 0 || values[0] < 1 {
			return errors.New("pwl: repeat for needs a count of at least 1")
		}
		p.repeats, cl.args = values[0], cl.args[1:]
	case "endrepeat":
		return p.closeBlock()
	}
	return p.addPoints(cl.args)
}

// readScale reads a factor, and the points that may follow it.
func (p *piecewise) readScale(cl clause, values []float64) error {
	switch {
	case len(values) > 0 && cl.keyword == "value_scale_factor":
		p.scales[1] = values[0]
	case len(values) > 0 && values[0] > 0:
		p.scales[0] = values[0]
	default:
		return fmt.Errorf("pwl: %s needs a value, and one of time must be positive", cl.keyword)
	}
	return p.addPoints(cl.args[1:])
}

func (p *piecewise) addPoints(args []netlist.Arg) error {
	if len(args)%2 != 0 {
		return errors.New("pwl: the last time has no value")
	}
	for k := 0; k < len(args); k += 2 {
		t := p.origin + args[k].Value
		n := len(p.times)
		if n > 0 {
			if strings.HasPrefix(args[k].Word, "+") { // LTspice: relative to the point before
				t = p.times[n-1] + args[k].Value
			}
			if t < p.times[n-1] {
				return fmt.Errorf("pwl: the time %g comes after %g; times cannot fall", t, p.times[n-1])
			}
		}
		p.times, p.values = append(p.times, t), append(p.values, args[k+1].Value)
	}
	return nil
}

func (p *piecewise) readFile(cl clause, pos netlist.Pos) error {
	if len(cl.args) != 1 {
		return errors.New("pwl: expected file=NAME")
	}
	args, err := pos.ReadNumbers(cl.args[0].Word)
	if err != nil {
		return err
	}
	return p.addPoints(args)
}

func (p *piecewise) closeBlock() error {
	times, values := p.times[p.block:], p.values[p.block:]
	switch {
	case len(times) == 0:
		return errors.New("pwl: there are no points to repeat")
	case p.repeats == never:
		p.repeatFrom = times[0]
		return nil
	case p.repeats*float64(len(times)) > maxPoints:
		return fmt.Errorf("pwl: more than %d points", maxPoints)
	}
	span := times[len(times)-1] - p.origin
	for k := 1.0; k < p.repeats; k++ {
		for _, t := range times {
			p.times = append(p.times, max(t+k*span, p.times[len(p.times)-1]))
		}
		p.values = append(p.values, values...)
	}
	p.origin, p.repeats = 0, 1
	return nil
}

func (p *piecewise) finish() error {
	if len(p.times) == 0 {
		return errors.New("pwl has no points")
	}
	for k := range p.times {
		p.times[k] *= p.scales[0]
		p.values[k] *= p.scales[1]
	}
	p.repeatFrom *= p.scales[0]
	if p.repeatFrom >= 0 {
		last := p.times[len(p.times)-1]
		p.loop = slices.IndexFunc(p.times, func(t float64) bool { return math.Abs(t-p.repeatFrom) <= 1e-12*last })
		p.period = last - p.repeatFrom
		if p.loop < 0 || p.period <= 0 {
			return fmt.Errorf("pwl: r=%g must be one of its times, before the last", p.repeatFrom)
		}
	}
	for k := range p.times {
		p.times[k] += p.delay
	}
	return nil
}

func (p *piecewise) start(_, _ float64) float64 { return never }

// around returns the first point that is not before t, among the repeats that lie near it.
func (p *piecewise) around(t float64) (k int, shift float64) {
	n, cycle := len(p.times), 0.0
	if p.loop >= 0 {
		cycle = max(math.Floor((t-p.times[p.loop])/p.period)-1, 0)
	}
	for range 4 {
		first := 0
		shift = cycle * p.period
		if cycle > 0 {
			first = p.loop + 1
		}
		k = first + sort.Search(n-first, func(k int) bool { return p.times[first+k]+shift >= t })
		if k < n || p.loop < 0 {
			break
		}
		cycle++
	}
	return k, shift
}

func (p *piecewise) at(t float64) float64 {
	k, shift := p.around(t)
	if k == 0 || k == len(p.times) {
		return p.values[max(k-1, 0)]
	}
	from, to := p.times[k-1]+shift, p.times[k]+shift
	if t == to {
		return p.values[k]
	}
	return p.values[k-1] + (p.values[k]-p.values[k-1])*max(t-from, 0)/(to-from)
}

func (p *piecewise) nextBreak(after float64) (float64, mna.Effect) {
	k, shift := p.around(math.Nextafter(after, math.Inf(1)))
	switch last := len(p.times) - 1; {
	case k > last:
		return never, mna.None
	case k < last && p.times[k+1]-p.times[k] <= stepping.TimeRounding*(p.times[k]+shift), k == last && p.loop >= 0 && p.values[k] != p.values[p.loop]:
		return p.times[k] + shift, mna.Jump
	}
	return p.times[k] + shift, mna.Corner
}
