package sensitivity

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/wildcard"
)

// Filter chooses parameters by their names, or by patterns with * and ?.
type Filter struct {
	texts    []string
	ranks    map[string]int // of the plain names, among the texts
	patterns []int
	matched  []bool
}

// NewFilter chooses every parameter if it is given no texts.
func NewFilter(texts []string) *Filter {
	if len(texts) == 0 {
		texts = []string{"*"}
	}
	f := &Filter{texts: make([]string, len(texts)), ranks: make(map[string]int, len(texts)), matched: make([]bool, len(texts))}
	for k, text := range slices.Backward(texts) {
		f.texts[k] = strings.ToLower(text)
		if wildcard.In(text) {
			f.patterns = append(f.patterns, k)
		} else {
			f.ranks[f.texts[k]] = k
		}
	}
	return f
}

// Names yields the texts that are no patterns, in no order.
func (f *Filter) Names() iter.Seq[string] { return maps.Keys(f.ranks) }

// HasPatterns reports whether Names leaves out any text.
func (f *Filter) HasPatterns() bool { return f.patterns != nil }

// withoutLetter turns ngspice's r.x1.r1 into x1.r1.
func withoutLetter(name string) string {
	if len(name) > 2 && name[1:3] == ".x" {
		return name[2:]
	}
	return name
}

// MayMatch reports whether a pattern could fit a name that starts with prefix.
func (f *Filter) MayMatch(prefix string) bool {
	return slices.ContainsFunc(f.patterns, func(k int) bool {
		start := f.texts[k][:strings.IndexAny(f.texts[k], "*?")]
		overlaps := func(prefix string) bool { return strings.HasPrefix(prefix, start) || strings.HasPrefix(start, prefix) }
		return overlaps(prefix) || overlaps(withoutLetter(prefix))
	})
}

// MayChoose is like MayMatch, for the plain names too.
func (f *Filter) MayChoose(prefix string) bool {
	return f.MayMatch(prefix) || slices.ContainsFunc(f.texts, func(text string) bool { return strings.HasPrefix(text, prefix) })
}

// Rank returns the place of the first text that chooses a name, or -1.
func (f *Filter) Rank(name string) int {
	first := -1
	note := func(k int) {
		f.matched[k] = true
		if first < 0 || k < first {
			first = k
		}
	}
	for _, spelling := range slices.Compact([]string{name, withoutLetter(name)}) {
		if k, ok := f.ranks[spelling]; ok {
			note(k)
		}
		for _, k := range f.patterns {
			if wildcard.Match(f.texts[k], spelling) {
				note(k)
			}
		}
	}
	return first
}

// IsNamed reports whether a parameter is asked for by its own name.
func (f *Filter) IsNamed(name string) bool {
	_, named := f.ranks[name]
	_, short := f.ranks[withoutLetter(name)]
	return named || short
}

// Check returns an error if a text has chosen nothing.
func (f *Filter) Check() error {
	for k, text := range f.texts {
		first, isName := f.ranks[text]
		if !f.matched[k] && (!isName || first == k) {
			return fmt.Errorf("no parameter matches %s; names are such as r1, m1_w, d1:is, model:dm:is and param:gain", text)
		}
	}
	return nil
}
