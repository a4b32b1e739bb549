package script

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
	"github.com/pinch-sim/pinch/waveform"
)

// plot is a group of vectors: the results of an analysis, and what was computed from them.
// No two of its vectors share elements.
type plot struct {
	id          string // such as tran1
	title, name string
	vectors     []*vector.Vector
	byKey       map[string]*vector.Vector
	scale       *vector.Vector
	results     int // the number of elements that an analysis gave it
	// hasAxis is set if the scale is a true axis, and not just the first vector.
	hasAxis bool
	// watched holds signals that were read only for meas, and measured the results of .meas cards.
	watched   *plot
	measured  map[string]float64
	transient netlist.Transient
	// spectrum, in a plot of integrated noise, is the plot that meas reads instead.
	spectrum *plot
}

// lacks returns the error for a vector that the plot does not have.
func (p *plot) lacks(name string) error {
	if plotname.IsSignal(name) && p.results > 0 {
		return fmt.Errorf("there is no vector %s in %s; %s", name, p.id, plotname.HowToSave(name))
	}
	return fmt.Errorf("there is no vector %s in %s", name, p.id)
}

// keyOf gives one key to the spellings of a name: out for v(out), v1#branch for i(v1).
func keyOf(name string) string {
	if device, ok := strings.CutSuffix(name, ":power"); ok {
		return "@" + device + "[power]"
	}
	inner, closed := strings.CutSuffix(name, ")")
	if node, ok := strings.CutPrefix(inner, "v("); ok && closed {
		return node
	} else if element, ok := strings.CutPrefix(inner, "i("); ok && closed {
		return element + "#branch"
	}
	return name
}

func (p *plot) get(name string) *vector.Vector {
	key := keyOf(name)
	v := p.byKey[key]
	if v != nil {
		return v
	}
	leaf := key[strings.LastIndexByte(key, '.')+1:]
	if strings.HasSuffix(key, "#branch") && leaf != key {
		return p.byKey[leaf[:1]+"."+key] // x1.v1 is v.x1.v1
	}
	return nil
}

func (p *plot) add(v *vector.Vector) {
	if p.byKey == nil {
		p.byKey = map[string]*vector.Vector{}
	}
	p.vectors = append(p.vectors, v)
	key := keyOf(v.Name)
	if p.byKey[key] == nil {
		p.byKey[key] = v
	} else { // a node that is called time
		p.byKey[v.Name] = v
	}
	p.scale = cmp.Or(p.scale, v)
}

func (p *plot) remove(v *vector.Vector) {
	p.vectors = slices.DeleteFunc(p.vectors, func(other *vector.Vector) bool { return other == v })
	delete(p.byKey, keyOf(v.Name))
	if p.scale == v {
		p.scale = nil
	}
}

func isWildcard(name string) bool {
	return slices.Contains([]string{"all", "ally", "allv", "alli"}, name)
}

func (p *plot) matching(wildcard string) []*vector.Vector {
	return slices.DeleteFunc(slices.Clone(p.vectors), func(v *vector.Vector) bool {
		return wildcard == "allv" && v.Unit != "V" || wildcard == "alli" && v.Unit != "A" || wildcard == "ally" && v == p.scale && p.hasAxis
	})
}

// plotFrom takes over the columns of results, which must not be empty.
func plotFrom(results *waveform.Plot) *plot {
	p := &plot{title: results.Title, name: results.Name, hasAxis: results.HasAxis(), results: results.Len() * len(results.Variables)}
	for k, variable := range results.Variables {
		points := cmp.Or(variable.Points, results.Len())
		v := &vector.Vector{Name: variable.Name, Unit: variable.Unit, Re: results.Real[k][:points]}
		if results.Complex && (k > 0 || !p.hasAxis) {
			v.Im = results.Imag[k][:points]
		}
		p.add(v)
		if p.hasAxis {
			v.Scale = p.scale
		}
	}
	return p
}

