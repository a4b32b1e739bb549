package waveform

import (
	"slices"
	"strings"
)

// LTspice bounds a statistic by events, as in "avg v(a) trig v(b)=1 targ v(b)=2". They are
// known only at the end, so such a Meter keeps its first signal, and its memory grows.

// span is the stretch between a Meter's events.
type span struct {
	hasTrig, hasTarg bool         // without one, the stretch reaches to that end of the results
	kept             [][2]float64 // places, and the first signal there
}

func (m *Meter) followSpan(s segment) {
	if m.span.hasTrig {
		m.trig.occursIn(s)
	}
	if m.span.hasTarg {
		m.targ.occursIn(s)
	}
	if m.function != "trig" {
		m.span.kept = append(m.span.kept, [2]float64{s.x1, s.y1[0]})
	}
}

// ends returns where the span starts and ends.
func (m *Meter) ends() (from, to float64, err error) {
	from, to = m.low, m.high
	switch {
	case m.span.hasTrig && !m.trig.found:
		return 0, 0, m.missed(&m.trig)
	case m.span.hasTarg && !m.targ.found:
		return 0, 0, m.missed(&m.targ)
	}
	if m.span.hasTrig {
		from = m.trig.place
	}
	if m.span.hasTarg {
		to = m.targ.place
	}
	return from, to, nil
}

// totalOverSpan sums up the kept points between the events.
func (m *Meter) totalOverSpan() error {
	from, to, err := m.ends()
	m.window, m.total = window{min(from, to), max(from, to)}, totals{}
	for k, point := range m.span.kept {
		before := m.span.kept[max(k-1, 0)]
		m.total.add(segment{before[0], point[0], before[1:], point[1:]}, m.window, true)
	}
	return err
}

// readSpan reads a trig event, a targ event, or both, if they come next.
func (p *cardParser) readSpan() {
	trigFrom, targFrom := false, false
	if p.accept("trig") {
		p.span.hasTrig, trigFrom = true, p.readEvent(&p.trig)
	}
	if p.accept("targ") {
		p.span.hasTarg, targFrom = true, p.readEvent(&p.targ)
	}
	// As in ngspice, a from= that only one event has holds for both.
	if trigFrom && !targFrom {
		p.targ.window.from = max(p.targ.window.from, p.trig.window.from)
	} else if targFrom && !trigFrom {
		p.trig.window.from = max(p.targ.window.from, p.trig.window.from)
	}
}

var measureKeywords = []string{
	"=", "trig", "targ", "when", "find", "deriv", "derivative", "avg", "rms", "integ", "integral", "min", "max", "min_at", "max_at", "pp", "param",
	"at", "val", "from", "to", "td", "rise", "fall", "cross", "last", "goal", "weight", "minval",
}

// joinExpressions makes one word of those that an operator joins, as in "v(a) - v(b)".
func joinExpressions(words []string) (joined []string) {
	const operators = "+-*/^%<>&|"
	for _, word := range words {
		last := len(joined) - 1
		if last < 0 || slices.Contains(measureKeywords, word) || slices.Contains(measureKeywords, joined[last]) {
			joined = append(joined, word)
			continue
		}
		before := joined[last]
		if strings.IndexByte(operators, word[0]) >= 0 || strings.IndexByte(operators, before[len(before)-1]) >= 0 {
			joined[last] += word
		} else {
			joined = append(joined, word)
		}
	}
	return joined
}

// skipGoals passes over what HSPICE's optimiser reads.
func (p *cardParser) skipGoals() {
	for p.accept("goal") || p.accept("weight") || p.accept("minval") {
		p.number()
	}
}
