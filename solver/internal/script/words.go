package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/solver/internal/script/vector"
)

// maxLine bounds a line with its variables put in, which could otherwise double for ever.
const maxLine = 16 << 20

// cutWord returns the first word, without its quotes, and the text after it.
func cutWord(text string) (word, rest string) {
	text = strings.TrimLeft(text, " \t")
	var quote byte
	var built []byte
	k := 0
	for ; k < len(text) && (quote != 0 || text[k] != ' ' && text[k] != '\t'); k++ {
		switch c := text[k]; {
		case c == '\\' && k+1 < len(text) && strings.IndexByte("\"'$ ", text[k+1]) >= 0:
			k++
			built = append(built, text[k])
		case c == quote && quote != 0:
			quote = 0
		case quote == 0 && (c == '"' || c == '\'' && k == 0) && strings.IndexByte(text[k+1:], c) >= 0:
			quote = c
		default:
			built = append(built, c)
		}
	}
	return string(built), strings.TrimLeft(text[k:], " \t")
}

func words(text string) (list []string) {
	for text = strings.TrimLeft(text, " \t"); text != ""; {
		var word string
		word, text = cutWord(text)
		list = append(list, word)
	}
	return list
}

// redirection is the "> file" or ">> file" of a command.
type redirection struct {
	path           string
	given, appends bool
}

// cutRedirection finds a > outside quotes and parentheses.
func cutRedirection(text string) (string, redirection) {
	depth, quoted := 0, false
	for k := 0; k < len(text); k++ {
		switch c := text[k]; {
		case c == '\\':
			k++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == '>' && depth <= 0:
			after, appends := strings.CutPrefix(text[k+1:], ">")
			after = strings.TrimLeft(after, "& \t")
			_, rest := cutWord(after)
			return text[:k] + " " + rest, redirection{after[:len(after)-len(rest)], true, appends}
		}
	}
	return text, redirection{}
}

// substitute puts in $name, $name[i], $&vector, $?name and $#name, each of which
// may stand in braces. What has no value is left out, and is an error.
func (s *Session) substitute(text string) (string, error) {
	var first error
	if strings.Count(text, "`") >= 2 {
		first = errors.New("the command in backquotes is not run: pinch never starts another program")
	}
	var out []byte
	for {
		at := strings.IndexByte(text, '$')
		if at < 0 {
			return string(out) + text, first
		}
		before, after := text[:at], text[at+1:]
		inner, braced := strings.CutPrefix(after, "{")
		value, rest, err := s.expand(inner, true)
		if strings.HasSuffix(before, `\`) || rest == inner {
			out, text = append(out, text[:at+1]...), after
			continue
		}
		if strings.HasPrefix(rest, "}") && (braced || strings.HasSuffix(before, "{")) {
			rest = rest[1:]
			if !braced {
				before = before[:at-1]
			}
		}
		out, text, first = append(append(out, before...), value...), rest, cmp.Or(first, err)
		if len(out) > maxLine {
			return "", fmt.Errorf("with its variables put in, the line is longer than %d bytes", maxLine)
		}
	}
}

// nameLength returns the length of the name that starts text, which may also hold the characters in more.
func nameLength(text, more string) (n int) {
	for ; n < len(text); n++ {
		c := text[n]
		if !('a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || strings.IndexByte(more, c) >= 0) {
			break
		}
	}
	return n
}

// expand reads what follows a $. If that is no reference, rest is all of text.
func (s *Session) expand(text string, indexed bool) (value, rest string, err error) {
	var sigil byte
	body := text
	if text != "" && strings.IndexByte("&?#", text[0]) >= 0 {
		sigil, body = text[0], text[1:]
	}
	if sigil == '&' && nameLength(body, "@") > 0 {
		return s.expandVector(body, indexed)
	}
	n := nameLength(body, "")
	if n == 0 {
		return "", text, nil
	}
	name, rest := strings.ToLower(body[:n]), body[n:]
	v, ok := s.lookup(name)
	switch {
	case sigil == '?' && ok:
		return "1", rest, nil
	case sigil == '?':
		return "0", rest, nil
	case !ok:
		return "", rest, fmt.Errorf("there is no variable %s", name)
	case sigil == '#':
		return strconv.Itoa(len(v.words)), rest, nil
	case v.isList && indexed && strings.HasPrefix(rest, "[") && strings.Contains(rest, "]"):
		bounds, rest, _ := strings.Cut(rest[1:], "]")
		value, err = s.elements(name, v.words, bounds)
		return value, rest, err
	}
	return v.String(), rest, nil
}

// index reads a whole number or a variable that holds one.
func (s *Session) index(text string) (int, error) {
	text = strings.TrimSpace(text)
	if reference, ok := strings.CutPrefix(text, "$"); ok {
		value, rest, err := s.expand(reference, false)
		text = value + rest
		if err != nil {
			return 0, err
		}
	}
	k, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("the index %q is not a whole number", text)
	}
	return k, nil
}

// elements returns the words "i" or "i-j" of a list. They count from 1, and 0 is the first too.
func (s *Session) elements(name string, list []string, bounds string) (string, error) {
	low, high, isRange := strings.Cut(bounds, "-")
	if !isRange {
		high = low
	} else if high == "" {
		high = strconv.Itoa(len(list))
	}
	first, lowErr := s.index(low)
	last, highErr := s.index(high)
	first, last = max(first, 1), max(last, 1)
	if lowErr != nil || highErr != nil {
		return "", cmp.Or(lowErr, highErr)
	} else if first > last || last > len(list) {
		return "", fmt.Errorf("%s has %d elements, and so no [%s]", name, len(list), bounds)
	}
	return strings.Join(list[first-1:last], " "), nil
}

// expandVector reads a name such as gain, tran1.v(out), @r1[r] or x[2], and returns its elements as text.
func (s *Session) expandVector(text string, indexed bool) (value, rest string, err error) {
	name := strings.TrimRight(text[:nameLength(text, ".#@")], ".")
	rest = text[len(name):]
	for _, brackets := range []string{"()", "[]"} {
		if inner, after, ok := strings.Cut(rest, brackets[1:]); ok && indexed && strings.HasPrefix(inner, brackets[:1]) {
			if reference, ok := strings.CutPrefix(inner[1:], "$"); ok {
				value, more, err := s.expand(reference, false)
				inner = inner[:1] + value + more
				if err != nil {
					return "", after, err
				}
			}
			name, rest = name+inner+brackets[1:], after
		}
	}
	v, _ := s.find(strings.ToLower(name)) // a node's name may look like a number
	if v == nil {
		if v, err = s.evaluate(name); err != nil {
			return "", rest, err
		}
	}
	return vectorText(v, s.count("csnumprec", 6, 1, 17)), rest, nil
}

// vectorText leaves out imaginary parts if all are zero, so that the words can be read as numbers.
func vectorText(v *vector.Vector, digits int) string {
	isComplex := slices.ContainsFunc(v.Im, func(x float64) bool { return x != 0 })
	var text []byte
	for k := 0; k < v.Len() && len(text) <= maxLine; k++ {
		text = strconv.AppendFloat(append(text, ' '), v.Re[k]+0, 'G', digits, 64)
		if isComplex {
			text = strconv.AppendFloat(append(text, ','), v.Im[k], 'G', digits, 64)
		}
	}
	return string(text[1:])
}
