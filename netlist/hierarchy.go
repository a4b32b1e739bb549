package netlist

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// NodeID numbers the nodes of the expanded circuit.
type NodeID int32

// Ground is the reference node.
const Ground NodeID = 0

// ElementID numbers the elements of the expanded circuit. Equal decks and
// changes give equal IDs.
type ElementID int32

// instance is the top level or one use of a subcircuit: a row of node numbers
// and parameter values. Hierarchical names are built from it on demand.
type instance struct {
	circuit  *Circuit
	body     *body
	parent   *instance
	nodes    []NodeID // by the body's node numbers; unresolved until first used
	bindings []binding
	*passed
	index      int32     // in circuit.instances
	call       ElementID // the X element that made it
	first      ElementID // the ID of its body's first element
	firstChild int32     // in circuit.children
}

// passed is what an X card gives besides its body's parameters. Most give nothing, and share the top level's.
type passed struct {
	arguments  []Arg // all of them while the instance is being made
	multiplier float64
}

const unresolved NodeID = -1

// nodeOrigin is where a node gets its name.
type nodeOrigin struct {
	instance, local int32
	firstUser       ElementID
}

func (c *Circuit) register(in *instance) {
	in.index, in.first = int32(len(c.instances)), c.elements
	c.instances = append(c.instances, in)
	c.elements += ElementID(in.body.elements.count())
	in.firstChild = int32(len(c.children))
	c.children = append(c.children, make([]*instance, len(in.body.calls))...)
}

// node returns the circuit's node for a node of the body, making it if it is new.
func (in *instance) node(local int32, user ElementID) (NodeID, error) {
	for int(local) >= len(in.nodes) {
		in.nodes = append(in.nodes, unresolved)
	}
	known := in.nodes[local]
	if known != unresolved {
		return known, nil
	}
	c, name := in.circuit, in.body.nodes.names[local]
	owner, inner, err := in.descend(name)
	var id NodeID
	switch {
	case err != nil:
	case c.isGround(name):
		id = Ground
	case owner != in || in != c.top && c.isGlobal(name):
		if owner == in {
			owner = c.top
		}
		ownersNumber, _ := owner.body.nodes.add(inner)
		id, err = owner.node(ownersNumber, user)
	default:
		id = NodeID(len(c.nodes))
		c.nodes, c.connected = append(c.nodes, nodeOrigin{instance: in.index, local: local, firstUser: user}), append(c.connected, false)
	}
	in.nodes[local] = id
	return id, err
}

func (c *Circuit) isGround(name string) bool {
	return name == "0" || name == "gnd" || name == "gnd!" || name == "ground" && c.deck.dialect&expr.HSPICE != 0
}

func (c *Circuit) isGlobal(name string) bool {
	return c.globals[name] || strings.HasPrefix(name, "$g_")
}

// descend follows the leading instance names of a path such as x1.x2.out, and
// returns the last instance and what remains.
func (in *instance) descend(path string) (*instance, string, error) {
	for path != "" && (path[0] == 'x' || in.circuit.deck.isLTspice()) {
		end := strings.IndexAny(path, ".:")
		if end < 0 {
			break
		}
		k, ok := in.elementNamed(path[:end])
		if !ok || in.body.elements.text(int(k))[0] != 'x' || path[0] != 'x' && path[end] != ':' {
			break
		}
		child, err := in.child(k)
		if err != nil {
			return nil, "", err
		}
		in, path = child, path[end+1:]
	}
	return in, path, nil
}

// elementNamed finds one of the instance's own elements. LTspice's netlister writes the part U1
// as XU1 or X§U1, and a resistor named Shunt as R§Shunt, while cards go on using the part's name.
func (in *instance) elementNamed(name string) (int32, bool) {
	k, ok := in.body.findElement(name)
	if ok || !in.circuit.deck.isLTspice() {
		return k, ok
	}
	if k, ok := in.body.findElement("x" + name); ok {
		return k, true
	}
	for _, letter := range elementLetters {
		if k, ok := in.body.findElement(string(letter) + "§" + name); ok {
			return k, true
		}
	}
	return in.body.findElement("x§" + strings.TrimPrefix(name, "x"))
}

// findElement looks up "v1", "x1.v1" or ngspice's "v.x1.v1".
func (in *instance) findElement(path string) (ElementID, bool) {
	if len(path) > 2 && path[1:3] == ".x" {
		path = path[2:]
	}
	owner, name, err := in.descend(path)
	if err != nil {
		return 0, false // Walk reports the faulty instance
	}
	k, ok := owner.elementNamed(name)
	return owner.first + ElementID(k), ok
}

// controllingElement finds an element whose current is read, here or in a caller.
func (in *instance) controllingElement(name string) (ElementID, error) {
	for at := in; at != nil; at = at.parent {
		if id, ok := at.findElement(name); ok {
			return id, nil
		}
	}
	return 0, fmt.Errorf("there is no element %s", name)
}

func (in *instance) findNode(path string) (NodeID, bool) {
	owner, name, err := in.descend(path)
	if err != nil {
		return 0, false
	}
	c := in.circuit
	local, ok := owner.body.nodes.find(name)
	switch {
	case ok && int(local) < len(owner.nodes) && owner.nodes[local] != unresolved:
		return owner.nodes[local], true
	case owner != c.top && c.isGlobal(name):
		return c.top.findNode(name)
	}
	return Ground, c.isGround(name)
}

// Node returns the node with a name such as "out" or "x1.out". It is for use after Walk.
func (c *Circuit) Node(name string) (NodeID, bool) { return c.top.findNode(name) }

// Element returns the element with a name such as "v1", "x1.v1" or "v.x1.v1".
func (c *Circuit) Element(name string) (ElementID, bool) { return c.top.findElement(name) }

// NodeCount returns the number of nodes so far, ground included.
func (c *Circuit) NodeCount() int { return len(c.nodes) }

// NodeName returns a node's name as ngspice spells it.
func (c *Circuit) NodeName(id NodeID) string {
	if id == Ground {
		return "0"
	}
	origin := c.nodes[id]
	in := c.instances[origin.instance]
	return in.prefix() + in.body.nodes.names[origin.local]
}

// NodePos returns the first card that uses a node other than ground.
func (c *Circuit) NodePos(id NodeID) Pos { return c.ElementPos(c.nodes[id].firstUser) }

// ElementName returns an element's name as ngspice spells it: r1, or r.x1.r1 within x1.
func (c *Circuit) ElementName(id ElementID) string {
	in, k := c.owner(id)
	name := in.body.elementName(k)
	if in == c.top {
		return name
	}
	return name[:1] + "." + in.prefix() + name
}

// ElementPos returns the place of an element's card.
func (c *Circuit) ElementPos(id ElementID) Pos {
	in, k := c.owner(id)
	return in.body.elementPos(k)
}

// Copies returns the product of m= on the instances around an element.
func (c *Circuit) Copies(id ElementID) float64 {
	in, _ := c.owner(id)
	return in.multiplier
}

func (c *Circuit) owner(id ElementID) (*instance, int32) {
	if id >= c.elements {
		id = c.aliases[id-c.elements]
	}
	in := c.instances[sort.Search(len(c.instances), func(k int) bool { return c.instances[k].first > id })-1]
	return in, int32(id - in.first)
}

// prefix returns "x1.x2." for an instance within x1, and "" for the top level.
func (in *instance) prefix() string {
	var names []string
	for ; in.parent != nil; in = in.parent {
		names = append(names, in.parent.body.elementName(int32(in.call-in.parent.first))+".")
	}
	slices.Reverse(names)
	return strings.Join(names, "")
}
