package lu

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/pinch-sim/pinch/solver/internal/par"
)

// BenchmarkWorkloads uses as many threads as -cpu gives it.
func BenchmarkWorkloads(b *testing.B) {
	for _, w := range workloads() {
		b.Run(fmt.Sprint(w.name, w.large), func(b *testing.B) {
			a := w.build(w.large)
			b.Run("plain", func(b *testing.B) { benchmarkPhases(b, a) })
			b.Run("shuffled", func(b *testing.B) { benchmarkPhases(b, a.shuffled(newRandom(1))) })
		})
	}
}

func BenchmarkRead1024(b *testing.B) { benchmarkFirst(b, readCrossbar(1024)) }

func benchmarkPhases(b *testing.B, a matrix) {
	b.Run("first", func(b *testing.B) { benchmarkFirst(b, a) })
	b.Run("refactor", func(b *testing.B) {
		s := factored(b, a, benchmarkPool(b))
		for b.Loop() {
			if err := s.Factor(a.values); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("solve", func(b *testing.B) {
		s := factored(b, a, benchmarkPool(b))
		rhs, x := randomVector(newRandom(1), a.size()), make([]float64, a.size())
		for b.Loop() {
			copy(x, rhs)
			s.Solve(x)
		}
	})
}

func benchmarkFirst(b *testing.B, a matrix) {
	pool := benchmarkPool(b)
	var s *Solver
	for b.Loop() {
		s = factored(b, a, pool)
	}
	b.ReportMetric(float64(s.Stats().Entries), "entries")
	solveChecked(b, s, a, 1e-12)
}

func benchmarkPool(b *testing.B) *par.Pool {
	pool := par.New(runtime.GOMAXPROCS(0))
	b.Cleanup(pool.Close)
	return pool
}

func factored(b testing.TB, a matrix, pool *par.Pool) *Solver {
	s := New(a.Pattern, pool)
	if err := s.Factor(a.values); err != nil {
		b.Fatal(err)
	}
	return s
}
