package chart

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"slices"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/printable"
)

// raster is the canvas of PNG.
type raster struct {
	sheet
	picture *image.RGBA
	mask    *image.Alpha // the coverage of the shape being drawn, and otherwise clear
}

// bytesPerPixel allows for the picture, its mask and its encoding.
const bytesPerPixel = 8

func newRaster(s sheet) (*raster, error) {
	width, height := s.inPoints()
	bounds := image.Rect(0, 0, int(math.Round(width*s.dpi/pointsPerInch)), int(math.Round(height*s.dpi/pointsPerInch)))
	if err := memory.Check(bytesPerPixel * float64(bounds.Dx()) * float64(bounds.Dy())); err != nil {
		return nil, fmt.Errorf("a picture of %d x %d pixels %w", bounds.Dx(), bounds.Dy(), err)
	}
	r := &raster{s, image.NewRGBA(bounds), image.NewAlpha(bounds)}
	draw.Draw(r.picture, bounds, image.White, image.Point{}, draw.Src)
	return r, nil
}

// pixelAt and pixelsIn turn the layout's units into pixels.
func (r *raster) pixelAt(p point) point { return point{p.x * r.zoom(), p.y * r.zoom()} }

func (r *raster) pixelsIn(area image.Rectangle) image.Rectangle {
	at := func(place int) int { return int(math.Round(float64(place) * r.zoom())) }
	return image.Rect(at(area.Min.X), at(area.Min.Y), max(at(area.Max.X), at(area.Min.X)+1), max(at(area.Max.Y), at(area.Min.Y)+1))
}

func (r *raster) line(points []point, width float64, ink color.RGBA) {
	const longest = 16 // a long slanting stroke is cut up, to keep its bounding boxes small
	var touched image.Rectangle
	for k := 1; k < len(points); k++ {
		a, b := r.pixelAt(points[k-1]), r.pixelAt(points[k])
		pieces := 1 + math.Floor(min(math.Abs(b.x-a.x), math.Abs(b.y-a.y))/longest)
		along := func(piece float64) point { return point{a.x + (b.x-a.x)*piece/pieces, a.y + (b.y-a.y)*piece/pieces} }
		for piece := 0.0; piece < pieces; piece++ {
			touched = touched.Union(r.cover(along(piece), along(piece+1), width/2*r.zoom()))
		}
	}
	r.paint(touched, ink)
}

func (r *raster) dot(centre point, radius float64, ink color.RGBA) {
	r.paint(r.cover(r.pixelAt(centre), r.pixelAt(centre), radius*r.zoom()), ink)
}

func (r *raster) box(area image.Rectangle, ink color.RGBA) {
	draw.Draw(r.picture, r.pixelsIn(area), image.NewUniform(ink), image.Point{}, draw.Src)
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
	l.at, l.size = r.pixelAt(l.at), l.size*r.zoom()
	width, half := r.fonts.width(text, l.size), int(l.size)
	glyphs := image.NewAlpha(image.Rect(0, -half, int(width)+2, half))
	drawer := font.Drawer{Dst: glyphs, Src: image.Opaque, Face: r.fonts.face(l.size), Dot: fixed.P(0, int(math.Round(baseline*l.size)))}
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
	stretch(r.picture, r.pixelsIn(area), picture)
}

func stretch(onto *image.RGBA, area image.Rectangle, picture *image.RGBA) {
	for y := range area.Dy() {
		for x := range area.Dx() {
			onto.SetRGBA(area.Min.X+x, area.Min.Y+y, picture.RGBAAt(x*picture.Rect.Dx()/area.Dx(), y*picture.Rect.Dy()/area.Dy()))
		}
	}
}

// embed returns a picture as a PNG for an area of an SVG or PDF. Viewers differ in whether
// they smooth, so it is stretched to the sheet's resolution, by whole factors.
func (s sheet) embed(area image.Rectangle, picture *image.RGBA) ([]byte, error) {
	side := func(units, cells int) int { return cells * ((s.pixelsOf(units) + cells - 1) / cells) }
	width, height := side(area.Dx(), picture.Rect.Dx()), side(area.Dy(), picture.Rect.Dy())
	if err := memory.Check(bytesPerPixel * float64(width) * float64(height)); err != nil {
		return nil, fmt.Errorf("a heat map of %d x %d pixels %w", width, height, err)
	}
	stretched := image.NewRGBA(image.Rect(0, 0, width, height))
	stretch(stretched, stretched.Rect, picture)
	var encoded bytes.Buffer
	err := png.Encode(&encoded, stretched)
	return encoded.Bytes(), err
}

// encode also records the resolution, from which a word processor or LaTeX takes the picture's size.
// Go's encoder cannot, so the pHYs chunk is put in after the header.
func (r *raster) encode(w io.Writer) error {
	const headerLength, perMetre = 8 + 25, 1 // the signature and IHDR; the unit of pHYs
	var file bytes.Buffer
	if err := png.Encode(&file, r.picture); err != nil {
		return err
	}
	density := binary.BigEndian.AppendUint32(nil, uint32(math.Round(r.dpi*1000/millimetresPerInch)))
	data := slices.Concat(density, density, []byte{perMetre})
	chunk := append([]byte("pHYs"), data...)
	length, sum := binary.BigEndian.AppendUint32(nil, uint32(len(data))), binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(chunk))
	_, err := w.Write(slices.Concat(file.Next(headerLength), length, chunk, sum, file.Bytes()))
	return err
}
