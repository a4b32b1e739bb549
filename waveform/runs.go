package waveform

import (
	"strconv"
	"strings"
)

// Run tells which run of a sweep a plot comes from.
type Run struct {
	// Number is counted from 1.
	Number int
	// Names and Values are what was swept.
	Names  []string
	Values []float64
}

// Label returns the swept values, as in "r=1000 c=1e-06".
func (r Run) Label() string {
	words := make([]string, len(r.Names))
	for k, name := range r.Names {
		words[k] = name + "=" + strconv.FormatFloat(r.Values[k], 'g', -1, 64)
	}
	return strings.Join(words, " ")
}

// Title puts the run before a deck's title, which is how a raw file records it.
func (r Run) Title(title string) string {
	return "run " + strconv.Itoa(r.Number) + " (" + r.Label() + "): " + title
}

// Run takes apart a title from Run.Title. Any other title is returned as it is, and ok is false.
func (h *Header) Run() (run Run, title string, ok bool) {
	rest, isRun := strings.CutPrefix(h.Title, "run ")
	number, rest, _ := strings.Cut(rest, " (")
	label, title, closed := strings.Cut(rest, "):")
	var err error
	if run.Number, err = strconv.Atoi(number); err != nil || !isRun || !closed {
		return Run{}, h.Title, false
	}
	for word := range strings.FieldsSeq(label) {
		name, text, _ := strings.Cut(word, "=")
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return Run{}, h.Title, false
		}
		run.Names, run.Values = append(run.Names, name), append(run.Values, value)
	}
	return run, strings.TrimSpace(title), true
}

// splitSteps returns the runs that pinch has joined in one plot. Each operating point is a run.
func (p *Plot) splitSteps() (runs []*Plot) {
	if p.HasAxis() {
		return p.splitRuns(p.Real[0])
	}
	for i := range p.Len() {
		run := &Plot{Header: p.Header}
		run.Title = titleOfRun(p.Title, i+1, "")
		for _, column := range p.Real {
			run.Real = append(run.Real, column[i:i+1:i+1])
		}
		runs = append(runs, run)
	}
	return runs
}
