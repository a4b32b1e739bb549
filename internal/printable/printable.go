// Package printable takes control characters out of users' text, so that a name from
// a file can neither command a terminal, start a line of a header nor spoil a picture.
package printable

import (
	"strings"
	"unicode"
)

// Line turns each run of control characters within text into mark, and drops those at its ends.
func Line(text, mark string) string { return Keeping("", text, mark) }

// Keeping is like Line, but leaves the control characters in kept, such as tabs.
func Keeping(kept, text, mark string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return (unicode.IsControl(r) || r == '\u2028' || r == '\u2029') && !strings.ContainsRune(kept, r)
	}), mark)
}
