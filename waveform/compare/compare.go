// Package compare holds two sets of results against each other, whichever simulators made them.
package compare

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// Options adjust a comparison. The zero value compares every signal that both sides have.
type Options struct {
	// Name and ReferenceName are what messages call the two sides.
	Name, ReferenceName string
	// Signals, unless it is empty, names those to compare, and Ignore those to leave out. * and ? are wildcards.
	Signals, Ignore []string
	// AnyOrder pairs a plot with the closest of the next few of its kind, not simply with the next.
	AnyOrder bool
}

// Difference is how far one signal is from its reference.
type Difference struct {
	// Plot is the analysis, such as "tran", with a number if there are several of its kind.
	Plot         string
	Signal, Unit string
	// RMS and Largest are in Unit, and At is where on the axis the largest is.
	RMS, Largest, At float64
	// Size is the reference's swing in a transient, and else its peak. It has a floor; see docs/compare.md.
	Size float64

	pair      *pair
	got, want signal.Signal
}

// Relative returns the figure that a tolerance bounds: RMS / Size.
func (d Difference) Relative() float64 { return d.RMS / d.Size }

// Report is the outcome of a comparison.
type Report struct {
	// Differences has the worst first.
	Differences []Difference
	// Only and OnlyReference name the signals that one side lacks.
	Only, OnlyReference []string
	// Faults are what fails at any tolerance: a missing plot, a shorter span, a value that is not finite.
	Faults []error

	options Options
}

// Results compares results with a reference. Plots are paired by kind and in order, and signals by name.
func Results(results, reference []*waveform.Plot, options Options) *Report {
	options.Name, options.ReferenceName = cmp.Or(options.Name, "the results"), cmp.Or(options.ReferenceName, "the reference")
	r := &Report{options: options}
	unused, names := slices.Clone(reference), labelsOf(results)
	for k, got := range results {
		best, at := r.closest(names[k], got, unused)
		if best == nil {
			r.Faults = append(r.Faults, fmt.Errorf("%s: only %s has this plot", names[k], options.Name))
			continue
		}
		unused[at] = nil
		r.Differences, r.Faults = append(r.Differences, best.Differences...), append(r.Faults, best.Faults...)
		r.Only, r.OnlyReference = append(r.Only, best.Only...), append(r.OnlyReference, best.OnlyReference...)
	}
	for k, name := range labelsOf(reference) {
		if unused[k] != nil {
			r.Faults = append(r.Faults, fmt.Errorf("%s: only %s has this plot", name, options.ReferenceName))
		}
	}
	r.Only, r.OnlyReference = withoutRepeats(r.Only), withoutRepeats(r.OnlyReference)
	for _, pattern := range options.Signals {
		if !slices.ContainsFunc(r.Differences, func(d Difference) bool { return signal.Matches(pattern, d.Signal) }) {
			r.Faults = append(r.Faults, fmt.Errorf("%s was asked for, but not compared; both sides must have it, and a .save card can add it", pattern))
		}
	}
	slices.SortStableFunc(r.Differences, func(a, b Difference) int { return cmp.Compare(b.Relative(), a.Relative()) })
	return r
}

// Check returns nil if something was compared, nothing is at fault, and no relative difference is above the tolerance.
func (r *Report) Check(tolerance float64) error {
	over := 0
	for _, d := range r.Differences {
		if !(d.Relative() <= tolerance) {
			over++
		}
	}
	switch {
	case len(r.Faults) > 1:
		return fmt.Errorf("%w (and %d more)", r.Faults[0], len(r.Faults)-1)
	case len(r.Faults) == 1:
		return r.Faults[0]
	case len(r.Differences) == 0:
		return errors.New("nothing was compared")
	case over > 0:
		worst := r.Differences[0]
		return fmt.Errorf("the tolerance of %s is exceeded by %d of %d signals; %s differs by %s",
			percent(tolerance), over, len(r.Differences), worst.Signal, percent(worst.Relative()))
	}
	return nil
}

func withoutRepeats(names []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name string) bool {
		defer func() { seen[name] = true }()
		return seen[name]
	})
}

// labelsOf names plots as a script does, with a number only where there are several of a kind.
func labelsOf(plots []*waveform.Plot) (labels []string) {
	kindOf := func(p *waveform.Plot) string { return cmp.Or(plotname.Kind(p.Name), p.Name) }
	total, seen := map[string]int{}, map[string]int{}
	for _, p := range plots {
		total[kindOf(p)]++
	}
	for _, p := range plots {
		label := kindOf(p)
		seen[label]++
		if total[label] > 1 {
			label += fmt.Sprint(seen[label])
		}
		labels = append(labels, label)
	}
	return labels
}

