package waveform

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Meter carries out one .meas card on points as they come, in constant memory.
// Between points a signal is a straight line.
type Meter struct {
	// Analysis is "tran", "dc" or "ac", or "" if the card names none.
	Analysis string
	Name     string
	// Signals are the texts of the signals whose values Add takes, in order.
	Signals []string

	function   string
	window     window
	trig, targ event   // find, deriv and when use only trig
	span       span    // of trig, and of a statistic between events
	value      float64 // of param

	points     int
	low, high  float64 // of the axis so far
	direction  float64 // of the axis: the sign of its first step
	x          float64 // the latest point
	y          []float64
	joined     bool    // the latest point ended a segment, which has the next two fields
	mid, slope float64 // of the first signal
	total      totals
	reading    reading
}

// window is a closed stretch of the axis.
type window struct{ from, to float64 }

var everywhere = window{math.Inf(-1), math.Inf(1)}

// holds allows for the rounding of a swept value that should equal a bound.
func (w window) holds(x, step float64) bool {
	slack := 1e-9 * math.Abs(step)
	return w.from-slack <= x && x <= w.to+slack
}

// segment is the stretch between two points.
type segment struct {
	x0, x1 float64
	y0, y1 []float64
}

func (s segment) at(signal int, x float64) float64 {
	if x == s.x1 {
		return s.y1[signal]
	}
	return s.y0[signal] + (s.y1[signal]-s.y0[signal])*(x-s.x0)/(s.x1-s.x0)
}

// reading is the first signal at the trigger.
type reading struct {
	value, slope float64
	// The slope is that of a segment, true at its middle. It is carried over offset
	// with the lesser of the curvatures on either side, so that a corner does not spoil it.
	offset, before, after float64
	waiting               bool // for the curvature after
}

func (r reading) derivative() float64 {
	switch {
	case math.IsNaN(r.before) && math.IsNaN(r.after), r.before*r.after <= 0:
		return r.slope
	case math.IsNaN(r.before), math.Abs(r.after) < math.Abs(r.before):
		return r.slope + r.offset*r.after
	}
	return r.slope + r.offset*r.before
}

// Add takes the next point: its place on the axis, and a value for each of Signals.
func (m *Meter) Add(x float64, values []float64) {
	m.points++
	if m.points == 1 {
		m.low, m.high, m.x = x, x, x
	}
	m.low, m.high = min(m.low, x), max(m.high, x)
	if m.direction == 0 && x != m.x {
		m.direction = math.Copysign(1, x-m.x)
	}
	s := segment{m.x, x, m.y, values}
	if m.points == 1 || (x-m.x)*m.direction < 0 { // an outer sweep starts the axis again
		s, m.joined, m.reading.waiting = segment{x, x, values, values}, false, false
		m.trig.side, m.targ.side = 0, 0
	}
	switch {
	case m.function == "param" || m.function == "last":
	case m.span.hasTrig || m.span.hasTarg:
		m.followSpan(s)
	case m.function == "when":
		m.trig.occursIn(s)
	case m.function == "find" || m.function == "deriv":
		m.read(s)
	default:
		m.total.add(s, m.window, m.Analysis != "dc" && m.Analysis != "ac" && m.Analysis != "noise")
	}
	m.x, m.y = x, append(m.y[:0], values...)
}

func (m *Meter) read(s segment) {
	curvature := math.NaN()
	if s.x0 != s.x1 {
		mid, slope := (s.x0+s.x1)/2, (s.y1[0]-s.y0[0])/(s.x1-s.x0)
		if m.joined {
			curvature = (slope - m.slope) / (mid - m.mid)
		}
		if m.reading.waiting {
			m.reading.after, m.reading.waiting = curvature, false
		}
		m.mid, m.slope, m.joined = mid, slope, true
	} else if m.function == "deriv" && m.trig.isFixed {
		return // a lone point has no slope
	}
	if m.trig.occursIn(s) {
		x := m.trig.place
		m.reading = reading{value: s.y1[0], slope: m.slope, offset: x - m.mid, before: curvature, after: math.NaN(), waiting: true}
		if s.x0 != s.x1 {
			m.reading.value = s.at(0, x)
		}
	}
}

// totals are the statistics of the first signal within a window.
type totals struct {
	seen                  bool
	from, to              float64
	low, high             float64
	lowAt, highAt         float64
	length, area, squares float64 // ∫dx, ∫y dx and ∫y² dx, negative on a falling axis
}

