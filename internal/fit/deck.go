package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// outline is what a fit must know of a deck before it runs.
type outline struct {
	deck    *netlist.Deck
	changes []netlist.Change
	circuit *netlist.Circuit // walked
	sources []source         // of the top level
	// users has the name of the first element that uses each model.
	users        map[string]string
	analyses     []netlist.Analysis // the cards, and then the script's commands
	measurements []string
}

// source is an independent V or I.
type source struct{ name, plus, minus string }

func (s source) isVoltage() bool { return s.name[0] == 'v' }

// voltage returns the signal across the source, which is positive where it drives a load with a positive value.
func (s source) voltage() string {
	high, low := s.plus, s.minus
	if !s.isVoltage() {
		high, low = low, high
	}
	return strings.Replace("v("+high+","+low+")", ",0)", ")", 1)
}

func newOutline(deck *netlist.Deck, changes []netlist.Change) (*outline, error) {
	o := &outline{deck: deck, changes: changes, users: map[string]string{}}
	var err error
	o.circuit, err = o.walk(nil, func(c *netlist.Circuit, e *netlist.Element) {
		name := c.ElementName(e.ID)
		if e.Model != nil && o.users[e.Model.Name] == "" {
			o.users[e.Model.Name] = name
		}
		if (e.Kind == 'v' || e.Kind == 'i') && e.Formula == nil && !strings.Contains(name, ".") {
			o.sources = append(o.sources, source{name, c.NodeName(e.Nodes[0]), c.NodeName(e.Nodes[1])})
		}
	})
	if err != nil {
		return nil, err
	}
	o.analyses = slices.Clone(o.circuit.Analyses)
	for _, card := range o.circuit.Measures {
		meter, _ := waveform.NewMeter(card.Text, nil) // only its name is needed
		o.measurements = append(o.measurements, meter.Name)
	}
	for _, line := range deck.Script {
		words := strings.Fields(strings.ToLower(line.Text))
		if len(words) > 2 && words[0] == "meas" {
			o.measurements = append(o.measurements, words[2])
		} else if analysis, err := o.circuit.ParseAnalysis(line); err == nil {
			o.analyses = append(o.analyses, analysis)
		}
	}
	return o, nil
}

// walk visits the elements under some more changes.
func (o *outline) walk(changes []netlist.Change, visit func(*netlist.Circuit, *netlist.Element)) (*netlist.Circuit, error) {
	c, err := o.deck.Elaborate(slices.Concat(o.changes, changes)...)
	if err != nil {
		return nil, err
	}
	return c, c.Walk(func(e *netlist.Element) error {
		visit(c, e)
		return nil
	})
}

func (o *outline) build(signals []netlist.Signal) (*devices.Network, error) {
	c, err := o.deck.Elaborate(o.changes...)
	if err != nil {
		return nil, err
	}
	return devices.Build(c, signals)
}

// analysis returns the deck's first of some kinds, or one without a kind.
func (o *outline) analysis(kinds ...string) netlist.Analysis {
	for _, a := range o.analyses {
		if slices.Contains(kinds, a.Kind) {
			return a
		}
	}
	return netlist.Analysis{}
}

// probe is a signal that the deck has.
type probe struct {
	devices.Probe
	part     string // of a phasor
	unknowns int
}

// probe finds the one signal that a name stands for.
func (o *outline) probe(name string) (probe, error) {
	signals, err := o.circuit.ParseSignals(netlist.Line{Text: name})
	var network *devices.Network
	if err == nil {
		network, err = o.build(signals)
	}
	var probes []devices.Probe
	if err == nil && len(signals) == 1 {
		probes, err = network.Probes(nil, signals[0])
	}
	if err == nil && len(probes) != 1 {
		err = fmt.Errorf("%.60q is not the name of one signal", name)
	}
	if err != nil {
		return probe{}, err
	}
	return probe{probes[0], signals[0].Part, network.System.Size()}, nil
}

// target finds what a name stands for in a sweep.
func (o *outline) target(name string) (netlist.Change, error) {
	change, err := o.circuit.StepTarget(name)
	if err != nil {
		return change, errors.New(strings.Replace(err.Error(), "cannot sweep", "cannot fit", 1))
	} else if change.Kind == netlist.ModelChange && o.users[change.Target] == "" {
		return change, fmt.Errorf("cannot fit %s: there is no element %s, and none uses a model of that name", name, change.Target)
	}
	return change, nil
}

func isSameTarget(a, b netlist.Change) bool {
	return a.Kind == b.Kind && a.Target == b.Target && a.Key == b.Key
}

// valueOf returns what the deck or a default gives to a target, or NaN if that cannot be told.
func (o *outline) valueOf(target netlist.Change) float64 {
	switch target.Kind {
	case netlist.OptionChange:
		return o.circuit.Options.Temp
	case netlist.ParameterChange:
		return orNaN(o.circuit.Evaluate(target.Key))
	}
	value, element := math.NaN(), target.Target
	if target.Kind == netlist.ModelChange {
		element = o.users[target.Target]
	}
	id, _ := o.circuit.Element(element)
	_, _ = o.walk(nil, func(_ *netlist.Circuit, e *netlist.Element) { // it has been walked without a fault
		if e.ID == id && target.Kind == netlist.ModelChange {
			value = argument(e.Model.Args, target.Key)
		} else if e.ID == id {
			value = argument(e.Args, target.Key)
		}
	})
	if math.IsNaN(value) {
		value = orNaN(private.Of(o.circuit).InstanceValue(id, target.Key))
	}
	if math.IsNaN(value) {
		value = orNaN(o.read("@" + element + "[" + target.Key + "]"))
	}
	return value
}

// read returns a device's parameter by way of its signal, which knows the aliases and the default.
func (o *outline) read(name string) (float64, error) {
	probe, err := o.probe(name)
	if err != nil {
		return 0, err
	}
	return probe.Read(0, make([]float64, probe.unknowns)), nil
}

func orNaN(value float64, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return value
}

// argument returns the last value that a card gives to a key, or its first number for no key.
func argument(args []netlist.Arg, key string) float64 {
	value := math.NaN()
	for _, arg := range args {
		if arg.IsNumber && arg.Key == key && (key != "" || math.IsNaN(value)) {
			value = arg.Value
		}
	}
	return value
}
