// Package kit is what every device family builds on: the unknowns of nodes and
// branches, the description of a model type, and probes.
package kit

import (
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Context is a circuit whose equations are being built.
type Context struct {
	*mna.Builder
	Circuit *netlist.Circuit
	Options *netlist.Options
	// Origins tells, for each unknown, what it belongs to.
	Origins []Origin
	// Branches holds the current unknown of each element that has one, or whose current is read.
	Branches map[netlist.ElementID]*Branch
	// Memory is nil unless states are saved or loaded.
	Memory *Memory
	// Live is nil unless a program may change the circuit as it runs.
	Live *Live
	// Firers holds, for each spike source, a function that adds a spike at a time to come.
	Firers map[netlist.ElementID]func(time float64)
	// Unheld lists the initial conditions that count only with uic.
	Unheld []Unheld
	Separation
	Noise

	nodes      []mna.Index // by node; Ground until first used
	labels     []string
	lastBranch netlist.ElementID // the largest key of Branches
	holds      holds
	finishes   []func() error
}

// Origin is the node, or the part of an element, that an unknown stands for.
type Origin struct {
	ID    int32 // of the node if label is 0, else of the element
	label int32
}

// IsNode reports whether the unknown is the voltage of one of the deck's nodes.
func (o Origin) IsNode() bool { return o.label == 0 }

// Branch is the current through an element, from its first pin.
type Branch struct {
	Index mna.Index
	// Defined is false while the current has only been asked for by another element.
	Defined bool
}

// NewContext returns an empty Context.
func NewContext(circuit *netlist.Circuit) *Context {
	return &Context{
		Builder: mna.NewBuilder(circuit.ExpectedElements()), Circuit: circuit, Options: &circuit.Options,
		Origins: make([]Origin, 1, 1+circuit.ExpectedElements()), nodes: make([]mna.Index, 0, circuit.ExpectedElements()),
		Branches: map[netlist.ElementID]*Branch{}, labels: []string{""},
		Firers: map[netlist.ElementID]func(float64){},
	}
}

// Node returns the unknown of a node, adding it at first use.
func (c *Context) Node(id netlist.NodeID) mna.Index {
	for int(id) >= len(c.nodes) {
		c.nodes = append(c.nodes, mna.Ground)
	}
	if c.nodes[id] == mna.Ground && id != netlist.Ground {
		c.nodes[id] = c.Unknown(mna.Voltage)
		c.Origins = append(c.Origins, Origin{ID: int32(id)})
	}
	return c.nodes[id]
}

// UsedNode returns the unknown of a node, unless no device touches it.
func (c *Context) UsedNode(id netlist.NodeID) (mna.Index, bool) {
	if int(id) >= len(c.nodes) {
		return mna.Ground, id == netlist.Ground
	}
	return c.nodes[id], c.nodes[id] != mna.Ground || id == netlist.Ground
}

// Label returns which part of its element an unknown is, such as "branch" or "x".
func (c *Context) Label(i mna.Index) string { return c.labels[c.Origins[i].label] }

// own records that the unknown just added is a part of an element.
func (c *Context) own(i mna.Index, element netlist.ElementID, label string) mna.Index {
	k := len(c.labels) - 1
	for k > 0 && c.labels[k] != label {
		k--
	}
	if k == 0 {
		k, c.labels = len(c.labels), append(c.labels, label)
	}
	c.Origins = append(c.Origins, Origin{int32(element), int32(k)})
	return i
}

// BranchOf returns an element's branch, whether or not the element has been built yet.
func (c *Context) BranchOf(element netlist.ElementID) *Branch {
	if c.Branches[element] == nil {
		c.Branches[element] = &Branch{Index: c.own(c.Unknown(mna.Current), element, "branch")}
		c.lastBranch = max(c.lastBranch, element)
	}
	return c.Branches[element]
}

// HasBranch reports whether an element is among the Branches. Most are asked about before any later one has joined them.
func (c *Context) HasBranch(element netlist.ElementID) bool {
	return element <= c.lastBranch && c.Branches[element] != nil
}

// Current returns the unknown that is the current through an element, for
// another element to depend on. Within an instance with m=, it is one copy's.
func (c *Context) Current(element netlist.ElementID) mna.Index {
	total, copies := c.BranchOf(element).Index, c.Circuit.Copies(element)
	if copies == 1 {
		return total
	}
	share := c.own(c.Unknown(mna.Current), element, "share")
	c.Conductance(mna.Only(share), mna.Only(share), copies)
	c.Conductance(mna.Only(share), mna.Only(total), -1)
	return share
}

// Later runs finish once every element has been added.
func (c *Context) Later(finish func() error) { c.finishes = append(c.finishes, finish) }

// Finish runs what was put off with Later.
func (c *Context) Finish() error {
	for _, finish := range c.finishes {
		if err := finish(); err != nil {
			return err
		}
	}
	c.Origins, c.nodes = memory.Trimmed(c.Origins), memory.Trimmed(c.nodes)
	return nil
}
