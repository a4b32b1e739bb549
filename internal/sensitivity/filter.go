package sensitivity

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/wildcard"
)

// Filter chooses parameters by some texts: their names, or patterns with * and ?. A text's rank is its place among them.
type Filter struct {
	texts    []string
	patterns []int            // the ranks of those that are patterns
	names    map[string][]int // and of the others; made at first use
	used     []bool
}

// NewFilter chooses every parameter if it is given no texts.
func NewFilter(texts []string) *Filter {
	if len(texts) == 0 {
		texts = []string{"*"}
	}
	f := &Filter{texts: make([]string, len(texts)), used: make([]bool, len(texts))}
	for rank, text := range texts {
		f.texts[rank] = strings.ToLower(text)
		if wildcard.In(text) {
			f.patterns = append(f.patterns, rank)
		}
	}
	return f
}

// Names yields the texts that are no patterns, with their ranks.
func (f *Filter) Names() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for rank, text := range f.texts {
			if !wildcard.In(text) && !yield(rank, text) {
				return
			}
		}
	}
}

// HasPatterns reports whether Names leaves out any text.
func (f *Filter) HasPatterns() bool { return f.patterns != nil }

// spellings returns a name and, for one such as ngspice's r.x1.r1, also x1.r1.
func spellings(name string) []string {
	if len(name) > 2 && name[1:3] == ".x" {
		return []string{name, name[2:]}
	}
	return []string{name}
}

// MayMatch reports whether a pattern could fit a name that starts with prefix.
func (f *Filter) MayMatch(prefix string) bool {
	for _, rank := range f.patterns {
		start := f.texts[rank][:strings.IndexAny(f.texts[rank], "*?")]
		if slices.ContainsFunc(spellings(prefix), func(prefix string) bool { return strings.HasPrefix(prefix, start) || strings.HasPrefix(start, prefix) }) {
			return true
		}
	}
	return false
}

// MayChoose is like MayMatch, for the plain names too.
func (f *Filter) MayChoose(prefix string) bool {
	return f.MayMatch(prefix) || slices.ContainsFunc(f.texts, func(text string) bool { return strings.HasPrefix(text, prefix) })
}

// naming returns the ranks of the texts that are a name.
func (f *Filter) naming(name string) (ranks []int) {
	if f.names == nil {
		f.names = map[string][]int{}
		for rank, text := range f.Names() {
			f.names[text] = append(f.names[text], rank)
		}
	}
	for _, spelling := range spellings(name) {
		ranks = append(ranks, f.names[spelling]...)
	}
	return ranks
}

// IsNamed reports whether a parameter is asked for by its own name.
func (f *Filter) IsNamed(name string) bool { return f.naming(name) != nil }

// Rank returns that of the first text that chooses a name, or -1.
func (f *Filter) Rank(name string) int {
	ranks := f.naming(name)
	for _, rank := range f.patterns {
		if slices.ContainsFunc(spellings(name), func(name string) bool { return wildcard.Match(f.texts[rank], name) }) {
			ranks = append(ranks, rank)
		}
	}
	if ranks == nil {
		return -1
	}
	for _, rank := range ranks {
		f.Use(rank)
	}
	return slices.Min(ranks)
}

// Use notes that a text has chosen a parameter.
func (f *Filter) Use(rank int) { f.used[rank] = true }

// IsUsed reports whether one has.
func (f *Filter) IsUsed(rank int) bool { return f.used[rank] }

// Check returns an error if a text has chosen nothing.
func (f *Filter) Check() error {
	rank := slices.Index(f.used, false)
	if rank < 0 {
		return nil
	}
	return fmt.Errorf("no parameter matches %s; names are such as r1, m1_w, d1:is, model:dm:is and param:gain", f.texts[rank])
}
