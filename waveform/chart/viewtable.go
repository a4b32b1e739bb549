package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// sweptColumns returns the columns of a sweep's table that were swept, and where the others start. The table
// does not mark them, but they come first, and end at the sample's number or once they tell all rows apart.
func sweptColumns(table *waveform.Plot) (swept []signal.Signal, rest int, isRandom bool) {
	sample := slices.IndexFunc(table.Variables, func(v waveform.Variable) bool { return v.Name == "sample" })
	for rest = 1; rest < sample || sample < 0 && rest < len(table.Variables)-1 && len(groupsOf(table.Len(), swept)) < table.Len(); rest++ {
		swept = append(swept, signal.Of(table, rest))
	}
	return swept, max(rest, sample+1), sample > 0
}

// group is the rows of a table that agree in some columns.
type group struct {
	name string
	rows []int
}

func groupsOf(rows int, columns []signal.Signal) (groups []group) {
	numbers := map[string]int{}
	names, values := make([]string, len(columns)), make([]float64, len(columns))
	for row := range rows {
		for k, column := range columns {
			names[k], values[k] = column.Name, column.Re[row]
		}
		key := fmt.Sprint(values)
		k, known := numbers[key]
		if !known {
			k, numbers[key], groups = len(groups), len(groups), append(groups, group{name: settings(names, values)})
		}
		groups[k].rows = append(groups[k].rows, row)
	}
	return groups
}

func (g group) pick(column []float64) []float64 {
	values := make([]float64, len(g.rows))
	for k, row := range g.rows {
		values[k] = column[row]
	}
	return values
}

// table draws results against a swept value, with a curve for each setting of the
// others. Monte Carlo gives dots or, with nothing to draw them against, a histogram.
func (v *View) table(table *waveform.Plot) (Picture, error) {
	swept, rest, isRandom := sweptColumns(table)
	isHistogram := v.Kind == AsHistogram || isRandom && len(swept) == 0 && v.Against == ""
	if len(v.Signals) == 0 {
		var names []string
		for _, column := range table.Variables[rest:] {
			if column.Name != strings.ToLower(v.Against) {
				names = append(names, column.Name)
			}
		}
		// The measurements come last, after any random values.
		cut := max(len(names)-defaultPanels, 0)
		if isHistogram || isRandom {
			cut = max(len(names)-1, 0)
		}
		// A histogram shows the one that has a limit.
		if limited := slices.IndexFunc(names, v.hasLimit); isHistogram && limited >= 0 && !v.hasLimit(names[cut]) {
			names[limited], names[cut] = names[cut], names[limited]
		}
		v.Signals = names[cut:]
		if len(names) == 0 {
			return nil, errors.New("the table has no measurement to draw")
		} else if cut > 0 {
			v.warn("not drawn, unless named: %s", signal.List(names[:cut], 8))
		}
	}
	results, err := v.signalsOf(table)
	if err != nil {
		return nil, err
	}
	if isHistogram {
		if !isRandom { // each setting has one row
			swept = nil
		}
		return v.tableHistogram(results, groupsOf(table.Len(), swept))
	}
	if v.Against == "" && len(swept) > 0 {
		v.Against = swept[0].Name
	}
	x, err := v.abscissa(table)
	if err != nil {
		return nil, err
	}
	others := slices.DeleteFunc(slices.Clone(swept), func(s signal.Signal) bool { return s.Name == x.Name })
	isSwept := len(others) < len(swept)
	if !isSwept && len(others) > 0 && !isRandom { // an expression or a result stands for the fastest value
		others = others[1:]
	}
	picture := &Panels{X: Axis{Label: x.Name, Unit: x.Unit, Log: isSwept && spreadsOverDecades(x.Re)}}
	for _, g := range groupsOf(table.Len(), others) {
		if isSwept {
			slices.SortStableFunc(g.rows, func(a, b int) int { return cmp.Compare(x.Re[a], x.Re[b]) })
		}
		for k, result := range results {
			series := Series{X: g.pick(x.Re), Y: g.pick(result.Re), Marks: len(g.rows) <= 60, Scatter: isRandom}
			if k == 0 {
				series.Name = g.name
			}
			picture.Add(Axis{Label: result.Name, Unit: result.Unit}, series)
		}
	}
	for _, result := range results {
		if slices.ContainsFunc(result.Re, math.IsNaN) {
			v.warn("some runs have no value of %s", result.Name)
		}
	}
	return v.finish(picture)
}

