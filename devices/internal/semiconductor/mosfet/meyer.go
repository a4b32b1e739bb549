package mosfet

import "github.com/pinch-sim/pinch/mna"

// gateValues holds a value for each of the gate's capacitors: to source, drain and bulk.
type gateValues struct{ gs, gd, gb float64 }

func (a gateValues) mean(b gateValues) gateValues {
	return gateValues{(a.gs + b.gs) / 2, (a.gd + b.gd) / 2, (a.gb + b.gb) / 2}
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
// the voltages take, by the trapezoidal rule: q = q₀ + (C + C₀)/2·(v − v₀). The
// Jacobian is that mean capacitance, which leaves out a term of the order of
// the step but, unlike the whole derivative, is never negative.
type meyerBatch struct {
	channelBatch
	gates []gateHistory
}

const meyerWidth = 12

func (b *meyerBatch) Shape() mna.Shape {
	s := b.channelBatch.Shape()
	s.Terms = append(s.Terms,
		mna.Term{Pins: gateSource, Charge: true, Reads: []int{0}},
		mna.Term{Pins: mna.Pins{P: gate, N: drain}, Charge: true, Reads: []int{0, 1}},
		mna.Term{Pins: mna.Pins{P: gate, N: bulk}, Charge: true, Reads: []int{0, 2}})
	return s
}

func (b *meyerBatch) Eval(at *mna.Point, rows mna.Rows) {
	for k := range rows.Count {
		t, h := &b.transistors[rows.First+k], &b.gates[rows.First+k]
		in, out := rows.In[3*k:3*k+3], rows.Out[meyerWidth*k:][:meyerWidth]
		v := biasOf(t.sign, in)
		von, vdsat := t.drainCurrent(v, slopes(at.SmallSignal), out)
		c, u := h.meyer(v, von, vdsat), gateVoltages(in)
		h.latest = c
		if at.Step == 0 {
			out[4], out[6], out[9] = c.gs*u.gs, c.gd*u.gd, c.gb*u.gb
		} else {
			c = c.mean(h.capacitance)
			out[4] = h.charge.gs + c.gs*(u.gs-h.voltage.gs)
			out[6] = h.charge.gd + c.gd*(u.gd-h.voltage.gd)
			out[9] = h.charge.gb + c.gb*(u.gb-h.voltage.gb)
		}
		out[5], out[7], out[8], out[10], out[11] = c.gs, c.gd, -c.gd, c.gb, -c.gb
	}
}

func (b *meyerBatch) Commit(_ *mna.Point, rows mna.Rows) {
	for k := range rows.Count {
		h, out := &b.gates[rows.First+k], rows.Out[meyerWidth*k:][:meyerWidth]
		h.charge, h.voltage, h.capacitance = gateValues{out[4], out[6], out[9]}, gateVoltages(rows.In[3*k:]), h.latest
	}
}

func (b *meyerBatch) Save() (restore func()) { return mna.Saved(b.gates) }
