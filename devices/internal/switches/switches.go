// Package switches has the voltage- and current-controlled switches S and W.
package switches

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

type params struct {
	Threshold  float64 `name:"vt it" default:"unset" unit:"V, A" doc:"threshold; 0 if not given"`
	Hysteresis float64 `name:"vh ih" default:"unset" unit:"V, A" doc:"the switch closes above vt+vh and opens below vt-vh"`
	Ron        float64 `default:"1" range:">0" unit:"Ω" doc:"resistance when closed"`
	Roff       float64 `default:"unset" range:">0" unit:"Ω" doc:"resistance when open; 1e12 if not given, or 1e6 for a gradual switch"`
	FullyOn    float64 `name:"von ion" default:"unset" unit:"V, A" doc:"control at which a gradual switch has ron; 1 V or 1 mA if not given"`
	FullyOff   float64 `name:"voff ioff" default:"unset" unit:"V, A" doc:"control at which a gradual switch has roff; 0 if not given"`
	On         bool    `doc:"start closed if the control lies within the hysteresis"`
	Off        bool    `doc:"start open in that case, which is the default"`
	Level      int     `default:"1" range:"[1,2]" doc:"2 makes the logarithm of the conductance follow atan((control-vt)/|vh|)"`
	seriesParams
}

// Types describes the switch models. PSpice's VSWITCH and ISWITCH are gradual unless given a threshold.
var Types = []kit.Type{
	{Names: []string{"sw", "vswitch"}, Letters: "s", Pins: "p n cp cn", Summary: "voltage-controlled switch", Params: kit.SpecsOf[params], New: newBuilder},
	{Names: []string{"csw", "iswitch"}, Letters: "w", Pins: "p n", Summary: "current-controlled switch", Params: kit.SpecsOf[params], New: newBuilder},
}

var inputs = []mna.Pins{{P: 0, N: 1}, {P: 2, N: 3}} // the switch's own voltage, and the control

func newBuilder(c *kit.Context) kit.Builder {
	models := kit.NewModels[params]()
	models.Lenient = true
	sharp, gradual := &sharpBatch{}, &gradualBatch{}
	sharpGroup, gradualGroup := c.Group(sharp), c.Group(gradual)
	return func(d *kit.Device) error {
		var p params
		if err := models.Instance(d, &p); err != nil {
			return err
		}
		var control mna.Pair
		typical, floor := 1.0, c.Options.VnTol
		if d.Kind == 'w' {
			control, typical, floor = mna.Only(d.Current(d.Controls[0])), 1e-3, c.Options.AbsTol
		} else {
			control = d.Across(2, 3)
		}
		threshold, hysteresis := param.Or(p.Threshold, 0), param.Or(p.Hysteresis, 0)
		on, off := param.Or(p.FullyOn, typical), param.Or(p.FullyOff, 0)
		isGradual := !param.Given(p.Threshold) && !param.Given(p.Hysteresis) &&
			(len(d.Model.Type) > 3 || param.Given(p.FullyOn) || param.Given(p.FullyOff))
		isSmooth := p.Level == 2 && hysteresis != 0
		if isSmooth || hysteresis < 0 && c.Circuit.Dialect()&expr.LTspice != 0 {
			isGradual, on, off = true, threshold+math.Abs(hysteresis), threshold-math.Abs(hysteresis)
		}
		if c.IsLTspice() && len(d.Model.Type) <= 3 && c.Options.Gmin > 0 {
			p.Roff = param.Or(p.Roff, 1/c.Options.Gmin)
		}
		inSeries := p.seriesParams.add(d)
		if !isGradual {
			d.Join(sharpGroup, d.Pins[0], d.Pins[1], control.P, control.N)
			sharp.switches = append(sharp.switches, sharpSwitch{
				closedG: d.Multiplier / p.Ron, openG: d.Multiplier / param.Or(p.Roff, 1e12),
				threshold: threshold, hysteresis: math.Abs(hysteresis), closed: p.On, series: inSeries,
				tolerance: floor + 0.01*c.Options.RelTol*(math.Abs(threshold)+math.Abs(hysteresis)),
			})
			if d.Noisy {
				instance := len(sharp.switches) - 1
				offerNoise(d, func([]float64) float64 { return sharp.switches[instance].conductance() })
			}
			return nil
		}
		if on == off {
			return errors.New("the controls for on and for off must differ")
		}
		roff := param.Or(p.Roff, 1e6)
		d.Join(gradualGroup, d.Pins[0], d.Pins[1], control.P, control.N)
		w := gradualSwitch{d.Multiplier / roff, math.Log(roff / p.Ron), off, on - off, isSmooth, inSeries}
		gradual.switches = append(gradual.switches, w)
		if d.Noisy {
			offerNoise(d, func(x []float64) float64 {
				g, _ := w.conductance(x[control.P] - x[control.N])
				return g
			})
		}
		return nil
	}
}

