package expr

import (
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
)

// ParseNumber reads all of a lower-case text as a SPICE number: an optional
// sign, digits, an exponent, a scale suffix and a unit, as in "-4.7kohm".
func ParseNumber(text string) (value float64, ok bool) {
	sign := 1.0
	if text != "" && (text[0] == '-' || text[0] == '+') {
		if text[0] == '-' {
			sign = -1
		}
		text = text[1:]
	}
	value, length := scanNumber(text)
	return sign * value, length > 0 && length == len(text) && !math.IsInf(value, 0)
}

// scanNumber reads the unsigned number that starts text and returns its length,
// or 0 if there is none. The suffix joins the exponent, so "10u" is exactly 1e-5.
func scanNumber(text string) (value float64, length int) {
	var mantissa uint64
	digits, decimals, at := 0, 0, 0
	for point := false; at < len(text); at++ {
		c := text[at]
		if isDigit(c) {
			mantissa = mantissa*10 + uint64(c-'0')
			digits++
			if point {
				decimals++
			}
		} else if c == '.' && !point {
			point = true
		} else {
			break
		}
	}
	if digits == 0 {
		return 0, 0
	}
	exponent, afterExponent := scanExponent(text, at)
	length = afterExponent
	for length < len(text) && isLetter(text[length]) {
		length++
	}
	shift, factor := scaleOf(text[afterExponent:length])
	exponent += shift

	// Below 2^53 and 10^22 both operands are exact, so one operation rounds correctly.
	switch power := exponent - decimals; {
	case digits > 15 || power < -22 || power > 22:
		// The text is well formed, and overflow yields an infinity that callers refuse.
		value, _ = strconv.ParseFloat(text[:at]+"e"+strconv.Itoa(exponent), 64)
	case power < 0:
		value = float64(mantissa) / math.Pow10(-power)
	default:
		value = float64(mantissa) * math.Pow10(power)
	}
	return value * factor, length
}

// scanExponent reads "e-3", or Fortran's "d-3", at text[at:] if it is there.
func scanExponent(text string, at int) (exponent, end int) {
	if at == len(text) || (text[at] != 'e' && text[at] != 'd') {
		return 0, at
	}
	end, sign := at+1, 1
	if end < len(text) && (text[end] == '+' || text[end] == '-') {
		if text[end] == '-' {
			sign = -1
		}
		end++
	}
	first := end
	for ; end < len(text) && isDigit(text[end]); end++ {
		exponent = min(exponent*10+int(text[end]-'0'), 1e6)
	}
	if end == first {
		return 0, at
	}
	return sign * exponent, end
}

// scaleOf returns the meaning, factor·10^shift, of the letters after a number.
func scaleOf(letters string) (shift int, factor float64) {
	if strings.HasPrefix(letters, "mil") { // a thousandth of an inch
		return -6, 25.4
	}
	return si.Leading(letters).Exponent, 1
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isLetter counts every byte of a non-ASCII character, such as Ω, as a letter.
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || c >= 0x80 }

func isNameStart(c byte) bool { return isLetter(c) || c == '_' }
