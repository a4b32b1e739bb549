package netlist

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// scanner reads the words and fields of one card. Spaces, commas and
// parentheses all separate them.
type scanner struct {
	rest string
}

// field is "value" or "key=value" as it stands on a card.
type field struct {
	key    string
	word   string     // the value's text, unless it is in braces or single quotes
	number float64    // the value, if literal
	tree   *expr.Node // the value, if the text reads as an expression
	// literal is set for a plain number, which needs no tree.
	literal bool
}

// expression returns the value as a tree.
func (f field) expression() (*expr.Node, error) {
	switch {
	case f.literal:
		return expr.Literal(f.number), nil
	case f.tree == nil:
		return nil, notANumber(f.word)
	}
	return f.tree, nil
}

func notANumber(word string) error {
	return fmt.Errorf("%q is neither a number nor a defined parameter", word)
}

func isSeparator(c byte) bool { return c <= ' ' || c == ',' || c == '(' || c == ')' }

// done skips separators and reports whether the card has ended.
func (s *scanner) done() bool {
	for s.rest != "" && isSeparator(s.rest[0]) {
		s.rest = s.rest[1:]
	}
	return s.rest == ""
}

// word returns the next name, or "" at the end, at "=" or at an expression.
func (s *scanner) word() string {
	s.done()
	end := 0
	for end < len(s.rest) && !endsWord[s.rest[end]] {
		end++
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return word
}

var endsWord = func() (ends [256]bool) {
	for c := range ends {
		ends[c] = isSeparator(byte(c)) || strings.IndexByte(`={'"`, byte(c)) >= 0
	}
	return ends
}()

// accept consumes the next character if it is c.
func (s *scanner) accept(c byte) bool {
	rest := s.rest
	for rest != "" && rest[0] <= ' ' {
		rest = rest[1:]
	}
	if rest == "" || rest[0] != c {
		return false
	}
	s.rest = rest[1:]
	return true
}

// positional returns the next word unless it is a key or starts a parameter list.
func (s *scanner) positional() string {
	ahead := *s
	word := ahead.word()
	if ahead.accept('=') || strings.HasPrefix(word, "params:") || word == "param:" {
		return ""
	}
	*s = ahead
	return word
}

// skipParamsKeyword drops PSpice's "PARAMS:".
func (s *scanner) skipParamsKeyword() {
	s.done()
	s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "params:"), "param:")
}

// fields appends the rest of the card to list. The value of a key for which
// spaced is true is an expression that may hold spaces.
func (s *scanner) fields(list []field, spaced func(key string) bool) ([]field, error) {
	for !s.done() {
		f, err := s.field(spaced)
		if err != nil {
			return nil, err
		}
		list = append(list, f)
	}
	return list, nil
}

func never(string) bool  { return false }
func always(string) bool { return true }

func (s *scanner) field(spaced func(key string) bool) (field, error) {
	start := s.rest
	word := s.word()
	if word == "" || !s.accept('=') {
		if word != "" && (s.rest == "" || isSeparator(s.rest[0])) {
			return classify(word), nil
		}
		s.rest = start
		return s.value(false)
	}
	s.rest = trim(s.rest)
	var f field
	var err error
	if spaced(word) {
		f, err = s.spacedValue()
	} else {
		f, err = s.value(true)
	}
	if err != nil {
		return f, fmt.Errorf("%s: %w", word, err)
	}
	f.key = word
	return f, nil
}

func (s *scanner) spacedValue() (f field, err error) {
	ahead := *s
	if number, ok := plainNumber(ahead.word()); ok && trim(ahead.rest) == "" && !strings.HasPrefix(s.rest, "(") {
		*s = ahead
		return field{number: number, literal: true}, nil
	}
	f.tree, s.rest, err = expr.ParsePrefix(s.rest)
	return f, err
}

// value reads text up to a separator outside brackets. Only after a key do
// parentheses count as brackets.
func (s *scanner) value(afterKey bool) (field, error) {
	if s.accept('"') {
		var word string
		word, s.rest, _ = strings.Cut(s.rest, `"`)
		return classify(word), nil
	}
	end, depth, quoted := 0, 0, false
	for ; end < len(s.rest); end++ {
		c := s.rest[end]
		inside := depth > 0 || quoted
		if c == '\'' {
			quoted = !quoted
		} else if c == '{' || c == '(' && (afterKey || inside) {
			depth++
		} else if depth > 0 && (c == '}' || c == ')') {
			depth--
		} else if !inside && (isSeparator(c) || c == '=') {
			break
		}
	}
	text := s.rest[:end]
	if text == "" {
		return field{}, fmt.Errorf("expected a value, found %.20q", s.rest)
	}
	if text[0] == '(' {
		if _, err := expr.Parse(text); err != nil { // a list, as in pulse=(0 1 2)
			s.rest = trim(s.rest[1:])
			return s.value(false)
		}
	}
	s.rest = s.rest[end:]
	if !strings.ContainsAny(text, "{'") {
		return classify(text), nil
	}
	tree, err := expr.Parse(text)
	return field{tree: tree}, err
}

// plainNumber reads a number, unless its suffix may be one that inliner.doubtfulNumber has to judge.
func plainNumber(word string) (float64, bool) {
	number, ok := expr.ParseNumber(word)
	if !ok || isDigit(word[len(word)-1]) {
		return number, ok
	}
	suffix := word[len(strings.TrimRightFunc(word, func(r rune) bool { return r > '9' })):]
	return number, suffix == "" || suffix != "x" && suffix[0] < utf8.RuneSelf
}

// classify reads undelimited text, which may be a number, an expression or just a word.
func classify(word string) field {
	if number, ok := plainNumber(word); ok {
		return field{word: word, number: number, literal: true}
	}
	tree, _ := expr.Parse(word) // what is no expression stays a word
	return field{word: word, tree: tree}
}

// infixSuffix matches a value such as 4k7, whose suffix stands for the decimal point.
var infixSuffix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d*)(meg|[tgkmunpfr])(\d+)[a-z]*$`)
})
