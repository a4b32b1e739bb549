// Package pageflags gives every program that writes a picture the same flags for its size, resolution and font.
package pageflags

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/waveform/chart"
)

// Flags holds what the flags say. The zero Flags leave a picture as it is.
type Flags struct {
	size          size
	dpi, fontSize bounded
}

// Add defines --size, --dpi and --font-size, with a prefix before each name.
func (f *Flags) Add(set *pflag.FlagSet, prefix string) {
	f.dpi, f.fontSize = bounded{least: 30, most: 2400}, bounded{least: 3, most: 100, unit: "pt"}
	set.Var(&f.size, prefix+"size", "give the picture a `WIDTH[xHEIGHT]` in mm, cm, in, pt or px, as in 85mm or 1200x800px")
	set.Var(&f.dpi, prefix+"dpi", "give it `N` pixels an inch (default: 300 with a size on paper, or else 96)")
	set.Var(&f.fontSize, prefix+"font-size", "give its labels a size in `POINTS` (default: 8 with a size on paper, or else 9.75)")
}

// AreGiven reports whether any of the flags was used.
func (f *Flags) AreGiven() bool { return f.page() != chart.Page{} }

// Fit returns a picture as the flags ask for it.
func (f *Flags) Fit(picture chart.Picture) chart.Picture { return f.page().Fit(picture) }

const (
	inch                      = 25.4 // mm
	screenDPI, screenFontSize = 96, 9.75
)

func (f *Flags) page() chart.Page {
	page := chart.Page{Width: f.size.width, Height: f.size.height, FontSize: f.fontSize.value, DPI: f.dpi.value}
	if f.size.isPixels {
		page.DPI, page.FontSize = cmp.Or(page.DPI, screenDPI), cmp.Or(page.FontSize, screenFontSize)
		page.Width, page.Height = page.Width*inch/page.DPI, page.Height*inch/page.DPI
	}
	return page
}

// size is in millimetres or in pixels. A height of 0 is left to the picture.
type size struct {
	text          string
	width, height float64
	isPixels      bool
}

func (s *size) String() string { return s.text }
func (s *size) Type() string   { return "size" }

// units has the millimetres in each unit. A pixel's depend on the resolution, which may be given later.
var units = [...]struct {
	name   string
	length float64
}{{"mm", 1}, {"cm", 10}, {"in", inch}, {"pt", inch / 72}, {"px", 1}}

// cutUnit returns the number of the unit at the end of a text, or −1.
func cutUnit(text string) (rest string, unit int) {
	for k, u := range units {
		if rest, ok := strings.CutSuffix(text, u.name); ok {
			return rest, k
		}
	}
	return text, -1
}

// Set reads 85mm, 85x60mm or 85mmx60mm. Numbers without a unit are pixels.
func (s *size) Set(text string) error {
	const longest, mostPixels, fewestPixels = 2000, 20_000, 100
	rest, unit := cutUnit(strings.ToLower(strings.NewReplacer(" ", "", "×", "x").Replace(text)))
	first, second, hasHeight := rest, "", false
	if k := strings.LastIndexByte(rest, 'x'); k >= 0 {
		first, second, hasHeight = rest[:k], rest[k+1:], true
	}
	first, firstUnit := cutUnit(first)
	if firstUnit >= 0 && unit >= 0 && firstUnit != unit {
		return errors.New("the width and the height need the same unit")
	}
	unit = max(unit, firstUnit)
	width, err := strconv.ParseFloat(first, 64)
	height := 0.0
	if hasHeight && err == nil {
		height, err = strconv.ParseFloat(second, 64)
	}
	if err != nil || !(width > 0) || hasHeight && !(height > 0) {
		return errors.New("expected a width, or a width and a height, as in 85mm, 3.5x2.5in or 1200x800px")
	} else if unit < 0 && width < fewestPixels {
		return errors.New("a size on paper needs its unit: mm, cm, in or pt")
	}
	*s = size{text, width, height, unit < 0 || units[unit].name == "px"}
	if !s.isPixels {
		s.width, s.height = width*units[unit].length, height*units[unit].length
	}
	if side := max(s.width, s.height); side > mostPixels || side > longest && !s.isPixels {
		return fmt.Errorf("a side can be at most %d mm, or %d pixels", longest, mostPixels)
	}
	return nil
}

// bounded is a number within a range, or 0 if it was not given.
type bounded struct {
	value, least, most float64
	unit               string
}

func (b *bounded) String() string { return strconv.FormatFloat(b.value, 'g', -1, 64) }
func (b *bounded) Type() string   { return "number" }

func (b *bounded) Set(text string) error {
	value, err := strconv.ParseFloat(strings.TrimSuffix(text, b.unit), 64)
	if err != nil || !(value >= b.least && value <= b.most) {
		return fmt.Errorf("expected a number from %g to %g", b.least, b.most)
	}
	b.value = value
	return nil
}
