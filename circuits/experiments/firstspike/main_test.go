package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

func newRandom(t *testing.T) *lab.Random {
	random, err := lab.NewRandom(1)
	if err != nil {
		t.Fatal(err)
	}
	return random
}

func met(t *testing.T, s settings) {
	t.Helper()
	report, err := s.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(report.Figures.Missed(), report.Picture.Write(io.Discard, chart.SVG)); err != nil {
		t.Error(err)
	}
}

func TestLogicFigures(t *testing.T) { met(t, settings{seed: 1}) }

func TestExactSolutionOfTheExample(t *testing.T) {
	n, times := exampleNeuron()
	n[0].needsInputGradient = true
	got := n.forward(times)[0]
	if math.Abs(got-5.46154) > 1e-4 {
		t.Errorf("it fires at %v, want 5.46154", got)
	}
	byInput := n[0].backward([]float64{1})
	gradient := slices.Concat(n[0].gradient, byInput)
	if !floats.EqualApprox(gradient, exampleGradient(), 1e-4) {
		t.Errorf("the gradient is %v, want %v", gradient, exampleGradient())
	}
}

// Inputs tie, and some come after neurons have fired.
func TestRandomNetworksAgainstDifferencesAndTheCircuit(t *testing.T) {
	random := newRandom(t)
	for range 20 {
		n := shape{inputs: 8, excitatory: 5, hidden: 6, outputs: 3, hiddenTheta: 2, outputTheta: 1, largestWeight: 1}.draw(random)
		times, byTime := make([]float64, 8), make([]float64, 3)
		for k := range times {
			times[k] = math.Floor(6 * random.Uniform())
		}
		classLoss(n.forward(times), 1, byTime)
		n.backward(byTime)
		for i, l := range n {
			start := slices.Clone(l.values)
			want := fd.Gradient(nil, func(values []float64) float64 {
				copy(l.values, values)
				return classLoss(n.forward(times), 1, byTime)
			}, start, &fd.Settings{Formula: fd.Central, Step: 1e-7})
			copy(l.values, start)
			if !floats.EqualApprox(l.gradient, want, 1e-5) {
				t.Fatalf("layer %d has the gradient %v, want %v", i, l.gradient, want)
			}
		}
		if _, difference, err := n.check(t.Context(), samples{times: func(int) []float64 { return times }}, 2); err != nil || difference > 1e-4 {
			t.Fatalf("the circuit differs by %v: %v", difference, err)
		}
	}
}

// Device 5 goes from 5859 to 5899.85 Ω in 116 µs at 1.3 V. The other three are sent out of reach.
func TestPulsesDoWhatTheTwinExpects(t *testing.T) {
	c, err := startReRAM(t.Context(), oneNeuron(4, leastBias, 0, 0, 0, 0), synapsesOf(and))
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	var volts, seconds, want [4]float64
	for k, target := range []float64{1000, 1e6, 5899.85, 11499} {
		volts[k], seconds[k], want[k] = c.synapses[k].plan(c.synapses[k].start, target)
	}
	if !floats.EqualApprox(seconds[:], []float64{1e-3, 1e-3, 116e-6, 1e-3}, 1e-7) {
		t.Errorf("the pulses last %v", seconds)
	}
	if err := c.write(t.Context(), c.inputs, volts[:], seconds[:]); err != nil {
		t.Fatal(err)
	}
	for k, s := range c.synapses {
		got := s.resistance.Value()
		if !scalar.EqualWithinRel(got-s.start, want[k]-s.start, 1e-3) {
			t.Errorf("synapse %d goes from %v to %v Ω, want %v", k+1, s.start, got, want[k])
		}
	}
}

