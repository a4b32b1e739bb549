package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
)

func settingsOf(t testing.TB, args string) (s settings) {
	flags := pflag.NewFlagSet("wta", pflag.ContinueOnError)
	flags.IntVar(&s.seed, "seed", 1, "")
	s.declare(flags)
	if err := flags.Parse(strings.Fields(args)); err != nil {
		t.Fatal(err)
	}
	return s
}

func learned(t testing.TB, what task, args string) *outcome {
	random, err := lab.NewRandom(1)
	if err != nil {
		t.Fatal(err)
	}
	o, err := learn(t.Context(), what, settingsOf(t, args), random)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// A lone neuron answers every pattern, so a synapse has a PRE at each POST with the chance
// that its intensity gives. Haas' levels for those chances do not depend on the rest of the network.
func TestLoneNeuronLearnsThePublishedLevels(t *testing.T) {
	o := learned(t, task{patterns: [][]float64{intensities()}, labels: []int{0}, classes: 1, neurons: 1}, "--seconds 200")
	late, mean := o.weights[records*3/4:], make([]float64, gradientSide)
	for _, w := range late {
		floats.AddScaled(mean, 1/float64(len(late)), w.RawRowView(0))
	}
	if floats.Distance(mean, publishedLevels(), math.Inf(1)) > levelTolerance {
		t.Errorf("the weights are %.3f, want %v", mean, publishedLevels())
	}
}

func TestToleranceLeavesTheResult(t *testing.T) {
	fine := learned(t, gradientTask(), "--seconds 5 --reltol 1e-6")
	want := fine.final().RawMatrix().Data
	moved := floats.Distance(want, fine.weights[0].RawMatrix().Data, math.Inf(1))
	got := learned(t, gradientTask(), "--seconds 5").final().RawMatrix().Data
	differs := floats.Distance(got, want, math.Inf(1))
	if !(differs < 0.001*moved) {
		t.Errorf("the weights differ by %g, having moved by %g", differs, moved)
	}
}

func TestChooseFollowsTheSoftmax(t *testing.T) {
	u := []float64{1000, 1000 + math.Log(3), 1000 + math.Log(4)} // chances of 1/8, 3/8 and 1/2
	for draw, want := range map[float64]int{0.01: 0, 0.124: 0, 0.126: 1, 0.499: 1, 0.501: 2, 0.999: 2} {
		got := choose(u, draw)
		if got != want {
			t.Errorf("the draw %g chooses %d, want %d", draw, got, want)
		}
	}
}

func TestOnlyMirroredNeuronsMatch(t *testing.T) {
	rising := slices.Repeat(publishedLevels(), gradientSide)
	falling := slices.Clone(rising)
	slices.Reverse(falling)
	for k, rows := range [][2][]float64{{rising, falling}, {falling, rising}, {rising, rising}, {falling, falling}} {
		w := mat.NewDense(2, len(rising), slices.Concat(rows[:]...))
		both := levels(w, risingNeuron(w))
		matches := floats.EqualApprox(both[0], publishedLevels(), 1e-9) && floats.EqualApprox(both[1], publishedLevels(), 1e-9)
		if matches != (k < 2) {
			t.Errorf("case %d has the levels %v", k, both)
		}
	}
}

func TestImages(t *testing.T) {
	set := &mnist.Set{Images: mat.NewDense(3, 28*28, nil), Labels: []float64{3, 7, 0}}
	set.Images.Set(0, 1*28+2, 1)   // in the border
	set.Images.Set(0, 3*28+4, 1)   // a quarter of the second input
	set.Images.Set(2, 25*28+25, 1) // and of the last
	got, err := imageTask(set, []int{0, 3})
	if err != nil || !slices.Equal(got.labels, []int{1, 0}) || got.neurons != 4 {
		t.Fatal(got.labels, got.neurons, err)
	}
	for k, lit := range []int{1, 143} {
		want := slices.Repeat([]float64{0.05}, 144)
		want[lit] += 0.85 / 4
		if !floats.EqualApprox(got.patterns[k], want, 1e-12) {
			t.Errorf("pattern %d is %v", k, got.patterns[k])
		}
	}
	// Nearly every POST comes without a PRE, and so depresses.
	o := learned(t, got, "--seconds 0.5")
	before, after := mat.Sum(o.weights[0]), mat.Sum(o.final())
	if after >= before {
		t.Errorf("the sum of the weights goes from %g to %g", before, after)
	}
	if _, err := imageTask(set, []int{0, 4}); err == nil {
		t.Error("a class without images is accepted")
	}
	if _, err := imageTask(&mnist.Set{Images: mat.NewDense(1, 9, nil), Labels: []float64{0}}, []int{0}); err == nil {
		t.Error("an image of 3 x 3 is accepted")
	}
}

func TestRefusesBadSettings(t *testing.T) {
	for args, want := range map[string]string{
		"--seconds -1": "--seconds", "--seconds NaN": "--seconds", "--runs 0": "--runs",
		"--reltol 0": "--reltol", "--seed 0": "seed", "--classes 1,1": "--classes", "--runs 2 --data x": "--runs",
		"--data nowhere": "nowhere", "--neurons brain": "--neurons",
	} {
		if _, err := settingsOf(t, args).run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", args, err)
		}
	}
}

func BenchmarkGradients100Seconds(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(float64(learned(b, gradientTask(), "--seconds 100").work.OwnSteps), "steps")
	}
}

func BenchmarkImages10Seconds(b *testing.B) {
	ramp := floats.Span(make([]float64, imageSide*imageSide), darkest, brightest)
	for b.Loop() {
		b.ReportMetric(float64(learned(b, task{patterns: [][]float64{ramp}, labels: []int{0}, classes: 1, neurons: 6}, "--seconds 10").work.OwnSteps), "steps")
	}
}
