package source

import (
	"math"
	"testing"
)

func TestFlickerFilterIsKasdins(t *testing.T) {
	for _, exponent := range []float64{0.1, 0.5, 1, 1.5, 1.99, 2} {
		filter := newFlickerFilter(exponent)
		got, want := filter.next(1), 1.0
		for k := 1.0; k < 1e5; k++ {
			if math.Abs(got/want-1) > 1e-3 {
				t.Fatalf("exponent %g: h(%g) = %g, want %g", exponent, k-1, got, want)
			}
			got, want = filter.next(0), want*(exponent/2+k-1)/k
		}
	}
}

// TestNoiseCanBeReadAgain goes back in time further than the values that are kept, as a restored simulation does.
func TestNoiseCanBeReadAgain(t *testing.T) {
	n, err := newTransientNoise([]float64{1, 1, 1, 1, 1, 2, 3}, dice{key: "v1"})
	if err != nil {
		t.Fatal(err)
	}
	var first []float64
	for k := range 2000 {
		first = append(first, n.at(float64(k)/2))
	}
	for k := len(first) - 1; k >= 0; k -= 1 + k%150 {
		again := n.at(float64(k) / 2)
		if again != first[k] {
			t.Fatalf("at %g: %g, and before %g", float64(k)/2, again, first[k])
		}
	}
}
