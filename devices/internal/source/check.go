package source

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/internal/stepping"
)

// checked is a waveform that a .tran card can distort.
type checked interface {
	// check follows start. It returns nil if all is well.
	check(step, stop float64) *stepping.Finding
}

// Check implements stepping.Checker.
func (b *Sources) Check(step, stop float64) (findings []stepping.Finding) {
	for k, s := range b.sources {
		wave, ok := s.wave.(checked)
		if !ok {
			continue
		}
		s.wave.start(step, stop)
		finding := wave.check(step, stop)
		if finding != nil {
			finding.Instance = k
			findings = append(findings, *finding)
		}
	}
	return findings
}

// quietStretch is the part by which edges of zero may change a pulse's area without a warning.
const quietStretch = 0.03

func (p *pulse) check(step, stop float64) *stepping.Finding {
	if p.low == p.high || p.delay >= stop {
		return nil
	}
	width := p.top + (p.fall-p.rise)/2
	last := p.onset(min(math.Floor((stop-p.delay)/p.period), p.count-1))
	finding := stepping.CheckPulse(max(last, 0), width, p.rise, p.fall)
	if finding != nil {
		return finding
	}
	givenRise, givenFall := valueOr(p.values, 3, 0), valueOr(p.values, 4, 0)
	given := p.areaUntil(stop, givenRise, givenFall)
	if math.Abs(p.areaUntil(stop, p.rise, p.fall)-given) <= quietStretch*given {
		return nil
	}
	return &stepping.Finding{Cause: fmt.Errorf("an edge of 0 takes the .tran step of %.3g s, which changes the pulse's area from %.3g to %.3g times its height; give the edges a length",
		step, given, p.areaUntil(stop, p.rise, p.fall))}
}

// areaUntil returns the area that the first pulse would have with the given edges and a height of 1, up to its period's end or the stop time.
func (p *pulse) areaUntil(stop, rise, fall float64) float64 {
	end, top := stop-p.delay, rise+(p.top-p.rise)
	if p.count > 1 {
		end = min(end, p.period)
	}
	// ramp is the area under an edge from 0 to 1, and the level after it, that starts so long before the end.
	ramp := func(since, edge float64) float64 {
		if since >= edge {
			return since - edge/2
		}
		return max(since, 0) * max(since, 0) / (2 * max(edge, math.SmallestNonzeroFloat64))
	}
	if end >= top+fall { // without the rounding of a long run
		return top + (fall-rise)/2
	}
	return ramp(end, rise) - ramp(end-top, fall)
}

// unseenWidth is assumed of a pulse whose times are all the same. Late in a run they may only have been rounded so.
const unseenWidth = 1e-9

// check looks at each peak and valley. Of a waveform that repeats, the last repeat is the coarsest.
func (p *piecewise) check(_, stop float64) (worst *stepping.Finding) {
	for first, last := 1, 1; first < len(p.times)-1 && p.times[first] < stop; first = last + 1 {
		last = first
		for last < len(p.times)-2 && p.values[last+1] == p.values[first] {
			last++
		}
		if (p.values[first]-p.values[first-1])*(p.values[last+1]-p.values[last]) >= 0 {
			continue
		}
		t := p.times[last]
		if p.loop >= 0 && first >= p.loop {
			t = stop
		}
		rise, fall := p.times[first]-p.times[first-1], p.times[last+1]-p.times[last]
		width := p.times[last] - p.times[first] + (rise+fall)/2
		if width == 0 {
			width = unseenWidth
		}
		finding := stepping.CheckPulse(t, width, rise, fall)
		if finding != nil && (worst == nil || finding.Refuses && !worst.Refuses) {
			worst = finding
		}
	}
	return worst
}
