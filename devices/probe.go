package devices

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Probe reads one signal from a solution.
type Probe struct {
	// Name is the signal's name in results, spelled as ngspice does.
	Name string
	// Unit is a symbol such as "V", or "".
	Unit string

	pair mna.Pair
	read kit.Reading // nil if the signal is pair
}

// Read returns the signal's value.
func (p *Probe) Read(time float64, x []float64) float64 {
	if p.read != nil {
		return p.read(time, x)
	}
	return x[p.pair.P] - x[p.pair.N]
}

// IsLinear reports whether the signal is a voltage or a branch current, and so has a phasor.
func (p *Probe) IsLinear() bool { return p.read == nil }

// Probes appends to list the probes for one of the signals given to Build: one,
// or any number for a wildcard.
func (n *Network) Probes(list []Probe, signal netlist.Signal) ([]Probe, error) {
	tree := signal.Tree
	if tree.Kind == expr.Probe && wildcard.In(tree.Args[0].Name) && (tree.Name != "v" || len(tree.Args) == 1) {
		found := n.matching(list, tree)
		pattern := tree.Args[0].Name
		if len(found) == len(list) && pattern != "*" {
			return nil, signal.Pos.Wrap(fmt.Errorf("nothing matches %s", signal.Name))
		}
		return found, nil
	}
	probe, err := n.probe(tree)
	if err != nil {
		return nil, signal.Pos.Wrap(fmt.Errorf("%s: %w", signal.Name, err))
	}
	if tree.Kind != expr.Probe || signal.Name != tree.String() && signal.Part == "" {
		probe.Name = signal.Name
	}
	if tree.Kind != expr.Probe {
		probe.Unit = unitOf(signal.Name)
	}
	return append(list, probe), nil
}

// unitOf tells the unit of a computed signal that is the current at a pin, or the power of an instance.
func unitOf(name string) string {
	head, rest, _ := strings.Cut(name, "(")
	switch {
	case strings.IndexByte(rest, ')') != len(rest)-1:
	case head == "i" || head == "ix":
		return "A"
	case head == "p" || strings.HasSuffix(name, ":power"):
		return "W"
	}
	return ""
}

func (n *Network) matching(list []Probe, tree *expr.Node) []Probe {
	if tree.Name == "v" {
		all := n.allVoltages
		if all != nil && tree.Args[0].Name == "*" && len(list) == 0 {
			n.allVoltages = nil
			return all
		}
		return n.voltages(list, tree.Args[0].Name)
	}
	pattern, quantity := elementProbe(tree)
	if quantity == everyDefault {
		return n.defaults(list)
	}
	for _, id := range n.probedMatching(pattern) {
		if probe, err := n.elementQuantity(id, quantity, tree.Name == "i"); err == nil {
			list = append(list, probe)
		}
	}
	return list
}

// voltages appends those of the nodes that match a pattern.
func (n *Network) voltages(list []Probe, pattern string) []Probe {
	if pattern != "*" {
		return n.voltagesMatching(list, pattern)
	}
	list = slices.Grow(list, len(n.context.Origins))
	for node := netlist.Ground + 1; int(node) < n.Circuit.NodeCount(); node++ {
		if i, used := n.Unknown(node); used {
			list = append(list, Probe{Name: "v(" + n.Circuit.NodeName(node) + ")", Unit: "V", pair: mna.Only(i)})
		}
	}
	for _, alias := range n.Circuit.AmmeterNodes() {
		if i, used := n.Unknown(alias.Node); used {
			list = append(list, Probe{Name: "v(" + alias.Name + ")", Unit: "V", pair: mna.Only(i)})
		}
	}
	return list
}

