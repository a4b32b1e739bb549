package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// View says what to draw of a set of results. The zero View makes its own choice:
// waveforms with a panel for each unit, a Bode plot, a family of runs, or a sweep's table.
type View struct {
	// Signals are names, patterns such as "v(n*)", or expressions such as "-i(v1)".
	Signals []string
	// Against is the signal along x, in place of the analysis's axis.
	Against string
	// Analysis is "tran", "ac", "dc", "op" or "noise", or a plot's number from 1. By default it is the first that has the Signals.
	Analysis string
	Kind     Kind
	// Title, and what is set in X and Y, replace what the results suggest. A Title of spaces leaves it out.
	// On a logarithmic Y, a signal that has negative values is drawn as its magnitude.
	Title string
	X, Y  Axis
	// Bins is the number of a histogram's bins, or 0.
	Bins int
	// Limits are marked in a histogram of the signals that they name.
	Limits []Limit
	// Threshold is the level through which a spike rises, or nil for the middle of the signals' range.
	Threshold *float64
	// Warn, if set, is told of what the picture leaves out.
	Warn func(error)
}

// Kind is a kind of picture that a View can ask for.
type Kind uint8

// The kinds.
const (
	// Automatic leaves the choice to the results.
	Automatic Kind = iota
	// AsHistogram counts a column of a sweep's table, or the last values of signals in all runs.
	AsHistogram
	// AsSpikes is a raster with a row for each signal and run.
	AsSpikes
)

// Of returns the picture of the results. It shares their values.
func (v View) Of(plots []*waveform.Plot) (Picture, error) {
	runs, err := v.choose(plots)
	if err != nil {
		return nil, err
	}
	_, title, _ := runs[0].Run()
	if v.Title == "" {
		v.Title = strings.TrimLeft(title, "* ")
	}
	if v.Title == "" && runs[0].Name == waveform.SweepTable {
		v.Title = fmt.Sprint("Sweep of ", runs[0].Len(), " runs")
	}
	v.Title = cmp.Or(v.Title, runs[0].Name)
	switch {
	case v.Kind != Automatic && v.Against != "":
		return nil, errors.New("a histogram or a raster cannot be drawn against a signal")
	case v.Kind == AsSpikes:
		return v.spikes(runs)
	case runs[0].Name == waveform.SweepTable:
		return v.table(runs[0])
	case v.Kind == AsHistogram:
		return v.lastValues(runs)
	case runs[0].Name == waveform.OperatingPoint && len(runs) > 1:
		return v.table(tableOf(runs))
	case runs[0].Len() == 1 && !runs[0].HasAxis():
		return nil, fmt.Errorf("%s is a single point, so there is no curve to draw", runs[0].Name)
	}
	return v.curves(runs)
}

func (v *View) warn(format string, what string) {
	if v.Warn != nil {
		v.Warn(fmt.Errorf(format, what))
	}
}

// choose returns the plots of one analysis along one axis.
func (v *View) choose(plots []*waveform.Plot) ([]*waveform.Plot, error) {
	if number, err := strconv.Atoi(v.Analysis); err == nil {
		if number < 1 || number > len(plots) {
			return nil, fmt.Errorf("there is no plot %d: the results hold %d", number, len(plots))
		}
		plots = plots[number-1 : number]
	} else if v.Analysis != "" {
		name, ok := map[string]string{"tran": waveform.Transient, "ac": waveform.AC, "dc": waveform.DCSweep, "op": waveform.OperatingPoint, "noise": waveform.NoiseSpectrum}[v.Analysis]
		if !ok {
			return nil, fmt.Errorf("an analysis is tran, ac, dc, op, noise or a plot's number, not %q", v.Analysis)
		}
		plots = slices.DeleteFunc(slices.Clone(plots), func(p *waveform.Plot) bool { return p.Name != name })
	}
	var groups [][]*waveform.Plot
	for _, p := range plots {
		if p.Len() == 0 {
			continue
		}
		k := slices.IndexFunc(groups, func(g []*waveform.Plot) bool {
			return g[0].Name == p.Name && g[0].Variables[0].Name == p.Variables[0].Name
		})
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], p)
	}
	slices.SortStableFunc(groups, func(a, b []*waveform.Plot) int { return signal.First(b[0]) - signal.First(a[0]) })
	var first error
	for k, runs := range groups {
		_, err := v.signalsOf(runs[0])
		first = cmp.Or(first, err)
		if err != nil {
			continue
		}
		for _, other := range groups[k+1:] {
			if other[0].HasAxis() {
				v.warn("only one analysis is drawn; the results also hold %s", other[0].Name)
			}
		}
		return runs, nil
	}
	return nil, cmp.Or(first, fmt.Errorf("there are no %s to draw", strings.TrimSpace(v.Analysis+" results")))
}

