package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const (
	fileSide, border   = 28, 2
	imageSide          = (fileSide - 2*border) / 2
	darkest, brightest = 0.05, 0.9 // intensities
	neuronsPerClass    = 2
	imageSeconds       = 4000
)

// imageTask takes the images of some classes, and numbers those in their order.
func imageTask(set *mnist.Set, classes []int) (task, error) {
	t := task{classes: len(classes), neurons: neuronsPerClass * len(classes)}
	_, pixels := set.Images.Dims()
	if pixels != fileSide*fileSide {
		return t, fmt.Errorf("the images have %d pixels, but must be %d x %[2]d", pixels, fileSide)
	}
	for k, label := range set.Labels {
		class := slices.Index(classes, int(label))
		if class >= 0 {
			t.patterns, t.labels = append(t.patterns, shrink(set.Images.RawRowView(k))), append(t.labels, class)
		}
	}
	for class, label := range classes {
		if !slices.Contains(t.labels, class) {
			return t, fmt.Errorf("no training image has the label %d", label)
		}
	}
	return t, nil
}

// shrink drops an image's border, and turns the mean of each 2 x 2 pixels into an intensity.
func shrink(pixels []float64) []float64 {
	pattern := make([]float64, imageSide*imageSide)
	for i := range pattern {
		at := (border+i/imageSide*2)*fileSide + border + i%imageSide*2
		mean := (pixels[at] + pixels[at+1] + pixels[at+fileSide] + pixels[at+fileSide+1]) / 4
		pattern[i] = darkest + (brightest-darkest)*mean
	}
	return pattern
}

func images(ctx context.Context, s settings, random *lab.Random) (report lab.Report, err error) {
	set, err := mnist.Load(s.data, "train")
	if err != nil {
		return report, err
	}
	t, err := imageTask(set, s.classes)
	if err != nil {
		return report, fmt.Errorf("%s: %w", s.data, err)
	}
	o, err := learn(ctx, t, s, random)
	if err != nil {
		return report, err
	}
	report.Figures = slices.Concat(imageFigures(t, o, s.classes), s.workFigures("", o))
	report.Picture = imagePicture(o.final())
	return report, nil
}

// imageFigures gives each neuron the class for which it has lately fired most.
// None is required: Haas' one result holds for MNIST alone, and the files may be others.
func imageFigures(t task, o *outcome, labels []int) lab.Figures {
	figures := lab.Figures{lab.Beside("images", float64(len(t.patterns)), "17896 in MNIST")}
	neurons, agreeing := make([]float64, t.classes), 0.0
	for k := range t.neurons {
		answers := o.answers.RawRowView(k)
		class := floats.MaxIdx(answers)
		if answers[class] == 0 {
			continue
		}
		neurons[class], agreeing = neurons[class]+1, agreeing+answers[class]
		prefix := fmt.Sprintf("neuron %d, class %d: ", k+1, labels[class])
		figures = append(figures,
			lab.Beside(prefix+"share of its late spikes", answers[class]/floats.Sum(answers), ""),
			lab.Beside(prefix+"correlation with the mean image", stat.Correlation(o.final().RawRowView(k), t.meanPattern(class), nil), ""))
	}
	for class, count := range neurons {
		figures = append(figures, lab.Beside(fmt.Sprint("neurons of class ", labels[class]), count, "2 for MNIST's 0, 3 and 4"))
	}
	return append(figures, lab.Beside("share of late spikes in their neuron's class", agreeing/mat.Sum(o.answers), "not published"))
}

func (t task) meanPattern(class int) []float64 {
	sum, count := make([]float64, len(t.patterns[0])), 0.0
	for k, pattern := range t.patterns {
		if t.labels[k] == class {
			floats.Add(sum, pattern)
			count++
		}
	}
	floats.Scale(1/count, sum)
	return sum
}

// imagePicture shows each neuron's weights as an image, in two rows with grey lines between.
func imagePicture(weights *mat.Dense) chart.Picture {
	const pitch = imageSide + 1
	neurons, _ := weights.Dims()
	across := neurons / neuronsPerClass
	h := &chart.HeatMap{
		Title: "The weights of each neuron, as an image", Scale: chart.Axis{Label: "weight"},
		Rows: neuronsPerClass*pitch - 1, Columns: across*pitch - 1, RowLabel: "pixels", ColumnLabel: "pixels",
	}
	h.Values = slices.Repeat([]float64{math.NaN()}, h.Rows*h.Columns)
	for k := range neurons {
		for i, w := range weights.RawRowView(k) {
			h.Values[(k/across*pitch+i/imageSide)*h.Columns+k%across*pitch+i%imageSide] = w
		}
	}
	return h
}
