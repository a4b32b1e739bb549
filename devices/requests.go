package devices

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// request tells what signals ask of an element. Only elements with a request pay for their probes.
type request uint8

const (
	requestQuantity request = 1 << iota
	requestCurrent
	requestEnergy
)

// requests holds what a run's signals ask of the whole circuit.
type requests struct {
	byElement map[netlist.ElementID]request
	byPattern map[string]request
	patterns  wildcard.Patterns // the keys of byPattern
	states    bool              // of every built-in device
	live      bool              // a program may read and set every device
	watched   bool              // modules keep all their variables readable
	voltages  bool              // of every node
	noise     kit.Noise
}

// everyDefault is the quantity that "all" asks of every device: a branch current, or its states.
const everyDefault = "branch"

func requestsOf(circuit *netlist.Circuit, signals []netlist.Signal) requests {
	w := requests{byElement: map[netlist.ElementID]request{}, byPattern: map[string]request{}}
	for _, signal := range signals {
		w.collect(circuit, signal.Tree)
	}
	return w
}

func (w *requests) collect(circuit *netlist.Circuit, n *expr.Node) {
	if n.Kind != expr.Probe {
		for _, arg := range n.Args {
			w.collect(circuit, arg)
		}
		return
	}
	if n.Name == "v" {
		w.voltages = w.voltages || n.Args[0].Name == "*"
		return
	}
	name, quantity := elementProbe(n)
	want := requestQuantity
	if quantity == "i" || quantity == "p" || quantity == "power" {
		want |= requestCurrent
	}
	if quantity == "energy" {
		want |= requestEnergy
	}
	if quantity == everyDefault {
		w.states = true
	} else if quantity == noise.Quantity {
		w.noise.Noisy = true
	} else if quantity == noise.BehaviouralQuantity {
		w.noise.NoisyFormulas = true
	} else if quantity == liveQuantity && name == "*" {
		w.live, w.watched = true, true
	} else if wildcard.In(name) {
		if w.byPattern[name] == 0 {
			w.patterns.Add(name)
		}
		w.byPattern[name] |= want
	} else if id, ok := circuit.Element(name); ok {
		w.byElement[id] |= want
	}
}

// elementProbe takes i(name) or @name[quantity] apart.
func elementProbe(n *expr.Node) (name, quantity string) {
	if n.Name == "i" || n.Args[1].Name == "current" {
		return n.Args[0].Name, "i"
	}
	return n.Args[0].Name, n.Args[1].Name
}

func (w *requests) of(circuit *netlist.Circuit, e *netlist.Element, t *kit.Type) request {
	want := w.naming(circuit, e.ID)
	if w.states && t != nil && t.Letters[0] == 'n' {
		want |= requestQuantity
	}
	if w.live && (t != nil || e.Kind == 'v' || e.Kind == 'i') {
		want |= requestQuantity
	}
	return want
}

// naming returns what the signals ask of an element by its name, or by a pattern.
func (w *requests) naming(circuit *netlist.Circuit, id netlist.ElementID) (want request) {
	if len(w.byElement) > 0 {
		want = w.byElement[id]
	}
	if len(w.byPattern) > 0 {
		name := circuit.ElementName(id)
		for _, spelling := range [...]string{name, withoutLetter(name)} {
			for pattern := range w.patterns.Matching(spelling) {
				want |= w.byPattern[pattern]
			}
		}
	}
	return want
}
