package devices

import (
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/source"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Network is a circuit's equations and the names of their parts. Its devices
// keep their modes, so it serves one analysis.
type Network struct {
	Circuit *netlist.Circuit
	System  *mna.System

	shared
	recipe      recipe
	context     *kit.Context
	allVoltages []Probe // the answer to v(*), if it was prepared and is not yet given out
	sources     *source.Sources
	offers      map[netlist.ElementID][]kit.Offer
	probed      []netlist.ElementID // the keys of offers, in the deck's order
	index       nameIndex
	adjustments
}

// Unknown returns the unknown of a node, unless no device touches it.
func (n *Network) Unknown(node netlist.NodeID) (mna.Index, bool) { return n.context.UsedNode(node) }

// SourceSetter returns a function that makes an independent source
// constant, or nil if the element is none.
func (n *Network) SourceSetter(element netlist.ElementID) func(value float64) {
	return n.sources.Setter(element)
}

// SpikeFirer returns a function that adds a spike to a spike source, or nil if the
// element is none. The spike's time must not have passed. It changes the System's
// next breakpoint, and its guards if the time is the present.
func (n *Network) SpikeFirer(element netlist.ElementID) func(time float64) {
	return n.context.Firers[element]
}

// Name returns an unknown's name as a signal: v(out), i(v1) or @n1[x].
func (n *Network) Name(i mna.Index) string {
	origin := n.context.Origins[i]
	if origin.IsNode() {
		return "v(" + n.Circuit.NodeName(netlist.NodeID(origin.ID)) + ")"
	}
	element, label := n.Circuit.ElementName(netlist.ElementID(origin.ID)), n.context.Label(i)
	if label == "branch" {
		return "i(" + element + ")"
	}
	return "@" + element + "[" + label + "]"
}

// Describe names the node or device that an unknown belongs to, for a message, and gives its card.
func (n *Network) Describe(i mna.Index) (string, netlist.Pos) {
	origin := n.context.Origins[i]
	if origin.IsNode() {
		node := netlist.NodeID(origin.ID)
		return "node " + n.Circuit.NodeName(node), n.Circuit.NodePos(node)
	}
	element := netlist.ElementID(origin.ID)
	name := n.Circuit.ElementName(element)
	label := n.context.Label(i)
	if label != "branch" {
		name = fmt.Sprintf("%s (its %s)", name, label)
	}
	return name, n.Circuit.ElementPos(element)
}