// tableHistogram has a set for each result and, if they are few, for each setting of the swept values.
func (v *View) tableHistogram(results []signal.Signal, groups []group) (Picture, error) {
	var sets []Set
	for _, result := range results {
		if len(results) > 1 || len(groups) > distinctInks/2 {
			sets = append(sets, Set{result.Name, result.Re})
			continue
		}
		for _, g := range groups {
			sets = append(sets, Set{g.name, g.pick(result.Re)})
		}
	}
	return v.histogram(sets, results[0].Unit)
}

// lastValues counts where the signals end in each run. A lone waveform has all its points counted.
func (v *View) lastValues(runs []*waveform.Plot) (Picture, error) {
	if len(v.Signals) == 0 {
		return nil, errors.New("name the signals that the histogram is to count")
	}
	var sets []Set
	var units []string
	for _, text := range v.Signals {
		set := Set{Name: text}
		for _, p := range runs {
			signals, err := signal.Select(p, text)
			if err != nil {
				return nil, err
			}
			for _, s := range signals {
				if s.Im != nil {
					return nil, fmt.Errorf("%s is complex, so it cannot be counted; take its re, im or abs", s.Name)
				} else if len(runs)+len(signals) > 2 {
					s.Re = s.Re[max(len(s.Re)-1, 0):]
				}
				set.Values, units = append(set.Values, s.Re...), slices.Compact(append(units, s.Unit))
			}
		}
		sets = append(sets, set)
	}
	if len(units) > 1 {
		return nil, errors.New("the signals of one histogram must have one unit")
	}
	return v.histogram(sets, units[0])
}

func (v *View) histogram(sets []Set, unit string) (Picture, error) {
	picture := &Histogram{Title: v.Title, X: v.X.over(Axis{Label: strings.Join(v.Signals, ", "), Unit: unit}), Sets: sets, Bins: v.Bins}
	for _, limit := range v.Limits {
		if slices.ContainsFunc(v.Signals, limit.isOf) {
			picture.Limits = append(picture.Limits, limit)
		}
	}
	if len(sets) == 1 {
		sets[0].Name = ""
	}
	x := newScale(picture.X)
	for _, set := range sets {
		x.include(set.Values)
	}
	if x.low > x.high {
		return nil, fmt.Errorf("there is nothing to count: no value of %s has a place on the axis", strings.Join(v.Signals, ", "))
	}
	return picture, nil
}

func (v *View) hasLimit(name string) bool {
	return slices.ContainsFunc(v.Limits, func(limit Limit) bool { return limit.isOf(name) })
}

// tableOf makes a sweep's table of the operating points of its runs.
func tableOf(runs []*waveform.Plot) *waveform.Plot {
	first, _, _ := runs[0].Run()
	table := &waveform.Plot{Header: waveform.Header{Name: waveform.SweepTable, Variables: []waveform.Variable{{Name: "run"}}}}
	if len(first.Names) == 0 {
		first.Names = []string{"run"}
	}
	for _, name := range first.Names {
		table.Variables = append(table.Variables, waveform.Variable{Name: name})
	}
	table.Variables = append(table.Variables, runs[0].Variables...)
	table.Real = make([][]float64, len(table.Variables))
	for number, p := range runs {
		run, _, _ := p.Run()
		for k, variable := range table.Variables {
			value := math.NaN()
			stepped := slices.Index(run.Names, variable.Name)
			if variable.Name == "run" {
				value = float64(number + 1)
			} else if stepped >= 0 && k <= len(first.Names) {
				value = run.Values[stepped]
			} else if at, err := p.Index(variable.Name); err == nil {
				value = p.Real[at][0]
			}
			table.Real[k] = append(table.Real[k], value)
		}
	}
	return table
}
