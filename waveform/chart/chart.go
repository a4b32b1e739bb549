// Package chart draws curves, histograms, spike rasters and heat maps as PNG, SVG or PDF, from
// slices or, through a View, from results. It does no work until a picture is asked for.
package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"github.com/pinch-sim/pinch/internal/safefile"
)

// Format is a format of pictures.
type Format uint8

// The formats.
const (
	PNG Format = iota
	SVG
	PDF
)

// FormatOf returns the format that a file's extension asks for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return PNG, nil
	case ".svg":
		return SVG, nil
	case ".pdf":
		return PDF, nil
	}
	return 0, fmt.Errorf("%s: the name of a picture must end in .png, .svg or .pdf", path)
}

// Picture is any of the package's pictures.
type Picture interface {
	Write(w io.Writer, format Format) error
}

// Save writes a picture in the format of the path's extension. A picture that cannot be drawn leaves the file as it was.
func Save(path string, picture Picture) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return safefile.Write(path, func(w io.Writer) error { return picture.Write(w, format) })
}

// point is a place from the top left corner. Pictures are laid out in units of 1/textSize
// of the font's size, which are the pixels of a PNG on the zero Page.
type point struct{ x, y float64 }

// anchor is the part of a text's width that lies before its place.
type anchor float64

const (
	atStart  anchor = 0
	atMiddle anchor = 0.5
	atEnd    anchor = 1
)

// label is one line of text, centred across its direction on its place.
type label struct {
	text    string
	at      point
	anchor  anchor
	size    float64
	upwards bool
}

// baseline is how far a text's baseline lies below its middle, as a part of its size.
const baseline = 0.35

// canvas is what a picture is drawn on.
type canvas interface {
	line(points []point, width float64, ink color.RGBA)
	dot(centre point, radius float64, ink color.RGBA)
	box(area image.Rectangle, ink color.RGBA)
	text(l label)
	// pixels stretches a picture over an area without smoothing.
	pixels(area image.Rectangle, picture *image.RGBA)
}

// document is the canvas of a format.
type document interface {
	canvas
	encode(w io.Writer) error
}

// The layout.
const (
	textSize   = 13
	titleSize  = 15
	tickLength = 4
	topMargin  = 42 // with a title
	bareMargin = 10 // where no text stands
	footMargin = 54
)

var (
	textInk = color.RGBA{0x22, 0x22, 0x22, 0xff}
	gridInk = color.RGBA{0xe2, 0xe2, 0xe2, 0xff}
)

func drawBorder(c canvas, area image.Rectangle) {
	left, top, right, foot := float64(area.Min.X)-0.5, float64(area.Min.Y)-0.5, float64(area.Max.X)+0.5, float64(area.Max.Y)+0.5
	c.line([]point{{left, top}, {right, top}, {right, foot}, {left, foot}, {left, top}}, 1, textInk)
}

// titleRoom returns the margin above a plot. A title of spaces needs none.
func titleRoom(title string) int {
	if strings.TrimSpace(title) == "" {
		return bareMargin
	}
	return topMargin
}

// drawTitle centres a title on x, as nearly as the picture's width allows.
func drawTitle(c canvas, fonts *fonts, title string, x float64, width int) {
	title = fonts.shorten(strings.TrimSpace(title), titleSize, float64(width)-16)
	half := fonts.width(title, titleSize)/2 + 8
	c.text(label{text: title, at: point{max(half, min(x, float64(width)-half)), topMargin / 2}, anchor: atMiddle, size: titleSize})
}
