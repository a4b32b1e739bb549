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
	body bytes.Buffer
	err  error
}

func newSVG(width, height int) *svg {
	s := &svg{}
	fmt.Fprintf(&s.body, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"`+
		` font-family="Go,Helvetica,Arial,sans-serif" fill="%s">`+"\n"+`<rect width="%[1]d" height="%[2]d" fill="#fff"/>`+"\n", width, height, hex(textInk))
	return s
}

func hex(ink color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B) }

func (s *svg) line(points []point, width float64, ink color.RGBA) {
	fmt.Fprintf(&s.body, `<polyline fill="none" stroke="%s" stroke-width="%g" stroke-linejoin="round" points="`, hex(ink), width)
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
		l.at.x, l.at.y+0.35*l.size, l.size, [...]string{"start", "middle", "end"}[int(2*l.anchor)])
	if l.upwards {
		fmt.Fprintf(&s.body, ` transform="rotate(-90 %.1f %.1f)"`, l.at.x, l.at.y)
	}
	s.body.WriteByte('>')
	s.err = errors.Join(s.err, xml.EscapeText(&s.body, []byte(printable.Line(l.text, " "))))
	s.body.WriteString("</text>\n")
}

// pixels stretches the picture itself, since viewers differ in whether they smooth.
func (s *svg) pixels(area image.Rectangle, picture *image.RGBA) {
	stretched := raster{picture: image.NewRGBA(area)}
	stretched.pixels(area, picture)
	var encoded bytes.Buffer
	s.err = errors.Join(s.err, stretched.encode(&encoded))
	fmt.Fprintf(&s.body, `<image x="%d" y="%d" width="%d" height="%d" image-rendering="optimizeSpeed" xlink:href="data:image/png;base64,%s"/>`+"\n",
		area.Min.X, area.Min.Y, area.Dx(), area.Dy(), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (s *svg) encode(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	s.body.WriteString("</svg>\n")
	_, err := s.body.WriteTo(w)
	return err
}
