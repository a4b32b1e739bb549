package synapse

import (
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

// stdpParams describe the trace synapse of Yang (2014, sections 5.3-6.2). Its
// state integrates km·vw. The write voltage vw is the pre trace from a post spike
// until the next pre spike, and the post trace otherwise.
type stdpParams struct {
	Weight string  `choices:"logistic linear hp" doc:"G is linear in w = σ(kp·phi − rho), or G or R is linear in a bounded w"`
	Gon    float64 `default:"7u" range:">0" unit:"S" doc:"conductance at w = 1"`
	Goff   float64 `default:"2u" range:">0" unit:"S" doc:"conductance at w = 0"`
	Km     float64 `default:"50" unit:"1/(V·s)" doc:"rate of the state for each volt of trace; negative for anti-STDP"`
	Kp     float64 `default:"1" range:">0" doc:"steepness of the logistic weight"`
	Rho    float64 `default:"7" doc:"offset of the logistic weight"`
	Phi0   float64 `doc:"initial state of the logistic weight"`
	W0     float64 `default:"0.5" range:"[0,1]" doc:"initial w; of the logistic weight only if given"`
	spike.TraceParams
	common
}

var stdpType = kit.Type{
	Names: []string{"stdp"}, Letters: "n", Pins: "p n pre post [ypre] [ypost]",
	Summary: "trace STDP synapse, all-to-all or nearest-neighbour, with its own traces or a write port for the neurons'",
	Params:  kit.SpecsOf[stdpParams], Quantities: append([]string{"w", "phi", "vw"}, portQuantities...), New: newSTDPBuilder,
}

// weight turns the state into a conductance.
type weight struct {
	logistic, byResistance bool
	gon, goff, kp, rho     float64
}

// fraction returns w, and its slope against the state.
func (m *weight) fraction(state float64) (w, slope float64) {
	switch {
	case m.logistic:
		w = 1 / (1 + math.Exp(m.rho-m.kp*state))
		return w, m.kp * w * (1 - w)
	case state < 0 || state > 1:
		return min(max(state, 0), 1), 0
	}
	return state, 1
}

func (m *weight) conductance(state float64) (g, slope float64) {
	w, slope := m.fraction(state)
	if m.byResistance {
		g = 1 / (w/m.gon + (1-w)/m.goff)
		return g, g * g * (1/m.goff - 1/m.gon) * slope
	}
	return m.goff + (m.gon-m.goff)*w, (m.gon - m.goff) * slope
}

// initialState returns the state that phi0, w0 or r0 asks for.
func (p *stdpParams) initialState(d *kit.Device, m *weight) (float64, error) {
	key, err := initialKey(d, "phi0", "w0", "r0")
	if err != nil {
		return 0, err
	}
	w := p.W0
	if key == "r0" {
		g, err := p.initialConductance(p.Goff, p.Gon)
		if err != nil {
			return 0, err
		}
		w = (g - p.Goff) / (p.Gon - p.Goff)
		if m.byResistance {
			w = min(w*p.Gon/g, 1)
		}
	}
	switch {
	case !m.logistic && key == "phi0":
		return 0, fmt.Errorf("the %s weight has no phi; give w0 or r0", p.Weight)
	case !m.logistic:
		return w, nil
	case key == "" || key == "phi0":
		return p.Phi0, nil
	case w == 0 || w == 1:
		return 0, fmt.Errorf("%s asks for an end of the logistic weight, which no phi reaches", key)
	}
	return (math.Log(w/(1-w)) + p.Rho) / p.Kp, nil
}

func readSTDP(d *kit.Device, models *kit.Models[stdpParams]) (s stdp, p stdpParams, err error) {
	if err := models.Instance(d, &p); err != nil {
		return s, p, err
	}
	if p.Goff >= p.Gon {
		return s, p, fmt.Errorf("goff (%g) must be below gon (%g)", p.Goff, p.Gon)
	}
	s = stdp{
		weight: weight{p.Weight == "logistic", p.Weight == "hp", p.Gon, p.Goff, p.Kp, p.Rho},
		port:   port{p.M0, d.Multiplier}, sides: p.sides(d), km: p.Km, selected: postSide, latestPost: -spike.Never,
	}
	if p.Freeze {
		s.km = 0
	}
	s.traces[preSide], s.traces[postSide] = p.Traces()
	return s, p, nil
}

func newSTDPBuilder(c *kit.Context) kit.Builder {
	models, b := kit.NewModels[stdpParams](), &stdpBatch{tolerance: c.Options.RelTol, longestStep: math.Inf(1)}
	group := c.Group(b)
	return func(d *kit.Device) error {
		s, p, err := readSTDP(d, models)
		if err != nil {
			return err
		}
		initial, err := p.initialState(d, &s.weight)
		if err != nil {
			return err
		}
		var write [2]mna.Index
		switch copy(write[:], d.Pins[postPin+1:]) {
		case 0:
			s.ownTraces, b.longestStep = true, min(b.longestStep, p.LongestStep())
		case 1:
			return errors.New("has 5 pins, but the write port needs both ypre and ypost")
		}
		stored := state{label: "w", initial: initial, high: 1, scale: 1}
		if s.logistic {
			stored = state{label: "phi", initial: initial, low: math.Inf(-1), high: math.Inf(1), scale: 1 / p.Kp}
		}
		pins, err := stored.addPins(d)
		if err != nil {
			return err
		}
		instance := d.Join(group, append(pins[:], write[:]...)...)
		b.synapses = append(b.synapses, s)
		if d.Live != nil {
			d.Allow(b.control(models, instance, pins[statePin]))
		}
		if d.Probed {
			b.offer(d, instance, pins, write)
		}
		return nil
	}
}

func (b *stdpBatch) offer(d *kit.Device, instance int, pins [commonPins]mna.Index, write [2]mna.Index) {
	if b.synapses[instance].logistic {
		d.Offer("w", "", func(_ float64, x []float64) float64 {
			w, _ := b.synapses[instance].fraction(x[pins[statePin]])
			return w
		})
	}
	d.Offer("vw", "V", func(time float64, x []float64) float64 {
		s := &b.synapses[instance]
		return x[write[s.selected]] + s.traces[s.selected].At(time)
	})
	offerPort(d, pins, func(state float64) float64 {
		s := &b.synapses[instance]
		own, _ := s.weight.conductance(state)
		return s.port.conductance(own)
	})
}
