package devices

import (
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Followers are devices between ideal sources, with the same equations. They change
// nothing but the sources' currents, so they take their own steps, outside the System.
type Followers = kit.Followers

// Equations are those of Followers, as trees.
type Equations = kit.Equations

// Driver is one of those sources.
type Driver = kit.Driver

// Separate returns the Network to use in a transient that shows the watched signals at
// every step. Devices that can follow their sources do so in it, unless they or
// the sources' currents are watched. It is n itself if there are none.
func (n *Network) Separate(watched []netlist.Signal) (*Network, error) {
	if len(n.context.Candidates) == 0 || len(n.context.Drivers) == 0 {
		return n, nil
	}
	wishes := wishesOf(n.Circuit, watched)
	if wishes.states {
		return n, nil
	}
	driven, read := make([]bool, n.System.Size()), n.readers()
	driven[mna.Ground] = true
	for _, d := range n.context.Drivers {
		driven[d.Node()] = read[d.Current] == 1 && wishes.naming(n.Circuit, d.Element)&wishCurrent == 0
	}
	r := n.recipe
	r.following = map[netlist.ElementID]bool{}
	for _, c := range n.context.Candidates {
		if driven[c.P] && driven[c.N] && c.P != c.N && wishes.naming(n.Circuit, c.Element) == 0 {
			r.following[c.Element] = true
		}
	}
	if len(r.following) == 0 {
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

// Followers returns the devices that Separate has taken out of the System, and the sources that they follow.
func (n *Network) Followers() ([]*Followers, []Driver) {
	if n.context.Followers == nil {
		return nil, nil
	}
	followed := make([]bool, n.System.Size())
	for _, f := range n.context.Followers {
		for _, port := range f.Ports {
			followed[port.P], followed[port.N] = true, true
		}
	}
	return n.context.Followers, slices.DeleteFunc(slices.Clone(n.context.Drivers), func(d Driver) bool { return !followed[d.Node()] })
}
