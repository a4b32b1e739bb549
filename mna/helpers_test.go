package mna_test

import (
	"math"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

// square is a device between two pins whose current is v² and whose charge is v³.
// If ceiling is not 0, it limits v to that.
type square struct{ ceiling float64 }

func (square) Shape() mna.Shape {
	pins := mna.Pins{P: 0, N: 1}
	return mna.Shape{Inputs: []mna.Pins{pins}, Terms: []mna.Term{{Pins: pins, Reads: []int{0}}, {Pins: pins, Charge: true, Reads: []int{0}}}}
}

func (square) Eval(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		copy(rows.Out[4*k:], []float64{v * v, 2 * v, v * v * v, 3 * v * v})
	}
}

func (s square) Limit(_ *mna.Point, rows mna.Rows, _ []float64) {
	for k, v := range rows.In {
		if s.ceiling != 0 {
			rows.In[k] = min(v, s.ceiling)
		}
	}
}

func pair(p, n mna.Index) mna.Pair { return mna.Pair{P: p, N: n} }

// withNodes returns a Builder that has the nodes 1 to count.
func withNodes(count int) *mna.Builder {
	b := mna.NewBuilder(count)
	for range count {
		b.Unknown(mna.Voltage)
	}
	return b
}

func resistor(b *mna.Builder, p, n mna.Index, g float64) { b.Conductance(pair(p, n), pair(p, n), g) }

func capacitor(b *mna.Builder, p, n mna.Index, c float64) { b.Capacitance(pair(p, n), pair(p, n), c) }

// branch adds a source of 0 V, and returns its current.
func branch(b *mna.Builder, p, n mna.Index) mna.Index {
	current := b.Unknown(mna.Current)
	b.Branch(current, pair(p, n))
	return current
}

// load returns F + rate·Q at x, and the values of its Jacobian.
func load(s *mna.System, x []float64, rate float64) (residual, jacobian []float64) {
	residual, jacobian = make([]float64, s.Size()), make([]float64, len(s.Pattern().Col))
	s.Observe(x)
	s.Evaluate(&mna.Point{}, true)
	s.Assemble(x, rate, residual, jacobian)
	return residual, jacobian
}

// dense spreads a matrix out by rows, without ground's row and column.
func dense(s *mna.System, values []float64) (entries []float64) {
	for row := mna.Index(1); int(row) < s.Size(); row++ {
		for col := mna.Index(1); int(col) < s.Size(); col++ {
			entry, slot := 0.0, s.Pattern().Slot(row, col)
			if slot >= 0 {
				entry = values[slot]
			}
			entries = append(entries, entry)
		}
	}
	return entries
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	same := len(got) == len(want)
	for k := 0; same && k < len(want); k++ {
		same = math.Abs(got[k]-want[k]) <= 1e-12*math.Abs(want[k])
	}
	if !same {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}
