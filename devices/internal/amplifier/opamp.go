// Package amplifier has the built-in op-amp and summer.
//
// With the drive e = v₊ − v₋ + vos − u/gain, the voltage u behind the output
// resistance follows τ·du/dt = e, where τ = 1/(2π·gbw), within its slew rate and
// between its rails. The amplifier is linear in each of these regions, and
// passing from one to another is an event.
package amplifier

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

type opampParams struct {
	Gain float64 `name:"gain a" default:"inf" range:">0" doc:"open-loop gain at DC; with rails, at most 1e9"`
	GBW  float64 `default:"inf" range:">0" unit:"Hz" doc:"gain-bandwidth product"`
	Slew float64 `name:"slew sr" default:"inf" range:">0" unit:"V/s" doc:"slew rate"`
	VMax float64 `default:"inf" unit:"V" doc:"upper rail, before rout"`
	VMin float64 `default:"-inf" unit:"V" doc:"lower rail, before rout"`
	Rout float64 `range:">=0" unit:"Ω" doc:"output resistance"`
	Vos  float64 `unit:"V" doc:"offset, added to the non-inverting input"`
}

type summerParams struct {
	Rf float64 `default:"10k" range:">0" unit:"Ω" doc:"feedback resistor: out = -rf × the current into in"`
	opampParams
}

// Types describes the op-amp and the summer.
var Types = []kit.Type{{
	Names: []string{"opamp"}, Letters: "n", Pins: "in+ in- out",
	Summary: "operational amplifier, ideal unless given limits", Params: kit.SpecsOf[opampParams], Quantities: []string{"i"},
	NewExporter: newOpampExporter,
	New: func(c *kit.Context) kit.Builder {
		models, b := kit.NewModels[opampParams](), newBatch(c)
		return func(d *kit.Device) error {
			var p opampParams
			if err := models.Instance(d, &p); err != nil {
				return err
			}
			return b.add(d, &p, d.Across(0, 1), d.Pins[2])
		}
	},
}, {
	Names: []string{"summer"}, Letters: "n", Pins: "in out [ref]",
	Summary: "op-amp with a feedback resistor, which holds in at ref (ground if absent)", Params: kit.SpecsOf[summerParams], Quantities: []string{"i"},
	NewExporter: newSummerExporter,
	New: func(c *kit.Context) kit.Builder {
		models, b := kit.NewModels[summerParams](), newBatch(c)
		return func(d *kit.Device) error {
			var p summerParams
			if err := models.Instance(d, &p); err != nil {
				return err
			}
			input := mna.Pair{N: d.Pins[0]}
			if len(d.Pins) == 3 {
				input.P = d.Pins[2]
			}
			d.Conductance(d.Across(0, 1), d.Across(0, 1), d.Multiplier/p.Rf)
			return b.add(d, &p.opampParams, input, d.Pins[1])
		}
	},
}}

const (
	// maxGainWithRails gives an amplifier without feedback a linear region to cross.
	maxGainWithRails = 1e9
	// slewingDrive is the drive at which an amplifier of unlimited bandwidth reaches its slew rate.
	slewingDrive = 1e-6
	// roundoff keeps an amplifier that rests on the edge of a region from hopping across it.
	roundoff = 1e-12
)

type region int8

// A region's sign is its direction.
const (
	linear  region = 0
	slewing region = 1
	atRail  region = 2
)

type opamp struct {
	inverseGain, rout, offset float64
	low, high                 float64
	maxDrive                  float64 // τ·slew
	instant                   bool    // τ = 0
	region, left              region  // left is the region before
}

// batch has the amplifiers that are not linear throughout. The pins are in+,
// in−, out and the current into out.
type batch struct {
	group     *mna.Group
	opamps    []opamp
	tolerance float64 // of the drive at an event, V; the output's is ten times this
}

func newBatch(c *kit.Context) *batch {
	b := &batch{tolerance: 0.01 * c.Options.RelTol}
	b.group = c.Group(b)
	return b
}

