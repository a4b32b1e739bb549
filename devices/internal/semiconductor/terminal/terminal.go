// Package terminal has what the semiconductor devices share in joining a
// circuit: temperature, series resistances, initial charges and meters.
package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Instance holds the fields that every semiconductor element takes.
type Instance struct {
	Off   bool    `doc:"element: start the search for the operating point with the device off"`
	Temp  float64 `default:"unset" range:"(-273.15,inf)" unit:"°C" doc:"element: temperature; the circuit's if not given"`
	DTemp float64 `unit:"K" doc:"element: temperature above the circuit's"`
}

// Model holds the parameters that every semiconductor model takes.
type Model struct {
	TNom  float64 `name:"tnom tref t_measured" default:"unset" range:"(-273.15,inf)" unit:"°C" doc:"temperature at which the parameters hold; the option tnom if not given"`
	Level int     `default:"1" doc:"which equations to use"`
	KF    float64 `range:">=0" doc:"flicker noise coefficient"`
	AF    float64 `default:"1" doc:"exponent of the current in flicker noise"`
}

// Thermal returns the temperatures of an element.
func (m *Model) Thermal(d *kit.Device, instance Instance) (junction.Thermal, error) {
	t := junction.Thermal{
		Actual:  param.Or(instance.Temp, d.Options.Temp+instance.DTemp) + netlist.ZeroCelsius,
		Nominal: param.Or(m.TNom, d.Options.TNom) + netlist.ZeroCelsius,
	}
	if t.Actual <= 0 {
		return t, fmt.Errorf("dtemp is %g, which puts the device below absolute zero", instance.DTemp)
	}
	return t, nil
}

// CheckLayers returns an error if a temperature has left a depletion layer without meaning.
func CheckLayers(t junction.Thermal, layers ...junction.Depletion) error {
	for _, layer := range layers {
		if !layer.Physical() {
			return fmt.Errorf("at %.6g °C a junction's potential or capacitance is no longer positive", t.Actual-netlist.ZeroCelsius)
		}
	}
	return nil
}

// CheckResistances returns an error if temperature coefficients have made a resistance negative.
func CheckResistances(t junction.Thermal, resistances ...float64) error {
	if slices.Min(resistances) < 0 {
		return fmt.Errorf("at %.6g °C a series resistance is negative", t.Actual-netlist.ZeroCelsius)
	}
	return nil
}

// Cards reads model cards into an M and element fields into an I.
type Cards[M, I any] struct {
	models    *kit.Models[M]
	instances *param.Schema[I]
	levels    []float64
	supported string
}

// NewCards returns a reader for the given levels, which supported describes.
// The model parameters in unused are accepted in silence.
func NewCards[M, I any](levels []float64, supported, unused string) *Cards[M, I] {
	models := kit.NewModels[M]()
	models.Lenient, models.Unused = true, strings.Fields("mfg type "+unused)
	instances := param.NewSchema[I]()
	models.OfInstance = instances.Has
	return &Cards[M, I]{models, instances, levels, supported}
}

// Specs lists the parameters of a model and then the fields of its elements.
func Specs[M, I any]() []param.Spec { return append(kit.SpecsOf[M](), kit.SpecsOf[I]()...) }

// Read returns an element's model, which is shared, and its own fields.
func (c *Cards[M, I]) Read(d *kit.Device, positional ...string) (*M, *I, error) {
	// The level comes first: another level's card would raise a warning for each of its parameters.
	for _, arg := range d.Model.Args {
		if arg.Key == "level" && arg.IsNumber && !slices.Contains(c.levels, arg.Value) {
			return nil, nil, d.Model.Pos.Wrap(fmt.Errorf("model %s: level %g is not supported; %s", d.Model.Name, arg.Value, c.supported))
		}
	}
	model, err := c.models.Shared(d)
	if err != nil {
		return nil, nil, err
	}
	instance := c.instances.Defaults
	if err := kit.ApplyInstance(d, c.models, c.instances, &instance, positional...); err != nil {
		return nil, nil, err
	}
	kit.OfferParamsOf(kit.ModelCard, d, c.models.Schema, model)
	kit.OfferParamsOf(kit.ElementCard, d, c.instances, &instance)
	return model, &instance, nil
}

