package wildcard

import (
	"cmp"
	"iter"
	"slices"
	"sort"
	"strings"
)

// Many patterns against many names would take the product of their numbers. Nearly every
// pattern starts or ends with plain text, as x17.* does, and that narrows the search to a few.

// literalEnds returns the text before a pattern's first wildcard, and that after its last.
func literalEnds(pattern string) (start, end string) {
	first := strings.IndexAny(pattern, "*?")
	if first < 0 {
		return pattern, pattern
	}
	return pattern[:first], pattern[strings.LastIndexAny(pattern, "*?")+1:]
}

// Names finds the names that fit a pattern.
type Names struct {
	names    []string
	searches int
	// byStart and byEnd hold the names' numbers, sorted by their text forwards and backwards.
	byStart, byEnd []int
}

// searchesBeforeSorting is about as many plain searches as sorting costs.
const searchesBeforeSorting = 16

// NewNames keeps the slice that it is given.
func NewNames(names []string) *Names { return &Names{names: names} }

// Matching returns the numbers of the names that fit a pattern, in rising order.
func (n *Names) Matching(pattern string) (numbers []int) {
	n.searches++
	if n.searches <= searchesBeforeSorting {
		for k, name := range n.names {
			if Match(pattern, name) {
				numbers = append(numbers, k)
			}
		}
		return numbers
	}
	if n.byStart == nil {
		n.byStart, n.byEnd = n.sorted(strings.Compare), n.sorted(compareBackwards)
	}
	start, end := literalEnds(pattern)
	candidates := n.between(n.byStart, func(name string) int { return strings.Compare(name[:min(len(name), len(start))], start) })
	others := n.between(n.byEnd, func(name string) int { return compareBackwards(name[max(len(name)-len(end), 0):], end) })
	if len(others) < len(candidates) {
		candidates = others
	}
	numbers = slices.DeleteFunc(slices.Clone(candidates), func(k int) bool { return !Match(pattern, n.names[k]) })
	slices.Sort(numbers)
	return numbers
}

func (n *Names) sorted(compare func(a, b string) int) []int {
	order := make([]int, len(n.names))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(j, k int) int { return compare(n.names[j], n.names[k]) })
	return order
}

// between returns the part of an order for whose names side is 0.
func (n *Names) between(order []int, side func(name string) int) []int {
	from := sort.Search(len(order), func(k int) bool { return side(n.names[order[k]]) >= 0 })
	to := sort.Search(len(order), func(k int) bool { return side(n.names[order[k]]) > 0 })
	return order[from:to]
}

func compareBackwards(a, b string) int {
	for k := 1; k <= min(len(a), len(b)); k++ {
		if a[len(a)-k] != b[len(b)-k] {
			return cmp.Compare(a[len(a)-k], b[len(b)-k])
		}
	}
	return cmp.Compare(len(a), len(b))
}

// Patterns finds the patterns that a name fits. The zero Patterns has none.
type Patterns struct {
	byAnchor map[anchor][]string
	lengths  []int // of the anchors' texts
}

// anchor is the longer plain end of a pattern.
type anchor struct {
	text  string
	atEnd bool
}

// Add adds a pattern, which should be new.
func (p *Patterns) Add(pattern string) {
	start, end := literalEnds(pattern)
	key := anchor{text: start}
	if len(end) > len(start) {
		key = anchor{end, true}
	}
	if p.byAnchor == nil {
		p.byAnchor = map[anchor][]string{}
	}
	p.byAnchor[key] = append(p.byAnchor[key], pattern)
	if !slices.Contains(p.lengths, len(key.text)) {
		p.lengths = append(p.lengths, len(key.text))
	}
}

// Matching yields the patterns that a name fits.
func (p *Patterns) Matching(name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, length := range p.lengths {
			if length > len(name) {
				continue
			}
			for _, key := range [...]anchor{{name[:length], false}, {name[len(name)-length:], true}} {
				for _, pattern := range p.byAnchor[key] {
					if Match(pattern, name) && !yield(pattern) {
						return
					}
				}
			}
		}
	}
}
