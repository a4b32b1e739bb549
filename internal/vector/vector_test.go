package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A vector of one element always takes the Go twin. So each test holds a whole vector against its elements one by one.
func forLengths(t *testing.T, check func(n int, draw func() []float64) bool) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 400 {
		n := 1 + trial%37
		draw := func() []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = float64(random.IntN(5)-2) * math.Exp(float64(random.IntN(3))*random.NormFloat64()) // some are equal
			}
			return x
		}
		if !check(n, draw) {
			t.Fatalf("trial %d, of length %d, differs", trial, n)
		}
	}
}

func magnitudes(x []float64) []float64 {
	for i := range x {
		x[i] = math.Abs(x[i]) + 0.01
	}
	return x
}

func TestSums(t *testing.T) {
	forLengths(t, func(n int, draw func() []float64) bool {
		a, b, c, sum := draw(), draw(), draw(), draw()
		extrapolated, combined, added := make([]float64, n), make([]float64, n), slices.Clone(sum)
		Extrapolate(extrapolated, a, b, c, 0.3, -1.7)
		Combine(combined, 0.3, a, -1.7, b)
		AddProduct(added, 0.3, a, b)
		for i := range n {
			if extrapolated[i] != a[i]+float64(0.3*(b[i]-a[i]))+float64(-1.7*(c[i]-a[i])) ||
				combined[i] != float64(0.3*a[i])+float64(-1.7*b[i]) || added[i] != sum[i]+float64(0.3*(a[i]*b[i])) {
				return false
			}
		}
		return true
	})
}

func TestDriftAndSubtract(t *testing.T) {
	bounds := &[3]Bound{{0.1, 1}, {2, 10}, {8, 300}}
	forLengths(t, func(n int, draw func() []float64) bool {
		x, step, floor := draw(), draw(), magnitudes(draw())
		if n%7 == 0 {
			step[n/2] = math.NaN()
		}
		largest := Drift(x, step, floor, 0.1)
		whole := slices.Clone(x)
		exceeded := Subtract(whole, step, floor, bounds)
		wantLargest, wantExceeded := 0.0, uint8(0)
		for i := range n {
			wantLargest = max(wantLargest, Drift(x[i:i+1], step[i:], floor[i:], 0.1))
			wantExceeded |= Subtract(x[i:i+1], step[i:], floor[i:], bounds)
		}
		same := slices.EqualFunc(whole, x, func(a, b float64) bool { return a == b || a != a && b != b })
		return same && largest == wantLargest && exceeded == wantExceeded
	})
}

// backwards runs tasks in the order that is least like a loop's.
type backwards struct{}

func (backwards) Run(n int, task func(worker, i int)) {
	for i := n - 1; i >= 0; i-- {
		task(0, i)
	}
}

func TestATeamChangesNoBit(t *testing.T) {
	const n = sharedLength + 3
	results := func(team *Team) []float64 {
		random := rand.New(rand.NewPCG(1, 2))
		draw := func() []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = random.NormFloat64()
			}
			return x
		}
		a, b, c, d, e, all := draw(), draw(), draw(), draw(), draw(), NewTolerances(n)
		for i := range int32(n) {
			all.Change[i], all.Level[i], all.Memory[i], all.Charged = random.Float32(), random.Float32(), 2, append(all.Charged, i)
		}
		team.Extrapolate(a, b, c, d, 0.3, -1.7)
		team.Combine(b, 0.3, a, -1.7, e)
		exceeded := team.Subtract(c, b, magnitudes(draw()), &[3]Bound{{0.1, 1}, {2, 10}, {1e9, 1e9}})
		local, zigzag := team.Errors(&all, &Step{a, b, c, d, e, [3]float64{1, 2, 3}, [3]float64{4, 5, 6}, 1})
		team.Accept(&all, d, a, b, c, 7, 1e-15)
		return slices.Concat(a, b, c, d, all.Rest, []float64{float64(exceeded), local, zigzag})
	}
	team := NewTeam(backwards{}, n)
	if team == nil || !slices.Equal(results(team), results(nil)) {
		t.Error("the results differ, or there is no team")
	}
}

func TestSearches(t *testing.T) {
	forLengths(t, func(n int, draw func() []float64) bool {
		// Up to a place nothing is to be found. From there on, most elements are.
		a, b, c, floor := draw(), draw(), draw(), magnitudes(draw())
		quiet := int(1e6*floor[0]) % (n + 1)
		for _, x := range [][]float64{a, b, c} {
			for i := range x[:quiet] {
				x[i] *= 0 // with its sign
			}
		}
		if quiet < n && n%5 == 0 {
			a[quiet] = math.NaN()
		}
		arcs, spans := Arcs{a, b, c, 0.4, -0.7}, make([]Span, n)
		for i := range spans {
			spans[i] = Span{-float64(i % 2), floor[i]}
		}
		for _, search := range []func(from, to int) int{
			func(from, to int) int { return from + FirstNonzero(a[from:to]) },
			func(from, to int) int { return from + FirstDrifted(a[from:to], b[from:], floor[from:], 0.1) },
			func(from, to int) int { return arcs.NextLeaving(from, spans[:to]) },
		} {
			want := 0
			for want < n && search(want, want+1) > want {
				want++
			}
			if search(0, n) != want || want < quiet {
				return false
			}
		}
		return true
	})
}

func TestTolerances(t *testing.T) {
	forLengths(t, func(n int, draw func() []float64) bool {
		all := NewTolerances(n)
		for _, column := range [][]float32{all.Change, all.PerTime, all.Level, all.Floor, all.Memory} {
			for i, value := range magnitudes(draw()) {
				column[i] = float32(value)
			}
		}
		for i := range int32(n) {
			all.Charged = append(all.Charged, i)
		}
		s := &Step{draw(), draw(), draw(), draw(), draw(), [3]float64{0.1, -2, 0.7}, [3]float64{3, 0.2, -1}, 0.3}
		local, zigzag := all.Errors(s)
		wantLocal, wantZigzag, history := 0.0, 0.0, draw()
		wantRest, wantSlope := slices.Clone(all.Rest), make([]float64, n)
		for i := range n {
			a, b := all.ErrorsOf(s, int32(i))
			wantLocal, wantZigzag = max(wantLocal, a), max(wantZigzag, b)
			one := Tolerances{nil, nil, all.Level[i:], all.Floor[i:], all.Memory[i:], wantRest[i : i+1], []int32{0}}
			one.Accept(wantSlope[i:], s.Q[i:], s.Q0[i:], history[i:], 2, 0.8)
		}
		all.Accept(s.Slope, s.Q, s.Q0, history, 2, 0.8)
		return local == wantLocal && zigzag == wantZigzag && slices.Equal(all.Rest, wantRest) && slices.Equal(s.Slope, wantSlope)
	})
}
