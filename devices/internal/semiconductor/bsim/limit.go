package bsim

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

// voltage is one of a batch's inputs, with the sign of an n-channel transistor's. Its sign is 0 if it is no input.
type voltage struct {
	place int
	sign  float64
}

func (v voltage) of(inputs []float64) float64 { return v.sign * inputs[v.place] }

func (v voltage) set(inputs []float64, value float64) {
	if v.sign != 0 {
		inputs[v.place] = v.sign * value
	}
}

// limiter keeps Newton's steps within SPICE's customary bounds.
type limiter struct {
	gate, drain, body voltage
	// With resistances in the substrate, the junctions have voltages of their own.
	sourceJunction, drainJunction voltage
	transistors                   []transistor
	off                           *offSwitch
}

// offSwitch is a batch without equations, through which the solver tells when the transistors marked off are kept so.
type offSwitch struct{ isKept bool }

func (*offSwitch) Shape() mna.Shape          { return mna.Shape{} }
func (*offSwitch) Eval(*mna.Point, mna.Rows) {}

// KeepOff implements stepping.Hinted.
func (o *offSwitch) KeepOff(keep bool) (hasMarked bool) {
	o.isKept = keep
	return true
}

type transistor struct {
	threshold             float64
	sourceKnee, drainKnee junction.Knee
	guess                 [3]float64 // vds, vgs and vbs
	isOff                 bool
}

// coldStep is how far a first guess lies above the threshold, and above vds = 0.
const coldStep = 0.1 // V

func newLimiter(b *module.Batch, off *offSwitch) module.LimitFunc {
	polarity := b.Static("polarity")[0] // which a card fixes
	input := func(p, n string) voltage {
		place, sign := b.Input(p, n)
		return voltage{place, sign * polarity}
	}
	l := &limiter{gate: input("gi", "si"), drain: input("di", "si"), body: input("bi", "si"), off: off}
	source := input("sbody", "si")
	if source != l.body {
		l.sourceJunction, l.drainJunction = source, input("dbody", "di")
	}

	thresholds, offs := b.Static("vthAtRest"), b.Static("off")
	sources, drains := knees(b, "source"), knees(b, "drain")
	vds, vgs, vbs := b.Static(guessKeys[0]), b.Static(guessKeys[1]), b.Static(guessKeys[2])
	l.transistors = make([]transistor, len(thresholds))
	for k, threshold := range thresholds {
		t := transistor{threshold, sources[k], drains[k], [...]float64{polarity * vds[k], polarity * vgs[k], polarity * vbs[k]}, offs[k] != 0}
		if t.guess == [3]float64{} {
			t.guess = [...]float64{coldStep, threshold + coldStep, 0}
		}
		l.transistors[k] = t
	}
	return l.limitRows
}

// knees returns those of each instance's junction at the source or the drain.
func knees(b *module.Batch, side string) (list []junction.Knee) {
	nVt := b.Static(side + "Nvt")
	for k, saturation := range b.Static(side + "Saturation") {
		list = append(list, junction.NewLaw(saturation, nVt[k]).Knee())
	}
	return list
}

func (l *limiter) limitRows(at *mna.Point, rows mna.Rows, previous []float64) {
	n := len(rows.In) / rows.Count
	for k := 0; k < rows.Count; k++ {
		if !at.Cold && !l.off.isKept {
			k = junction.NextMoved(rows.In, previous, n*k, junction.NeverLimited) / n
		}
		if k < rows.Count {
			l.limit(at, rows.First+k, rows.In[k*n:][:n], previous[k*n:][:n])
		}
	}
}

func (l *limiter) limit(at *mna.Point, instance int, in, previous []float64) {
	t := &l.transistors[instance]
	if at.Cold {
		l.setChannel(in, t.guess)
		l.sourceJunction.set(in, 0)
		l.drainJunction.set(in, 0)
	}
	if t.isOff && l.off.isKept {
		l.setChannel(in, [3]float64{})
		return
	}
	if at.Cold {
		return
	}

	vds, vgs, vbs := l.drain.of(in), l.gate.of(in), l.body.of(in)
	oldVds, oldVgs, oldVbs := l.drain.of(previous), l.gate.of(previous), l.body.of(previous)
	if math.Abs(vgs-oldVgs)+math.Abs(vds-oldVds) >= junction.FreeStep {
		wantedVds := vds
		vgs, vds = junction.LimitChannel(vgs, vds, oldVgs, oldVds, t.threshold)
		if vds < 0 { // keep the body's voltage to the end that acts as the source
			vbs += vds - wantedVds
		}
	}
	switch {
	case l.sourceJunction.sign != 0:
		l.sourceJunction.set(in, t.sourceKnee.Limit(l.sourceJunction.of(in), l.sourceJunction.of(previous)))
		l.drainJunction.set(in, t.drainKnee.Limit(l.drainJunction.of(in), l.drainJunction.of(previous)))
	case vds >= 0:
		vbs = t.sourceKnee.Limit(vbs, oldVbs)
	case vbs-vds > t.drainKnee.Critical:
		vbs += t.drainKnee.Limit(vbs-vds, oldVbs-oldVds) - (vbs - vds)
	}
	l.setChannel(in, [...]float64{vds, vgs, vbs})
}

// setChannel sets vds, vgs and vbs.
func (l *limiter) setChannel(in []float64, bias [3]float64) {
	l.drain.set(in, bias[0])
	l.gate.set(in, bias[1])
	l.body.set(in, bias[2])
}