// closest returns the comparison with the partner of a plot, and its number.
func (r *Report) closest(label string, got *waveform.Plot, unused []*waveform.Plot) (best *Report, at int) {
	const mostCandidates = 8
	least, tried := 0.0, 0
	for k, want := range unused {
		if want == nil || want.Name != got.Name {
			continue
		}
		report, badness := r.options.plots(label, got, want), 0.0
		for _, d := range report.Differences {
			badness = max(badness, d.Relative())
		}
		if len(report.Faults) > 0 {
			badness = math.Inf(1)
		}
		if best == nil || badness < least {
			best, at, least = report, k, badness
		}
		tried++
		if !r.options.AnyOrder || tried == mostCandidates {
			break
		}
	}
	return best, at
}

// chosen returns the signals of a plot that are to be compared, and their numbers by key and by "=" and the exact name.
func (o Options) chosen(p *waveform.Plot) (list []signal.Signal, numbers map[string]int) {
	numbers = map[string]int{}
	for k := signal.First(p); k < len(p.Variables); k++ {
		s := signal.Of(p, k)
		matches := func(pattern string) bool { return signal.Matches(pattern, s.Name) }
		if (len(o.Signals) == 0 || slices.ContainsFunc(o.Signals, matches)) && !slices.ContainsFunc(o.Ignore, matches) {
			numbers[signal.Key(s.Name)], numbers["="+s.Name], list = len(list), len(list), append(list, s)
		}
	}
	return list, numbers
}

func (o Options) plots(label string, got, want *waveform.Plot) *Report {
	r := &Report{}
	fail := func(err error) { r.Faults = append(r.Faults, fmt.Errorf("%s: %w", label, err)) }
	p, err := o.newPair(got, want)
	if err != nil {
		fail(err)
		if p == nil {
			return r
		}
	}
	ours, _ := o.chosen(got)
	theirs, numbers := o.chosen(want)
	paired := make([]bool, len(theirs))
	for _, s := range ours {
		k, ok := numbers["="+s.Name]
		if !ok {
			k, ok = numbers[signal.Key(s.Name)]
		}
		if !ok {
			r.Only = append(r.Only, s.Name)
			continue
		}
		paired[k] = true
		if d, err := o.signals(p, s, theirs[k]); err != nil {
			fail(err)
		} else {
			d.Plot = label
			r.Differences = append(r.Differences, d)
		}
	}
	for k, s := range theirs {
		if !paired[k] {
			r.OnlyReference = append(r.OnlyReference, s.Name)
		}
	}
	if !slices.Contains(paired, true) && (len(o.Signals) == 0 || len(ours)+len(theirs) > 0) {
		fail(errors.New("there is no signal that both sides have"))
	}
	return r
}

func (o Options) signals(p *pair, got, want signal.Signal) (Difference, error) {
	for side, s := range [...]signal.Signal{got, want} {
		for i := range s.Re {
			z := s.At(i)
			if cmplx.IsNaN(z) || cmplx.IsInf(z) {
				return Difference{}, fmt.Errorf("%s is not finite in %s, first at point %d", got.Name, [...]string{o.Name, o.ReferenceName}[side], i+1)
			}
		}
	}
	if !p.got.HasAxis() || len(got.Re) < p.got.Len() || len(want.Re) < p.want.Len() { // a script's vector need not lie along the axis
		if len(got.Re) != len(want.Re) {
			return Difference{}, fmt.Errorf("%s has %d values in %s and %d in %s", got.Name, len(got.Re), o.Name, len(want.Re), o.ReferenceName)
		}
		p = &pair{got: p.got, want: p.want, samples: pointByPoint(len(got.Re), nil)}
	}
	d := Difference{Signal: got.Name, Unit: cmp.Or(got.Unit, want.Unit), pair: p, got: got, want: want}
	d.RMS, d.Largest, d.At = p.measure(got, want)
	d.Size = cmp.Or(max(sizeOf(want, d.Unit, p.want.Name), shareFloor(p.want, want.Name)), sizeOf(got, d.Unit, p.want.Name), 1)
	if math.IsNaN(d.Relative()) || math.IsInf(d.Size, 0) {
		return d, fmt.Errorf("%s is too large to be compared", got.Name)
	}
	return d, nil
}

// sizeOf returns what a signal's error is measured against. In a transient that is its
// swing, so that a ripple on a supply counts, but no less than a twentieth of its peak.
func sizeOf(s signal.Signal, unit, analysis string) float64 {
	low, high, peak := math.Inf(1), math.Inf(-1), 0.0
	for i, value := range s.Re {
		low, high, peak = min(low, value), max(high, value), max(peak, cmplx.Abs(s.At(i)))
	}
	size := peak
	if analysis == waveform.Transient {
		size = max(high-low, peak/20)
	}
	// At 1% these floors pass SPICE's vntol, and the leakage of gmin at 10 V. AC results have only rounding.
	floor := map[string]float64{"V": 1e-4, "A": 1e-9}[unit]
	if analysis == waveform.AC {
		floor /= 1000
	} else if plotname.HasOwnResults(analysis) {
		floor = 0
	}
	return max(size, floor)
}