// After one epoch, each R that was written is the noiseless one times 1 + 0.001·U.
func TestWriteNoise(t *testing.T) {
	clean, cleanErr := programming{epochs: 1, resync: 1}.run(t.Context(), or)
	rough, roughErr := programming{epochs: 1, resync: 1, writeNoise: 0.001, random: newRandom(t)}.run(t.Context(), or)
	if err := errors.Join(cleanErr, roughErr); err != nil {
		t.Fatal(err)
	}
	random := newRandom(t)
	for k, r := range clean.resistances {
		want := r[1]
		if k >= 2 { // the first two have no gradient yet, and so get no pulse
			want *= 1 + 0.001*(2*random.Uniform()-1)
		}
		got := rough.resistances[k][1]
		if !scalar.EqualWithinRel(got, want, 1e-9) {
			t.Errorf("R%d is %v Ω, want %v", k+1, got, want)
		}
	}
}

func TestNoisyProgrammingLowersTheLoss(t *testing.T) {
	_, result, err := noiseFigures(t.Context(), or, 1, newRandom(t))
	if err != nil {
		t.Fatal(err)
	}
	loss, _ := or.score(result.spikes)
	if !(loss < result.losses[0]) {
		t.Errorf("the loss goes from %v to %v", result.losses[0], loss)
	}
}

func TestIris(t *testing.T) {
	path := os.Getenv("PINCH_IRIS")
	if path == "" {
		t.Skip("set PINCH_IRIS to the path of iris.csv")
	}
	met(t, settings{iris: path, seed: 1})
}

func writeFile(t *testing.T, path string, content []byte) string {
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Each class has one early input of its own.
func TestSeparableFlowersAreLearned(t *testing.T) {
	text := "a,b,c,d,species\n"
	for k := range 15 {
		lengths := []float64{3, 3, 3, 2 + 0.01*float64(k)}
		lengths[k%3] = 0.5
		text += fmt.Sprintf("%g,%g,%g,%g,kind%d\n", lengths[0], lengths[1], lengths[2], lengths[3], k%3)
	}
	met(t, settings{iris: writeFile(t, filepath.Join(t.TempDir(), "flowers.csv"), []byte(text)), seed: 1})
}

// Each class lights four pixels of its own.
func TestSeparableImagesAreLearned(t *testing.T) {
	const count, size = 30, 40
	folder, pixels, labels := t.TempDir(), make([]byte, count*size), make([]byte, count)
	for k := range labels {
		labels[k] = byte(k % 10)
		copy(pixels[k*size+k%10*4:], "\xff\xff\xff\xff")
	}
	write := func(name string, values []byte, header ...uint32) {
		var file bytes.Buffer
		stream := gzip.NewWriter(&file)
		if err := errors.Join(binary.Write(stream, binary.BigEndian, header), binary.Write(stream, binary.BigEndian, values), stream.Close()); err != nil {
			t.Fatal(err)
		}
		writeFile(t, filepath.Join(folder, name), file.Bytes())
	}
	for _, part := range []string{"train", "t10k"} {
		write(part+"-images-idx3-ubyte.gz", pixels, 0x803, count, 5, 8)
		write(part+"-labels-idx1-ubyte.gz", labels, 0x801, count)
	}
	report, err := settings{images: folder, seed: 1, imageSettings: imageSettings{hidden: 30, steps: 300, checked: 2}}.run(t.Context())
	var table strings.Builder
	if err := errors.Join(err, report.Figures.Missed(), report.Figures.Write(&table)); err != nil || !regexp.MustCompile(`% +100 `).MatchString(table.String()) {
		t.Errorf("want 100 %% right: %v\n%s", err, &table)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	folder := t.TempDir()
	flowers := func(name, text string) settings {
		return settings{seed: 1, iris: writeFile(t, filepath.Join(folder, name), []byte("1,2,3,4,a\n"+text))}
	}
	for want, s := range map[string]settings{
		`row 2: "-1"`:  flowers("negative", "-1,2,3,4,b\n"),
		`row 2: "NaN"`: flowers("nan", "1,NaN,3,4,b\n"),
		"line 2":       flowers("short", "1,2,3\n"),
		"1 classes":    flowers("few", ""),
		"train-images": {seed: 1, images: folder, imageSettings: imageSettings{hidden: 2}},
		"--hidden":     {seed: 1, images: folder},
		"only one of":  {seed: 1, images: folder, iris: folder},
		"negative":     {seed: 1, noisyRuns: -1},
		"seed":         {},
	} {
		if _, err := s.run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
