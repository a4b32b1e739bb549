package cnn_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/circuits/cnn"
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// randomWeights are between the levels, and of both signs.
func randomWeights(random *rand.Rand, size int, largest float64) [][]float64 {
	weights := make([][]float64, size)
	for r := range weights {
		for range size {
			weights[r] = append(weights[r], math.Copysign(largest*(0.1+0.9*random.Float64()), random.NormFloat64()))
		}
	}
	return weights
}

// integrate solves the cell equation with the template's ideal weights, by the midpoint rule.
func integrate(u *cnn.Image, t cnn.Template, boundary cnn.Boundary, time float64) *cnn.Image {
	const steps = 2000
	seen := func(pix []float64, r, c int) float64 {
		switch {
		case boundary == cnn.Periodic:
			r, c = (r+10*u.Height)%u.Height, (c+10*u.Width)%u.Width
		case boundary == cnn.ZeroFlux:
			r, c = max(0, min(r, u.Height-1)), max(0, min(c, u.Width-1))
		case min(r, c) < 0 || r >= u.Height || c >= u.Width:
			return map[cnn.Boundary]float64{cnn.White: -1, cnn.Black: 1}[boundary]
		}
		return max(-1, min(pix[r*u.Width+c], 1))
	}
	weigh := func(weights [][]float64, pix []float64, k int) (sum float64) {
		for r, row := range weights {
			for c, w := range row {
				sum += w * seen(pix, k/u.Width+r-len(row)/2, k%u.Width+c-len(row)/2)
			}
		}
		return sum
	}
	step := func(from, at []float64, h float64) []float64 {
		to := slices.Clone(from)
		for k := range to {
			to[k] += h * (t.I - at[k] + weigh(t.A, at, k) + weigh(t.B, u.Pix, k))
		}
		return to
	}
	x := u.Pix
	if t.X0 != nil {
		x = slices.Repeat([]float64{*t.X0}, len(x))
	}
	for range steps {
		x = step(x, step(x, x, time/steps/2), time/steps)
	}
	return &cnn.Image{Width: u.Width, Height: u.Height, Pix: x}
}

// The templates are lopsided, the image oblong, and B needs a summer's gain and reaches past the image.
func TestOwnTemplatesFollowTheCellEquation(t *testing.T) {
	for k, name := range []string{"white", "black", "zero", "zero-flux", "periodic"} {
		t.Run(name, func(t *testing.T) {
			boundary, err := cnn.ParseBoundary(name)
			if err != nil {
				t.Fatal(err)
			}
			random := rand.New(rand.NewPCG(1, uint64(k)))
			input := randomImage(random, 3, 2)
			first := cnn.Template{A: randomWeights(random, 3, 0.6), B: randomWeights(random, 1, 1), I: 0.3}
			second := cnn.Template{A: randomWeights(random, 1, 3), B: randomWeights(random, 5, 0.3), I: -0.2, X0: new(0.4)}
			second.B[0][1] = -2.5
			atBothLevels(t, func(t *testing.T, full bool) {
				results := run(t, input, cnn.Options{Full: full, Boundary: boundary, Time: 2}, first, second)
				expectImage(t, results[0].State, integrate(input, first, boundary, 2), 0.005)
				expectImage(t, results[1].State, integrate(results[0].Output, second, boundary, 2), 0.005)
			})
		})
	}
}

func TestWeightsAreNotRounded(t *testing.T) {
	for _, c := range []struct {
		asked, programmed, conductance float64
		between                        bool
	}{
		{0.7, 0.7, 0.7, true}, {-1.9999, -1.9999, 1.9999, true}, {0.0011, 0.0011, 0.0011, true},
		{1.5, 1.5, 1.5, false}, {-8, -8, 2, false}, {-1e-9, -0.001, 0.001, false},
	} {
		w := run(t, paint(1, 1, inSquare), cnn.Options{}, cnn.Template{B: [][]float64{{c.asked}}})[0].Weights[0]
		tolerance := 1e-3
		if c.between {
			tolerance = 1e-6
		}
		expectNear(t, fmt.Sprint("the weight for ", c.asked), w.Programmed, c.programmed, tolerance)
		expectNear(t, fmt.Sprint("the conductance for ", c.asked), w.Conductance, c.conductance, tolerance)
		if w.Asked != c.asked || w.Between != c.between {
			t.Errorf("%+v, want %+v", w, c)
		}
	}
}

