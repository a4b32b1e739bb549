package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// defaultPanels bounds the picture when no signals are named.
const defaultPanels = 4

// trace is a real curve and the axis that it belongs on.
type trace struct {
	y      Axis
	name   string
	values []float64
}

// tracesOf returns a real signal itself, and the magnitude and phase of a complex one.
func tracesOf(s signal.Signal) []trace {
	if s.Im == nil {
		y := Axis{Unit: s.Unit, Log: strings.HasSuffix(s.Unit, "Hz") && strings.Contains(s.Unit, "/")} // a density of noise
		if s.Unit == "" {                                                                              // states of one name share a panel, and nothing else is known to
			y.Label = strings.TrimSuffix(s.Name[strings.LastIndexByte(s.Name, '[')+1:], "]")
			if !strings.HasPrefix(s.Name, "@") || strings.Count(s.Name, "[") != 1 || !strings.HasSuffix(s.Name, "]") {
				y.Label = s.Name
			}
		}
		return []trace{{y, s.Name, s.Re}}
	}
	magnitude, _ := s.Apply("db")
	phase, _ := s.Apply("ph")
	of := map[string]string{"A": "current ", "Ω": "impedance ", "S": "admittance "}[s.Unit]
	return []trace{{Axis{Label: of + "magnitude", Unit: "dB"}, s.Name, magnitude.Re}, {Axis{Label: of + "phase", Unit: "°"}, s.Name, phase.Re}}
}

// abscissa returns the values along x.
func (v *View) abscissa(p *waveform.Plot) (x signal.Signal, err error) {
	switch {
	case v.Against != "":
		if x, err = signal.Evaluate(p, v.Against); err == nil && x.Im != nil {
			err = fmt.Errorf("%s is complex, so it cannot be the x axis; take its re, im or abs", v.Against)
		}
		return x, err
	case p.HasAxis():
		x = signal.Of(p, 0)
		if inner, ok := strings.CutSuffix(x.Name, "-sweep)"); ok && len(inner) > 2 {
			x.Name = inner[2:] + "-sweep"
		}
		return x, nil
	}
	for i := range p.Len() {
		x.Re = append(x.Re, float64(i))
	}
	x.Name = "index"
	return x, nil
}

// sweepsOf returns where the inner sweeps of a nested DC analysis start, and then its length.
func sweepsOf(p *waveform.Plot) []int {
	starts, axis := []int{0}, p.Real[0]
	for i := 2; i < len(axis) && p.Name == waveform.DCSweep; i++ {
		if axis[i] == axis[0] && axis[i-1] != axis[0] && i+1 < len(axis) && axis[i+1] == axis[1] {
			starts = append(starts, i)
		}
	}
	return append(starts, len(axis))
}

// curves draws one run with a panel for each unit, or a family of runs with a panel for each signal.
func (v *View) curves(runs []*waveform.Plot) (Picture, error) {
	picture, isFamily := &Panels{}, len(runs) > 1 || len(sweepsOf(runs[0])) > 2
	if len(v.Signals) == 0 {
		if err := v.chooseSignals(runs[0], isFamily); err != nil {
			return nil, err
		}
	}
	for number, p := range runs {
		x, err := v.abscissa(p)
		if err != nil {
			return nil, err
		}
		signals, err := v.signalsOf(p)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", labelOf(p, number), err)
		}
		picture.X = Axis{Label: x.Name, Unit: x.Unit, Log: v.Against == "" && p.Name != waveform.Transient && spreadsOverDecades(x.Re)}
		starts := sweepsOf(p)
		for k, s := range signals {
			for part, t := range tracesOf(s) {
				for sweep := range starts[1:] {
					end := min(starts[sweep+1], len(x.Re), len(t.values))
					series := Series{Name: t.name, X: x.Re[min(starts[sweep], end):end], Y: t.values[min(starts[sweep], end):end]}
					if isFamily { // one legend serves all panels
						series.Name, t.y.Label = "", t.name
						if k+part == 0 {
							series.Name = memberName(runs, number, sweep, len(starts) > 2)
						}
					}
					picture.Add(t.y, series)
				}
			}
		}
	}
	return v.finish(picture)
}

