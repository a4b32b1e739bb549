package engine

import "math"

// line is a straight piece of a driven node's voltage. It lasts until the next one starts.
type line struct{ start, from, slope float64 }

func (l *line) at(t float64) float64 { return l.from + l.slope*(t-l.start) }

// drive is a node's voltage since its multirate devices last caught up.
type drive struct {
	lines  []line
	latest float64
}

// straightness is the part of a voltage by which a solution may miss a line that it continues.
const straightness = 1e-12

// note adds the solution at time t, after one at before. That of a jump holds from before on.
func (d *drive) note(before, t, voltage float64, jumped bool) {
	last := &d.lines[len(d.lines)-1]
	switch {
	case math.Abs(voltage-last.at(t)) <= straightness*(math.Abs(last.from)+math.Abs(voltage)):
	case jumped || t == before:
		d.lines = append(d.lines, line{start: before, from: voltage})
	default:
		d.lines = append(d.lines, line{before, d.latest, (voltage - d.latest) / (t - before)})
	}
	d.latest = voltage
}

// forget drops what lies before the latest solution, which is at time t.
func (d *drive) forget(t float64) {
	d.lines = append(d.lines[:0], line{t, d.latest, d.lines[len(d.lines)-1].slope})
}

// cursor walks along the lines of a drive. The first is the present one.
type cursor []line

// moveTo makes the line that holds just after t the present one, and reports whether that is another.
func (c *cursor) moveTo(t float64) (moved bool) {
	for len(*c) > 1 && (*c)[1].start <= t {
		*c, moved = (*c)[1:], true
	}
	return moved
}

// end returns the time at which the present line ends, or limit if it is the last.
func (c cursor) end(limit float64) float64 {
	if len(c) > 1 {
		return c[1].start
	}
	return limit
}