func TestLargeRadius(t *testing.T) {
	const size = 21
	mean := slices.Repeat([][]float64{slices.Repeat([]float64{0.002}, size)}, size)
	result := run(t, paint(1, 1, inSquare), cnn.Options{}, cnn.Template{A: mean, B: mean})[0]
	expectNear(t, "x", result.State.At(0, 0), -2*0.002*size*size, 0.001)
}

func TestSimpleTemplates(t *testing.T) {
	square, grey := paint(8, 8, inSquare), randomImage(rand.New(rand.NewPCG(2, 2)), 8, 8)
	negative := &cnn.Image{Width: 8, Height: 8}
	for _, u := range grey.Pix {
		negative.Pix = append(negative.Pix, -u)
	}
	for name, c := range map[string]struct{ input, want *cnn.Image }{
		"Threshold": {grey, paint(8, 8, func(r, c int) bool { return grey.At(r, c) > 0 })},
		"invert":    {grey, negative},
		"dilate":    {square, paint(8, 8, func(r, c int) bool { return 1 <= min(r, c) && max(r, c) <= 6 })},
		"erode":     {square, paint(8, 8, func(r, c int) bool { return 3 <= min(r, c) && max(r, c) <= 4 })},
	} {
		t.Run(name, func(t *testing.T) {
			expectImage(t, run(t, c.input, cnn.Options{}, named(t, name)...)[0].Output, c.want, 0.001)
		})
	}
}

func TestFramesShowTheSettling(t *testing.T) {
	white := paint(1, 1, inSquare)
	atBothLevels(t, func(t *testing.T, full bool) {
		result := run(t, white, cnn.Options{Full: full, Time: 3, Frames: 4}, named(t, "invert")...)[0]
		if len(result.Frames) != 4 {
			t.Fatalf("%d frames", len(result.Frames))
		}
		for k, frame := range result.Frames { // x = 1 − 2·exp(−t/τ)
			expectNear(t, fmt.Sprint("frame ", k), float64(frame.Pix[0]), 255*math.Exp(-float64(k)), 1.5)
		}
		expectImage(t, result.State, run(t, white, cnn.Options{Full: full, Time: 3}, named(t, "invert")...)[0].State, 0)
	})
}

// A long run under a black input moves a live memristor by 1 V × 0.1 s, and the next template inherits that.
func TestReadingMovesLiveMemristors(t *testing.T) {
	black, copying := &cnn.Image{Width: 1, Height: 1, Pix: []float64{1}}, cnn.Template{B: [][]float64{{2}}}
	results := run(t, black, cnn.Options{Full: true, Time: 1e5}, copying, copying, copying, copying, copying)
	expectNear(t, "x halfway down the first step", results[4].State.At(0, 0), 1.75, 0.001)
}

func finalStates(t *testing.T, plots []*waveform.Plot, like *cnn.Image) *cnn.Image {
	t.Helper()
	m := &cnn.Image{Width: like.Width, Height: like.Height}
	for k := range like.Pix {
		x, err := plots[0].Signal(fmt.Sprintf("v(x%d_%d)", k/m.Width, k%m.Width))
		if err != nil {
			t.Fatal(err)
		}
		m.Pix = append(m.Pix, x[len(x)-1])
	}
	return m
}

func TestTheDeckGivesTheSameResult(t *testing.T) {
	atBothLevels(t, func(t *testing.T, full bool) {
		templates := named(t, "invert", "edge")
		templates[1].Name = "custom" // which may have a grey input, so that the deck must carry every shade
		result := run(t, randomImage(rand.New(rand.NewPCG(3, 3)), 3, 2), cnn.Options{Full: full}, templates...)[1]
		deck, err := netlist.Parse("cnn.cir", result.Deck)
		if err != nil {
			t.Fatal(err)
		}
		simulation, err := solver.New(deck, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		plots, err := simulation.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		expectImage(t, finalStates(t, plots, result.State), result.State, 0)
	})
}

func runNgspice(t *testing.T, deck []byte) []*waveform.Plot {
	t.Helper()
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "cnn.cir"), deck, 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "ngspice", "-n", "-b", "-r", "cnn.raw", "cnn.cir")
	command.Dir = folder
	log, runErr := command.CombinedOutput()
	raw, readErr := os.ReadFile(filepath.Join(folder, "cnn.raw"))
	plots, parseErr := waveform.ParseRaw(raw)
	if err := errors.Join(runErr, readErr, parseErr); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	return plots
}