func (b *batch) add(d *kit.Device, p *opampParams, input mna.Pair, out mna.Index) error {
	if p.VMin >= p.VMax {
		return errors.New("vmin must be below vmax")
	}
	tau := 1 / (2 * math.Pi * p.GBW)
	a := opamp{inverseGain: 1 / p.Gain, rout: p.Rout / d.Multiplier, offset: p.Vos, low: p.VMin, high: p.VMax, maxDrive: p.Slew}
	if !math.IsInf(p.Slew, 0) {
		tau = max(tau, slewingDrive/p.Slew)
		a.maxDrive = tau * p.Slew
	}
	current := d.Internal(mna.Current, "out")
	row := mna.Only(current)
	d.Conductance(mna.Only(out), row, 1)
	d.Capacitance(row, mna.Only(out), tau)
	d.Capacitance(row, row, -tau*a.rout)
	if d.Probed {
		d.Offer("i", "A", func(_ float64, x []float64) float64 { return x[current] })
	}
	hasRails := !math.IsInf(a.low, 0) || !math.IsInf(a.high, 0)
	if !hasRails && math.IsInf(p.Slew, 0) && a.offset == 0 {
		d.Conductance(row, input, -1)
		d.Conductance(row, mna.Only(out), a.inverseGain)
		d.Conductance(row, row, -a.rout*a.inverseGain)
		return nil
	}
	if hasRails {
		a.inverseGain = max(a.inverseGain, 1/maxGainWithRails)
	}
	// Without a delay nothing would drive an amplifier with positive feedback
	// off its unstable balance, so it is tried at a rail first.
	a.instant = tau == 0
	if a.instant && !math.IsInf(a.high, 0) {
		a.region = atRail
	}
	d.Join(b.group, input.P, input.N, out, current)
	b.opamps = append(b.opamps, a)
	return nil
}

func (b *batch) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{{P: 0, N: 1}, {P: 2, N: mna.NoPin}, {P: 3, N: mna.NoPin}},
		Terms:  []mna.Term{{Pins: mna.Pins{P: 3, N: mna.NoPin}, Reads: []int{0, 1, 2}}},
	}
}

func (a *opamp) voltages(in []float64) (u, drive float64) {
	u = in[1] - a.rout*in[2]
	return u, in[0] + a.offset - u*a.inverseGain
}

func (b *batch) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		a := &b.opamps[rows.First+i]
		u, drive := a.voltages(rows.In[3*i:])
		var value, byInput, byU float64
		switch a.region {
		case linear:
			value, byInput, byU = -drive, -1, a.inverseGain
		case atRail:
			value, byU = u-a.high, 1
		case -atRail:
			value, byU = u-a.low, 1
		default:
			value = -float64(a.region) * a.maxDrive
		}
		out := rows.Out[4*i:][:4]
		out[0], out[1], out[2], out[3] = value, byInput, byU, -a.rout*byU
	}
}

// exit returns how far an amplifier is outside its region, in tolerances, and the region that it has entered.
func (b *batch) exit(a *opamp, at *mna.Point, in []float64) (distance float64, next region) {
	u, drive := a.voltages(in)
	distance = math.Inf(-1)
	consider := func(volts float64, r region) {
		d := (volts - roundoff) / b.tolerance
		if d > distance {
			distance, next = d, r
		}
	}
	switch a.region {
	case atRail, -atRail:
		consider(-drive*float64(a.region/atRail), linear)
		return distance, next
	case slewing, -slewing:
		consider(a.maxDrive-drive*float64(a.region), linear)
	case linear:
		if at.Step > 0 {
			consider(drive-a.maxDrive, slewing)
			consider(-drive-a.maxDrive, -slewing)
		}
	}
	if a.instant || at.Step == 0 || drive > 0 {
		consider(0.1*(u-a.high), atRail)
	}
	if a.instant || at.Step == 0 || drive < 0 {
		consider(0.1*(a.low-u), -atRail)
	}
	return max(distance, -1/roundoff), next
}

func (b *batch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range b.opamps {
		rows.Out[i], _ = b.exit(&b.opamps[i], at, rows.In[3*i:])
	}
}

func (b *batch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	a := &b.opamps[instance]
	_, next := b.exit(a, at, in)
	// Thrown straight back past the rail that it has just left, the amplifier
	// has positive feedback and belongs at the other one.
	hasOther := next == atRail && !math.IsInf(a.low, 0) || next == -atRail && !math.IsInf(a.high, 0)
	if hasOther && next == a.left && (a.instant || at.Step == 0) {
		next = -next
	}
	a.region, a.left = next, a.region
	if a.instant {
		return mna.Event{Effect: mna.Jump}
	}
	return mna.Event{Effect: mna.Corner}
}

// Commit forgets the region before, once an amplifier has held its present one.
func (b *batch) Commit(at *mna.Point, rows mna.Rows) {
	for i := range b.opamps {
		distance, _ := b.exit(&b.opamps[i], at, rows.In[3*i:])
		if distance <= 0 {
			b.opamps[i].left = linear
		}
	}
}

func (b *batch) Save() (restore func()) { return mna.Saved(b.opamps) }
