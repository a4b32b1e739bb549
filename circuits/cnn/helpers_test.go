package cnn_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinch-sim/pinch/circuits/cnn"
)

func paint(width, height int, isBlack func(r, c int) bool) *cnn.Image {
	m := &cnn.Image{Width: width, Height: height, Pix: make([]float64, width*height)}
	for k := range m.Pix {
		m.Pix[k] = -1
		if isBlack(k/width, k%width) {
			m.Pix[k] = 1
		}
	}
	return m
}

func randomImage(random *rand.Rand, width, height int) *cnn.Image {
	m := &cnn.Image{Width: width, Height: height, Pix: make([]float64, width*height)}
	for k := range m.Pix {
		m.Pix[k] = 2*random.Float64() - 1
	}
	return m
}

// addNoise adds Gaussian noise of deviation 0.5 from the Park-Miller generator, and clips.
func addNoise(clean *cnn.Image) *cnn.Image {
	const modulus = 1<<31 - 1
	m, seed := &cnn.Image{Width: clean.Width, Height: clean.Height}, int64(1)
	for _, u := range clean.Pix {
		sum := 0.0
		for range 12 {
			seed = seed * 16807 % modulus
			sum += float64(seed) / modulus
		}
		m.Pix = append(m.Pix, min(max(u+0.5*(sum-6), -1), 1))
	}
	return m
}

func named(t testing.TB, names ...string) []cnn.Template {
	t.Helper()
	var templates []cnn.Template
	for _, name := range names {
		template, err := cnn.TemplateNamed(name)
		if err != nil {
			t.Fatal(err)
		}
		templates = append(templates, template)
	}
	return templates
}

func run(t testing.TB, input *cnn.Image, options cnn.Options, templates ...cnn.Template) []cnn.Result {
	t.Helper()
	options.Solver.Warn = func(warning error) { t.Error(warning) }
	network, err := cnn.New(input, templates, options)
	if err != nil {
		t.Fatal(err)
	}
	results, err := network.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func expectNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g ± %g", what, got, want, tolerance)
	}
}

func expectImage(t testing.TB, got, want *cnn.Image, tolerance float64) {
	t.Helper()
	if got.Width != want.Width || got.Height != want.Height || len(got.Pix) != len(want.Pix) {
		t.Fatalf("the image is %d x %d, want %d x %d", got.Width, got.Height, want.Width, want.Height)
	}
	for k := range want.Pix {
		if !(math.Abs(got.Pix[k]-want.Pix[k]) <= tolerance) {
			t.Fatalf("row %d, column %d is %g, want %g ± %g", k/want.Width, k%want.Width, got.Pix[k], want.Pix[k], tolerance)
		}
	}
}

// wrongSigns counts the pixels that are black in only one of two images.
func wrongSigns(a, b *cnn.Image) (count float64) {
	for k := range a.Pix {
		if a.Pix[k] > 0 != (b.Pix[k] > 0) {
			count++
		}
	}
	return count
}

func blackPixels(m *cnn.Image) float64 { return float64(m.CountBlack()) }

// atBothLevels runs a test with compact cells and with full ones.
func atBothLevels(t *testing.T, test func(t *testing.T, full bool)) {
	t.Run("compact", func(t *testing.T) { test(t, false) })
	t.Run("full", func(t *testing.T) { test(t, true) })
}
