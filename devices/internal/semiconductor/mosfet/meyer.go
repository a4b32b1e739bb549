package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// gateValues holds a value for each of the gate's capacitors: to source, drain and bulk.
type gateValues struct{ gs, gd, gb float64 }

func (a gateValues) mean(b gateValues) gateValues {
	return gateValues{(a.gs + b.gs) / 2, (a.gd + b.gd) / 2, (a.gb + b.gb) / 2}
}

func (a gateValues) minus(b gateValues) gateValues {
	return gateValues{a.gs - b.gs, a.gd - b.gd, a.gb - b.gb}
}

// oxide is the gate capacitance of a channel.
type oxide struct{ total, phi float64 }

// meyer divides the oxide's capacitance among source, drain and bulk.
func (o oxide) meyer(v bias, von, vdsat float64) (c gateValues) {
	const leastVdsat = 0.025 // keeps the division continuous through vds = 0
	f := v.forward()
	overdrive := (f.vgs - von) / o.phi
	c.gb = o.total * min(max(-overdrive, 0), 1)
	c.gs = 2. / 3 * o.total * min(max(1+2*overdrive, 0), 1)
	vdsat = max(vdsat, leastVdsat)
	if f.vds < vdsat {
		far := vdsat / (2*vdsat - f.vds)
		near := 1 - far
		c.gs, c.gd = c.gs*(1-near*near), c.gs*(1-far*far)
	}
	if v.vds < 0 {
		c.gs, c.gd = c.gd, c.gs
	}
	return c
}

// gateHistory is the state of the gate's capacitors at the last accepted time.
type gateHistory struct {
	oxide
	charge, voltage, capacitance gateValues
	latest                       gateValues // the capacitances last evaluated
}

func gateVoltages(in []float64) gateValues { return gateValues{in[0], in[0] - in[1], in[0] - in[2]} }

// meyerBatch has channels and their Meyer capacitances. Those are not the
// derivatives of any charge, so each charge is integrated along the path that
// the voltages take, by the trapezoidal rule: q = q₀ + (C + C₀)/2·(v − v₀).
type meyerBatch struct {
	channelBatch
	gates []gateHistory
}

// The output row is the channel's current and the three charges, each followed by its three derivatives.
const (
	meyerWidth                      = 16
	sourceTerm, drainTerm, bulkTerm = 4, 8, 12
)

func (b *meyerBatch) Shape() mna.Shape {
	s := b.channelBatch.Shape()
	for _, end := range [...]int{source, drain, bulk} {
		s.Terms = append(s.Terms, mna.Term{Pins: mna.Pins{P: gate, N: end}, Charge: true, Reads: []int{0, 1, 2}})
	}
	return s
}

func (b *meyerBatch) Eval(at *mna.Point, rows mna.Rows) {
	for k := range rows.Count {
		t, h := &b.transistors[rows.First+k], &b.gates[rows.First+k]
		in, out := rows.In[3*k:3*k+3], rows.Out[meyerWidth*k:][:meyerWidth]
		v := biasOf(t.sign, in)
		von, vdsat := t.drainCurrent(v, slopes(at.SmallSignal), out)
		h.latest = h.meyer(v, von, vdsat)
		c, u := h.latest, gateVoltages(in)
		var q gateValues
		if at.Step != 0 {
			c, u, q = c.mean(h.capacitance), u.minus(h.voltage), h.charge
		}
		*(*[4]float64)(out[sourceTerm:]) = [4]float64{q.gs + c.gs*u.gs, c.gs, 0, 0}
		*(*[4]float64)(out[drainTerm:]) = [4]float64{q.gd + c.gd*u.gd, c.gd, -c.gd, 0}
		*(*[4]float64)(out[bulkTerm:]) = [4]float64{q.gb + c.gb*u.gb, c.gb, 0, -c.gb}
		if at.Step != 0 && h.latest.differsFrom(h.capacitance) {
			h.addCapacitanceSlopes(t, [3]float64(in), u, out)
		}
	}
}

// differsFrom reports whether a capacitance has changed by so much that Newton's method needs its slope.
// The term that the mean capacitance leaves out of the Jacobian is about half of that change.
func (a gateValues) differsFrom(b gateValues) bool {
	const part = 0.05
	return math.Abs(a.gs-b.gs) > part*(a.gs+b.gs) || math.Abs(a.gd-b.gd) > part*(a.gd+b.gd) || math.Abs(a.gb-b.gb) > part*(a.gb+b.gb)
}

// addCapacitanceSlopes adds ∂C/∂v·(v − v₀)/2 to the charges' derivatives. Where a capacitance sets
// in from zero, this term is all that holds a weakly loaded node. The levels give no slopes of
// their threshold and saturation voltages, so it is found from differences.
func (h *gateHistory) addCapacitanceSlopes(t *transistor, in [3]float64, move gateValues, out []float64) {
	const nudge = 1e-8 // V
	for k := range in {
		nudged := in
		nudged[k] += nudge
		v := biasOf(t.sign, nudged[:])
		f := v.forward()
		_, _, _, _, von, vdsat := t.channel.conduct(f.vgs, f.vds, f.vbs, exact)
		change := h.meyer(v, von, vdsat).minus(h.latest)
		out[sourceTerm+1+k] += change.gs / nudge * move.gs / 2
		out[drainTerm+1+k] += change.gd / nudge * move.gd / 2
		out[bulkTerm+1+k] += change.gb / nudge * move.gb / 2
	}
}

func (b *meyerBatch) Commit(_ *mna.Point, rows mna.Rows) {
	for k := range rows.Count {
		h, out := &b.gates[rows.First+k], rows.Out[meyerWidth*k:][:meyerWidth]
		h.charge = gateValues{out[sourceTerm], out[drainTerm], out[bulkTerm]}
		h.voltage, h.capacitance = gateVoltages(rows.In[3*k:]), h.latest
	}
}

func (b *meyerBatch) Save() (restore func()) { return mna.Saved(b.gates) }