// offerNoise offers the thermal noise of a switch's conductance.
func offerNoise(d *kit.Device, conductance func(x []float64) float64) {
	across, kelvin := d.Across(0, 1), d.Kelvin()
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		return append(sources, noise.Thermal("", across, kelvin, conductance(x)))
	})
}

// sharpSwitch changes between two conductances at located events.
type sharpSwitch struct {
	closedG, openG                   float64
	threshold, hysteresis, tolerance float64
	closed                           bool
	series
}

func (s *sharpSwitch) conductance() float64 {
	if s.closed {
		return s.closedG
	}
	return s.openG
}

type sharpBatch struct{ switches []sharpSwitch }

func (b *sharpBatch) Shape() mna.Shape {
	return mna.Shape{Inputs: inputs, Terms: []mna.Term{{Pins: inputs[0], Reads: []int{0}}}}
}

func (b *sharpBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for i, s := range b.switches[rows.First:][:rows.Count] {
		rows.Out[2*i], rows.Out[2*i+1], _ = s.current(s.conductance(), rows.In[2*i])
	}
}

func (b *sharpBatch) Guard(_ *mna.Point, rows mna.Rows) {
	for i, s := range b.switches {
		beyond := rows.In[2*i+1] - s.threshold
		if s.closed {
			beyond = -beyond
		}
		rows.Out[i] = (beyond - s.hysteresis) / s.tolerance
	}
}

func (b *sharpBatch) Switch(_ *mna.Point, instance int, _ []float64) mna.Event {
	b.switches[instance].closed = !b.switches[instance].closed
	return mna.Event{Effect: mna.Jump}
}

func (b *sharpBatch) Save() (restore func()) { return mna.Saved(b.switches) }

// gradualSwitch has ln G = ln Goff + ln(Gon/Goff)·(3s² − 2s³), where s runs
// from 0 to 1 as the control goes from off to on.
type gradualSwitch struct {
	openG, logRatio, off, span float64
	isSmooth                   bool // ½ + atan(2s − 1)/π takes the cubic's place, and s has no bounds
	series
}

// conductance returns G, and the derivative of ln G by the control.
func (w *gradualSwitch) conductance(control float64) (g, slope float64) {
	s := (control - w.off) / w.span
	var closure float64
	if w.isSmooth {
		closure, slope = 0.5+math.Atan(2*s-1)/math.Pi, 2/math.Pi/(1+(2*s-1)*(2*s-1))
	} else {
		s = min(max(s, 0), 1)
		closure, slope = s*s*(3-2*s), 6*s*(1-s)
	}
	return w.openG * math.Exp(w.logRatio*closure), w.logRatio * slope / w.span
}

type gradualBatch struct{ switches []gradualSwitch }

func (b *gradualBatch) Shape() mna.Shape {
	return mna.Shape{Inputs: inputs, Terms: []mna.Term{{Pins: inputs[0], Reads: []int{0, 1}}}}
}

func (b *gradualBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		w := &b.switches[rows.First+i]
		g, slope := w.conductance(rows.In[2*i+1])
		current, byVoltage, byLogG := w.current(g, rows.In[2*i])
		rows.Out[3*i], rows.Out[3*i+1], rows.Out[3*i+2] = current, byVoltage, byLogG*slope
	}
}
