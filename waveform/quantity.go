package waveform

import (
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
)

// FormatQuantity writes a value to some significant digits, with an SI prefix if its unit takes one: "1.23 mV".
func FormatQuantity(value float64, unit string, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	suited := si.For(rounded, unit)
	prefix, factor := suited.Symbol, suited.Factor()
	if prefix != "" || factor == 1 && math.Abs(rounded) < 1e6 {
		digits = max(digits, int(math.Log10(max(math.Abs(rounded/factor)*(1+1e-12), 1)))+1) // 120, not 1.2e+02
	}
	return strings.TrimSpace(strconv.FormatFloat(rounded/factor+0, 'g', digits, 64) + " " + prefix + unit)
}
