// Reservoir trains memristive echo state networks to continue the Mackey-Glass
// series, after X. Yang, PhD thesis, University of Kent, 2014, section 4.3.
package main

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const (
	trainingSamples = 2000
	testSamples     = 2000
	washout         = 100 // states that are left out of the fit
	earlySteps      = 100 // of a free run, before chaos has magnified its error
	pictureSteps    = 600 // of a free run that are drawn
	largestFullSide = 40  // whose 5 million memristors take gigabytes
)

type settings struct {
	side, trials, steps, clocked, seed int
	checked                            int
	full                               bool
}

// The mean squared errors of Yang's Table 8, each the mean of ten reservoirs.
const publishedGrid, publishedFull = 0.0220, 0.0181

func main() {
	var s settings
	lab.Experiment{
		Name: "reservoir", Summary: "Memristive echo state networks continue the Mackey-Glass series (Yang, 2014).",
		Seed: &s.seed,
		Flags: func(flags *pflag.FlagSet) {
			flags.IntVar(&s.side, "side", 32, "`nodes` along a side of the grid")
			flags.IntVar(&s.trials, "trials", 10, "`number` of random reservoirs")
			flags.IntVar(&s.steps, "steps", testSamples, "`number` of free-running steps")
			flags.IntVar(&s.clocked, "clocked", earlySteps, "`steps` of the first reservoir to repeat with clocked sample-and-holds")
			flags.BoolVar(&s.full, "full", false, "link every node to every other, and train and run these reservoirs on their equations")
			flags.IntVar(&s.checked, "check", earlySteps, "with --full, `steps` of the first reservoir to repeat in its circuit")
		},
		Run: func(ctx context.Context) (lab.Report, error) { return s.run(ctx) },
	}.Main()
}

func (s settings) check() error {
	switch {
	case s.side < 1 || s.side > 100:
		return fmt.Errorf("--side is %d, but must be from 1 to 100", s.side)
	case s.full && s.side > largestFullSide:
		return fmt.Errorf("--side is %d, but with --full must be at most %d", s.side, largestFullSide)
	case s.trials < 1:
		return fmt.Errorf("--trials is %d, but must be at least 1", s.trials)
	case s.steps < earlySteps || s.steps > 1e6:
		return fmt.Errorf("--steps is %d, but must be from %d to a million", s.steps, earlySteps)
	case s.clocked < 0 || s.clocked > s.steps:
		return fmt.Errorf("--clocked is %d, but must be from 0 to the %d of --steps", s.clocked, s.steps)
	case s.checked < 0 || s.checked > s.steps:
		return fmt.Errorf("--check is %d, but must be from 0 to the %d of --steps", s.checked, s.steps)
	}
	return nil
}

func (s settings) run(ctx context.Context) (lab.Report, error) {
	if err := s.check(); err != nil {
		return lab.Report{}, err
	}
	random, err := lab.NewRandom(s.seed)
	if err != nil {
		return lab.Report{}, err
	}
	series := mackeyGlass(trainingSamples + s.steps)
	networks, runs := make([]*network, s.trials), make([][]float64, s.trials)
	for k := range networks {
		networks[k] = newNetwork(s.side, s.full, random)
	}
	var repeated []float64
	if err := lab.Each(s.trials, func(k int) error {
		n, start := networks[k], networks[k].startStepped
		if s.full {
			start = n.startEquations
		}
		end, err := n.train(ctx, start, series[:trainingSamples+1])
		if err != nil {
			return err
		}
		if runs[k], err = runFree(ctx, start, end, s.steps); err == nil && k == 0 {
			repeated, err = s.repeat(ctx, n, end)
		}
		return err
	}); err != nil {
		return lab.Report{}, err
	}
	truth := series[trainingSamples:]
	return lab.Report{Figures: s.figures(truth, runs, repeated), Picture: picture(truth, runs)}, nil
}

