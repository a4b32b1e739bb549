package script

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
	"github.com/pinch-sim/pinch/waveform"
)

// scaleOf returns the axis to write a vector along.
func (s *Session) scaleOf(v *vector.Vector) *vector.Vector {
	return cmp.Or(v.Scale, s.current.scale, v)
}

// write writes a raw file, with one plot for each scale among its vectors.
func (s *Session) write(text string) error {
	path, rest := cutWord(text)
	list, err := s.evaluateList(cmp.Or(rest, "all"))
	if err != nil {
		return err
	}
	path = cmp.Or(path, s.Variable("rawfile"), "rawspice.raw")
	var homes []*plot
	groups := map[*plot][]*vector.Vector{}
	for _, v := range list {
		home := s.current
		if v.Scale != home.scale {
			k := slices.IndexFunc(s.plots, func(p *plot) bool { return p.hasAxis && p.scale == v.Scale })
			if k >= 0 {
				home = s.plots[k]
			}
		}
		stored, p := s.find(v.Name)
		if stored != nil && p != s.plots[0] {
			home, v = p, stored
		}
		if groups[home] == nil {
			homes = append(homes, home)
		}
		groups[home] = append(groups[home], v)
	}
	for k, home := range homes {
		if err := s.writeRaw(path, k > 0 || s.IsSet("appendwrite"), home, groups[home]); err != nil {
			return err
		}
	}
	return nil
}

// WritesText reports whether raw files are to be text.
func (s *Session) WritesText() bool {
	if s.IsSet("filetype") {
		return strings.EqualFold(s.Variable("filetype"), "ascii")
	}
	return s.Simulator.Circuit().Options.ASCII
}

func (s *Session) writeRaw(path string, appends bool, p *plot, list []*vector.Vector) error {
	format := waveform.RawBinary
	if s.WritesText() {
		format = waveform.RawASCII
	}
	file := waveform.NewFile(path, format)
	private.Of(file).Open = func() (*safefile.File, error) { return s.open(path, appends) }
	list = slices.Clone(p.withScale(list))
	for k, v := range list { // ngspice names every voltage and current in a file as a probe
		probe := map[string]string{"V": "v(", "A": "i("}[v.Unit]
		if probe != "" && !strings.ContainsAny(v.Name, "(@") {
			list[k] = v.Named(probe + strings.TrimSuffix(v.Name, "#branch") + ")")
		}
	}
	return errors.Join(stream(file, p.title, p.name, list), file.Close())
}

// withScale puts the plot's axis first in a list.
func (p *plot) withScale(list []*vector.Vector) []*vector.Vector {
	if !p.hasAxis || len(list) == 0 {
		return list
	}
	scale := p.scale
	own := list[0].Scale
	if own != nil && own.Len() == longest(list) && !slices.Contains(list, scale) {
		scale = own
	}
	return slices.Insert(slices.DeleteFunc(slices.Clone(list), func(v *vector.Vector) bool { return v == scale }), 0, scale)
}

// stream sends vectors to a sink as one plot, the short ones padded with zeros.
func stream(sink waveform.Sink, title, name string, list []*vector.Vector) error {
	if len(list) == 0 {
		return nil
	}
	header, points := waveform.Header{Title: title, Name: name}, longest(list)
	for _, v := range list {
		variable := waveform.Variable{Name: v.Name, Unit: v.Unit}
		if v.Len() < points {
			variable.Points = v.Len()
		}
		header.Variables, header.Complex = append(header.Variables, variable), header.Complex || v.Im != nil
	}
	err := sink.Begin(header)
	if err != nil {
		return err
	}
	var point []float64
	for k := 0; k < points && err == nil; k++ {
		point = point[:0]
		for _, v := range list {
			var value complex128
			if k < v.Len() {
				value = v.At(k)
			}
			point = append(point, real(value))
			if header.Complex {
				point = append(point, imag(value))
			}
		}
		err = sink.Point(point)
	}
	return errors.Join(err, sink.End())
}

// Export sends each plot that the script has kept to a sink, with the vectors that lie along its axis.
func (s *Session) Export(sink waveform.Sink) error {
	for _, p := range s.plots {
		along, _ := p.partition()
		if err := stream(sink, p.title, p.name, p.withScale(along)); err != nil {
			return err
		}
	}
	return nil
}

// ExportValues sends the vectors that Export leaves out as one plot, with names such as tran1.gain.
func (s *Session) ExportValues(sink waveform.Sink) error {
	var list []*vector.Vector
	for _, p := range s.plots {
		_, others := p.partition()
		for _, v := range others {
			value, builtIn := constants[v.Name]
			if p != s.plots[0] {
				list = append(list, v.Named(p.id+"."+v.Name))
			} else if _, ofDeck := s.Simulator.Circuit().Constants[v.Name]; !ofDeck && (!builtIn || v.At(0) != value) {
				list = append(list, v)
			}
		}
	}
	return stream(sink, s.Deck.Title, waveform.ScriptValues, list)
}

// partition tells the vectors that fit the plot's own table from the others.
func (p *plot) partition() (along, others []*vector.Vector) {
	isComplex := p.name == waveform.AC || p.name == spectrum || p.name == waveform.Sensitivity && p.hasAxis
	for _, v := range p.vectors {
		fits := p.hasAxis && v.Len() == p.scale.Len() || plotname.IsOnePoint(p.name, isComplex) && v.Len() == 1
		if fits && (v.Im == nil || isComplex) {
			along = append(along, v)
		} else {
			others = append(others, v)
		}
	}
	return along, others
}

// load adds the plots of raw files.
func (s *Session) load(text string) error {
	for _, path := range words(cmp.Or(text, s.Variable("rawfile"), "rawspice.raw")) {
		data, err := s.read(path)
		if err != nil {
			return err
		}
		plots, err := waveform.ParseRaw(data)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		for _, results := range plots {
			if results.Len() > 0 {
				s.addPlot(cmp.Or(plotname.Kind(strings.TrimSuffix(results.Name, linearized)), map[string]string{spectrum: "sp"}[results.Name], "unknown"), plotFrom(results))
			}
		}
	}
	return nil
}
