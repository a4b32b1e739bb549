// Package chart draws curves, histograms, spike rasters and heat maps as PNG or SVG, from
// slices or, through a View, from results. It does no work until a picture is asked for.
package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"strings"
)

// Format is a format of pictures.
type Format uint8

// The formats.
const (
	PNG Format = iota
	SVG
)

// FormatOf returns the format that a file's extension asks for.
func FormatOf(path string) (Format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return PNG, nil
	case ".svg":
		return SVG, nil
	}
	return 0, fmt.Errorf("%s: the name of a picture must end in .png or .svg", path)
}

// point is a place in pixels from the top left corner.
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

// canvas is what a format has to draw.
type canvas interface {
	line(points []point, width float64, ink color.RGBA)
	dot(centre point, radius float64, ink color.RGBA)
	box(area image.Rectangle, ink color.RGBA)
	text(l label)
	// pixels stretches a picture over an area without smoothing.
	pixels(area image.Rectangle, picture *image.RGBA)
	encode(w io.Writer) error
}

func newCanvas(format Format, width, height int, fonts *fonts) canvas {
	if format == SVG {
		return newSVG(width, height)
	}
	return newRaster(width, height, fonts)
}

// The layout, in pixels.
const (
	textSize   = 13
	titleSize  = 15
	tickLength = 4
	topMargin  = 42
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

func drawTitle(c canvas, title string, width int, fonts *fonts) {
	c.text(label{text: fonts.shorten(title, titleSize, float64(width)-16), at: point{float64(width) / 2, topMargin / 2}, anchor: atMiddle, size: titleSize})
}
