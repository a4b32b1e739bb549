package matrix

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// marksNoValue recognises what programs write in place of a number.
func marksNoValue(cell string) bool {
	cell = strings.ToLower(strings.TrimLeft(cell, "+-"))
	for _, failure := range [...]string{"#n/a", "#div/0", "#value!", "#ref!", "#num!", "#name?", "#null!", "err:"} {
		if strings.HasPrefix(cell, failure) {
			return true
		}
	}
	return slices.Contains([]string{"", "nan", "inf", "infinity", "∞", "na", "n/a", "null", "none", "true", "false"}, cell)
}

// isWord reports whether a cell is a label, and not a number or an attempt at one.
func isWord(cell string) bool {
	rest := strings.TrimLeft(cell, `+-.,"'([$<>=~ `)
	return rest != "" && !marksNoValue(rest) && (rest[0] < '0' || rest[0] > '9')
}

// numberStyle is what a file's cells show of its decimal mark.
type numberStyle struct {
	separator byte
	decimal   byte // 0 until a cell settles it
	witness   string
}

// splitNumber cuts a cell after its sign, digits and marks.
func splitNumber(cell string) (digits, rest string) {
	end := strings.IndexFunc(cell, func(r rune) bool {
		return (r < '0' || r > '9') && !strings.ContainsRune("+-.,'", r) && !unicode.IsSpace(r)
	})
	if end < 0 {
		return cell, ""
	}
	return strings.TrimSpace(cell[:end]), cell[end:]
}

// isGrouped reports whether mark divides a whole number into thousands.
func isGrouped(digits, mark string) bool {
	head, rest, found := strings.Cut(strings.TrimLeft(digits, "+-"), mark)
	if !found || head == "" || len(head) > 3 || head[0] == '0' {
		return false
	}
	for group := range strings.SplitSeq(rest, mark) {
		if len(group) != 3 {
			return false
		}
	}
	return true
}

// observe learns from a cell whose last mark can only be one thing.
func (s *numberStyle) observe(cell string) error {
	digits, rest := splitNumber(cell)
	last := strings.LastIndexAny(digits, ".,")
	if last < 0 {
		return nil
	}
	decimal, exponent := digits[last], strings.HasPrefix(rest, "e") || strings.HasPrefix(rest, "E")
	if strings.IndexByte(digits, decimal) < last {
		if !isGrouped(digits, digits[last:last+1]) {
			return notANumber(cell)
		}
		decimal = '.' + ',' - decimal
	} else if !exponent && isGrouped(digits, digits[last:last+1]) {
		return nil
	}
	if s.decimal != 0 && s.decimal != decimal {
		return fmt.Errorf("%.40q and %.40q have different decimal marks", cell, s.witness)
	}
	s.decimal, s.witness = decimal, cell
	return nil
}

func notANumber(cell string) error { return fmt.Errorf("%.40q is not a finite number", cell) }

func (s *numberStyle) parse(cell string) (float64, error) {
	if cell == "" {
		return 0, errors.New("the cell is empty")
	}
	digits, rest := splitNumber(cell)
	if s.separator == ',' && len(digits) > 1 && digits[0] == '0' && !strings.ContainsAny(digits, ".,") {
		return 0, fmt.Errorf("%.40q looks like the digits after a decimal comma; separate such cells with semicolons", cell)
	}
	digits, err := s.plain(digits)
	if err != nil {
		return 0, err
	}
	letters := strings.TrimLeft(rest, "eEdD+-0123456789 ")
	if letters != "" {
		if err := checkSuffix(cell, letters); err != nil {
			return 0, err
		}
	} else if rest != "" && !unicode.IsDigit(rune(rest[len(rest)-1])) {
		return 0, notANumber(cell)
	}
	value, ok := expr.ParseNumber(digits + strings.ToLower(strings.ReplaceAll(rest, " ", "")))
	if !ok {
		return 0, notANumber(cell)
	}
	return value, nil
}

// plain drops the marks between thousands, and makes the decimal mark a point.
func (s *numberStyle) plain(digits string) (string, error) {
	decimal := s.decimal
	if decimal == 0 {
		// Semicolons go with decimal commas. Nothing else in this file tells 1,250 from 1.250.
		doubtful := ","
		decimal = '.'
		if s.separator == ';' {
			decimal, doubtful = ',', "."
		}
		if strings.Contains(digits, doubtful) {
			return "", fmt.Errorf("in %.40q, %q may mark decimals or thousands; add a decimal place, or drop the mark", digits, doubtful)
		}
	}
	whole, fraction, _ := strings.Cut(digits, string(rune(decimal)))
	at := strings.IndexFunc(whole, func(r rune) bool { return r == '.' || r == ',' || r == '\'' || unicode.IsSpace(r) })
	if at >= 0 {
		mark := string([]rune(whole[at:])[0])
		if isGrouped(whole, mark) {
			return strings.ReplaceAll(whole, mark, "") + "." + fraction, nil
		}
		return "", notANumber(digits)
	}
	if decimal == ',' {
		return strings.Replace(digits, ",", ".", 1), nil
	}
	return digits, nil
}

// checkSuffix allows a SPICE scale and a unit. SPICE would pass over any other letters, and so hide a slip.
func checkSuffix(cell, letters string) error {
	lower := strings.ToLower(letters)
	if letters[0] == 'M' && !strings.HasPrefix(lower, "meg") {
		return fmt.Errorf("in %.40q, M is milli to SPICE and mega to most people; write m or meg", cell)
	}
	for _, scale := range [...]string{"", "t", "g", "meg", "k", "m", "u", "n", "p", "f"} {
		if unit, ok := strings.CutPrefix(lower, scale); ok && slices.Contains([]string{"", "s", "v", "f", "ohm", "ohms"}, unit) {
			return nil
		}
	}
	return notANumber(cell)
}

// ParseNumber reads a number as a cell may have it, with a decimal point: "1.5", "10k" or "2.2 µS".
func ParseNumber(text string) (float64, error) {
	return (&numberStyle{decimal: '.'}).parse(strings.TrimSpace(plainTypography(text)))
}
