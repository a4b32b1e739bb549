package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	// starts counts the descents of the searches, and agreeing those of the last that ended as low as its best.
	starts, agreeing int
	best             []float64 // the place so far, or nil
}

// Run fits a deck. An error that the deck, the data or the Spec causes holds a *netlist.Error.
func Run(ctx context.Context, deck *netlist.Deck, spec Spec) (*Result, error) {
	f := &fitter{spec: spec, warned: map[string]bool{}}
	if err := f.prepare(ctx, deck); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	curves, err := f.survey()
	if err != nil {
		return nil, err
	}
	var result *Result
	if spec.Goals != nil {
		result, err = f.meetGoals(curves)
	} else {
		result, err = f.fitData(curves)
	}
	if ctx.Err() != nil {
		return nil, f.interrupted()
	}
	return result, err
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

// searchFloor is the relative residual at which a descent of the search stops, since the deck's tolerances hide the rest.
const searchFloor = 3e-4

// search returns the ends of the descents, the lowest first.
func (f *fitter) search(o *objective, guess []float64, isConvincing func(leastsq.Point) bool, enough float64) []leastsq.Point {
	s := leastsq.Search{Problem: o.problem(), Guess: guess, Starts: f.spec.Starts, Seed: f.spec.Seed, Convincing: isConvincing, Enough: enough}
	s.Progress = func(part float64) {
		if f.spec.Options.Progress != nil {
			f.spec.Options.Progress("fit", part)
		}
	}
	ends := s.Run()
	f.starts += len(ends)
	f.agreeing = len(slices.DeleteFunc(slices.Clone(ends), func(end leastsq.Point) bool { return !s.Agree(ends[0], end) }))
	if !ends[0].Failed() {
		f.best = ends[0].X
	}
	return ends
}

func (f *fitter) searchData(o *objective, guess []float64) []leastsq.Point {
	return f.search(o, guess, o.isConvincing, math.Pow(searchFloor*o.size(), 2))
}

var errNoMinimum = errors.New("the search found no values that can be simulated")

func (f *fitter) fitData(curves [][][]float64) (*Result, error) {
	if err := cmp.Or(f.adapt(curves), f.checkEnoughData()); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	o := f.newObjective(thinned(f.sets), deckAccuracy)
	ends := f.searchData(o, f.guess)
	if ends[0].Failed() {
		return nil, errNoMinimum
	}
	a := fineAccuracy
	if math.Sqrt(ends[0].Cost) < quietData*o.size() {
		a = finestAccuracy
	}
	// Residuals that are noise say how far each row is to be trusted. A misfit does not, and keeps the scale that the user chose.
	isNoise := o.isNoise(ends[0], func(int) float64 { return mostlyNoise })
	if isNoise {
		o = o.weightedByNoise(ends[0].X)
		refined := polish(o, ends[0].X)
		if !refined.Failed() && !o.isConvincing(refined) { // the small values, which now count, are not yet matched
			ends = f.searchData(o, refined.X)
		}
	}
	o, minima := f.refine(f.finalists(ends), a, isNoise)
	if minima[0].Failed() {
		return nil, errNoMinimum
	}
	return f.assess(o, minima)
}

func (f *fitter) checkEnoughData() error {
	values := 0
	for _, d := range f.sets {
		for _, t := range d.traces {
			values += len(t.data)
			if floats.Norm(t.data, 1) == 0 {
				return fmt.Errorf("%s: %s is zero in every row", d.path, t.column)
			}
		}
	}
	if len(f.sets) > 0 && values <= len(f.targets) {
		return fmt.Errorf("the data have %d values, which is too few for %d parameters; to aim at a few results, use --goal", values, len(f.targets))
	}
	return nil
}

const (
	mostFinalists = 4
	// finalistRise, over the number of residuals, is the relative cost by which an end may miss the best and still be a rival.
	finalistRise = 30
	// samePlace is the distance within which two ends are one.
	samePlace = 0.01
	// A descent is polished until it can gain less than polishRise, where 1 is a standard deviation.
	polishRise, polishIterations = 0.003, 30
)

// finalists returns the best end, and those elsewhere that are about as good: first those nearest the deck's values.
func (f *fitter) finalists(ends []leastsq.Point) (places [][]float64) {
	highest := ends[0].Cost * (1 + finalistRise/float64(len(ends[0].Residuals)))
	rivals := slices.DeleteFunc(slices.Clone(ends[1:]), func(end leastsq.Point) bool { return end.Cost > highest })
	slices.SortStableFunc(rivals, f.byDistance)
	for _, end := range slices.Insert(rivals, 0, ends[0]) {
		isNear := func(x []float64) bool { return floats.Distance(x, end.X, math.Inf(1)) < samePlace }
		if len(places) < mostFinalists && !slices.ContainsFunc(places, isNear) {
			places = append(places, end.X)
		}
	}
	return places
}

func (f *fitter) byDistance(a, b leastsq.Point) int {
	return cmp.Compare(floats.Distance(a.X, f.guess, 2), floats.Distance(b.X, f.guess, 2))
}

func polish(o *objective, x []float64) leastsq.Point {
	p := o.problem()
	from := p.At(x)
	return p.Descend(from, leastsq.Effort{Iterations: polishIterations, Gain: polishRise / float64(max(len(from.Residuals), 1)), Central: true})
}

// refine polishes the finalists on all rows and with tight tolerances. The one to report comes first:
// the lowest or, of those that the data cannot tell from it, the nearest to the deck's values.
func (f *fitter) refine(finalists [][]float64, a accuracy, isNoise bool) (*objective, []leastsq.Point) {
	const sameRise = 0.1 // where 1 is a standard deviation
	o := f.newObjective(f.sets, a)
	if o.residuals(finalists[0]) == nil {
		o = o.with(deckAccuracy)
	}
	if isNoise {
		finalists[0] = polish(o.weightedByNoise(finalists[0]), finalists[0]).X
		o = o.weightedByNoise(finalists[0])
	}
	minima := leastsq.Map(len(finalists), func(k int) leastsq.Point { return polish(o, finalists[k]) })
	lowest := slices.MinFunc(minima, leastsq.ByCost)
	level := lowest.Cost * (1 + sameRise/float64(len(lowest.Residuals)))
	slices.SortStableFunc(minima, func(a, b leastsq.Point) int {
		return cmp.Or(cmp.Compare(max(a.Cost, level), max(b.Cost, level)), f.byDistance(a, b))
	})
	f.best = minima[0].X
	return o, minima
}
