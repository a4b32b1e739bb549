package chart

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"

	"github.com/pinch-sim/pinch/internal/printable"
)

// svg is the canvas of SVG. Text stays text, and is never markup.
type svg struct {
	sheet
	body bytes.Buffer
	err  error
}

func newSVG(on sheet) *svg {
	const pixelsPerPoint = screenDPI / pointsPerInch // as CSS defines them
	s := &svg{sheet: on}
	width, height := on.inPoints()
	fmt.Fprintf(&s.body, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.6g" height="%.6g" viewBox="0 0 %.6g %.6g"`+
		` font-family="Go,Helvetica,Arial,sans-serif" fill="%s">`+"\n"+`<rect width="%.6[3]g" height="%.6[4]g" fill="#fff"/>`+"\n",
		width*pixelsPerPoint, height*pixelsPerPoint, width/on.unit, height/on.unit, hex(textInk))
	return s
}

func hex(ink color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B) }

func (s *svg) line(points []point, width float64, ink color.RGBA) {
	fmt.Fprintf(&s.body, `<polyline fill="none" stroke="%s" stroke-width="%g" stroke-linejoin="round" stroke-linecap="round" points="`, hex(ink), width)
	for _, p := range points {
		fmt.Fprintf(&s.body, "%.1f,%.1f ", p.x, p.y)
	}
	s.body.WriteString("\"/>\n")
}

func (s *svg) dot(centre point, radius float64, ink color.RGBA) {
	fmt.Fprintf(&s.body, `<circle cx="%.1f" cy="%.1f" r="%g" fill="%s"/>`+"\n", centre.x, centre.y, radius, hex(ink))
}

func (s *svg) box(area image.Rectangle, ink color.RGBA) {
	fmt.Fprintf(&s.body, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`+"\n", area.Min.X, area.Min.Y, area.Dx(), area.Dy(), hex(ink))
}

func (s *svg) text(l label) {
	if l.text == "" {
		return
	}
	fmt.Fprintf(&s.body, `<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s"`,
		l.at.x, l.at.y+baseline*l.size, l.size, [...]string{"start", "middle", "end"}[int(2*l.anchor)])
	if l.upwards {
		fmt.Fprintf(&s.body, ` transform="rotate(-90 %.1f %.1f)"`, l.at.x, l.at.y)
	}
	s.body.WriteByte('>')
	s.err = errors.Join(s.err, xml.EscapeText(&s.body, []byte(printable.Line(l.text, " "))))
	s.body.WriteString("</text>\n")
}

func (s *svg) pixels(area image.Rectangle, picture *image.RGBA) {
	encoded, err := s.embed(area, picture)
	s.err = errors.Join(s.err, err)
	fmt.Fprintf(&s.body, `<image x="%d" y="%d" width="%d" height="%d" preserveAspectRatio="none" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,%s"/>`+"\n",
		area.Min.X, area.Min.Y, area.Dx(), area.Dy(), base64.StdEncoding.EncodeToString(encoded))
}

func (s *svg) encode(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.body.WriteString("</svg>\n")
	_, err := s.body.WriteTo(w)
	return err
}
