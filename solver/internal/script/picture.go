package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/solver/internal/script/vector"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// drawing is a plot command, taken apart.
type drawing struct {
	title   string
	x, y    chart.Axis
	linear  bool
	scatter bool
	// vectors is what remains without the keywords, cut at each "vs".
	vectors []string
}

// draw runs plot, and hardcopy and gnuplot after their file's name.
func (s *Session) draw(command, text string) error {
	if s.Plot == nil {
		return nil
	}
	text, _, _ = strings.Cut(text, "$ ")
	text, err := s.substitute(text)
	if err != nil {
		return err
	}
	if command != "plot" {
		_, text = cutWord(text)
	}
	d, err := s.parseDrawing(text)
	if err != nil {
		return err
	}
	picture := &chart.Panels{Title: cmp.Or(d.title, strings.TrimLeft(s.current.title, "* "))}
	var pending []*vector.Vector
	for k, part := range d.vectors {
		list, err := s.evaluateList(part)
		if err != nil {
			return err
		}
		if k > 0 { // the first after vs is the x of all before it
			for _, v := range pending {
				d.add(picture, list[0], v)
			}
			list = list[1:]
		}
		pending = list
	}
	for _, v := range pending {
		x := s.scaleOf(v)
		if x == v || !s.current.hasAxis && v.Scale == nil {
			x, _ = vector.Generate(float64(v.Len()), func(k float64) float64 { return k })
			x = cmp.Or(x, v).Named("index")
		}
		d.add(picture, x, v)
	}
	if len(picture.Panels) == 0 {
		return errors.New("expected a vector before vs")
	}
	if err := s.Plot(picture); err != nil {
		return fatal{s.pos.Wrap(err)}
	}
	return nil
}

func (s *Session) parseDrawing(text string) (*drawing, error) {
	d := &drawing{vectors: []string{""}}
	for text != "" {
		word, rest := cutWord(text)
		var err error
		switch keyword := strings.ToLower(word); keyword {
		case "vs":
			d.vectors = append(d.vectors, "")
		case "title":
			d.title, rest = cutWord(rest)
		case "xlabel":
			d.x.Label, rest = cutWord(rest)
		case "ylabel":
			d.y.Label, rest = cutWord(rest)
		case "xlimit", "xl":
			rest, err = s.limits(&d.x, rest)
		case "ylimit", "yl":
			rest, err = s.limits(&d.y, rest)
		case "xlog", "ylog", "loglog":
			d.x.Log, d.y.Log = d.x.Log || keyword != "ylog", d.y.Log || keyword != "xlog"
		case "linear", "lingrid":
			d.linear = true
		case "pointplot", "combplot":
			d.scatter = true
		case "xdelta", "ydelta", "xdel", "ydel", "xcompress":
			_, rest = cutWord(rest)
		case "linplot", "nogrid", "nointerp", "retraceplot", "noretraceplot", "samep":
		case "polar", "smith", "smithgrid", "xindices", "digitop":
			err = fmt.Errorf("%s is not supported", keyword)
		default:
			d.vectors[len(d.vectors)-1] += text[:len(text)-len(rest)]
		}
		text = rest
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (s *Session) limits(axis *chart.Axis, text string) (rest string, err error) {
	for _, end := range [...]*float64{&axis.Min, &axis.Max} {
		var word string
		word, text = cutWord(text)
		if *end, err = s.number(strings.ToLower(word)); err != nil {
			return "", err
		}
	}
	return text, nil
}

// add draws y against x. Of a complex vector it draws the magnitude.
func (d *drawing) add(picture *chart.Panels, x, y *vector.Vector) {
	isFrequency := x.Unit == "Hz" && x.Len() > 2 && x.Re[0] > 0 && x.Re[x.Len()/2] < x.Re[x.Len()-1]/4
	picture.X = d.x
	picture.X.Label, picture.X.Unit, picture.X.Log = cmp.Or(d.x.Label, x.Name), x.Unit, d.x.Log || isFrequency && !d.linear
	series := chart.Series{Name: y.Name, X: x.Re[:min(x.Len(), y.Len())], Scatter: d.scatter}
	series.Y = slices.Clone(y.Re[:len(series.X)])
	if slices.ContainsFunc(y.Im, func(part float64) bool { return part != 0 }) {
		for k := range series.Y {
			series.Y[k] = math.Hypot(y.Re[k], y.Im[k])
		}
		series.Name = "|" + y.Name + "|"
	}
	if y.Len() == 1 { // a level, as in ngspice
		series.X, series.Y = []float64{slices.Min(x.Re), slices.Max(x.Re)}, []float64{series.Y[0], series.Y[0]}
	}
	axis := d.y
	axis.Unit = y.Unit
	picture.Add(axis, series)
}
