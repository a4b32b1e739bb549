package fit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/netlist"
)

// fitter is a fit in progress. A place x has a coordinate from 0 to 1 for each parameter's range.
type fitter struct {
	spec      Spec
	outline   *outline
	targets   []netlist.Change // of the parameters
	guess     []float64        // the place of the deck's own values
	sets      []*dataset
	simulator *simulator
	warned    map[string]bool
	// starts counts the descents of the last search, and agreeing those that ended as low as its best.
	starts, agreeing int
	best             []float64 // the place so far, or nil
}

// Run fits a deck. An error that the deck, the data or the Spec causes holds a *netlist.Error.
func Run(ctx context.Context, deck *netlist.Deck, spec Spec) (*Result, error) {
	f := &fitter{spec: spec, warned: map[string]bool{}}
	if err := f.prepare(ctx, deck); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	result, err := f.fit()
	if ctx.Err() != nil {
		return nil, f.interrupted()
	}
	return result, err
}

func (f *fitter) fit() (*Result, error) {
	curves, err := f.survey()
	if err != nil {
		return nil, err
	} else if f.spec.Goals != nil {
		return f.meetGoals(curves)
	}
	return f.fitData(curves)
}

func (f *fitter) prepare(ctx context.Context, deck *netlist.Deck) (err error) {
	if err := f.spec.check(); err != nil {
		return err
	}
	f.outline, err = newOutline(deck, f.spec.Options.Changes)
	if err != nil {
		return err
	}
	for _, p := range f.spec.Parameters {
		if err := f.addParameter(p); err != nil {
			return err
		}
	}
	if err := f.checkBuilds(); err != nil {
		return err
	}
	for _, path := range f.spec.Files {
		d, err := f.readDataset(path)
		if err != nil {
			return err
		}
		f.sets = append(f.sets, d)
		f.warnOfCompliance(d)
	}
	if f.spec.Goals != nil {
		err = f.addGoals()
	}
	f.simulator = newSimulator(ctx, f.deckToRun(), f.spec.Options, f.sets)
	return err
}

func (f *fitter) addParameter(p Parameter) error {
	target, err := f.outline.target(p.Name)
	switch {
	case err != nil:
		return err
	case target.Kind == netlist.OptionChange && target.Key != "temp":
		return fmt.Errorf("cannot fit %s, which is a whole number", p.Name)
	case slices.ContainsFunc(f.targets, func(other netlist.Change) bool { return isSameTarget(other, target) }):
		return fmt.Errorf("%s is fitted twice", p.Name)
	case target.Kind == netlist.ParameterChange && !f.outline.deck.UsesParameter(p.Name):
		return fmt.Errorf("cannot fit %s: nothing in the deck uses it", p.Name)
	}
	f.targets, f.guess = append(f.targets, target), append(f.guess, p.placeOf(f.outline.valueOf(target)))
	return nil
}

// checkBuilds tells of a fault in the deck. If a model refuses only the deck's values of the fitted parameters, others take their place.
func (f *fitter) checkBuilds() error {
	_, fault := f.outline.build(nil)
	if fault == nil {
		return nil
	}
	for _, x := range leastsq.Spread(surveySize*mostSurveys, len(f.guess), f.spec.Seed) {
		f.outline.changes = slices.Concat(f.spec.Options.Changes, f.changesAt(x))
		if _, err := f.outline.build(nil); err == nil {
			return nil
		}
	}
	return fault
}

// deckToRun leaves out the script where signals are compared, since the data say what to simulate.
// A table of runs takes the place of the .step cards.
func (f *fitter) deckToRun() *netlist.Deck {
	deck := *f.outline.deck
	if slices.ContainsFunc(f.sets, func(d *dataset) bool { return d.settings != nil }) {
		deck = *deck.ForSweep()
	}
	if deck.Script != nil && slices.ContainsFunc(f.sets, func(d *dataset) bool { return d.analysis.Kind != "" }) {
		if slices.ContainsFunc(deck.Script, changesCircuit) {
			f.warn(errors.New("the script is not run, so what it alters has no effect on the fit"))
		}
		deck.Script = nil
	}
	return &deck
}

func changesCircuit(line netlist.Line) bool {
	command := strings.ToLower(strings.TrimSpace(line.Text))
	return strings.HasPrefix(command, "alter") || strings.HasPrefix(command, "option")
}

func (f *fitter) changesAt(x []float64) []netlist.Change {
	changes := slices.Clone(f.targets)
	for k, p := range f.spec.Parameters {
		changes[k].Values = []float64{p.valueAt(x[k])}
	}
	return changes
}

func (f *fitter) warn(warning error) {
	if f.spec.Options.Warn != nil && !f.warned[warning.Error()] {
		f.spec.Options.Warn(warning)
	}
	f.warned[warning.Error()] = true
}

func (f *fitter) interrupted() error {
	if f.best == nil {
		return errors.New("the fit was interrupted")
	}
	var values []string
	for k, p := range f.spec.Parameters {
		values = append(values, p.Name+"="+spiceNumber(p.valueAt(f.best[k]), cardDigits))
	}
	return fmt.Errorf("the fit was interrupted; the best values so far were %s", strings.Join(values, " "))
}
