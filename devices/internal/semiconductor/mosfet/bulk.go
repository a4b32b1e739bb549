package mosfet

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

// acrossJunction is the pins of the batches in this file: the p side, then the n side.
var acrossJunction = mna.Pins{P: 0, N: 1}

// leak is the current of a bulk junction.
type leak struct {
	junction.Law
	knee junction.Knee
	gmin float64
}

func (l *leak) current(v float64) (i, g float64) {
	i, g = l.Shockley(v)
	return i + l.gmin*v, g + l.gmin
}

type leakBatch struct{ leaks []leak }

func (b *leakBatch) Shape() mna.Shape {
	return mna.Shape{Inputs: []mna.Pins{acrossJunction}, Terms: []mna.Term{{Pins: acrossJunction, Reads: []int{0}}}}
}

func (b *leakBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		rows.Out[2*k], rows.Out[2*k+1] = b.leaks[rows.First+k].current(v)
	}
}

func (b *leakBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	for k, v := range rows.In {
		if at.Cold {
			rows.In[k] = -1
		} else {
			rows.In[k] = b.leaks[rows.First+k].knee.Limit(v, previous[k])
		}
	}
}

// layers is the depletion charge of a bulk junction.
type layers struct{ bottom, sidewall junction.Depletion }

func (l *layers) charge(v float64) (q, c float64) {
	qBottom, cBottom := l.bottom.Charge(v)
	qSide, cSide := l.sidewall.Charge(v)
	return qBottom + qSide, cBottom + cSide
}

func (l *layers) exist() bool { return l.bottom.Exists() || l.sidewall.Exists() }

type layerBatch struct{ junctions []layers }

func (b *layerBatch) Shape() mna.Shape {
	return mna.Shape{Inputs: []mna.Pins{acrossJunction}, Terms: []mna.Term{{Pins: acrossJunction, Charge: true, Reads: []int{0}}}}
}

func (b *layerBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		rows.Out[2*k], rows.Out[2*k+1] = b.junctions[rows.First+k].charge(v)
	}
}
