package chart

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/pinch-sim/pinch/internal/printable"
)

// pdf is the canvas of PDF: one page, with the font embedded, as publishers ask.
type pdf struct {
	sheet
	file   *fpdf.Fpdf // whose unit is the point
	images int
}

func newPDF(s sheet) *pdf {
	width, height := s.inPoints()
	file := fpdf.NewCustom(&fpdf.InitType{UnitStr: fpdf.UnitPoint, Size: fpdf.SizeType{Wd: width, Ht: height}})
	// The same picture gives the same bytes.
	file.SetCatalogSort(true)
	file.SetCreationDate(time.Unix(0, 0).UTC())
	file.SetModificationDate(time.Unix(0, 0).UTC())
	file.SetCreator("pinch", false)
	file.AddUTF8FontFromBytes("Go", "", slices.Clone(goregular.TTF)) // fpdf pads the font's tables in place
	file.SetFont("Go", "", textSize*s.unit)
	file.SetAutoPageBreak(false, 0)
	file.AddPage()
	file.SetLineCapStyle("round")
	file.SetLineJoinStyle("round")
	return &pdf{sheet: s, file: file}
}

func levelsOf(ink color.RGBA) (red, green, blue int) { return int(ink.R), int(ink.G), int(ink.B) }

func (p *pdf) place(at point) (x, y float64) { return at.x * p.unit, at.y * p.unit }

func (p *pdf) extent(area image.Rectangle) (x, y, width, height float64) {
	return float64(area.Min.X) * p.unit, float64(area.Min.Y) * p.unit, float64(area.Dx()) * p.unit, float64(area.Dy()) * p.unit
}

func (p *pdf) line(points []point, width float64, ink color.RGBA) {
	p.file.SetDrawColor(levelsOf(ink))
	p.file.SetLineWidth(width * p.unit)
	p.file.MoveTo(p.place(points[0]))
	for _, next := range points[1:] {
		p.file.LineTo(p.place(next))
	}
	p.file.DrawPath("D")
}

// dot is a stroke of no length, which its round ends make a disc in far fewer bytes than a circle's arcs.
func (p *pdf) dot(centre point, radius float64, ink color.RGBA) {
	p.line([]point{centre, centre}, 2*radius, ink)
}

func (p *pdf) box(area image.Rectangle, ink color.RGBA) {
	x, y, width, height := p.extent(area)
	p.file.SetFillColor(levelsOf(ink))
	p.file.Rect(x, y, width, height, "F")
}

func (p *pdf) text(l label) {
	if l.text == "" {
		return
	}
	text := strings.Map(within16Bits, printable.Line(l.text, " "))
	x, y := p.place(l.at)
	if l.upwards {
		p.file.TransformBegin()
		p.file.TransformRotate(90, x, y)
		defer p.file.TransformEnd()
	}
	p.file.SetTextColor(levelsOf(textInk))
	p.file.SetFontSize(l.size * p.unit)
	p.file.Text(x-float64(l.anchor)*p.fonts.width(text, l.size)*p.unit, y+baseline*l.size*p.unit, text)
}

// within16Bits replaces a character on which fpdf would panic. The font has none of them.
func within16Bits(r rune) rune {
	if r > 0xffff {
		return unicode.ReplacementChar
	}
	return r
}

func (p *pdf) pixels(area image.Rectangle, picture *image.RGBA) {
	encoded, err := p.embed(area, picture)
	p.file.SetError(err)
	p.images++
	name, options := strconv.Itoa(p.images), fpdf.ImageOptions{ImageType: "png"}
	p.file.RegisterImageOptionsReader(name, options, bytes.NewReader(encoded))
	x, y, width, height := p.extent(area)
	p.file.ImageOptions(name, x, y, width, height, false, options, 0, "")
}

func (p *pdf) encode(w io.Writer) error { return p.file.Output(w) }
