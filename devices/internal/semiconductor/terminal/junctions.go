package terminal

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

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

// LayerList holds the layers of a batch's junctions. The zero value is empty.
type LayerList struct {
	bottoms   []junction.Depletion
	sidewalls []junction.Depletion // empty while no junction has one
}

// Add appends a junction.
func (l *LayerList) Add(layers Layers) {
	if layers.Sidewall.Exists() || len(l.sidewalls) > 0 {
		l.sidewalls = append(l.sidewalls, make([]junction.Depletion, len(l.bottoms)-len(l.sidewalls))...)
		l.sidewalls = append(l.sidewalls, layers.Sidewall)
	}
	l.bottoms = append(l.bottoms, layers.Bottom)
}

// Scratch returns the length of the scratch slice that Charges needs.
func (l *LayerList) Scratch() int { return 2 * len(l.sidewalls) }

// Charges fills out with the charge and the capacitance of each junction from number first on.
func (l *LayerList) Charges(first int, v, out, scratch []float64) {
	junction.Charges(l.bottoms[first:], v, out)
	if len(l.sidewalls) == 0 {
		return
	}
	junction.Charges(l.sidewalls[first:], v, scratch)
	for k, side := range scratch[:2*len(v)] {
		out[k] += side
	}
}

// Sides returns the p and n sides of a junction, given them for the polarity 1.
func Sides(polarity float64, p, n mna.Index) mna.Pair {
	if polarity < 0 {
		p, n = n, p
	}
	return mna.Pair{P: p, N: n}
}

// AddLeak adds a junction's current.
func (w *Wiring) AddLeak(d *kit.Device, across mna.Pair, l junction.Leak) {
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
	if w.layers.Batch.widen(across, l) {
		return
	}
	b := w.layers.Join(d, across.P, across.N)
	b.recent[len(b.bottoms)%len(b.recent)] = across
	b.Add(l)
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
	leaks []junction.Leak
	knees []junction.Knee
}

func (b *leakBatch) Shape() mna.Shape { return OnePort(false) }

func (b *leakBatch) Eval(_ *mna.Point, rows mna.Rows) {
	junction.Currents(b.leaks[rows.First:], rows.In, rows.Out)
}

func (b *leakBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	if at.Cold {
		for k := range rows.In {
			rows.In[k] = -1
		}
		return
	}
	for k := 0; ; k++ {
		k = junction.NextMoved(rows.In, previous, k, junction.NeverLimited)
		if k == rows.Count {
			return
		}
		if rows.In[k] > 0 {
			rows.In[k] = b.knees[rows.First+k].Limit(rows.In[k], previous[k])
		}
	}
}

type layerBatch struct {
	LayerList
	recent [8]mna.Pair // the nodes of the last junctions, each at its number modulo the length
}

// widen adds layers to a recent junction between the same nodes, as a gate's transistors often share one. It reports whether it could.
func (b *layerBatch) widen(across mna.Pair, l Layers) bool {
	for k := max(len(b.bottoms)-len(b.recent), 0); k < len(b.bottoms); k++ {
		if b.recent[k%len(b.recent)] != across {
			continue
		}
		sidewall := &junction.Depletion{}
		if len(b.sidewalls) > 0 {
			sidewall = &b.sidewalls[k]
		}
		bottoms, bottomsFit := b.bottoms[k].Beside(l.Bottom)
		sidewalls, sidewallsFit := sidewall.Beside(l.Sidewall)
		if bottomsFit && sidewallsFit {
			b.bottoms[k], *sidewall = bottoms, sidewalls
			return true
		}
	}
	return false
}

func (b *layerBatch) Shape() mna.Shape {
	s := OnePort(true)
	s.Scratch = b.Scratch()
	return s
}

func (b *layerBatch) Eval(_ *mna.Point, rows mna.Rows) {
	b.Charges(rows.First, rows.In, rows.Out, rows.Scratch)
}
