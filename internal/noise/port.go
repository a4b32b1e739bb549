package noise

import (
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Port is where a small signal enters or leaves a circuit.
type Port struct {
	// Pair is the unknowns that are read, and Flow the equations that are driven.
	Pair, Flow mna.Pair
	// IsBranch is set if they are a branch's current and voltage, not two nodes' voltage and current.
	IsBranch bool
	// Factor is the flow for each unit of an independent source's value.
	Factor float64
}

// The quantities that ask a circuit's devices for their noise. No card can spell them.
const (
	Quantity = "noise sources"
	// BehaviouralQuantity adds the resistors that are given by an expression.
	BehaviouralQuantity = "behavioural noise sources"
)

// Request returns the signal that asks every device for one of those quantities.
func Request(quantity string) netlist.Signal {
	return netlist.Signal{Tree: expr.ProbeOf("@", "*", quantity)}
}
