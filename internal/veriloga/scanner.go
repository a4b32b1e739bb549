package veriloga

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pinch-sim/pinch/internal/si"
)

type tokenKind uint8

const (
	endToken       tokenKind = iota
	nameToken                // a keyword or an identifier, which starts with $ if it is the simulator's
	integerToken             // see token.number
	realToken                //
	stringToken              // text has neither quotes nor escapes
	symbolToken              // an operator or punctuation
	directiveToken           // text is the name after `
	faultyToken              // text is the fault, which counts unless `ifdef passes over it
)

type token struct {
	text   string
	number float64
	pos    Pos
	kind   tokenKind
	// startsLine is set on the first token of a line that does not continue another, and touches on one that follows no space.
	startsLine, touches bool
}

func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the file"
	case directiveToken:
		return "`" + t.text
	case stringToken:
		return fmt.Sprintf("the string %.40q", t.text)
	}
	return fmt.Sprintf("%.40q", t.text)
}

func (t token) is(text string) bool {
	return t.text == text && (t.kind == symbolToken || t.kind == nameToken)
}

// scanner cuts a file into tokens.
type scanner struct {
	rest string
	pos  Pos
}

func scan(file *source, text string) []token {
	s, tokens := scanner{text, Pos{file, 1}}, make([]token, 0, len(text)/5)
	for {
		before := len(s.rest)
		t := token{startsLine: s.skipSpace()}
		t.pos, t.touches = s.pos, len(s.rest) == before
		if s.rest == "" {
			return tokens
		}
		s.read(&t)
		tokens = append(tokens, t)
	}
}

func (s *scanner) take(length int) (text string) {
	text, s.rest = s.rest[:length], s.rest[length:]
	return text
}