func memberName(runs []*waveform.Plot, number, sweep int, isNested bool) string {
	var words []string
	if len(runs) > 1 {
		words = append(words, labelOf(runs[number], number))
	}
	if isNested {
		words = append(words, "sweep "+strconv.Itoa(sweep+1))
	}
	return strings.Join(words, ", ")
}

// chooseSignals takes the first signals, as long as each has a colour of its own and the panels are few.
func (v *View) chooseSignals(p *waveform.Plot, isFamily bool) error {
	all, err := v.signalsOf(p)
	var omitted []string
	curves := map[Axis]int{}
	for _, s := range all {
		traces := tracesOf(signal.Signal{Name: s.Name, Unit: s.Unit, Im: s.Im})
		for k := range traces {
			if isFamily {
				traces[k].y.Label = s.Name
			}
		}
		count := curves[traces[0].y]
		if count == distinctInks || count == 0 && len(curves)+len(traces) > defaultPanels || len(s.Re) < p.Len() && p.HasAxis() {
			omitted = append(omitted, s.Name)
			continue
		}
		for _, t := range traces {
			curves[t.y]++
		}
		v.Signals = append(v.Signals, s.Name)
	}
	if len(omitted) > 0 && len(v.Signals) > 0 {
		v.warn("not drawn, unless named: %s", signal.List(omitted, 8))
	}
	return err
}

func (v *View) spikes(runs []*waveform.Plot) (Picture, error) {
	if runs[0].Name != waveform.Transient {
		return nil, fmt.Errorf("a raster needs a transient, not %s", runs[0].Name)
	}
	if len(v.Signals) == 0 {
		if _, err := signal.Select(runs[0], "@*[spikes]"); err == nil {
			v.Signals = []string{"@*[spikes]"}
		} else {
			v.Signals = []string{"v(*)"}
		}
	}
	picture, span := &Spikes{Title: v.Title}, newScale(Axis{})
	for number, p := range runs {
		signals, err := v.signalsOf(p)
		if err != nil {
			return nil, err
		}
		span.include(p.Real[0])
		ranges := map[string]*scale{}
		for _, s := range signals {
			if ranges[s.Unit] == nil {
				ranges[s.Unit] = newScale(Axis{})
			}
			ranges[s.Unit].include(s.Re)
		}
		for _, s := range signals {
			level, row := (ranges[s.Unit].low+ranges[s.Unit].high)/2, Set{Name: s.Name}
			if v.Threshold != nil {
				level = *v.Threshold
			}
			if element, ok := strings.CutSuffix(s.Name, "[spikes]"); ok {
				row.Name, level = strings.TrimPrefix(element, "@"), math.NaN()
			}
			row.Values = risings(p.Real[0], s.Re, level)
			if len(runs) > 1 {
				row.Name += ", " + labelOf(p, number)
			}
			picture.Rows = append(picture.Rows, row)
		}
	}
	picture.X = v.X.over(Axis{Label: "time", Unit: "s"})
	if v.X.Min >= v.X.Max {
		picture.X.Min, picture.X.Max = span.low, span.high
	}
	if !slices.ContainsFunc(picture.Rows, func(row Set) bool { return len(row.Values) > 0 }) {
		v.warn("the raster of %s has no spike", strings.Join(v.Signals, ", "))
	}
	return picture, nil
}

// risings returns the times at which values rise through a level or, if it is NaN, rise at all, as a count does.
func risings(time, values []float64, level float64) (times []float64) {
	for i := 1; i < len(values); i++ {
		before, after := values[i-1], values[i]
		if before < level && level <= after {
			times = append(times, time[i-1]+(time[i]-time[i-1])*(level-before)/(after-before))
		} else if math.IsNaN(level) && math.Round(before) < math.Round(after) {
			times = append(times, time[i])
		}
	}
	return times
}
