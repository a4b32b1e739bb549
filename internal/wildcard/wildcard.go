// Package wildcard matches names against patterns. It knows only * for any text
// and ? for one character, since names may hold brackets, slashes and backslashes.
package wildcard

import (
	"strings"
	"unicode/utf8"
)

// In reports whether a name has a wildcard, and so is a pattern.
func In(name string) bool { return strings.ContainsAny(name, "*?") }

// Match reports whether the whole name fits the pattern. After a mismatch only the
// latest * need take more, so the time is at most the product of the two lengths.
func Match(pattern, name string) bool {
	p, n, star, resume := 0, 0, -1, 0
	for n < len(name) {
		switch {
		case p < len(pattern) && pattern[p] == '*':
			star, resume = p, n
			p++
		case p < len(pattern) && pattern[p] == '?':
			p, n = p+1, after(name, n)
		case p < len(pattern) && pattern[p] == name[n]:
			p, n = p+1, n+1
		case star >= 0:
			resume = after(name, resume)
			p, n = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], "*") == ""
}

// after returns the place of the next character.
func after(name string, at int) int {
	_, size := utf8.DecodeRuneInString(name[at:])
	return at + size
}
