package decimal

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestDigitsAreThoseOfThePrintedNumber(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, 1, -1, 1000, 999.999999999999, 999.9999999999999, 1 / (1 / 49.0), 0.125, 2.5, 1e-3, 5e-324, 1e308, math.Inf(1)}
	for range 20000 {
		values = append(values, r.NormFloat64()*math.Pow10(r.IntN(40)-20))
	}
	for _, x := range values {
		for _, digits := range []int{1, 2, 6, 12, 15} {
			want, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
			got := Digits(x, digits)
			if got != want {
				t.Fatalf("%v to %d digits is %v, want %v", x, digits, got, want)
			}
		}
	}
}