// Wiring adds the parasitic parts of devices: inner nodes, resistances and junctions.
type Wiring struct {
	inner  []mna.Pair // each inner node, after the node that it lies behind
	leaks  Group[leakBatch, *leakBatch]
	layers Group[layerBatch, *layerBatch]
}

// NewWiring returns a Wiring whose inner nodes start, with uic, at the .ic voltages of their terminals.
func NewWiring(c *kit.Context) *Wiring {
	w := &Wiring{}
	c.Later(func() error {
		initial := map[mna.Index]float64{}
		for _, given := range c.Circuit.Initial {
			if node, used := c.UsedNode(given.Node); used {
				initial[node] = given.Value
			}
		}
		for _, pair := range w.inner {
			if value, ok := initial[pair.P]; ok {
				initial[pair.N] = value
				c.InitialValue(pair.N, value)
			}
		}
		return nil
	})
	return w
}

// Inner adds a node behind outer, for the caller to connect.
func (w *Wiring) Inner(d *kit.Device, outer mna.Index, label string) mna.Pair {
	pair := mna.Pair{P: outer, N: d.Internal(mna.Voltage, label)}
	w.inner = append(w.inner, pair)
	return pair
}

// Behind returns the node behind a series resistance, which is outer itself if there is none.
func (w *Wiring) Behind(d *kit.Device, outer mna.Index, resistance float64, label string) mna.Index {
	if resistance == 0 {
		return outer
	}
	pair := w.Inner(d, outer, label)
	d.Conductance(pair, pair, 1/resistance)
	return pair.N
}

// Meter puts an ammeter in series with each of the first pins, and offers sign
// times the current into it, displacement current included, under its name.
func (w *Wiring) Meter(d *kit.Device, sign float64, names ...string) {
	for pin, name := range names {
		pair, current := w.Inner(d, d.Pins[pin], name+" meter"), d.Internal(mna.Current, name)
		d.Branch(current, pair)
		d.Pins[pin] = pair.N
		d.Offer(name, "A", func(_ float64, x []float64) float64 { return sign * x[current] })
	}
}

// StartCharge makes a charge start, with uic, from the voltage start if that is
// given. The charge must be zero at zero volts.
func StartCharge(d *kit.Device, across mna.Pair, start float64, charge func(v float64) (q, c float64)) {
	if !param.Given(start) {
		return
	}
	q, chord := charge(start)
	if start != 0 {
		chord = q / start
	}
	if chord != 0 && across.P != across.N {
		d.InitialCharge(across, across, chord, start)
	}
}

// Polarity returns −1 for a model of one of the types negative, else 1.
func Polarity(d *kit.Device, negative ...string) float64 {
	if slices.Contains(negative, d.Model.Type) {
		return -1
	}
	return 1
}

// WarnIdle warns of each of the parameters names that the element's model gives, though they have no effect where.
func WarnIdle(d *kit.Device, where string, names ...string) {
	for _, arg := range d.Model.Args {
		if slices.Contains(names, arg.Key) && arg.Value != 0 {
			d.Circuit.Warn(d.Model.Pos, fmt.Errorf("model %s: the parameter %q has no effect %s", d.Model.Name, arg.Key, where))
		}
	}
}

// Quantity is something that can be read from a device's operating point P.
type Quantity[P any] struct {
	Name, Unit string
	Of         func(p *P) float64
}

// Names lists the quantities, after others.
func Names[P any](quantities []Quantity[P], others ...string) []string {
	for _, q := range quantities {
		others = append(others, q.Name)
	}
	return others
}

// Offer makes quantities available, given how to find the operating point from the unknowns.
func Offer[P any](d *kit.Device, quantities []Quantity[P], at func(x []float64) P) {
	for _, q := range quantities {
		d.Offer(q.Name, q.Unit, func(_ float64, x []float64) float64 {
			point := at(x)
			return q.Of(&point)
		})
	}
}
