// Package display makes names and numbers fit to be shown to people.
package display

import (
	"math"
	"strings"
	"unicode"
)

// OneLine turns each run of control characters within text into mark, and drops those at its ends.
// A name from a file can then neither command a terminal, start a line of a header nor spoil a picture.
func OneLine(text, mark string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), mark)
}

// Prefix returns the SI prefix that suits a value, and its factor. They are "" and 1 for
// a unit that takes no prefix, and for a value beyond them all.
func Prefix(value float64, unit string) (prefix string, factor float64) {
	prefixes := [...]string{"a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"}
	const none = 6
	k := math.Floor(math.Log10(math.Abs(value))/3+1e-12) + none
	switch unit {
	case "", "%", "dB", "°", "°C":
		k = none
	}
	if !(k >= 0 && k < float64(len(prefixes))) {
		k = none
	}
	return prefixes[int(k)], math.Pow10(3 * (int(k) - none))
}