// repeat runs the start of a free run again in more detail: a grid with clocked holds, and a full reservoir in its circuit.
func (s settings) repeat(ctx context.Context, n *network, registers []float64) ([]float64, error) {
	switch {
	case s.full && s.checked > 0:
		return runFree(ctx, n.startStepped, registers, s.checked)
	case !s.full && s.clocked > 0:
		return n.runClocked(ctx, registers, s.clocked)
	}
	return nil, nil
}

// train fits the readout to give each sample from those before, and returns the registers' last values.
func (n *network) train(ctx context.Context, start starter, series []float64) (end []float64, err error) {
	count := len(series) - 1
	rows, err := n.listen(ctx, start, series[:count])
	if err != nil {
		return nil, err
	}
	kept := rows.Slice(washout, count, 0, rows.RawMatrix().Cols).(*mat.Dense)
	return rows.RawRowView(count - 1)[1:], n.fit(kept, series[washout+1:])
}

// meanSquare returns the mean squared error of outputs, which may end before the truth does.
func meanSquare(outputs, truth []float64) float64 {
	distance := floats.Distance(outputs, truth[:len(outputs)], 2)
	return distance * distance / float64(len(outputs))
}

func (s settings) figures(truth []float64, runs [][]float64, repeated []float64) lab.Figures {
	var whole, early []float64
	for _, outputs := range runs {
		whole, early = append(whole, meanSquare(outputs, truth)), append(early, meanSquare(outputs[:earlySteps], truth))
	}
	published, least, greatest := publishedGrid, "published: 0.0111", "published: 0.0361"
	if s.full {
		published, least, greatest = publishedFull, "", ""
	}
	mean := lab.Between(fmt.Sprintf("mean MSE (published: %g)", published), stat.Mean(whole, nil), 0.01, 0.04)
	if len(truth) != testSamples { // the error is mostly drift, which grows with the run
		mean = lab.Beside("mean MSE", stat.Mean(whole, nil), fmt.Sprint("published for 2000 steps: ", published))
	}
	table := lab.Figures{
		mean,
		lab.Beside("least MSE", floats.Min(whole), least),
		lab.Beside("greatest MSE", floats.Max(whole), greatest),
		lab.Between("mean MSE of the first 100 steps", stat.Mean(early, nil), math.Inf(-1), 1e-4),
	}
	if repeated == nil {
		return table
	}
	how, against := "clocked", "ideal holds"
	if s.full {
		how, against = "in the circuit", "the equations"
	}
	prefix := fmt.Sprintf("first reservoir, %d steps %s: ", len(repeated), how)
	return append(table,
		lab.Beside(prefix+"MSE", meanSquare(repeated, truth), ""),
		lab.Beside(prefix+"largest difference, V", floats.Distance(repeated, runs[0][:len(repeated)], math.Inf(1)), "from "+against))
}

func picture(truth []float64, runs [][]float64) chart.Picture {
	steps := floats.Span(make([]float64, len(truth)), 1, float64(len(truth)))
	errors := make([]float64, len(truth))
	for k := range errors {
		for _, outputs := range runs {
			errors[k] += math.Pow(outputs[k]-truth[k], 2) / float64(len(runs))
		}
	}
	shown := min(pictureSteps, len(truth))
	return &chart.Row{Title: "An echo state network continues the Mackey-Glass series", Pictures: []chart.Picture{
		&chart.Lines{X: chart.Axis{Label: "step"}, Y: chart.Axis{Label: "output", Unit: "V"}, Series: []chart.Series{
			{Name: "series", X: steps[:shown], Y: truth[:shown], Backdrop: true}, {Name: "first reservoir", X: steps[:shown], Y: runs[0][:shown]}}},
		&chart.Lines{X: chart.Axis{Label: "step"}, Y: chart.Axis{Label: fmt.Sprint("squared error, mean of ", len(runs)), Log: true},
			Series: []chart.Series{{X: steps, Y: errors}}},
	}}
}
