package spike

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Types describes the spike source.
var Types = []kit.Type{{
	Names: []string{"spike"}, Letters: "n", Pins: "p n [trigger]",
	Summary: "voltage source of shaped spikes: at listed times, periodic, Poisson or triggered",
	Params:  kit.SpecsOf[sourceParams], Quantities: []string{"i", "spikes"}, New: newSourceBuilder,
}}

type sourceParams struct {
	shapeParams
	Gain  float64 `default:"1" doc:"multiplies the shape"`
	VBase float64 `unit:"V" doc:"voltage between spikes, to which the shape is added"`
	trainParams
	Vth       float64 `default:"0.5" unit:"V" doc:"the trigger pin fires a spike as it rises through this, or falls through it if negative"`
	Retrigger string  `choices:"restart ignore add" doc:"what a spike does while another lasts"`
}

// source is one element. Its mode is the segment that each running spike is in.
type source struct {
	// wake is the time of the next change of mode that is known, or Never.
	wake       float64
	running    []running
	segments   []segment
	gain, base float64

	retrigger string
	spikes    int
	trigger   Detector
	train     train
	requests  []float64 // the times asked for from outside, rising
}

type running struct {
	start   float64
	segment int
}

func newSourceBuilder(c *kit.Context) kit.Builder {
	models := kit.NewModels[sourceParams]()
	var batches [2]*sourceBatch // without a trigger pin, which leaves a circuit linear, and with one
	return func(d *kit.Device) error {
		var p sourceParams
		if err := models.Instance(d, &p); err != nil {
			return err
		}
		s, err := newSource(d, &p)
		if err != nil {
			return err
		}
		triggers := len(d.Pins) - 2
		if batches[triggers] == nil {
			batches[triggers] = &sourceBatch{triggered: triggers > 0}
			batches[triggers].group = c.Group(batches[triggers])
		}
		b, current := batches[triggers], d.Internal(mna.Current, "out")
		d.Branch(current, d.Across(0, 1))
		if math.IsInf(s.longestStep(), 1) {
			d.Drives(d.Across(0, 1), current)
		}
		instance := d.Join(b.group, current, d.Pins[len(d.Pins)-1])
		b.sources = append(b.sources, s)
		c.Firers[d.ID] = func(time float64) { b.sources[instance].request(time) }
		if d.Live != nil {
			d.Allow(b.control(models, instance))
		}
		if d.Probed {
			d.Offer("i", "A", func(_ float64, x []float64) float64 { return x[current] })
			d.Offer("spikes", "", func(float64, []float64) float64 { return float64(b.sources[instance].spikes) })
		}
		return nil
	}
}

func newSource(d *kit.Device, p *sourceParams) (s source, err error) {
	if err := p.check(); err != nil {
		return s, err
	}
	s = source{gain: p.Gain, base: p.VBase, retrigger: p.Retrigger, trigger: NewDetector(d.Context, p.Vth)}
	if s.segments, err = p.segments(); err != nil {
		return s, err
	}
	// When a trigger will come is not known, so its spikes must fit the whole run. Check sees to a train's.
	shortest := math.Inf(1)
	if len(d.Pins) > 2 {
		shortest = s.shortestSegment()
	}
	for _, interval := range [...]float64{p.Period, 1 / p.Rate} {
		if interval < shortest {
			shortest = interval
		}
	}
	for _, analysis := range d.Circuit.Analyses {
		stop := analysis.Transient.Stop
		if shortest < shortestPart*stop {
			return s, fmt.Errorf("a width or interval of %g s is too short to resolve in a run of %g s", shortest, stop)
		}
	}
	s.train = newTrain(p.trainParams, d.Circuit.ElementName(d.ID))
	s.findWake()
	return s, nil
}

// shortestPart is the part of a run below which the rounding of times would distort a spike.
const shortestPart = 1e-12

func (s *source) shortestSegment() float64 {
	shortest := Never
	for _, g := range s.segments {
		shortest = min(shortest, g.end-g.start)
	}
	return shortest
}

// shapeAt returns the sum of the running spikes, before gain and base.
func (s *source) shapeAt(time float64) (sum float64) {
	for _, r := range s.running {
		sum += s.segments[r.segment].at(time - r.start)
	}
	return sum
}

func (s *source) request(time float64) {
	k, _ := slices.BinarySearch(s.requests, time)
	s.requests = slices.Insert(s.requests, k, time)
	s.findWake()
}

// nextStart returns the time of the next spike that is known.
func (s *source) nextStart() float64 {
	if len(s.requests) > 0 {
		return min(s.requests[0], s.train.next)
	}
	return s.train.next
}

func (s *source) findWake() {
	s.wake = s.nextStart()
	for _, r := range s.running {
		s.wake = min(s.wake, r.start+s.segments[r.segment].end)
	}
}

func (s *source) fire(time float64) {
	switch {
	case s.retrigger == "ignore" && len(s.running) > 0:
		return
	case s.retrigger == "restart":
		s.running = s.running[:0]
	}
	s.running = append(s.running, running{start: time})
	s.spikes++
}

// advance passes the edges and starts up to the horizon. A spike that ends as
// another starts is over by then.
func (s *source) advance(horizon float64) {
	for s.wake <= horizon {
		kept := s.running[:0]
		for _, r := range s.running {
			if r.start+s.segments[r.segment].end <= horizon {
				r.segment++
			}
			if r.segment < len(s.segments) {
				kept = append(kept, r)
			}
		}
		s.running = kept
		switch start := s.nextStart(); {
		case start > horizon:
		case start != s.train.next:
			s.requests = s.requests[1:]
			s.fire(start)
		case s.train.pass():
			s.fire(start)
		}
		s.findWake()
	}
}

// longestStep returns a step that follows the curved segments.
func (s *source) longestStep() float64 {
	longest := math.Inf(1)
	for _, g := range s.segments {
		if g.tau != 0 && g.from != g.to {
			longest = min(longest, max(math.Abs(g.tau), (g.end-g.start)/100)/stepsPerTau)
		}
	}
	return longest
}
