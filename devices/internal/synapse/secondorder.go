package synapse

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

// secondOrderParams describe the per-spike map of Marrone et al. (2022). Each
// spike is a programming pulse and then a heating pulse, and changes G at once by
//
//	ΔG = ts·G·exp(−Ea/(kB·T))·η
//
// where T holds the heat that the spike before it has left.
type secondOrderParams struct {
	Pairing string  `choices:"every alternate" doc:"spikes that change G: every one, or only one that follows a spike of the other side"`
	Vpre    float64 `default:"2" range:">=0" unit:"V" doc:"size of a pre spike's programming pulse, which depresses"`
	Vpost   float64 `default:"2" range:">=0" unit:"V" doc:"size of a post spike's programming pulse, which potentiates"`
	VH      float64 `default:"0.8" range:">=0" unit:"V" doc:"size of the heating pulse"`
	Ts      float64 `default:"20n" range:">0" unit:"s" doc:"width of the programming pulse"`
	Tsh     float64 `default:"20n" range:">=0" unit:"s" doc:"time from a spike's start to its heating pulse"`
	TH      float64 `default:"1u" range:">0" unit:"s" doc:"width of the heating pulse"`

	L0   float64 `default:"2.5n" range:">0" unit:"m" doc:"length of the base filament"`
	Rmax float64 `default:"2.5n" range:">0" unit:"m" doc:"radius of the base filament, the paper's r0"`
	Rm   float64 `default:"0.8n" range:">0" unit:"m" doc:"least radius of the filament"`
	Rho  float64 `default:"2.2u" range:">0" unit:"Ω·m" doc:"resistivity of the filament"`
	Ea   float64 `default:"0.85" range:">0" unit:"eV" doc:"activation energy of ion migration"`
	A    float64 `default:"0.1n" range:">0" unit:"m" doc:"hopping distance"`
	F    float64 `default:"1e12" range:">0" unit:"Hz" doc:"attempt frequency"`
	Beta float64 `default:"8e3" range:">=0" doc:"fitting factor of the radius's rate"`
	Kth1 float64 `default:"2.8e-5" range:">0" unit:"W/K" doc:"thermal conductance from the filament to the bulk"`
	Kth2 float64 `default:"5.4e-5" range:">0" unit:"W/K" doc:"thermal conductance from the bulk to the surroundings"`
	TauB float64 `default:"185.185185185n" range:">0" unit:"s" doc:"thermal time constant of the bulk"`
	T0   float64 `default:"300" range:">0" unit:"K" doc:"temperature of the surroundings"`
	G0   float64 `default:"1m" range:">0" unit:"S" doc:"initial conductance, without m0"`
	common
}

var secondOrderType = kit.Type{
	Names: []string{"marrone_spike"}, Letters: "n", Pins: "p n pre post",
	Summary: "second-order memristive synapse, changed once for each spike by the heat of the one before",
	Params:  kit.SpecsOf[secondOrderParams], Quantities: append([]string{"gs"}, portQuantities...), New: newSecondOrderBuilder,
}

// boltzmann, in eV/K, has the paper's rounded constants, since the rates are exponential in it.
const boltzmann = 1.38e-23 / 1.6e-19

func (p *secondOrderParams) baseResistance() float64 {
	return p.Rho * p.L0 / (math.Pi * p.Rmax * p.Rmax)
}

// limits returns the range of G. It starts just above the least radius, where η is singular.
func (p *secondOrderParams) limits() (least, most float64) {
	const margin = 1e-4
	ratio, rs := p.Rmax/(p.Rm+margin*(p.Rmax-p.Rm)), p.baseResistance()
	return 1 / (rs * (1 + ratio*ratio)), 1 / (2 * rs)
}

// temperature returns T in a programming pulse that starts an interval after the last spike did.
func (p *secondOrderParams) temperature(g, volts, interval float64) float64 {
	heated := min(max(interval-p.Tsh, 0), p.TH)
	cooled := p.Ts + max(interval-p.Tsh-p.TH, 0)
	left := -math.Expm1(-heated/p.TauB) * math.Exp(-cooled/p.TauB) // Γ
	return p.T0 + g*(volts*volts*(1/p.Kth1-math.Expm1(-p.Ts/p.TauB)/p.Kth2)+left*p.VH*p.VH/p.Kth2)
}