var constants = map[string]complex128{
	"pi": math.Pi, "e": math.E, "c": 299792458, "i": 1i, "kelvin": -netlist.ZeroCelsius, "echarge": netlist.ElectronCharge,
	"boltz": netlist.Boltzmann, "planck": 6.62607004e-34, "yes": 1, "true": 1, "no": 0, "false": 0,
}

func newConstants() *plot {
	p := &plot{id: "const", title: "Constant values", name: "constants"}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		v := vector.Complex(constants[name]).Named(name)
		if v.Im[0] == 0 {
			v.Im = nil
		}
		p.add(v)
	}
	return p
}

// addPlot gives a plot a name such as tran2, by ngspice's numbering, and makes it current.
func (s *Session) addPlot(kind string, p *plot) {
	for ; s.plotNamed(kind+strconv.Itoa(s.plotNumber)) != nil; s.plotNumber++ {
	}
	p.id = kind + strconv.Itoa(s.plotNumber)
	s.keepPlot(p)
}

// plotNamed finds a plot such as tran2, or for "tran" the latest of that kind.
func (s *Session) plotNamed(id string) *plot {
	named := s.plotsByName[id]
	if len(named) == 0 {
		return nil
	}
	return named[len(named)-1]
}

// names returns the plot's id and its kind.
func (p *plot) names() []string {
	return slices.Compact([]string{p.id, strings.TrimRight(p.id, "0123456789")})
}

func (s *Session) keepPlot(p *plot) {
	s.plots, s.current = append(s.plots, p), p
	for _, name := range p.names() {
		s.plotsByName[name] = append(s.plotsByName[name], p)
	}
}

func (s *Session) dropPlot(p *plot) {
	s.plots = withoutPlot(s.plots, p)
	for _, name := range p.names() {
		s.plotsByName[name] = withoutPlot(s.plotsByName[name], p)
	}
	if s.current == p {
		s.current = nil
	}
	maps.DeleteFunc(s.settled, func(_ int, settled *plot) bool { return settled == p })
}

// withoutPlot searches from the end, where a loop's plot is.
func withoutPlot(list []*plot, p *plot) []*plot {
	k := len(list) - 1
	for list[k] != p {
		k--
	}
	return slices.Delete(list, k, k+1)
}

// plotOf takes the plot off a name such as tran1.out or v(tran1.out). Without one it returns the current plot.
func (s *Session) plotOf(name string) (*plot, string) {
	start := 0
	if strings.HasPrefix(name, "v(") || strings.HasPrefix(name, "i(") {
		start = 2
	}
	if id, leaf, ok := strings.Cut(name[start:], "."); ok {
		p := s.plotNamed(id)
		if p != nil {
			return p, name[:start] + leaf
		}
	}
	return s.current, name
}

// find returns a stored vector and its plot, or nil. The constants are seen from every plot.
func (s *Session) find(name string) (*vector.Vector, *plot) {
	p, leaf := s.plotOf(name)
	v := p.get(leaf)
	if v != nil {
		return v, p
	}
	if _, builtIn := constants[keyOf(name)]; leaf != name || builtIn && keyOf(name) != name { // v(c) is not the speed of light
		return nil, nil
	}
	return s.plots[0].get(name), s.plots[0]
}

// assign stores a copy of value: in place of the vector that name finds, or else as a new one.
func (s *Session) assign(name string, value *vector.Vector) {
	value = value.Clone()
	old, _ := s.find(name)
	if old != nil {
		value.Name, value.Unit = old.Name, cmp.Or(value.Unit, old.Unit)
		*old = *value
		return
	}
	p, leaf := s.plotOf(name)
	p.add(value.Named(leaf))
}

// scope is the session as expressions see it.
type scope struct{ *Session }

func (s scope) Vector(name string) (*vector.Vector, error) {
	p, leaf := s.plotOf(name)
	v, home := s.find(name)
	if v == nil && s.measuring && p.watched != nil {
		v = p.watched.get(leaf)
	}
	if v != nil && home == p && p.hasAxis && v.Len() == p.scale.Len() && v.Scale == nil {
		v.Scale = p.scale
	}
	if v != nil {
		return v, nil
	} else if value, ok := p.measured[leaf]; ok {
		return vector.Scalar(value), nil
	} else if strings.HasPrefix(leaf, "@") && s.Simulator != nil {
		return s.quantity(p, leaf)
	} else if s.measuring && keyOf(name) == name {
		if value, err := s.Parameter(name); err == nil {
			return vector.Scalar(value), nil
		}
	}
	return nil, p.lacks(leaf)
}

