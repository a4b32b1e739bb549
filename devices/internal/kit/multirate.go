package kit

import (
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// A device between ideal sources changes nothing but the sources' currents.
// So it can leave the equations, and be integrated at its own rate: it is multirate.

// Separation collects such sources and devices.
type Separation struct {
	Drivers []Driver
	// Candidates could be multirate, if their nodes turn out to be driven.
	Candidates []Port
	// Separated holds those that are. An earlier build of the circuit has found them.
	Separated map[netlist.ElementID]bool
	Multirate []*Multirate
}

// Port is an element and two of its nodes.
type Port struct {
	Element netlist.ElementID
	mna.Pair
}

// Driver is an ideal source between a node and ground, whose waveform is made of straight lines.
type Driver struct {
	Port
	// Current flows from P through the source to N. It is Ground if nothing reads it.
	Current mna.Index
}

// Node returns the node that is driven.
func (d Driver) Node() mna.Index { return d.P + d.N }

// Drives declares that the element sets the voltage across a pair, in straight lines.
func (d *Device) Drives(across mna.Pair, current mna.Index) {
	if (across.P == mna.Ground) != (across.N == mna.Ground) {
		d.Drivers = append(d.Drivers, Driver{Port{d.ID, across}, current})
	}
}

// Multirate is a group of such devices that share their equations.
type Multirate = Followers

// Followers is the name under which package devices exports Multirate.
type Followers struct {
	Ports []Port
	// Equations is replaced if a parameter changes their code.
	Equations *Equations
	// Load fills a row with an instance's states and then its modes, and Store takes
	// them back. Calls for separate instances may run concurrently.
	Load, Store func(instance int, row []float64)
}

// Equations describe a multirate device as trees. Their inputs are the voltage across the
// port, the states, the modes, and last the length of the step, which is 0 at an operating point.
type Equations struct {
	Current   *expr.Node // from P to N
	States    []State
	Modes     []Mode
	Constants [][]float64
}

// State is a value that changes at its Rate, and is then brought within its bounds by Bounded.
type State struct {
	Rate, Bounded *expr.Node
	Scale         *expr.Node // the size of a large change
}

// Mode is a value that becomes Next once its Guard is positive; see mna.Switcher.
// A guard may depend on the modes before it.
type Mode struct{ Guard, Next *expr.Node }
