package chart

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"

	"github.com/pinch-sim/pinch/internal/printable"
)

// raster is the canvas of PNG.
type raster struct {
	picture *image.RGBA
	fonts   *fonts
	mask    *image.Alpha // the coverage of the shape being drawn, and otherwise clear
}

func newRaster(width, height int, fonts *fonts) *raster {
	bounds := image.Rect(0, 0, width, height)
	r := &raster{image.NewRGBA(bounds), fonts, image.NewAlpha(bounds)}
	draw.Draw(r.picture, bounds, image.White, image.Point{}, draw.Src)
	return r
}

func (r *raster) line(points []point, width float64, ink color.RGBA) {
	const longest = 16 // a long slanting stroke is cut up, to keep its bounding boxes small
	var touched image.Rectangle
	for k := 1; k < len(points); k++ {
		a, b := points[k-1], points[k]
		pieces := 1 + math.Floor(min(math.Abs(b.x-a.x), math.Abs(b.y-a.y))/longest)
		along := func(piece float64) point { return point{a.x + (b.x-a.x)*piece/pieces, a.y + (b.y-a.y)*piece/pieces} }
		for piece := 0.0; piece < pieces; piece++ {
			touched = touched.Union(r.cover(along(piece), along(piece+1), width/2))
		}
	}
	r.paint(touched, ink)
}

func (r *raster) dot(centre point, radius float64, ink color.RGBA) {
	r.paint(r.cover(centre, centre, radius), ink)
}

func (r *raster) box(area image.Rectangle, ink color.RGBA) {
	draw.Draw(r.picture, area, image.NewUniform(ink), image.Point{}, draw.Src)
}

// cover adds to the mask what lies within radius of the segment from a to b.
func (r *raster) cover(a, b point, radius float64) image.Rectangle {
	reach := int(radius) + 2
	box := image.Rect(int(a.x), int(a.y), int(b.x), int(b.y)).Inset(-reach).Intersect(r.mask.Rect)
	dx, dy := b.x-a.x, b.y-a.y
	length := max(dx*dx+dy*dy, 1e-12)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			px, py := float64(x)+0.5-a.x, float64(y)+0.5-a.y
			along := min(max((px*dx+py*dy)/length, 0), 1)
			coverage := min(max(radius+0.5-math.Hypot(px-along*dx, py-along*dy), 0), 1)
			at := r.mask.PixOffset(x, y)
			r.mask.Pix[at] = max(r.mask.Pix[at], uint8(255*coverage))
		}
	}
	return box
}

func (r *raster) paint(area image.Rectangle, ink color.RGBA) {
	draw.DrawMask(r.picture, area, image.NewUniform(ink), image.Point{}, r.mask, area.Min, draw.Over)
	draw.Draw(r.mask, area, image.Transparent, image.Point{}, draw.Src)
}

func (r *raster) text(l label) {
	text := printable.Line(l.text, " ")
	width, half := r.fonts.width(text, l.size), int(l.size)
	glyphs := image.NewAlpha(image.Rect(0, -half, int(width)+2, half))
	drawer := font.Drawer{Dst: glyphs, Src: image.Opaque, Face: r.fonts.face(l.size), Dot: fixed.P(0, int(math.Round(0.35*l.size)))}
	drawer.DrawString(text)
	origin, before := image.Pt(int(l.at.x), int(l.at.y)), int(float64(l.anchor)*width)
	var touched image.Rectangle
	for across := -half; across < half; across++ {
		for along := range glyphs.Rect.Max.X {
			at := origin.Add(image.Pt(along-before, across))
			if l.upwards {
				at = origin.Add(image.Pt(across, before-along))
			}
			r.mask.SetAlpha(at.X, at.Y, glyphs.AlphaAt(along, across))
			touched = touched.Union(image.Rectangle{at, at.Add(image.Pt(1, 1))})
		}
	}
	r.paint(touched, textInk)
}

func (r *raster) pixels(area image.Rectangle, picture *image.RGBA) {
	for y := range area.Dy() {
		for x := range area.Dx() {
			r.picture.SetRGBA(area.Min.X+x, area.Min.Y+y, picture.RGBAAt(x*picture.Rect.Dx()/area.Dx(), y*picture.Rect.Dy()/area.Dy()))
		}
	}
}

func (r *raster) encode(w io.Writer) error { return png.Encode(w, r.picture) }
