package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
	"github.com/pinch-sim/pinch/netlist/expr"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// marksNoValue recognises what programs write in place of a number.
func marksNoValue(cell string) bool {
	cell = strings.ToLower(strings.TrimLeft(cell[:min(len(cell), 16)], "+-"))
	for _, failure := range [...]string{"#n/a", "#div/0", "#value!", "#ref!", "#num!", "#name?", "#null!", "err:"} {
		if strings.HasPrefix(cell, failure) {
			return true
		}
	}
	return slices.Contains([]string{"", "nan", "nan(ind)", "inf", "infinity", "∞", "na", "n/a", "null", "none", "true", "false"}, cell)
}

// isWord reports whether a cell is a label, and not a number or an attempt at one.
func isWord(cell string) bool {
	rest := strings.TrimLeft(cell, `+-.,"'([$€£<>=~? `)
	if strings.Contains(rest, "v(") || strings.Contains(rest, "i(") || strings.Contains(rest, "@") { // such as 2*v(a)
		return true
	}
	return rest != "" && !isDigit(rest[0]) && !marksNoValue(rest) && (rest[0] != '#' || IsComment(rest))
}

// isNumeric reports whether a cell is a number with either decimal mark, or stands for one.
func isNumeric(cell string) bool {
	_, pointErr := (&style{decimal: '.'}).parse(cell)
	_, commaErr := (&style{decimal: ','}).parse(cell)
	return pointErr == nil || commaErr == nil || marksNoValue(cell)
}

// ParseFloat reads a number as a program prints it, also one that is not finite.
func ParseFloat(word string) (float64, error) {
	value, err := strconv.ParseFloat(word, 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return value, nil
	}
	for _, spelling := range [...]string{"nan", "nan(ind)", "1.#qnan", "1.#ind"} {
		if strings.EqualFold(strings.TrimLeft(strings.TrimRight(word, "0e+"), "+-"), spelling) {
			return math.NaN(), nil
		}
	}
	return 0, notANumber(word)
}

var (
	errEmptyCell    = errors.New("the cell is empty")
	errDoubtfulMark = errors.New("may mark decimals or thousands; add a decimal place, or drop the mark")
)

func notANumber(cell string) error { return fmt.Errorf("%.40q is not a number", cell) }

func notFinite(cell string) error { return fmt.Errorf("%.40q is not a finite number", cell) }

func isFinite(value float64) bool { return value-value == 0 }

// ParseNumber reads a finite number as a cell may have it, with a decimal point: "1.5", "10k" or "2.2 µS".
func ParseNumber(text string) (float64, error) {
	value, err := (&style{decimal: '.'}).parse(strings.TrimSpace(plain(text)))
	if err == nil && !isFinite(value) {
		return 0, notFinite(text)
	}
	return value, err
}

// style is how a file writes its numbers.
type style struct {
	separator byte
	decimal   byte   // 0 if no cell settles it
	witness   string // the cell that does
	isSPICE   bool
}

// splitNumber cuts a cell after its sign, digits and marks.
func splitNumber(cell string) (digits, rest string) {
	end := 0
	for end < len(cell) && (isDigit(cell[end]) || strings.IndexByte("+-.,' ", cell[end]) >= 0) {
		end++
	}
	return strings.TrimSpace(cell[:end]), cell[end:]
}

// isGrouped reports whether mark divides a whole number into thousands.
func isGrouped(digits, mark string) bool {
	head, rest, found := strings.Cut(strings.TrimLeft(digits, "+-"), mark)
	if !found || head == "" || len(head) > 3 || head[0] == '0' || strings.ContainsAny(head, ".,") {
		return false
	}
	for group := range strings.SplitSeq(rest, mark) {
		if len(group) != 3 || strings.ContainsAny(group, ".,+-") {
			return false
		}
	}
	return true
}

// decimalMarkOf returns the mark of a cell that is a number with only one of them, or 0.
func decimalMarkOf(cell string) byte {
	if !strings.ContainsAny(cell, ".,") {
		return 0
	}
	_, pointErr := (&style{decimal: '.', isSPICE: true}).parse(cell)
	_, commaErr := (&style{decimal: ',', isSPICE: true}).parse(cell)
	switch {
	case pointErr == nil && commaErr != nil:
		return '.'
	case commaErr == nil && pointErr != nil:
		return ','
	}
	return 0
}