// add takes in a segment. With edges, the values at the window's ends count as
// extremes, so that they do not depend on where time steps fall.
func (t *totals) add(s segment, w window, edges bool) {
	a, b := min(max(s.x0, w.from), w.to), min(max(s.x1, w.from), w.to)
	if a != b {
		ya, yb := s.at(0, a), s.at(0, b)
		if t.length == 0 {
			t.from = a
		}
		t.to, t.length = b, t.length+(b-a)
		t.area += (b - a) * (ya + yb) / 2
		t.squares += (b - a) * (ya*ya + yb*yb) / 2
		if edges {
			t.extreme(a, ya)
			t.extreme(b, yb)
		}
	}
	if w.holds(s.x1, s.x1-s.x0) {
		t.extreme(s.x1, s.y1[0])
	}
}

// extreme keeps the last of equal extremes, as ngspice does.
func (t *totals) extreme(x, y float64) {
	if !t.seen || y <= t.low || math.IsNaN(y) {
		t.low, t.lowAt = y, x
	}
	if !t.seen || y >= t.high || math.IsNaN(y) {
		t.high, t.highAt = y, x
	}
	t.seen = true
}

// Result returns the measured value and the line that ngspice prints for it, or why there is none.
func (m *Meter) Result() (value float64, line string, err error) {
	value, detail, err := m.result()
	if err == nil && math.IsNaN(value) {
		err = errors.New("the result is not a number")
	}
	if err != nil {
		return 0, "", err
	}
	return value, fmt.Sprintf("%-19s =  %e%s", m.Name, value+0, detail), nil
}

func (m *Meter) result() (value float64, detail string, err error) {
	switch {
	case m.function == "param":
		return m.value, "", nil
	case m.points == 0:
		return 0, "", errors.New("the analysis has no points")
	case m.function == "last":
		return m.y[0], "", nil
	case m.function == "trig":
		from, to, err := m.ends()
		return to - from, fmt.Sprintf(" targ=  %e trig=  %e", to, from), err
	case !slices.Contains([]string{"when", "find", "deriv"}, m.function):
		return m.statistic()
	case !m.trig.found:
		return 0, "", m.missed(&m.trig)
	}
	switch m.function {
	case "when":
		return m.trig.place, "", nil
	case "find":
		return m.reading.value, "", nil
	}
	return m.reading.derivative(), "", nil
}

func (m *Meter) statistic() (value float64, detail string, err error) {
	if m.span.kept != nil {
		if err := m.totalOverSpan(); err != nil {
			return 0, "", err
		}
	}
	t := m.total
	isIntegral := slices.Contains([]string{"avg", "rms", "integ"}, m.function)
	if isIntegral && t.length == 0 || !isIntegral && !t.seen {
		return 0, "", fmt.Errorf("the results run from %g to %g, with nothing between from=%g and to=%g", m.low, m.high, m.window.from, m.window.to)
	}
	span := fmt.Sprintf(" from=  %e to=  %e", t.from, t.to)
	switch m.function {
	case "min":
		return t.low, fmt.Sprintf(" at=  %e", t.lowAt), nil
	case "max":
		return t.high, fmt.Sprintf(" at=  %e", t.highAt), nil
	case "min_at":
		return t.lowAt, fmt.Sprintf(" with=  %e", t.low), nil
	case "max_at":
		return t.highAt, fmt.Sprintf(" with=  %e", t.high), nil
	case "pp":
		return t.high - t.low, span, nil
	case "avg":
		return t.area / t.length, span, nil
	case "rms":
		return math.Sqrt(t.squares / t.length), span, nil
	}
	return t.area, span, nil
}

func (m *Meter) missed(e *event) error {
	if e.isFixed {
		return fmt.Errorf("at=%g is outside the results, which run from %g to %g", e.level, m.low, m.high)
	}
	level := fmt.Sprint(e.level)
	if e.other >= 0 {
		level = m.Signals[e.other]
	}
	verb := map[int]string{rising: "rises through", falling: "falls through", either: "crosses"}[e.edge]
	if e.passed == 0 {
		return fmt.Errorf("%s never %s %s in the interval", m.Signals[e.signal], verb, level)
	}
	return fmt.Errorf("%s %s %s only %d of %d times in the interval", m.Signals[e.signal], verb, level, e.passed, e.count)
}
