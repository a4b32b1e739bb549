package devices

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// nameIndex finds a network's nodes and elements by patterns. Each part is made when the first pattern needs it.
type nameIndex struct {
	nodes     []netlist.NodeID // those that have an unknown
	nodeNames *wildcard.Names
	// elementNames has two spellings of each probed element: r.x1.r2 and x1.r2.
	elementNames *wildcard.Names
}

// withoutLetter takes the letter off a name such as r.x1.r2.
func withoutLetter(name string) string {
	if len(name) > 2 && name[1] == '.' {
		return name[2:]
	}
	return name
}

// voltagesMatching appends the voltages of the nodes that match a pattern.
func (n *Network) voltagesMatching(list []Probe, pattern string) []Probe {
	x := &n.index
	if x.nodeNames == nil {
		var names []string
		for node := netlist.Ground + 1; int(node) < n.Circuit.NodeCount(); node++ {
			if _, used := n.Unknown(node); used {
				x.nodes, names = append(x.nodes, node), append(names, n.Circuit.NodeName(node))
			}
		}
		x.nodeNames = wildcard.NewNames(names)
	}
	for _, k := range x.nodeNames.Matching(pattern) {
		i, _ := n.Unknown(x.nodes[k])
		list = append(list, Probe{Name: "v(" + n.Circuit.NodeName(x.nodes[k]) + ")", Unit: "V", pair: mna.Only(i)})
	}
	return list
}

// probedMatching returns the probed elements that match a pattern, in the deck's order.
func (n *Network) probedMatching(pattern string) (ids []netlist.ElementID) {
	x := &n.index
	if x.elementNames == nil {
		names := make([]string, 0, 2*len(n.probed))
		for _, id := range n.probed {
			name := n.Circuit.ElementName(id)
			names = append(names, name, withoutLetter(name))
		}
		x.elementNames = wildcard.NewNames(names)
	}
	for _, k := range x.elementNames.Matching(pattern) {
		ids = append(ids, n.probed[k/2])
	}
	return slices.Compact(ids)
}
