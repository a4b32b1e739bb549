package si

import (
	"math"
	"testing"
)

func TestSPICEAndVerilogSpellPrefixesDifferently(t *testing.T) {
	for letters, want := range map[string]int{"": 0, "v": 0, "kohm": 3, "m": -3, "mega": 6, "me": -3, "uf": -6, "f": -15, "a": 0, "af": -18, "t": 12} {
		got := Leading(letters).Exponent
		if got != want {
			t.Errorf("SPICE's %q is 1e%d, want 1e%d", letters, got, want)
		}
	}
	for letter, want := range map[byte]int{'M': 6, 'm': -3, 'K': 3, 'k': 3, 'u': -6, 'a': -18, 'g': 0, 0: 0} {
		got, ok := OfLetter(letter)
		if got.Exponent != want || ok != (want != 0) {
			t.Errorf("the letter %q is 1e%d, want 1e%d", letter, got.Exponent, want)
		}
	}
}

func TestThePrefixThatSuitsAValue(t *testing.T) {
	for value, want := range map[float64]string{1e-6: "µ", -999e-6: "µ", 1e-3: "m", 999: "", 1e3: "k", 2e6: "M", 0: "", 1e15: "", math.Inf(1): ""} {
		got := For(value, "V").Symbol
		if got != want {
			t.Errorf("%g V takes %q, want %q", value, got, want)
		}
	}
	if For(2000, "dB").Factor() != 1 {
		t.Error("decibels take no prefix")
	}
}
