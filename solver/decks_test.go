package solver_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// outcome is all that running a deck gave.
type outcome struct {
	t        *testing.T
	plots    []*waveform.Plot
	stats    solver.Stats
	warnings string
	err      error
}

// attempt runs cards, which are separated by newlines or " | ", under a title line.
func attempt(t *testing.T, behavior, cards string, options solver.Options) *outcome {
	t.Helper()
	return attemptIn(t, expr.DialectOf(behavior), cards, options)
}

func attemptIn(t *testing.T, dialect expr.Dialect, cards string, options solver.Options) *outcome {
	t.Helper()
	o := &outcome{t: t}
	text := "test\n" + strings.ReplaceAll(cards, " | ", "\n")
	var deck *netlist.Deck
	if deck, o.err = (netlist.Reader{Dialect: dialect}).Parse("deck.cir", []byte(text)); o.err != nil {
		return o
	}
	options.Warn = func(warning error) { o.warnings += warning.Error() + "\n" }
	var simulation *solver.Simulation
	if simulation, o.err = solver.New(deck, options); o.err == nil {
		o.plots, o.err = simulation.Run(t.Context())
		o.stats = simulation.Stats()
	}
	return o
}

func simulate(t *testing.T, cards string) *outcome {
	t.Helper()
	return attempt(t, "", cards, solver.Options{}).succeeded()
}

func (o *outcome) succeeded() *outcome {
	o.t.Helper()
	if o.err != nil {
		o.t.Fatal(o.err)
	}
	return o
}

// signal returns a signal of the last plot.
func (o *outcome) signal(name string) []float64 {
	o.t.Helper()
	values, err := o.plots[len(o.plots)-1].Signal(name)
	if err != nil {
		o.t.Fatal(err)
	}
	return values
}

func (o *outcome) last(name string) float64 {
	o.t.Helper()
	values := o.signal(name)
	return values[len(values)-1]
}

func (o *outcome) at(name string, place float64) float64 {
	o.t.Helper()
	value, err := o.plots[len(o.plots)-1].At(name, place)
	if err != nil {
		o.t.Fatal(err)
	}
	return value
}

// worstError returns the largest distance of a transient signal from its closed form.
func (o *outcome) worstError(name string, exact func(t float64) float64) (worst float64) {
	o.t.Helper()
	values := o.signal(name)
	for k, t := range o.signal("time") {
		worst = max(worst, math.Abs(values[k]-exact(t)))
	}
	return worst
}

// crossings returns the times at which a signal rises through a level.
func (o *outcome) crossings(name string, level float64) (times []float64) {
	o.t.Helper()
	t, v := o.signal("time"), o.signal(name)
	for k := 1; k < len(t); k++ {
		if v[k-1] < level && v[k] >= level {
			times = append(times, t[k-1]+(t[k]-t[k-1])*(level-v[k-1])/(v[k]-v[k-1]))
		}
	}
	return times
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %.3g", what, got, want, tolerance)
	}
}

func expectWords(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is missing from:\n%s", word, text)
		}
	}
}
