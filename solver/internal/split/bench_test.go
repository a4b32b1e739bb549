package split

import (
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/solver/internal/lu"
)

// BenchmarkNewtonIteration factors and solves as a transient does, by sweeps and directly.
func BenchmarkNewtonIteration(b *testing.B) {
	m := access(64, 1e-2, 1)
	pattern, values := m.compressed()
	x := make([]float64, len(m.want))
	b.Run("sweeps", func(b *testing.B) {
		s := New(pattern, values, slices.Repeat([]bool{true}, len(x)), nil)
		accuracy := &Accuracy{Scale: m.want, Floor: m.want, Part: 1e-2, Sweeps: 50}
		for b.Loop() {
			copy(x, m.want)
			if !s.Factor(values) || !s.Solve(x, accuracy) {
				b.Fatal("the iteration failed")
			}
		}
		b.ReportMetric(float64(s.Sweeps)/float64(b.N), "sweeps/op")
	})
	b.Run("direct", func(b *testing.B) {
		s := lu.New(pattern, nil)
		for b.Loop() {
			copy(x, m.want)
			if err := s.Factor(values); err != nil {
				b.Fatal(err)
			}
			s.Solve(x)
		}
	})
}