// defaults appends every branch current and every state of a built-in device.
func (n *Network) defaults(list []Probe) []Probe {
	for k, origin := range n.context.Origins {
		i := mna.Index(k)
		if !origin.IsNode() && n.context.Label(i) == "branch" {
			list = append(list, Probe{Name: n.Name(i), Unit: "A", pair: mna.Only(i)})
		}
	}
	for _, id := range n.probed {
		for _, offer := range kit.WithStates(n.offers[id]) {
			if offer.IsState {
				list = append(list, Probe{Name: "@" + n.Circuit.ElementName(id) + "[" + offer.Name + "]", Unit: offer.Unit, read: offer.Read})
			}
		}
	}
	return list
}

func (n *Network) probe(tree *expr.Node) (Probe, error) {
	switch {
	case tree.Kind != expr.Probe:
		return n.expression(tree)
	case tree.Name == "v":
		var ends [2]mna.Index
		for k, arg := range tree.Args {
			node, ok := n.Circuit.Node(arg.Name)
			if ok {
				ends[k], ok = n.Unknown(node)
			}
			if !ok {
				return Probe{}, fmt.Errorf("there is no node %s", arg.Name)
			}
		}
		return Probe{Name: tree.String(), Unit: "V", pair: mna.Pair{P: ends[0], N: ends[1]}}, nil
	}
	name, quantity := elementProbe(tree)
	id, ok := n.Circuit.Element(name)
	if !ok {
		return Probe{}, fmt.Errorf("there is no element %s", name)
	}
	probe, err := n.elementQuantity(id, quantity, tree.Name == "i")
	if tree.Name == "@" {
		probe.Name = tree.String()
	}
	return probe, err
}

func (n *Network) elementQuantity(id netlist.ElementID, quantity string, asCurrent bool) (Probe, error) {
	element := n.Circuit.ElementName(id)
	name := "@" + element + "[" + quantity + "]"
	if asCurrent {
		name = "i(" + element + ")"
	}
	branch := n.context.Branches[id]
	if branch != nil && quantity == "i" {
		return Probe{Name: name, Unit: "A", pair: mna.Only(branch.Index)}, nil
	}
	offer := n.liveOffer(id, quantity, lastOffer(n.offers[id], quantity))
	if offer != nil {
		return Probe{Name: name, Unit: offer.Unit, read: offer.Read}, nil
	}
	var known []string
	for _, offer := range slices.Backward(n.offers[id]) {
		names := []string{offer.Name}
		if offer.Parameters != nil {
			names = offer.Parameters.Names()
			slices.Reverse(names)
		}
		for _, name := range names {
			if !slices.Contains(known, name) {
				known = append(known, name)
			}
		}
	}
	if len(known) == 0 {
		return Probe{}, fmt.Errorf("%s has no quantity %q", element, quantity)
	}
	return Probe{}, fmt.Errorf("%s has no quantity %q; it has %s", element, quantity, strings.Join(known, ", "))
}

// expression compiles a signal that is computed from others.
func (n *Network) expression(tree *expr.Node) (Probe, error) {
	var inputs []Probe
	var abstract func(*expr.Node) (*expr.Node, error)
	abstract = func(node *expr.Node) (*expr.Node, error) {
		if node.Kind == expr.Probe {
			probe, err := n.probe(node)
			inputs = append(inputs, probe)
			return &expr.Node{Kind: expr.Input, Index: len(inputs) - 1}, err
		}
		return node.MapArgs(abstract)
	}
	tree, err := abstract(tree)
	if err != nil {
		return Probe{}, err
	}
	program, err := expr.Compile([]*expr.Node{tree}, len(inputs), nil, n.Circuit.Dialect())
	if err != nil {
		return Probe{}, err
	}
	in, out, scratch := make([]float64, len(inputs)), make([]float64, 1+len(program.Reads[0])), make([]float64, program.Scratch(1))
	return Probe{read: func(time float64, x []float64) float64 {
		for k := range inputs {
			in[k] = inputs[k].Read(time, x)
		}
		program.Run(time, 0, in, out, scratch)
		return out[0]
	}}, nil
}
