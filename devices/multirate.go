package devices

import (
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Followers is a multirate group: devices between ideal sources, with the same equations. They change
// nothing but the sources' currents, so they are integrated outside the System, each at its own rate.
type Followers = kit.Multirate

// Equations are those of a multirate group, as trees.
type Equations = kit.Equations

// Driver is one of those sources.
type Driver = kit.Driver

// Separate returns the Network to use in a transient that shows the watched signals at
// every step. Devices between ideal sources are multirate in it, unless they or
// the sources' currents are watched. It is n itself if there are none.
func (n *Network) Separate(watched []netlist.Signal) (*Network, error) {
	if len(n.context.Candidates) == 0 || len(n.context.Drivers) == 0 {
		return n, nil
	}
	asked := requestsOf(n.Circuit, watched)
	if asked.states {
		return n, nil
	}
	driven, read := make([]bool, n.System.Size()), n.readers()
	driven[mna.Ground] = true
	for _, d := range n.context.Drivers {
		driven[d.Node()] = d.Current == mna.Ground || read[d.Current] == 1 && asked.naming(n.Circuit, d.Element)&requestCurrent == 0
	}
	r := n.recipe
	r.separated = map[netlist.ElementID]bool{}
	for _, c := range n.context.Candidates {
		if driven[c.P] && driven[c.N] && c.P != c.N && asked.naming(n.Circuit, c.Element) == 0 {
			r.separated[c.Element] = true
		}
	}
	if len(r.separated) == 0 {
		return n, nil
	}
	return r.buildAgain(n.Circuit)
}

// readers counts the equations and devices that depend on each unknown. A source's current is in its node's equation.
func (n *Network) readers() []int32 {
	count := make([]int32, n.System.Size())
	for _, column := range n.System.Pattern().Col {
		count[column]++
	}
	for _, input := range n.System.Inputs() {
		count[input.P]++
		count[input.N]++
	}
	return count
}

// Followers returns the devices that Separate has taken out of the System, and the sources that drive them.
func (n *Network) Followers() ([]*Followers, []Driver) {
	if n.context.Multirate == nil {
		return nil, nil
	}
	inUse := make([]bool, n.System.Size())
	for _, f := range n.context.Multirate {
		for _, port := range f.Ports {
			inUse[port.P], inUse[port.N] = true, true
		}
	}
	return n.context.Multirate, slices.DeleteFunc(slices.Clone(n.context.Drivers), func(d Driver) bool { return !inUse[d.Node()] })
}
