package chart

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"testing"
)

type picture interface{ Write(io.Writer, Format) error }

func render(t *testing.T, p picture, format Format) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	if err := p.Write(&file, format); err != nil {
		t.Fatal(err)
	}
	return &file
}

// texts returns those of a well-formed SVG file.
func texts(t *testing.T, p picture) []string {
	t.Helper()
	var parsed struct {
		Texts []string `xml:"text"`
	}
	file := render(t, p, SVG).Bytes()
	if err := xml.Unmarshal(file, &parsed); err != nil || bytes.Contains(file, []byte("NaN,")) {
		t.Fatalf("%v in %s", err, file)
	}
	return parsed.Texts
}

// extent returns the box around the pixels of one colour.
func extent(t *testing.T, p picture, ink color.RGBA) (box image.Rectangle) {
	t.Helper()
	decoded, err := png.Decode(render(t, p, PNG))
	if err != nil {
		t.Fatal(err)
	}
	for y := range decoded.Bounds().Dy() {
		for x := range decoded.Bounds().Dx() {
			if color.RGBAModel.Convert(decoded.At(x, y)) == ink {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestTextStaysTextAndAxesHavePrefixes(t *testing.T) {
	const title, name = `<script>a & "b"</script>`, "v(<a>) ]]>"
	got := texts(t, &Lines{Title: title, X: Axis{Label: "frequency", Unit: "Hz", Log: true}, Y: Axis{Label: "current", Unit: "A"},
		Series: []Series{{Name: name, X: []float64{0, 10, 1e4}, Y: []float64{0, 1e-5, 3e-5}}}})
	for _, want := range []string{title, name, "current (µA)", "0", "30", "10 Hz", "1 kHz"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}

func TestDegenerateValuesAreDrawn(t *testing.T) {
	for _, values := range [][]float64{{0, 0}, {5, 5}, {1, 1 + 1e-15}, {math.NaN(), math.Inf(1)}, {-1e300, 1e300}, {5e-324, 0}, {1, 3}, {1e308, 1.7e308}} {
		for _, axis := range []Axis{{}, {Unit: "V", Log: true}} {
			for _, p := range []picture{&Lines{X: axis, Y: axis, Series: []Series{{X: values, Y: values}}}, &HeatMap{Rows: 1, Columns: 2, Values: values, Scale: axis}} {
				got := texts(t, p)
				if len(got) < 4 || len(got) > 30 {
					t.Errorf("%v on %v has the labels %q", values, axis, got)
				}
			}
		}
	}
}

func TestALongCurveKeepsItsPeak(t *testing.T) {
	s := Series{X: make([]float64, 200_000), Y: make([]float64, 200_000)}
	for k := range s.X {
		s.X[k] = float64(k)
	}
	s.Y[77_777] = 1
	plot := &Lines{Series: []Series{s}}
	box := extent(t, plot, inkOf(0))
	if box.Dy() < 250 {
		t.Errorf("the curve covers only %v", box)
	}
	size := render(t, plot, SVG).Len()
	if size > 50_000 {
		t.Errorf("the SVG has %d bytes", size)
	}
}

func TestHeatMapPlacesItsCells(t *testing.T) {
	// The top right cell alone is grey.
	box := extent(t, &HeatMap{Rows: 2, Columns: 4, Values: []float64{1, 2, 3, math.NaN(), 4, 5, 6, 7}}, rgb(0xbbbbbb))
	if box.Min.Y > bareMargin || box.Max.X < mapLongSide || box.Max.Y < bareMargin+mapLongSide/4 {
		t.Errorf("grey covers %v", box)
	}
	large := &HeatMap{Rows: 1000, Columns: 1000, Values: make([]float64, 1e6)}
	large.Values[1000*999+1] = -1
	shades := large.shades()
	got := large.picture(100, 100, shades).RGBAAt(0, 99)
	if got != shades.ink(0) {
		t.Errorf("the pixel of the one cell that differs is %v", got)
	}
}
