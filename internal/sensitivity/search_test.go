package sensitivity

import (
	"math"
	"testing"
)

// slopeOf searches f about a value. Where f is NaN the step is refused.
func slopeOf(f func(float64) float64, value float64) (slope float64, found bool, rounds int) {
	s := NewSearch[int](value)
	for ; !s.Done; rounds++ {
		at := [3]float64{f(value), f(value + s.Step), f(value + 2*s.Step)}
		if math.IsNaN(at[1] + at[2]) {
			s.Refuse()
		} else {
			s.Take([]Sample[int]{{At: at, Size: math.Abs(at[0]), Largest: math.Abs(at[0])}})
		}
	}
	for _, found := range s.Slopes {
		slope = found.Value
	}
	return slope, s.Found, rounds
}

func TestSearchFindsItsOwnStep(t *testing.T) {
	for name, c := range map[string]struct {
		f           func(float64) float64
		value, want float64
	}{
		"an exponential":            {func(p float64) float64 { return math.Exp(p / 0.026) }, 0.7, math.Exp(0.7/0.026) / 0.026},
		"0, on a tiny scale":        {func(p float64) float64 { return 1 / (1 + p/1e-18) }, 0, -1e18},
		"0, on a vast scale":        {func(p float64) float64 { return 1 / (1e11 + p) }, 0, -1e-22},
		"0, before a far line":      {func(p float64) float64 { return 1 + p/1e-7 - math.Expm1(-p/1e-7) }, 0, 2e7},
		"0, before another meaning": {func(p float64) float64 { return 1 + p*map[bool]float64{true: 2, false: 1e-15}[p < 1e-4] }, 0, 2},
		"tiny, and added to 1":      {func(p float64) float64 { return 1 + p }, 1e-20, 1},
		"tiny, and idle":            {func(p float64) float64 { return 1 / max(p, 2e-9) }, 1e-9, 0},
		"the top of a range":        {func(p float64) float64 { return p*p + 0*math.Sqrt(1-p) }, 1, 2},
		"a kink, from above":        {func(p float64) float64 { return 1 + math.Abs(p-3) }, 3, 1},
		"just below a kink":         {func(p float64) float64 { return 1 + math.Abs(p-3) }, 3 - 4e-5, -1},
		"a difference that is 0":    {func(p float64) float64 { return 1e6 * (2 - p) }, 2, -1e6},
		"a jump on the side only":   {func(p float64) float64 { return p + math.Ceil(p) }, 1, 1},
	} {
		got, found, _ := slopeOf(c.f, c.value)
		if !found || math.Abs(got-c.want) > 2e-6*math.Abs(c.want) {
			t.Errorf("%s: the slope is %.9g (found: %v), want %.9g", name, got, found, c.want)
		}
	}
}

func TestSearchFindsNoSlopeWhereThereIsNone(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"a jump":       func(p float64) float64 { return 1 + 1e-6*math.Ceil(math.Abs(p)) },
		"a root":       func(p float64) float64 { return 1 + 1e-3*math.Pow(p, 2./3) },
		"a lone value": func(p float64) float64 { return 1 + math.Sqrt(-p*p) },
	} {
		if got, found, _ := slopeOf(f, 0); found {
			t.Errorf("%s has the slope %g", name, got)
		}
	}
}

func TestAnOrdinaryValueTakesOneRound(t *testing.T) {
	for _, value := range []float64{1e-14, 1, -27, 1e22} {
		if _, _, rounds := slopeOf(func(p float64) float64 { return 1 / p }, value); rounds != 1 {
			t.Errorf("%g takes %d rounds", value, rounds)
		}
	}
}
