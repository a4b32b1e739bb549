package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// setup is one of the thesis' two tables of training with exponential devices.
type setup struct {
	name           string
	hidden, epochs int
	scale          weightScale
	rate           float64 // Ω², of R
}

func table8() setup  { return setup{"one neuron", 0, 10000, weightScale{80000, 5500}, 500} }
func table10() setup { return setup{"4 hidden", 4, 15000, weightScale{320000, 5100}, 1000} }

// The resistances start uniform between these, Ω.
const lowestStart, highestStart = 4800, 5000

// lesson is one function that one network is to learn.
type lesson struct {
	setup
	encoding encoding
	task     task
	model    network
	starts   []float64 // R of each weight
}

// learned is the outcome of a lesson.
type learned struct {
	losses     []float64   // of the exact solution, before each epoch
	spikes     [][]float64 // of the circuit at the end, for each pattern
	difference float64     // the largest between those and the exact solution's
}

func newLesson(s setup, e encoding, t task, random *lab.Random) lesson {
	l := lesson{setup: s, encoding: e, task: t}
	inputs, excitatory := e.inputs()
	l.model = oneNeuron(excitatory, startBias, make([]float64, inputs)...)
	if s.hidden > 0 {
		l.model = shape{inputs: inputs, excitatory: excitatory, hidden: s.hidden, outputs: 1, hiddenTheta: 1, outputTheta: 1}.empty()
	}
	for _, layer := range l.model {
		for range layer.weights() {
			l.starts = append(l.starts, lowestStart+(highestStart-lowestStart)*random.Uniform())
		}
	}
	return l
}

// isPublishedLearned tells whether the thesis' network ends without a wrong output.
func (l lesson) isPublishedLearned() bool {
	return l.hidden > 0 || l.task == and || l.task == or || l.task == nand && l.encoding == timeInverted
}

// run takes the gradient from the devices' measured resistances. The writes and the final test run in the circuit.
func (l lesson) run(ctx context.Context) (result learned, err error) {
	m, err := startMemristive(ctx, l.model, l.scale, l.starts)
	if err != nil {
		return result, err
	}
	defer m.Close()
	patterns := l.encoding.patterns()
	for range l.epochs {
		result.losses = append(result.losses, l.task.differentiate(l.model, patterns))
		if err := m.descend(ctx, l.rate); err != nil {
			return result, err
		}
	}
	result.spikes, err = m.test(ctx, patterns)
	for p, spikes := range result.spikes {
		result.difference = max(result.difference, math.Abs(spikes[0]-l.model.forward(patterns[p])[0]))
	}
	return result, err
}

func (l lesson) figures(result learned) lab.Figures {
	prefix := fmt.Sprintf("%s, %v, %v: ", l.name, l.encoding, l.task)
	loss, wrong := l.task.score(result.spikes)
	outputs := lab.Near(prefix+"wrong outputs", float64(wrong), 0, 0)
	if !l.isPublishedLearned() {
		outputs = lab.Between(prefix+"wrong outputs", float64(wrong), 1, math.Inf(1))
	}
	return lab.Figures{outputs, lab.Beside(prefix+"loss", loss, "")}
}

// exponentialReport repeats Tables 8 and 10, from one random start for each encoding and function.
func exponentialReport(ctx context.Context, random *lab.Random) (report lab.Report, err error) {
	var lessons []lesson
	for _, s := range []setup{table8(), table10()} {
		for e := range encodings {
			for t := range tasks {
				lessons = append(lessons, newLesson(s, e, t, random))
			}
		}
	}
	results := make([]learned, len(lessons))
	if err := lab.Each(len(lessons), func(k int) (err error) {
		results[k], err = lessons[k].run(ctx)
		return err
	}); err != nil {
		return report, err
	}
	picture := &chart.Panels{Title: "Exponential ReRAM learns logic functions of time-inverted inputs", X: chart.Axis{Label: "epoch"}}
	worst := 0.0
	for k, l := range lessons {
		report.Figures = append(report.Figures, l.figures(results[k])...)
		worst = max(worst, results[k].difference)
		if l.encoding == timeInverted {
			addCurve(picture, chart.Axis{Label: "loss, " + l.name, Log: true, Min: 1e-4, Max: 10}, l.task.String(), results[k].losses)
		}
	}
	report.Figures = append(report.Figures, lab.Between("circuit against exact spike times", worst, math.Inf(-1), spikeTolerance))
	report.Picture = picture
	return report, nil
}
