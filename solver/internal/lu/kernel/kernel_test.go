package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// integers returns small whole numbers, on which every order of operations is exact.
func integers(rng *rand.Rand, n int) []float64 {
	s := make([]float64, n)
	for i := range s {
		s[i] = float64(rng.IntN(201) - 100)
	}
	return s
}

// randomPanel returns lines of n entries, and the panel that holds them among NaNs.
func randomPanel(rng *rand.Rand, depth, n, step int) (lines [][]float64, panel []float64) {
	panel = slices.Repeat([]float64{math.NaN()}, lastLine(step, max(depth, 1))+n+Slack)
	for k, at := 0, 0; k < depth; k, at = k+1, at+step-k {
		lines = append(lines, integers(rng, n))
		copy(panel[at:], lines[k])
	}
	return lines, panel
}

func eachShape(test func(rng *rand.Rand, n, depth int)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 45; n++ {
		for _, depth := range []int{1, 2, 3, 8, 32} {
			test(rng, n, depth)
		}
	}
}

func TestUpdate(t *testing.T) {
	eachShape(func(rng *rand.Rand, cols, depth int) {
		rows, stride, step := 1+rng.IntN(20), cols+Slack+2, 50+depth
		ls, l := randomPanel(rng, depth, rows, step)
		us, u := randomPanel(rng, depth, cols, step)
		start := integers(rng, (rows+Slack+1)*stride)
		got, twin := slices.Clone(start), slices.Clone(start)
		Update(got, stride, rows, cols, l, u, step, depth)
		updateGo(twin, stride, rows, cols, l, u, step, depth)
		for at, want := range start {
			i, j := at/stride, at%stride
			if i < rows && j < cols {
				for k := range depth {
					want -= ls[k][i] * us[k][j]
				}
			} else if i < RoundUp(rows) && j < RoundUp(cols) {
				continue
			}
			if got[at] != want || twin[at] != want {
				t.Fatalf("%d×%d×%d, cell %d: got %v, twin %v, want %v", rows, cols, depth, at, got[at], twin[at], want)
			}
		}
	})
}

func TestCombine(t *testing.T) {
	eachShape(func(rng *rand.Rand, n, depth int) {
		depth--
		lines, panel := randomPanel(rng, depth, n, 50+depth)
		weights, src := integers(rng, depth), integers(rng, n+Slack)
		for _, combine := range []func(_, _ []float64, _ int, _, _ []float64, _ int, _ float64) float64{Combine, combineGo} {
			dst, wantLargest := make([]float64, n+Slack+1), 0.0
			largest := combine(dst, src, n, weights, panel, 50+depth, -0.5)
			for j, want := range src[:n] {
				for k, w := range weights {
					want -= w * lines[k][j]
				}
				wantLargest = max(wantLargest, math.Abs(want/2))
				if dst[j] != -want/2 {
					t.Fatalf("%d×%d, entry %d: got %v, want %v", depth, n, j, dst[j], -want/2)
				}
			}
			if largest != wantLargest || dst[n+Slack] != 0 {
				t.Fatalf("%d×%d: largest %v, want %v; beyond the slack %v", depth, n, largest, wantLargest, dst[n+Slack])
			}
			dst[rng.IntN(n)] = math.NaN()
			poisoned := combine(dst, dst, n, weights, panel, 50+depth, 1)
			if !math.IsNaN(poisoned) {
				t.Fatalf("%d×%d: largest %v hides a NaN", depth, n, poisoned)
			}
		}
	})
}

func TestSubtractDots(t *testing.T) {
	eachShape(func(rng *rand.Rand, n, depth int) {
		lines, panel := randomPanel(rng, depth, n, 50+depth)
		_, x := randomPanel(rng, 1, n, 0)
		want := integers(rng, depth)
		got, twin := slices.Clone(want), slices.Clone(want)
		SubtractDots(got, x, n, panel, 50+depth)
		subtractDotsGo(twin, x, n, panel, 50+depth)
		for k, line := range lines {
			for j, v := range line {
				want[k] -= v * x[j]
			}
		}
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("%d×%d: got %v, twin %v, want %v", depth, n, got, twin, want)
		}
	})
}

func TestExtendAdd(t *testing.T) {
	eachShape(func(rng *rand.Rand, n, gaps int) {
		size := n + gaps
		var index []int32
		for _, i := range slices.Sorted(slices.Values(rng.Perm(size)[:n])) {
			index = append(index, int32(i))
		}
		src, want := integers(rng, n*(n+1)), integers(rng, size*size)
		got, twin := slices.Clone(want), slices.Clone(want)
		upperOnly := gaps%2 == 0
		ExtendAdd(got, size, src, n+1, index, upperOnly)
		extendAddGo(twin, size, src, n+1, index, upperOnly)
		for at := range n * n {
			want[int(index[at/n])*size+int(index[at%n])] += src[at+at/n]
		}
		for at, w := range want {
			if (!upperOnly || at/size <= at%size) && (got[at] != w || twin[at] != w) {
				t.Fatalf("indices %v, cell %d: got %v, twin %v, want %v", index, at, got[at], twin[at], w)
			}
		}
	})
}

func BenchmarkUpdate(b *testing.B) {
	const rows, cols, depth, step = 48, 96, 32, 200
	rng := rand.New(rand.NewPCG(1, 2))
	c, panel := integers(rng, rows*cols), integers(rng, depth*step)
	for b.Loop() {
		Update(c, cols, rows, cols, panel, panel[rows:], step, depth)
	}
	b.ReportMetric(2*rows*cols*depth*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gflop/s")
}
