package spike

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// trainParams say when a source fires by itself.
type trainParams struct {
	Times  []float64 `range:">=0" unit:"s" doc:"list: the times at which spikes start, in rising order"`
	Period float64   `default:"unset" range:">0" unit:"s" doc:"repeats the times, or one spike at 0, with this period"`
	Rate   float64   `default:"unset" range:">=0" unit:"Hz" doc:"mean rate of a Poisson train"`
	Delay  float64   `range:">=0" unit:"s" doc:"added to every time of the train"`
	Until  float64   `default:"unset" range:">=0" unit:"s" doc:"time from which the train starts no more spikes"`
	Count  int       `range:">=0" doc:"most times in the train, or 0 for no limit"`
	Prob   float64   `default:"1" range:"[0,1]" doc:"chance that a time of the train gives a spike"`
	Seed   int       `default:"1" doc:"chooses the random numbers, together with the element's name"`
}

func (p *trainParams) check() error {
	if param.Given(p.Rate) && (p.Times != nil || param.Given(p.Period)) {
		return errors.New("rate makes a Poisson train, which can have neither times nor a period")
	}
	for k := 1; k < len(p.Times); k++ {
		if p.Times[k] <= p.Times[k-1] {
			return fmt.Errorf("times must rise, but %g comes after %g", p.Times[k], p.Times[k-1])
		}
	}
	n := len(p.Times)
	if n > 0 && p.Times[n-1]-p.Times[0] >= p.Period {
		return fmt.Errorf("times span %g, which must be less than the period, %g", p.Times[n-1]-p.Times[0], p.Period)
	}
	return nil
}

// train yields a source's own times, one by one.
type train struct {
	trainParams
	next   float64 // or Never
	passed int
	random rand.PCG
}

// newTrain seeds by the element's name, so that a train does not change when other elements do.
func newTrain(p trainParams, name string) train {
	t := train{trainParams: p, next: p.Delay}
	if p.Times == nil && param.Given(p.Period) {
		t.Times = []float64{0}
	}
	key := sha256.Sum256(fmt.Append(nil, p.Seed, " ", name))
	t.random.Seed(binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint64(key[8:]))
	t.findNext()
	return t
}

// pass moves on from the next time, and reports whether that gives a spike.
func (t *train) pass() bool {
	t.passed++
	t.findNext()
	return t.Prob == 1 || t.uniform() < t.Prob
}

func (t *train) findNext() {
	switch n := len(t.Times); {
	case t.Rate > 0:
		t.next += t.exponential() / t.Rate
	case t.passed < n:
		t.next = t.Delay + t.Times[t.passed]
	case param.Given(t.Period):
		// The conversion keeps the product from being fused, on the machines that would.
		t.next = t.Delay + t.Times[t.passed%n] + float64(float64(t.passed/n)*t.Period)
	default:
		t.next = Never
	}
	if t.next >= t.Until*(1-1e-14) || t.Count > 0 && t.passed >= t.Count {
		t.next = Never
	}
}

// latestBy returns about the latest time up to stop at which a spike starts, or 0.
func (t *train) latestBy(stop float64) (latest float64) {
	stop = min(stop, param.Or(t.Until, stop))
	switch {
	case t.next > stop:
		return 0
	case t.Rate > 0 && t.Count > 0:
		return min(stop, t.Delay+float64(t.Count)/t.Rate)
	case param.Given(t.Period) && t.Count > 0:
		return min(stop, t.Delay+float64(t.Count)*t.Period)
	case t.Rate > 0 || param.Given(t.Period):
		return stop
	}
	for _, time := range t.Times {
		if t.Delay+time <= stop {
			latest = t.Delay + time
		}
	}
	return latest
}

func (t *train) uniform() float64 { return float64(t.random.Uint64()>>11) / (1 << 53) }

// exponential draws from the density e^−x by von Neumann's method, which only
// compares: a logarithm's last bit differs between machines. A falling run of
// uniform numbers from x has an odd length with probability e^−x.
func (t *train) exponential() float64 {
	for whole := 0.0; ; whole++ {
		first, odd := t.uniform(), true
		for last, u := first, t.uniform(); u < last; last, u = u, t.uniform() {
			odd = !odd
		}
		if odd {
			return whole + first
		}
	}
}
