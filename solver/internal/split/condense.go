package split

import (
	"sync/atomic"
	"unsafe"
)

// An unknown with two neighbours at most is eliminated exactly, as a node between two resistors is. A cell's states
// and inner nodes go this way, and leave one entry from its row to its column, however its transistor is switched.

const (
	// condensePasses each take unknowns that are no neighbours, so that no step waits for the one before.
	condensePasses = 6
	// maxGain bounds how many times a condensed unknown magnifies its neighbours' errors, since its own is not measured.
	maxGain = 2
	// keptGain is the same bound for later values, and for the leaves of trees. Beyond it rounding counts.
	keptGain = 1e5
	// hubDegree is the most edges that are searched for each unknown beside them.
	hubDegree = 32
)

// link is the elimination of one unknown. Analysis fills it with vertices and
// the numbers of entries; layOut turns those into positions and places among the Solver's entries.
type link struct {
	sides   [2]int32    // the neighbours; itself for one that it lacks
	targets [2][2]int32 // the entries among them
}

// The entries of a link, in the order in which they are stored.
const (
	linkPivot   = iota          // and then its reciprocal
	linkUpper                   // two, in its own equation, and then over the pivot
	linkLower   = linkUpper + 2 // two, in its neighbours'
	linkEntries = linkLower + 2
)

// plannedLink is a link as the analysis finds it.
type plannedLink struct {
	link
	vertex, row int32
	entries     [linkEntries]int32
}

// condense eliminates what it can from the graph.
func (g *graph) condense() (links []plannedLink) {
	var candidates, next []int32
	for v, row := range g.rowOf {
		if row != absent && g.vertices[v].degree <= 2 {
			candidates = append(candidates, int32(v))
		}
	}
	links = make([]plannedLink, 0, len(candidates)*9/8)
	touchedIn := make([]uint8, len(g.vertices))
	for pass := uint8(1); pass <= condensePasses; pass++ {
		for _, v := range candidates {
			if touchedIn[v] == pass || !g.isCondensable(v) {
				continue
			}
			for _, e := range g.of(v) {
				if touchedIn[e.to] != pass {
					touchedIn[e.to], next = pass, append(next, e.to)
				}
			}
			links = append(links, g.eliminate(v))
		}
		candidates, next = next, candidates[:0]
	}
	return links
}

func (g *graph) isCondensable(v int32) bool {
	if g.vertices[v].degree > 2 {
		return false
	}
	var others float32
	for _, e := range g.of(v) {
		if g.vertices[e.to].degree > hubDegree {
			return false
		}
		others += e.size()
	}
	return others < maxGain*g.vertices[v].diagonal.size()
}

func (g *graph) eliminate(v int32) plannedLink {
	sides, diagonal := g.of(v), g.vertices[v].diagonal
	l := plannedLink{link{[2]int32{v, v}, [2][2]int32{{absent, absent}, {absent, absent}}}, v, g.rowOf[v],
		[linkEntries]int32{diagonal.entry, absent, absent, absent, absent}}
	for i, side := range sides {
		lower := g.remove(side.to, v)
		l.sides[i], l.entries[linkUpper+i], l.entries[linkLower+i] = side.to, side.entry, lower.entry
		for j, upper := range sides {
			if g.find(side.to, upper.to) == nil {
				g.add(side.to, edge{to: upper.to, entry: absent})
			}
			if lower.entry == absent || upper.entry == absent {
				continue
			}
			target := g.find(side.to, upper.to)
			if target.entry == absent {
				target.entry = g.entries
				g.entries++
			}
			target.value -= lower.value * (upper.value / diagonal.value)
			l.targets[i][j] = target.entry
		}
	}
	g.vertices[v].degree, g.rowOf[v] = 0, absent
	return l
}

// condensed is the links in their order. Their unknowns have consecutive positions.
type condensed struct {
	links   []link
	waves   []span
	unsound atomic.Bool // set by factorLinks
	from    int         // the first position
	entries [][linkEntries]float64
}

// element is &v[i] for an index that layOut has made. Checking those would be half of the work below.
func element(v []float64, i int32) *float64 {
	return (*float64)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(v)), uintptr(uint32(i))*unsafe.Sizeof(v[0])))
}

// of returns some links and their entries.
func (c *condensed) of(some span) ([]link, [][linkEntries]float64) {
	return c.links[some.from:some.to], c.entries[some.from:some.to]
}

// factorLinks subtracts some links from the entries among their neighbours.
func (s *Solver) factorLinks(some span) {
	links, own := s.condensed.of(some)
	entries := s.entries
	for k := range links {
		e, targets := &own[k], &links[k].targets
		inverse := 1 / e[linkPivot]
		upper0, upper1, lower0, lower1 := e[linkUpper]*inverse, e[linkUpper+1]*inverse, e[linkLower], e[linkLower+1]
		e[linkPivot], e[linkUpper], e[linkUpper+1] = inverse, upper0, upper1
		*element(entries, targets[0][0]) -= lower0 * upper0
		*element(entries, targets[0][1]) -= lower0 * upper1
		*element(entries, targets[1][0]) -= lower1 * upper0
		*element(entries, targets[1][1]) -= lower1 * upper1
		if !(upper0*upper0+upper1*upper1 < keptGain*keptGain) {
			s.condensed.unsound.Store(true)
		}
	}
}

// forwardLinks passes their right-hand sides on to their neighbours.
func (s *Solver) forwardLinks(some span) {
	links, entries := s.condensed.of(some)
	b, own := s.b, s.b[s.condensed.from+some.from:][:len(links)]
	for k := range links {
		e, sides := &entries[k], links[k].sides
		solved := own[k] * e[linkPivot]
		own[k] = solved
		*element(b, sides[0]) -= e[linkLower] * solved
		*element(b, sides[1]) -= e[linkLower+1] * solved
	}
}

// backwardLinks finds their unknowns from their neighbours.
func (s *Solver) backwardLinks(some span) {
	links, entries := s.condensed.of(some)
	first := s.condensed.from + some.from
	x, own, solved := s.x, s.x[first:][:len(links)], s.b[first:][:len(links)]
	for k := range links {
		e, sides := &entries[k], links[k].sides
		own[k] = 0 // it stands for a neighbour that it lacks
		own[k] = solved[k] - e[linkUpper]**element(x, sides[0]) - e[linkUpper+1]**element(x, sides[1])
	}
}