// A weight of 2 takes no pulses, so its memristor is at rest in its first state when the cell is let go.
func TestAnExportedFullCellAgreesWithNgspice(t *testing.T) {
	input := &cnn.Image{Width: 1, Height: 1, Pix: []float64{1}}
	template := cnn.Template{A: [][]float64{{2}}, B: [][]float64{{-0.25}}, I: 1}
	result := run(t, input, cnn.Options{Full: true}, template)[0]
	deck, err := netlist.Parse("cnn.cir", result.Deck)
	if err != nil {
		t.Fatal(err)
	}
	var exported bytes.Buffer
	if err := devices.Export(&exported, deck); err != nil {
		t.Fatal(err)
	}
	expectImage(t, result.State, finalStates(t, runNgspice(t, exported.Bytes()), input), 0.001)
}

func TestCompactDecksAgreeWithNgspice(t *testing.T) {
	input := addNoise(paint(10, 8, inSquare))
	for _, result := range run(t, input, cnn.Options{}, named(t, "denoise", "edge", "invert", "threshold")...) {
		// At its default tolerance ngspice is some 5 mV from a fine integration.
		deck := bytes.Replace(result.Deck, []byte("\n"), []byte("\n.options reltol=1e-7\n"), 1)
		expectImage(t, result.State, finalStates(t, runNgspice(t, deck), input), 0.001)
	}
}

func TestRefusals(t *testing.T) {
	small, large, edge := paint(2, 2, inSquare), paint(1024, 1024, inSquare), named(t, "edge")
	zeros := func(size int) [][]float64 { return slices.Repeat([][]float64{make([]float64, size)}, size) }
	for want, c := range map[string]struct {
		input     *cnn.Image
		templates []cnn.Template
		options   cnn.Options
	}{
		"no image":                    {nil, edge, cnn.Options{}},
		"no pixels":                   {&cnn.Image{}, edge, cnn.Options{}},
		"cannot have 0 pixels":        {&cnn.Image{Width: 2, Height: 2}, edge, cnn.Options{}},
		"row 1, column 2 is NaN":      {&cnn.Image{Width: 2, Height: 1, Pix: []float64{0, math.NaN()}}, edge, cnn.Options{}},
		"no template":                 {small, nil, cnn.Options{}},
		"template 1: A must be":       {small, []cnn.Template{{A: zeros(2)}}, cnn.Options{}},
		"row 2 has 2 entries":         {small, []cnn.Template{{B: [][]float64{{1, 2, 3}, {1, 2}, {1, 2, 3}}}}, cnn.Options{}},
		"B, row 1, column 1, is +Inf": {small, []cnn.Template{{B: [][]float64{{math.Inf(1)}}}}, cnn.Options{}},
		"the bias is NaN":             {small, []cnn.Template{{I: math.NaN()}}, cnn.Options{}},
		"the initial state is 5000":   {small, []cnn.Template{{X0: new(5000.0)}}, cnn.Options{}},
		"radius 51":                   {small, []cnn.Template{{A: zeros(103)}}, cnn.Options{}},
		"no boundary 9":               {small, edge, cnn.Options{Boundary: 9}},
		"the time is -1":              {small, edge, cnn.Options{Time: -1}},
		"frames, not 1":               {small, edge, cnn.Options{Frames: 1}},
		"Changes and Save":            {small, edge, cnn.Options{Solver: solver.Options{Save: []string{"v(x0_0)"}}}},
		"the frames would hold":       {large, edge, cnn.Options{Frames: 1000}},
		"use compact cells":           {large, edge, cnn.Options{Full: true}},
		"weights in B, past":          {large, []cnn.Template{{B: zeros(33)}}, cnn.Options{}},
		"weights in A, past":          {large, []cnn.Template{{A: zeros(5)}}, cnn.Options{}},
	} {
		if _, err := cnn.New(c.input, c.templates, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	network, err := cnn.New(paint(2, 2, inSquare), named(t, "edge"), cnn.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := network.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
