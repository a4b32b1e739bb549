// Package si has the decimal prefixes of units, as people write them and as SPICE does.
package si

import (
	"math"
	"strings"
)

// Prefix stands for a factor of 10^Exponent.
type Prefix struct {
	Symbol, SPICE string
	Exponent      int
}

// prefixes rise by factors of 1000.
var prefixes = [...]Prefix{
	{"a", "a", -18}, {"f", "f", -15}, {"p", "p", -12}, {"n", "n", -9}, {"µ", "u", -6}, {"m", "m", -3},
	{}, {"k", "k", 3}, {"M", "meg", 6}, {"G", "g", 9}, {"T", "t", 12},
}

// Factor returns 10^Exponent.
func (p Prefix) Factor() float64 { return math.Pow10(p.Exponent) }

// Letter returns the symbol in ASCII, where µ is u.
func (p Prefix) Letter() string { return strings.Replace(p.Symbol, "µ", "u", 1) }

// OfLetter finds a prefix by its Letter, in which case matters, or by K for k.
func OfLetter(letter byte) (Prefix, bool) {
	for _, p := range prefixes {
		if p.Letter() == string(rune(letter)) || letter == 'K' && p.Symbol == "k" {
			return p, true
		}
	}
	return Prefix{}, false
}

// Leading returns the prefix whose SPICE spelling starts some lower-case letters, or the zero Prefix.
// An "a" is the ampere, except in "af".
func Leading(letters string) (found Prefix) {
	if letters == "" || letters[0] == 'a' && letters != "af" {
		return found
	}
	for k := range prefixes {
		p := &prefixes[k]
		if len(p.SPICE) > len(found.SPICE) && p.SPICE[0] == letters[0] && strings.HasPrefix(letters, p.SPICE) {
			found = *p
		}
	}
	return found
}

// For returns the prefix that suits a value. It is the zero Prefix for a unit that takes none.
func For(value float64, unit string) Prefix {
	switch unit {
	case "", "%", "dB", "°", "°C", "V²", "A²", "V²/Hz", "A²/Hz": // a prefix would be squared too
		return Prefix{}
	}
	return Nearest(value)
}

// Nearest returns the prefix that brings a value between 1 and 1000, or the zero Prefix if none does.
func Nearest(value float64) Prefix {
	const rounding = 1e-12 // of the logarithm of a whole power of 1000
	k := math.Floor(math.Log10(math.Abs(value))/3+rounding) - float64(prefixes[0].Exponent/3)
	if !(k >= 0 && k < float64(len(prefixes))) {
		return Prefix{}
	}
	return prefixes[int(k)]
}
