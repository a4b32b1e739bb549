package waveform

import (
	"math"
	"testing"
)

func TestFormatQuantity(t *testing.T) {
	for want, got := range map[string]string{
		"1.23 mV": FormatQuantity(1.2345e-3, "V", 3), "1 kΩ": FormatQuantity(999.96, "Ω", 4), "-200 µA": FormatQuantity(-2e-4, "A", 1),
		"0 A": FormatQuantity(math.Copysign(0, -1), "A", 3), "0.5 %": FormatQuantity(0.5, "%", 3), "1e-30 A": FormatQuantity(1e-30, "A", 3), "1000": FormatQuantity(1000, "", 1),
	} {
		if got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}
