package chart

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
)

// Page is the size at which a picture is drawn. Its plots grow and shrink to fill it, while text and lines keep the
// size that FontSize gives them. The zero Page suits a screen, and one with only a Width suits a column of a paper.
type Page struct {
	// Width and Height are in millimetres. The picture chooses one that is 0.
	Width, Height float64
	// FontSize is that of the labels, in points. By default it is 8 if a Width or Height is given, and otherwise 9.75.
	FontSize float64
	// DPI is the resolution of a PNG, and of a heat map's cells in any format.
	// By default it is 300 if a Width or Height is given, and otherwise 96.
	DPI float64
}

const (
	pointsPerInch, millimetresPerInch = 72.0, 25.4
	screenDPI, screenFontSize         = 96.0, textSize * pointsPerInch / screenDPI
	printDPI, printFontSize           = 300.0, 8.0
	// longestSide, in the layout's units, keeps places within 16 bits.
	longestSide = 30_000
	// mostPixels bounds each side of a page at its resolution.
	mostPixels = 100_000
)

// Fit returns a picture of this package as it is drawn on the page.
func (p Page) Fit(picture Picture) Picture { return fitted{p, picture} }

type fitted struct {
	page    Page
	picture Picture
}

func (f fitted) Write(w io.Writer, format Format) error {
	if f.page == (Page{}) {
		return f.picture.Write(w, format)
	}
	return f.page.write(w, format, f.picture)
}

// sheet is a Page in the units of the layout.
type sheet struct {
	width, height int     // or 0, for the picture to choose
	unit          float64 // in points
	dpi           float64
	page          Page
	fonts         *fonts
}

// drawing is a picture that has been laid out.
type drawing struct {
	width, height int
	draw          func(c canvas)
}

// leastPlotSide is the least width or height of a plot that can be read.
const leastPlotSide = 36

var errNoRoom = errors.New("the picture is too small to hold its plot; give it a larger size or a smaller font")

func layOut(picture Picture, s sheet) (drawing, error) {
	own, ok := picture.(interface{ layOut(sheet) (drawing, error) })
	if !ok {
		return drawing{}, fmt.Errorf("a %T cannot be laid out", picture)
	}
	return own.layOut(s)
}

func (p Page) sheet() (sheet, error) {
	for _, value := range [...]float64{p.Width, p.Height, p.FontSize, p.DPI} {
		if !(value >= 0) || math.IsInf(value, 0) {
			return sheet{}, fmt.Errorf("a page's size, font size and resolution cannot be %g", value)
		}
	}
	dpi, fontSize := screenDPI, screenFontSize
	if p.Width > 0 || p.Height > 0 {
		dpi, fontSize = printDPI, printFontSize
	}
	s := sheet{unit: cmp.Or(p.FontSize, fontSize) / textSize, dpi: cmp.Or(p.DPI, dpi), page: p, fonts: newFonts()}
	width, height := math.Ceil(pointsOf(p.Width)/s.unit-1e-6), math.Ceil(pointsOf(p.Height)/s.unit-1e-6)
	if max(width, height) > longestSide {
		return sheet{}, errors.New("the picture is too large for its text to be read; give it a smaller size or a larger font")
	}
	s.width, s.height = int(width), int(height)
	return s, nil
}

func pointsOf(millimetres float64) float64 { return millimetres * pointsPerInch / millimetresPerInch }

// inPoints returns the sheet's size. One that was asked for is not rounded to the layout's units.
func (s sheet) inPoints() (width, height float64) {
	return cmp.Or(pointsOf(s.page.Width), float64(s.width)*s.unit), cmp.Or(pointsOf(s.page.Height), float64(s.height)*s.unit)
}

// zoom is the number of pixels in one of the layout's units.
func (s sheet) zoom() float64 { return s.unit * s.dpi / pointsPerInch }

func (s sheet) pixelsOf(units int) int { return max(int(float64(units)*s.zoom()), 1) }

// widestName is the room for a name beside a plot.
func (s sheet) widestName() float64 {
	if s.width == 0 {
		return legendText
	}
	return min(legendText, float64(s.width)/3)
}

func (s sheet) newDocument(format Format) (document, error) {
	if float64(max(s.width, s.height))*s.zoom() > mostPixels {
		return nil, fmt.Errorf("a side of the picture would have more than %d pixels; give it a smaller size or resolution", mostPixels)
	}
	switch format {
	case SVG:
		return newSVG(s), nil
	case PDF:
		return newPDF(s), nil
	}
	return newRaster(s)
}

func (p Page) write(w io.Writer, format Format, picture Picture) error {
	s, err := p.sheet()
	if err != nil {
		return err
	}
	d, err := layOut(picture, s)
	if err != nil {
		return err
	}
	s.width, s.height = d.width, d.height
	file, err := s.newDocument(format)
	if err != nil {
		return err
	}
	d.draw(file)
	return file.encode(w)
}