// parse reads a cell, which may stand for a value that is not finite.
func (s *style) parse(cell string) (float64, error) {
	if cell == "" {
		return 0, errEmptyCell
	}
	if (s.decimal == '.' || strings.IndexByte(cell, '.') < 0) && isDigit(cell[len(cell)-1]) && !strings.ContainsAny(cell, "xX_") {
		if value, err := strconv.ParseFloat(cell, 64); err == nil || errors.Is(err, strconv.ErrRange) {
			return value, nil
		}
	}
	digits, rest := splitNumber(cell)
	if !strings.ContainsAny(digits, "0123456789") || strings.HasPrefix(rest, "#") {
		return parseWord(cell)
	}
	exponent := exponentOf(rest)
	digits, err := s.withPoint(digits, exponent != "")
	if err != nil {
		return 0, err
	}
	suffix := strings.TrimSpace(rest[len(exponent):])
	if suffix != "" && suffix[0] == 'M' && !s.isSPICE && !strings.EqualFold(suffix[:min(len(suffix), 3)], "meg") {
		return 0, fmt.Errorf("in %.40q, M is milli to SPICE and mega to most people; write m or meg", cell)
	}
	suffix = strings.ToLower(suffix)
	value, ok := expr.ParseNumber(digits + strings.ToLower(exponent) + suffix)
	if !ok || !s.isScaleAndUnit(suffix) {
		return 0, notANumber(cell)
	}
	return value, nil
}

// parseWord reads a cell that does not start with a number.
func parseWord(cell string) (float64, error) {
	if inner, ok := strings.CutPrefix(cell, "("); ok && strings.HasSuffix(inner, ")") && isNumeric(inner[:len(inner)-1]) {
		return 0, fmt.Errorf("%.40q may be a spreadsheet's negative number; write it with a minus sign, or without brackets", cell)
	}
	return ParseFloat(strings.Replace(cell, "∞", "inf", 1))
}

// exponentOf returns the "e-3", or Fortran's "D-3", that starts text, or "".
func exponentOf(text string) string {
	if strings.IndexAny(text, "eEdD") != 0 {
		return ""
	}
	digits := strings.TrimLeft(text[1:], "+-")
	rest := strings.TrimLeft(digits, "0123456789")
	if rest == digits {
		return ""
	}
	return text[:len(text)-len(rest)]
}

// withPoint drops the marks between thousands, and makes the decimal mark a point. A mantissa has no thousands.
func (s *style) withPoint(digits string, isMantissa bool) (string, error) {
	decimal := s.decimal
	if decimal == 0 {
		// Semicolons go with decimal commas. Nothing else in this file tells 1,250 from 1.250.
		doubtful := ","
		decimal = '.'
		if s.separator == ';' {
			decimal, doubtful = ',', "."
		}
		if isGrouped(digits, doubtful) {
			return "", fmt.Errorf("in %.40q, %q %w", digits, doubtful, errDoubtfulMark)
		}
	}
	whole, fraction, _ := strings.Cut(digits, string(rune(decimal)))
	at := strings.IndexAny(whole, ".,' ")
	switch {
	case at < 0:
	case isGrouped(whole, whole[at:at+1]) && !isMantissa:
		whole = strings.ReplaceAll(whole, whole[at:at+1], "")
	case s.witness != "" && decimalMarkOf(digits) != 0 || s.witness != "" && isMantissa:
		return "", fmt.Errorf("%.40q and %.40q have different decimal marks", digits, s.witness)
	default:
		return "", notANumber(digits)
	}
	return whole + "." + fraction, nil
}

// units may follow a number. SPICE would pass over any other letters too, and so hide a slip.
var units = []string{
	"", "s", "sec", "secs", "second", "seconds", "v", "volt", "volts", "a", "amp", "amps", "ampere", "amperes", "ohm", "ohms", "ω",
	"siemens", "f", "h", "henry", "hz", "hertz", "w", "j", "c", "m", "°", "°c", "deg", "degc",
}

func (s *style) isScaleAndUnit(suffix string) bool {
	if s.isSPICE && strings.HasPrefix(strings.TrimPrefix(suffix, si.Leading(suffix).SPICE), "v") { // such as Vpp or Vdc
		return true
	}
	for _, scale := range [...]string{"", "mil", si.Leading(suffix).SPICE} {
		if unit, ok := strings.CutPrefix(suffix, scale); ok && slices.Contains(units, unit) {
			return true
		}
	}
	return false
}

// parseUnit reads a unit as a header gives it, such as "ms" or "kΩ".
func parseUnit(text string) (_ unit, ok bool) {
	for _, base := range [...]string{"s", "sec", "V", "A", "S", "ohm", "ohms", "Ohm", "Ohms", "\u03a9", "\u2126", "F", "H", "Hz", "W", "J"} {
		letter, hasBase := strings.CutSuffix(text, base)
		if !hasBase || len(letter) > 1 {
			continue
		}
		symbol := base
		if base == "sec" {
			symbol = "s"
		} else if len(base) > 1 && base != "Hz" {
			symbol = "\u03a9"
		}
		if letter == "" {
			return unit{isGiven: true, symbol: symbol}, true
		}
		// Neither atto nor tera: "as" and "Ts" are more likely a word and a sampling time.
		if prefix, ok := si.OfLetter(letter[0]); ok && letter != "a" && letter != "T" {
			return unit{true, prefix.SPICE, symbol}, true
		}
	}
	return unit{}, false
}
