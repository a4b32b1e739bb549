package chart

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"io"
)

// Row is several of the package's pictures side by side, each with its own axes. They share the width equally.
type Row struct {
	Title    string
	Pictures []Picture
}

// The size of a picture in a row, on a sheet that leaves it open.
const rowWidth, rowHeight = 400, 370

const rowGap = 16

// Write draws the pictures.
func (r *Row) Write(w io.Writer, format Format) error { return Page{}.write(w, format, r) }

func (r *Row) layOut(s sheet) (drawing, error) {
	if len(r.Pictures) == 0 {
		return drawing{}, errors.New("the row has no pictures")
	}
	width, top := cmp.Or(s.width, rowWidth*len(r.Pictures)), titleRoom(r.Title)-bareMargin
	cell := s
	cell.width = (width+rowGap)/len(r.Pictures) - rowGap
	height := cmp.Or(s.height, top+max(cell.width*rowHeight/rowWidth, 2*rowHeight/3))
	cell.height = height - top
	if min(cell.width, cell.height) < leastPlotSide {
		return drawing{}, errNoRoom
	}
	parts := make([]drawing, len(r.Pictures))
	for k, picture := range r.Pictures {
		var err error
		parts[k], err = layOut(picture, cell)
		if err != nil {
			return drawing{}, err
		}
	}
	return drawing{width, height, func(c canvas) {
		for k, part := range parts {
			part.draw(shifted{c, image.Pt(k*(cell.width+rowGap), top)})
		}
		drawTitle(c, s.fonts, r.Title, float64(width)/2, width)
	}}, nil
}

// shifted is a canvas whose origin has been moved.
type shifted struct {
	under canvas
	by    image.Point
}

func (s shifted) move(p point) point { return point{p.x + float64(s.by.X), p.y + float64(s.by.Y)} }

func (s shifted) line(points []point, width float64, ink color.RGBA) {
	moved := make([]point, len(points))
	for k, p := range points {
		moved[k] = s.move(p)
	}
	s.under.line(moved, width, ink)
}

func (s shifted) dot(centre point, radius float64, ink color.RGBA) {
	s.under.dot(s.move(centre), radius, ink)
}

func (s shifted) box(area image.Rectangle, ink color.RGBA) { s.under.box(area.Add(s.by), ink) }

func (s shifted) text(l label) {
	l.at = s.move(l.at)
	s.under.text(l)
}

func (s shifted) pixels(area image.Rectangle, picture *image.RGBA) {
	s.under.pixels(area.Add(s.by), picture)
}
