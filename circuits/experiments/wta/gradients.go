package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const (
	gradientSide    = 4
	gradientSeconds = 2000
	levelTolerance  = 0.08
)

// intensities are those of the first gradient's columns. The second is its mirror image.
func intensities() []float64 { return []float64{0.1, 0.35, 0.65, 0.9} }

// publishedLevels are the weights that Haas' network learns for the intensities.
func publishedLevels() []float64 { return []float64{0.18, 0.43, 0.80, 0.91} }

func gradientTask() task {
	rising := slices.Repeat(intensities(), gradientSide)
	falling := slices.Clone(rising)
	slices.Reverse(falling)
	return task{patterns: [][]float64{rising, falling}, labels: []int{0, 1}, classes: 2, neurons: 2}
}

// columnMeans returns a neuron's mean weight in each column of the image.
func columnMeans(weights *mat.Dense, neuron int) []float64 {
	means := make([]float64, gradientSide)
	for i, w := range weights.RawRowView(neuron) {
		means[i%gradientSide] += w / gradientSide
	}
	return means
}

// levels returns those means: for the neuron nearer
// to the rising gradient from the left, and for the other from the right. So both rise
// only if the neurons mirror each other.
func levels(weights *mat.Dense, risingNeuron int) (both [2][]float64) {
	for side := range both {
		both[side] = columnMeans(weights, (risingNeuron+side)%2)
	}
	slices.Reverse(both[1])
	return both
}

func risingNeuron(weights *mat.Dense) int {
	both := levels(weights, 0)
	if both[0][gradientSide-1]+both[1][gradientSide-1] < both[0][0]+both[1][0] {
		return 1
	}
	return 0
}

// gradients runs the network s.runs times on one stream of random numbers.
func gradients(ctx context.Context, s settings, random *lab.Random) (report lab.Report, err error) {
	learned := 0
	for run := 1; run <= s.runs; run++ {
		o, err := learn(ctx, gradientTask(), s, random)
		if err != nil {
			return report, err
		}
		worst, prefix := 0.0, fmt.Sprintf("run %d: ", run)
		for side, found := range levels(o.final(), risingNeuron(o.final())) {
			for c, want := range publishedLevels() {
				name := fmt.Sprintf("%s%s gradient, weight for intensity %g", prefix, [...]string{"rising", "falling"}[side], intensities()[c])
				report.Figures = append(report.Figures, lab.Beside(name, found[c], fmt.Sprint(want)))
			}
			worst = max(worst, floats.Distance(found, publishedLevels(), math.Inf(1)))
		}
		report.Figures = append(report.Figures, lab.Beside(prefix+"largest difference", worst, fmt.Sprint("at most ", levelTolerance)))
		report.Figures = append(report.Figures, s.workFigures(prefix, o)...)
		if worst <= levelTolerance {
			learned++
		}
		if run == 1 {
			report.Picture = gradientPicture(o)
		}
	}
	report.Figures = append(report.Figures, lab.Between("runs within that", float64(learned), math.Ceil(float64(2*s.runs)/3), math.Inf(1)))
	return report, nil
}

func gradientPicture(o *outcome) chart.Picture {
	picture := &chart.Panels{Title: "Two neurons learn mirrored gradients: the mean weight of each column of pixels", X: chart.Axis{Label: "time (s)"}}
	rising, end := risingNeuron(o.final()), o.times[len(o.times)-1]
	published := chart.Series{Name: "published", Backdrop: true}
	for _, level := range publishedLevels() {
		published.X, published.Y = append(published.X, 0, end, end), append(published.Y, level, level, math.NaN())
	}
	for side, name := range [...]string{"one neuron", "the other"} {
		axis := chart.Axis{Label: "weight, " + name, Min: 0, Max: 1}
		picture.Add(axis, published)
		for c := range gradientSide {
			curve := chart.Series{Name: fmt.Sprint("column ", c+1), X: o.times}
			for _, weights := range o.weights {
				curve.Y = append(curve.Y, columnMeans(weights, (rising+side)%2)[c])
			}
			picture.Add(axis, curve)
		}
	}
	return picture
}