// afterSpike is the map.
func (p *secondOrderParams) afterSpike(g float64, fired side, interval float64) float64 {
	least, most := p.limits()
	g = min(max(g, least), most)
	x := p.baseResistance() * g
	volts, direction := p.Vpre, -1.0
	if fired == postSide {
		volts, direction = p.Vpost, (1-x)/x
	}
	eta := (1 - x) * math.Sqrt((1-x)/x) / (math.Sqrt(x/(1-x)) - p.Rm/p.Rmax) * (p.A / p.Rmax) * (p.A / p.Rmax) * p.Beta * p.F * direction
	g += p.Ts * g * math.Exp(-p.Ea/(boltzmann*p.temperature(g, volts, interval))) * eta
	return min(max(g, least), most)
}

// initialState returns the G that g0 or r0 asks for.
func (p *secondOrderParams) initialState(d *kit.Device) (float64, error) {
	const rounding = 1e-5 // lets a limit be written with six digits
	least, most := p.limits()
	switch key, err := initialKey(d, "g0", "r0"); {
	case err != nil:
		return 0, err
	case p.Rm >= p.Rmax:
		return 0, fmt.Errorf("rm (%g) must be below rmax (%g)", p.Rm, p.Rmax)
	case key == "r0":
		return p.initialConductance(least, most)
	case p.G0 < least*(1-rounding) || p.G0 > most*(1+rounding):
		return 0, fmt.Errorf("g0 is %g, but must be from %.6g to %.6g", p.G0, least, most)
	}
	return min(max(p.G0, least), most), nil
}

type secondOrder struct {
	port
	sides
	params *secondOrderParams
	latest firing
	// earlier and before are the spike before the latest, and G before the latest.
	earlier firing
	before  float64
}

type firing struct {
	side side
	time float64
}

var noFiring = firing{time: -spike.Never}

// secondOrderBatch has G as a state with no rate, which events set.
type secondOrderBatch struct {
	spike.Clock
	synapses []secondOrder
}

func newSecondOrderBuilder(c *kit.Context) kit.Builder {
	models, b := kit.NewModels[secondOrderParams](), &secondOrderBatch{}
	group := c.Group(b)
	return func(d *kit.Device) error {
		p := new(secondOrderParams)
		if err := models.Instance(d, p); err != nil {
			return err
		}
		initial, err := p.initialState(d)
		if err != nil {
			return err
		}
		least, most := p.limits()
		pins, err := state{"gs", "S", initial, least, most, most - least}.addPins(d)
		if err != nil {
			return err
		}
		instance := d.Join(group, pins[:]...)
		s := secondOrder{port: port{p.M0, d.Multiplier}, sides: p.sides(d), params: p, latest: noFiring}
		b.synapses = append(b.synapses, s)
		if d.Live != nil {
			d.Allow(b.control(models, instance, pins[statePin]))
		}
		if d.Probed {
			offerPort(d, pins, func(g float64) float64 { return b.synapses[instance].conductance(g) })
		}
		return nil
	}
}

func (b *secondOrderBatch) Shape() mna.Shape { return commonShape() }

func (b *secondOrderBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		in := rows.In[i*commonInputs:]
		b.synapses[rows.First+i].stamp(rows.Out[i*portOutputs:], in[portInput], in[stateInput], 1)
	}
}

func (b *secondOrderBatch) Guard(_ *mna.Point, rows mna.Rows) {
	for i := range b.synapses {
		rows.Out[i] = b.synapses[i].guard(rows.In[i*commonInputs:])
	}
}

func (b *secondOrderBatch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	s, g := &b.synapses[instance], in[stateInput]
	pre, post := s.spikes(at, in)
	if pre && s.latest == (firing{postSide, b.Now}) { // coincident spikes count as pre and then post
		g, s.latest, post = s.before, s.earlier, true
	}
	if pre {
		g = s.fire(g, firing{preSide, b.Now})
	}
	if post {
		g = s.fire(g, firing{postSide, b.Now})
	}
	if g == in[stateInput] {
		return mna.Event{}
	}
	return mna.Event{Effect: mna.Jump, Sets: true, Pin: statePin, Value: g}
}

// fire returns G after a spike.
func (s *secondOrder) fire(g float64, now firing) float64 {
	s.before, s.earlier, s.latest = g, s.latest, now
	paired := s.earlier != noFiring && s.earlier.side != now.side
	if s.params.Freeze || s.params.Pairing == "alternate" && !paired {
		return g
	}
	return s.params.afterSpike(g, now.side, now.time-s.earlier.time)
}