// skipSpace passes over spaces and comments, and reports whether a line has ended that no backslash continues.
func (s *scanner) skipSpace() (ended bool) {
	continued := false
	for s.rest != "" {
		switch c := s.rest[0]; {
		case c == '\n':
			ended, continued = ended || !continued, false
			s.take(1)
			s.pos.line++
		case c <= ' ':
			s.take(1)
		case strings.HasPrefix(s.rest, "\u00a0"):
			s.take(len("\u00a0"))
		case c == '\\' && strings.TrimSpace(s.rest[1:s.lineLength()]) == "", strings.HasPrefix(s.rest, "//"):
			continued = strings.HasSuffix(strings.TrimSpace(s.take(s.lineLength())), `\`)
		case strings.HasPrefix(s.rest, "/*"):
			length := strings.Index(s.rest[2:], "*/")
			if length < 0 {
				return ended
			}
			s.pos.line += int32(strings.Count(s.take(length+4), "\n"))
		default:
			return ended
		}
	}
	return ended
}

func (s *scanner) lineLength() int {
	length := strings.IndexByte(s.rest, '\n')
	if length >= 0 {
		return length
	}
	return len(s.rest)
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }
func isInName(c byte) bool { return isLetter(c) || isDigit(c) || c == '$' }

// span returns where the run of characters ends that starts at from.
func (s *scanner) span(from int, belongs func(byte) bool) int {
	for from < len(s.rest) && belongs(s.rest[from]) {
		from++
	}
	return from
}

// at returns a character of the rest, or 0 past its end.
func (s *scanner) at(k int) byte {
	if k < len(s.rest) {
		return s.rest[k]
	}
	return 0
}

var longSymbols = [...]string{"<<<", ">>>", "===", "!==", "<+", "<=", ">=", "==", "!=", "&&", "||", "**", "<<", ">>", "(*", "*)", "^~", "~^", "'{"}

func (s *scanner) read(t *token) {
	switch c := s.rest[0]; {
	case isLetter(c) || c == '$':
		t.kind, t.text = nameToken, s.take(s.span(1, isInName))
	case c == '`':
		t.kind, t.text = directiveToken, s.take(s.span(1, isInName))[1:]
	case c == '\\':
		t.kind, t.text = nameToken, s.take(s.span(2, func(c byte) bool { return c > ' ' }))[1:]
	case isDigit(c) || c == '.' && isDigit(s.at(1)) || c == '\'' && isLetter(s.at(1)):
		s.number(t)
	case c == '"':
		s.quoted(t)
	case strings.HasPrefix(s.rest, "/*"):
		t.kind, t.text, s.rest = faultyToken, "this comment has no end", ""
	case c >= utf8.RuneSelf:
		_, length := utf8.DecodeRuneInString(s.rest)
		t.kind, t.text = faultyToken, fmt.Sprintf("the character %q may stand only in a comment or a string", s.take(length))
	default:
		length := 1
		for _, symbol := range longSymbols {
			if symbol[0] == c && strings.HasPrefix(s.rest, symbol) {
				length = len(symbol)
				break
			}
		}
		t.kind, t.text = symbolToken, s.take(length)
	}
}

func (s *scanner) number(t *token) {
	inDigits := func(c byte) bool { return isDigit(c) || c == '_' }
	whole := s.span(0, inDigits)
	if s.at(whole) == '\'' && isLetter(s.at(whole+1)) {
		s.basedNumber(t, whole+1)
		return
	}
	end := whole
	if s.at(end) == '.' {
		end = s.span(end+1, inDigits)
	}
	digits := s.rest[:end]
	next := s.at(end + 1)
	if s.at(end)|0x20 == 'e' && (isDigit(next) || (next == '-' || next == '+') && isDigit(s.at(end+2))) {
		end = s.span(end+2, inDigits)
		digits = s.rest[:end]
	} else if prefix, ok := si.OfLetter(s.at(end)); ok { // unlike in SPICE, M is a million
		digits += "e" + strconv.Itoa(prefix.Exponent)
		end++
	}
	number, err := strconv.ParseFloat(strings.ReplaceAll(digits, "_", ""), 64)
	t.kind, t.number, t.text = realToken, number, s.take(s.span(end, isInName))
	switch {
	case len(t.text) > end:
		t.kind, t.text = faultyToken, fmt.Sprintf("%.40s is no number; a scale factor is one of T G M k m u n p f a, and no unit follows it", t.text)
	case err != nil:
		t.kind, t.text = faultyToken, fmt.Sprintf("the number %.40s is too large", t.text)
	case end == whole && number <= math.MaxInt32:
		t.kind = integerToken
	}
}

// basedNumber reads such as 8'hff, whose base is at the given place.
func (s *scanner) basedNumber(t *token, at int) {
	if s.at(at)|0x20 == 's' {
		at++
	}
	base := map[byte]int{'b': 2, 'o': 8, 'd': 10, 'h': 16}[s.at(at)|0x20]
	t.text = s.take(s.span(at, isInName))
	bits, err := strconv.ParseUint(strings.ReplaceAll(t.text[min(at+1, len(t.text)):], "_", ""), base, 32)
	t.kind, t.number = integerToken, float64(int32(bits))
	if err != nil || base == 0 {
		t.kind, t.text = faultyToken, fmt.Sprintf("%.40s is no 32-bit integer", t.text)
	}
}

func (s *scanner) quoted(t *token) {
	var text strings.Builder
	for k := 1; k < len(s.rest) && s.rest[k] != '\n'; k++ {
		switch c := s.rest[k]; {
		case c == '"':
			s.take(k + 1)
			t.kind, t.text = stringToken, text.String()
			return
		case c != '\\':
			text.WriteByte(c)
		default:
			k++
			if s.at(k) == '\r' {
				k++
			}
			switch c := s.at(k); c {
			case '\n':
				s.pos.line++
			case 'n':
				text.WriteByte('\n')
			case 't':
				text.WriteByte('\t')
			default:
				text.WriteByte(c)
			}
		}
	}
	s.take(s.lineLength())
	t.kind, t.text = faultyToken, "this string has no closing quote"
}

// ParseNumber reads a number as Verilog-A spells it, perhaps after a sign.
func ParseNumber(text string) (number float64, ok bool) {
	digits, isNegative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	tokens := scan(nil, digits)
	if len(tokens) != 1 || tokens[0].kind != integerToken && tokens[0].kind != realToken {
		return 0, false
	}
	if isNegative {
		return -tokens[0].number, true
	}
	return tokens[0].number, true
}
