package schematic

import (
	"cmp"
	"slices"
)

// sets is a union-find structure. The smallest member stands for its set.
type sets []int

func (s *sets) add() int {
	*s = append(*s, len(*s))
	return len(*s) - 1
}

func (s sets) find(k int) int {
	for s[k] != k {
		s[k] = s[s[k]]
		k = s[k]
	}
	return k
}

func (s sets) join(a, b int) {
	a, b = s.find(a), s.find(b)
	s[max(a, b)] = min(a, b)
}

// wiring tells which points of a sheet are connected. A wire connects every
// pin, flag and wire's end that lies on it; wires that only cross stay apart.
type wiring struct {
	index map[point]int
	sets  sets
}

// piece returns a number that connected points share.
func (w *wiring) piece(at point) int { return w.sets.find(w.index[at]) }

func (w *wiring) connect(a, b point) { w.sets.join(w.index[a], w.index[b]) }

func newWiring(s *sheet) *wiring {
	w := &wiring{index: map[point]int{}}
	var points []point
	add := func(at point) {
		if _, known := w.index[at]; !known {
			w.index[at] = w.sets.add()
			points = append(points, at)
		}
	}
	for _, wire := range s.wires {
		add(wire.from)
		add(wire.to)
	}
	for _, f := range s.flags {
		add(f.at)
	}
	for _, p := range s.parts {
		for _, pin := range p.symbol.pins {
			add(p.position(pin.at))
		}
	}
	w.connectStraight(points, s.wires, byRow, func(wire wire) bool { return wire.from.y == wire.to.y })
	w.connectStraight(points, s.wires, byColumn, func(wire wire) bool { return wire.from.x == wire.to.x })
	for _, wire := range s.wires {
		if wire.from.x != wire.to.x && wire.from.y != wire.to.y {
			w.connectSlanted(points, wire)
		}
	}
	for _, p := range s.parts {
		if p.isJumper() {
			w.connect(p.position(p.symbol.pins[0].at), p.position(p.symbol.pins[1].at))
		}
	}
	return w
}

func byRow(a, b point) int    { return cmp.Or(cmp.Compare(a.y, b.y), cmp.Compare(a.x, b.x)) }
func byColumn(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) }

// span returns the indices of a wire's ends among sorted points.
func span(points []point, wire wire, order func(a, b point) int) (first, last int) {
	from, _ := slices.BinarySearchFunc(points, wire.from, order)
	to, _ := slices.BinarySearchFunc(points, wire.to, order)
	return min(from, to), max(from, to)
}

// connectStraight sorts the points so that those on a wire of one direction are neighbours, and connects them.
func (w *wiring) connectStraight(points []point, wires []wire, order func(a, b point) int, isAlong func(wire) bool) {
	slices.SortFunc(points, order)
	starting := make([]int, len(points)) // the wires that start at each point, less those that end there
	for _, wire := range wires {
		if isAlong(wire) {
			first, last := span(points, wire, order)
			starting[first]++
			starting[last]--
		}
	}
	open := 0
	for k, at := range points {
		if open > 0 {
			w.connect(points[k-1], at)
		}
		open += starting[k]
	}
}

// connectSlanted needs the points sorted by column.
func (w *wiring) connectSlanted(points []point, wire wire) {
	first, last := span(points, wire, byColumn)
	dx, dy := int64(wire.to.x-wire.from.x), int64(wire.to.y-wire.from.y)
	for _, at := range points[first : last+1] {
		if int64(at.x-wire.from.x)*dy == int64(at.y-wire.from.y)*dx {
			w.connect(wire.from, at)
		}
	}
}