func (s scope) Parameter(text string) (float64, error) {
	if s.Simulator == nil {
		return 0, errors.New("there is no circuit")
	}
	return s.Simulator.Circuit().Evaluate(text)
}

func (s scope) Caution(err error) { s.Warn(s.pos.Wrap(err)) }

func (s scope) Scale() *vector.Vector { return s.current.scale }

func (s scope) InDegrees() bool { return strings.HasPrefix(strings.ToLower(s.Variable("units")), "d") }

func (s *Session) setPlot(text string) error {
	id, rest := cutWord(strings.ToLower(text))
	at := 0
	if id == "previous" || id == "next" {
		at = slices.Index(s.plots, s.current)
	}
	switch {
	case id == "":
		for _, p := range slices.Backward(s.plots) {
			fmt.Fprintf(s.output, "%s\t%s\t%s (%s)\n", map[bool]string{true: "Current"}[p == s.current], p.id, p.title, p.name)
		}
	case id == "new":
		names := append(words(rest), "", "", "")
		s.addPlot(cmp.Or(names[0], "unknown"), &plot{title: cmp.Or(names[1], "Anonymous"), name: cmp.Or(names[2], "unknown")})
	case id == "previous" && at > 0:
		s.current = s.plots[at-1]
	case id == "next" && at+1 < len(s.plots):
		s.current = s.plots[at+1]
	case s.plotNamed(id) != nil:
		s.current = s.plotNamed(id)
	default:
		return fmt.Errorf("there is no plot %s", id)
	}
	return nil
}

func (s *Session) destroy(text string) error {
	var errs []error
	for _, id := range words(cmp.Or(text, s.current.id)) {
		switch named := s.plotNamed(id); {
		case id == "all":
			s.plotNumber = 1
			for len(s.plots) > 1 {
				s.dropPlot(s.plots[len(s.plots)-1])
			}
		case named == nil || named == s.plots[0]:
			errs = append(errs, fmt.Errorf("there is no plot %s that can be destroyed", id))
		default:
			s.dropPlot(named)
		}
	}
	s.current = cmp.Or(s.current, s.plots[len(s.plots)-1])
	return errors.Join(errs...)
}

// stored finds the vectors that a command changes in place.
func (s *Session) stored(names []string) (list []*vector.Vector, err error) {
	for _, name := range names {
		p, leaf := s.plotOf(name)
		if isWildcard(leaf) {
			list = append(list, p.matching(leaf)...)
			continue
		}
		v, _ := s.find(name)
		if v == nil {
			return nil, p.lacks(leaf)
		}
		list = append(list, v)
	}
	return list, nil
}

// setScale sets the scale of the current plot or, given two names, of the first vector.
func (s *Session) setScale(text string) error {
	list, err := s.stored(words(text))
	switch p := s.current; {
	case err != nil:
		return err
	case len(list) == 1:
		for _, v := range p.vectors {
			if v.Scale == p.scale {
				v.Scale = list[0]
			}
		}
		p.scale, p.hasAxis = list[0], true
	case len(list) == 2:
		list[0].Scale = list[1]
	case len(list) > 2:
		return errors.New("expected one or two vectors")
	}
	return nil
}

var unitsOfTypes = map[string]string{
	"time": "s", "frequency": "Hz", "voltage": "V", "current": "A", "impedance": "Ω", "admittance": "S",
	"power": "W", "capacitance": "F", "charge": "C", "temp-sweep": "°C",
}

func (s *Session) setType(text string) error {
	kind, names := cutWord(text)
	list, err := s.stored(words(names))
	for _, v := range list {
		v.Unit = unitsOfTypes[kind]
	}
	return err
}
