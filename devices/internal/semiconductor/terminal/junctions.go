package terminal

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

// Leak is the current of a parasitic junction, with gmin across it.
type Leak struct {
	junction.Law
	Gmin float64
}

// Current returns the current and its derivative.
func (l *Leak) Current(v float64) (i, g float64) {
	i, g = l.Shockley(v)
	return i + l.Gmin*v, g + l.Gmin
}

// Layers is the depletion charge of a junction.
type Layers struct{ Bottom, Sidewall junction.Depletion }

// Charge returns the charge and the capacitance.
func (l *Layers) Charge(v float64) (q, c float64) {
	qBottom, cBottom := l.Bottom.Charge(v)
	qSide, cSide := l.Sidewall.Charge(v)
	return qBottom + qSide, cBottom + cSide
}

// Exist reports whether the layers hold any charge.
func (l *Layers) Exist() bool { return l.Bottom.Exists() || l.Sidewall.Exists() }

// Sides returns the p and n sides of a junction, given them for the polarity 1.
func Sides(polarity float64, p, n mna.Index) mna.Pair {
	if polarity < 0 {
		p, n = n, p
	}
	return mna.Pair{P: p, N: n}
}

// AddLeak adds a junction's current.
func (w *Wiring) AddLeak(d *kit.Device, across mna.Pair, l Leak) {
	if l.Saturation == 0 || across.P == across.N {
		d.Conductance(across, across, l.Gmin)
		return
	}
	b := w.leaks.Join(d, across.P, across.N)
	b.leaks, b.knees = append(b.leaks, l), append(b.knees, l.Knee())
}

// AddLayers adds a junction's depletion charge, which with uic starts from the voltage start if that is given.
func (w *Wiring) AddLayers(d *kit.Device, across mna.Pair, l Layers, start float64) {
	if across.P == across.N || !l.Exist() {
		return
	}
	StartCharge(d, across, start, l.Charge)
	if l.Bottom.Constant() && l.Sidewall.Constant() {
		_, c := l.Charge(0)
		d.Capacitance(across, across, c)
		return
	}
	b := w.layers.Join(d, across.P, across.N)
	b.junctions = append(b.junctions, l)
}

// OnePort returns the shape of a two-pin device with one term for each of charges, which tells if that term is a charge.
func OnePort(charges ...bool) mna.Shape {
	across := mna.Pins{P: 0, N: 1}
	s := mna.Shape{Inputs: []mna.Pins{across}}
	for _, charge := range charges {
		s.Terms = append(s.Terms, mna.Term{Pins: across, Charge: charge, Reads: []int{0}})
	}
	return s
}

type leakBatch struct {
	leaks []Leak
	knees []junction.Knee
}

func (b *leakBatch) Shape() mna.Shape { return OnePort(false) }

func (b *leakBatch) Eval(_ *mna.Point, rows mna.Rows) {
	leaks := b.leaks[rows.First:][:len(rows.In)]
	for k, v := range rows.In {
		l, out := &leaks[k], rows.Out[2*k:2*k+2]
		if l.Blocks(v) { // the usual case, spared a call
			out[0], out[1] = l.Gmin*v-l.Saturation, l.Gmin
		} else {
			out[0], out[1] = l.Current(v)
		}
	}
}

func (b *leakBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	for k, v := range rows.In {
		if at.Cold {
			rows.In[k] = -1
		} else if v > 0 {
			rows.In[k] = b.knees[rows.First+k].Limit(v, previous[k])
		}
	}
}

type layerBatch struct{ junctions []Layers }

func (b *layerBatch) Shape() mna.Shape { return OnePort(true) }

func (b *layerBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		rows.Out[2*k], rows.Out[2*k+1] = b.junctions[rows.First+k].Charge(v)
	}
}
