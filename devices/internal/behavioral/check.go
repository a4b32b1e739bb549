package behavioral

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/stepping"
)

// Check implements stepping.Checker. A formula's pulses lie between its constants, as in
// u(time-a) - u(time-b); so it looks at those that lie too close together for their size.
func (b *batch) Check(_, stop float64) (findings []stepping.Finding) {
	if !b.readsTime {
		return nil
	}
	const closePart = 1e3 * stepping.TimeRounding
	for instance := range b.count {
		var times []float64
		for _, column := range b.constants[:len(b.constants)-1] {
			constant := column[min(instance, len(column)-1)] // a shared one is kept once
			if stepping.CoarseTime <= constant && constant < stop {
				times = append(times, constant)
			}
		}
		slices.Sort(times)
		for first, end := 0, 1; first < len(times); first, end = end, end+1 {
			for end < len(times) && times[end]-times[end-1] < closePart*times[end] {
				end++
			}
			finding := b.checkTimes(instance, times[first:end])
			if finding != nil {
				finding.Instance = instance
				findings = append(findings, *finding)
				break
			}
		}
	}
	return findings
}

// checkTimes tells whether some close times make a pulse, which the formula leaves as it entered, or only an edge.
func (b *batch) checkTimes(instance int, times []float64) *stepping.Finding {
	if len(times) < 2 {
		return nil
	}
	shape := b.Shape()
	in, out, scratch := slices.Repeat([]float64{1}, len(b.inputs)), make([]float64, shape.Width()), make([]float64, shape.Scratch)
	valueAt := func(t float64) float64 {
		b.program.Run(t, instance, in, out, scratch)
		return out[len(out)-1-len(b.terms[len(b.terms)-1].Reads)]
	}
	first, last := times[0], times[len(times)-1]
	before, after, height := valueAt(first*(1-stepping.TimeRounding)), valueAt(last*(1+stepping.TimeRounding)), 0.0
	for _, t := range append(slices.Clip(times), (first+last)/2) {
		height = max(height, math.Abs(valueAt(t)-before))
	}
	if math.Abs(after-before) > height/2 {
		return nil
	}
	if height > 0 {
		return stepping.CheckPulse(last, last-first, 0, 0)
	}
	return &stepping.Finding{Cause: fmt.Errorf("two of its times are the same at %.6g s, where the resolution of time is %.2g s; a pulse between them cannot be represented",
		last, math.Nextafter(last, math.Inf(1))-last)}
}
