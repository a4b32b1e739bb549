package chart

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func everyKind(title string) []Picture {
	curve := loopOf(40, switching)
	curve.Name, curve.Marks = "a long name for a curve", true
	return []Picture{
		&Lines{Title: title, X: Axis{Label: "voltage", Unit: "V"}, Y: Axis{Label: "current", Unit: "A", Log: true}, Series: []Series{curve}},
		&HeatMap{Title: title, Rows: 2, Columns: 3, Values: of(1, 2, 3, 4, 5, 6), Scale: Axis{Label: "resistance", Unit: "Ω"}},
		&Histogram{Title: title, Sets: []Set{{Values: curve.X}}, Limits: []Limit{{Low: -0.5, High: 0.5}}},
		&Lines{Title: title, X: Axis{Unit: "Hz", Log: true, Min: 1e5, Max: 1e8}, Series: []Series{{X: of(1e5, 1e8), Y: of(1, 2)}}},
		&Spikes{Title: title, Rows: []Set{{"a", of(1, 2)}, {"b", of(1.5)}}},
	}
}

func TestAPageHasTheSizeAndResolutionAskedFor(t *testing.T) {
	page := Page{Width: 88.9, Height: 63.5, DPI: 100} // 3.5 x 2.5 inches
	for _, picture := range everyKind("title") {
		file := render(t, page.Fit(picture), PNG).Bytes()
		decoded, err := png.Decode(bytes.NewReader(file))
		if err != nil || decoded.Bounds().Size() != image.Pt(350, 250) {
			t.Fatalf("%T has the bounds %v: %v", picture, decoded.Bounds(), err)
		}
		_, density, _ := bytes.Cut(file, []byte("pHYs"))
		if perMetre := binary.BigEndian.Uint32(density); perMetre != 3937 {
			t.Errorf("%T has %d pixels a metre", picture, perMetre)
		}
		var root struct {
			Width   string `xml:"width,attr"`
			Height  string `xml:"height,attr"`
			ViewBox string `xml:"viewBox,attr"`
		}
		err = xml.Unmarshal(render(t, page.Fit(picture), SVG).Bytes(), &root)
		// At 8 points to 13 units, 252 x 180 points are 409.5 x 292.5 units.
		if err != nil || root.Width != "336" || root.Height != "240" || root.ViewBox != "0 0 409.5 292.5" {
			t.Errorf("%T has the SVG %+v: %v", picture, root, err)
		}
		if !bytes.Contains(render(t, page.Fit(picture), PDF).Bytes(), []byte("/MediaBox [0 0 252.00 180.00]")) {
			t.Errorf("%T has a PDF of another size", picture)
		}
	}
}

// textBoxes is a canvas that keeps the boxes around its texts, and drops the rest.
type textBoxes struct {
	*svg
	boxes map[image.Rectangle]string
}

func (b textBoxes) text(l label) {
	length := b.fonts.width(l.text, l.size)
	from, to, half := int(-float64(l.anchor)*length), int(float64(1-l.anchor)*length), int(0.4*l.size)
	box := image.Rect(from, -half, to, half)
	if l.upwards {
		box = image.Rect(-half, -to, half, -from)
	}
	if l.text != "" {
		b.boxes[box.Add(image.Pt(int(l.at.x), int(l.at.y)))] = l.text
	}
}

func TestTextsStayOnThePageAndApart(t *testing.T) {
	for _, title := range []string{"", strings.Repeat("a long title ", 9)} {
		pictures := append(everyKind(title), &Row{Title: title, Pictures: everyKind(title)[:2]})
		for _, page := range []Page{{}, {Width: 60}, {Width: 85}, {Width: 85, Height: 45}, {Width: 180, Height: 50}, {Height: 60}, {Width: 50, Height: 120}, {Width: 300, FontSize: 18}} {
			for _, picture := range pictures {
				s, _ := page.sheet()
				d, err := layOut(picture, s)
				if _, isRow := picture.(*Row); isRow && errors.Is(err, errNoRoom) && page.Width < 100 {
					continue
				} else if err != nil {
					t.Fatalf("%T on %+v: %v", picture, page, err)
				}
				c := textBoxes{newSVG(s), map[image.Rectangle]string{}}
				d.draw(c)
				for box, text := range c.boxes {
					if !box.In(image.Rect(0, 0, d.width, d.height)) {
						t.Errorf("%T on %+v: %q at %v leaves the page", picture, page, text, box)
					}
					for other, theirs := range c.boxes {
						if other != box && other.Overlaps(box) {
							t.Errorf("%T on %+v: %q covers %q", picture, page, text, theirs)
						}
					}
				}
			}
		}
	}
}

func TestPagesThatCannotBeDrawnAreRefused(t *testing.T) {
	for _, page := range []Page{{Width: 10}, {Height: 5}, {Width: -1}, {DPI: math.NaN()}, {Width: 1e9}, {DPI: 1e9}, {Width: 85, FontSize: 1e-9}, {Width: 85, FontSize: 1e9}} {
		for _, picture := range append(everyKind(""), &Row{Pictures: everyKind("")}) {
			if err := page.Fit(picture).Write(io.Discard, PNG); err == nil {
				t.Errorf("%T was drawn on %+v", picture, page)
			}
		}
	}
}

func TestAPDFIsAlwaysTheSame(t *testing.T) {
	picture := &Row{Pictures: slices.Concat(everyKind("a"), everyKind("b"))}
	first := render(t, picture, PDF).Bytes()
	for range 5 {
		if !bytes.Equal(render(t, picture, PDF).Bytes(), first) {
			t.Fatal("two files differ")
		}
	}
}

func TestPopplerReadsAPDFAsThePNG(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("poppler-utils is not installed")
	}
	const title = `5 µΩ (a) \ ) Tj {nb} 日本`
	for k, picture := range everyKind(title + " 😀") {
		path := filepath.Join(t.TempDir(), fmt.Sprint(k, ".pdf"))
		if err := Save(path, picture); err != nil {
			t.Fatal(err)
		}
		text, err := exec.Command("pdftotext", path, "-").CombinedOutput()
		if err != nil || !strings.Contains(string(text), title) {
			t.Errorf("%T has the text %s: %v", picture, text, err)
		}
		if err := exec.Command("pdftoppm", "-r", "96", "-png", "-singlefile", path, path).Run(); err != nil {
			t.Fatal(err)
		}
		theirs, _ := os.ReadFile(path + ".png")
		if difference := meanDifference(t, theirs, render(t, picture, PNG).Bytes()); difference > 0.02 {
			t.Errorf("%T differs from its PNG by %.3f of full scale", picture, difference)
		}
	}
}

func meanDifference(t *testing.T, first, second []byte) float64 {
	a, firstErr := png.Decode(bytes.NewReader(first))
	b, secondErr := png.Decode(bytes.NewReader(second))
	if err := errors.Join(firstErr, secondErr); err != nil {
		t.Fatal(err)
	}
	sum, size := 0.0, b.Bounds().Size()
	for k := range size.X * size.Y {
		redA, _, _, _ := a.At(k%size.X, k/size.X).RGBA()
		redB, _, _, _ := b.At(k%size.X, k/size.X).RGBA()
		sum += math.Abs(float64(redA) - float64(redB))
	}
	return sum / 0xffff / float64(size.X*size.Y)
}
