package waveform

// The edges that an event counts.
const (
	falling = -1
	either  = 0
	rising  = 1
)

// event is a place on the axis: a fixed one, or where a signal crosses a level or another signal.
type event struct {
	isFixed       bool // at level
	level         float64
	signal, other int // other is -1 if the signal crosses level
	edge          int
	count         int // which crossing, or 0 for the last
	window        window

	side   int // of the level that the signal was last on, or 0 at first
	passed int
	found  bool
	place  float64
}

// occursIn reports whether a segment holds the event, or for now the last one.
func (e *event) occursIn(s segment) bool {
	if e.found && (e.isFixed || e.count > 0) {
		return false
	}
	if e.isFixed {
		e.place, e.found = e.level, window{min(s.x0, s.x1), max(s.x0, s.x1)}.holds(e.level, s.x1-s.x0)
		return e.found
	}
	d0, d1 := s.y0[e.signal]-e.level, s.y1[e.signal]-e.level
	if e.other >= 0 {
		d0, d1 = s.y0[e.signal]-s.y0[e.other], s.y1[e.signal]-s.y1[e.other]
	}
	before := e.side
	switch { // to arrive at the level is to cross it
	case d1 > 0, d1 == 0 && d0 < 0:
		e.side = rising
	case d1 < 0, d1 == 0 && d0 > 0:
		e.side = falling
	}
	if before == 0 || before == e.side || e.edge == -e.side {
		return false
	}
	x := s.x0 + (s.x1-s.x0)*d0/(d0-d1)
	if !e.window.holds(x, s.x1-s.x0) {
		return false
	}
	e.passed++
	if e.passed < e.count {
		return false
	}
	e.place, e.found = x, true
	return true
}