// signalsOf returns the signals that were asked for, or else all.
func (v *View) signalsOf(p *waveform.Plot) (list []signal.Signal, err error) {
	for _, text := range v.Signals {
		more, err := signal.Select(p, text)
		if err != nil {
			return nil, err
		}
		list = append(list, more...)
	}
	for k := signal.First(p); k < len(p.Variables) && len(v.Signals) == 0; k++ {
		s := signal.Of(p, k)
		if v.Against == "" || signal.Key(s.Name) != signal.Key(v.Against) {
			list = append(list, s)
		}
	}
	if len(list) == 0 {
		return nil, fmt.Errorf("%s has no signal to draw", p.Name)
	}
	return list, nil
}

// over returns an axis with what the user's own sets.
func (user Axis) over(axis Axis) Axis {
	return Axis{cmp.Or(user.Label, axis.Label), cmp.Or(user.Unit, axis.Unit), user.Log || axis.Log, user.Min, user.Max}
}

// finish applies the user's axes, and refuses a picture in which nothing would be seen.
func (v *View) finish(p *Panels) (Picture, error) {
	p.Title, p.X = v.Title, v.X.over(p.X)
	x, seen := newScale(p.X), false
	for k := range p.Panels {
		panel := &p.Panels[k]
		panel.Y = v.Y.over(panel.Y)
		if panel.Y.Unit == "dB" || panel.Y.Unit == "°" {
			panel.Y.Log = false
		}
		if panel.Y.Log && panel.takeMagnitudes() && panel.Y.Label != "" && !strings.Contains(panel.Y.Label, "|") {
			panel.Y.Label = "|" + panel.Y.Label + "|"
		}
		isLabelled := v.Y.Label != "" && len(p.Panels) == 1 || panel.Series[0].Name == strings.Trim(panel.Y.Label, "|")
		if len(panel.Series) == 1 && isLabelled { // the label says what a legend would
			panel.Series[0].Name = ""
		}
		y := newScale(panel.Y)
		for _, s := range panel.Series {
			for i := 0; i < len(s.X) && !seen; i++ {
				seen = !math.IsNaN(x.coordinate(s.X[i]) + y.coordinate(s.Y[i]))
			}
		}
	}
	if !seen {
		return nil, errors.New("there is nothing to draw: no value is finite and, on a logarithmic axis, positive")
	}
	return p, nil
}

// takeMagnitudes replaces the curves that have negative values, and reports whether there were any.
func (p *Panel) takeMagnitudes() (isChanged bool) {
	for k := range p.Series {
		s := &p.Series[k]
		if !slices.ContainsFunc(s.Y, func(y float64) bool { return y < 0 }) {
			continue
		}
		s.Y, isChanged = slices.Clone(s.Y), true
		for i, y := range s.Y {
			s.Y[i] = math.Abs(y)
		}
	}
	return isChanged
}

// spreadsOverDecades reports whether values crowd at their low end, as a logarithmic sweep's do.
func spreadsOverDecades(values []float64) bool {
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(sorted) < 3 {
		return false
	}
	low, middle, high := sorted[0], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1]
	return low > 0 && high >= 30*low && middle < high/5
}

// labelOf names one of several runs by what was swept.
func labelOf(p *waveform.Plot, k int) string {
	run, _, ok := p.Run()
	if !ok {
		run.Number = k + 1
	}
	return cmp.Or(settings(run.Names, run.Values), "run "+strconv.Itoa(run.Number))
}

func settings(names []string, values []float64) string {
	words := make([]string, len(names))
	for k, name := range names {
		words[k] = name + "=" + compact(values[k], "", 4)
	}
	return strings.Join(words, " ")
}
