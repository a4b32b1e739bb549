package netlist

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// varies reports whether a tree depends on the solution or the time.
func varies(n *expr.Node) bool { return findVarying(n, nil) }

// findVarying also notes every part of the tree that varies, unless parts is nil.
func findVarying(n *expr.Node, parts map[*expr.Node]bool) bool {
	found := variesItself(n)
	for _, arg := range n.Args {
		if found && parts == nil {
			break
		}
		found = findVarying(arg, parts) || found
	}
	if found && parts != nil {
		parts[n] = true
	}
	return found
}

func variesItself(n *expr.Node) bool {
	switch n.Kind {
	case expr.Probe:
		return true
	case expr.Name:
		return n.Name == "time"
	case expr.Call:
		return slices.Contains([]string{"ddt", "idt", "sdt", "idtmod", "delay", "absdelay", "laplace", frequency.Name}, n.Name)
	}
	return false
}

// inliner expands .func calls, and parameters that stand for a signal.
type inliner struct {
	in     *instance
	budget int
	depth  int
	active []string // the functions and parameters being expanded
	// owner names the random draws, which numbers tells apart. Without one, none is allowed.
	owner   string
	numbers map[string]int
	// isComplex is set in a transfer function, where a dialect's functions of real numbers do not apply.
	isComplex bool
}

// frame binds the arguments of one call. They are expanded where they are
// used, so that the budget counts the true size of the result.
type frame struct {
	f      *function
	call   *expr.Node
	caller *frame
	active []string
}

func (in *instance) inline(tree *expr.Node, owner string) (*expr.Node, error) {
	return (&inliner{in: in, budget: maxInlinedNodes, owner: owner}).expand(tree, nil)
}

func (in *instance) inlineParameter(p *parameter) (*expr.Node, error) {
	defer in.circuit.readAt(in.circuit.readAt(p.pos))
	return in.inline(p.tree, ownedByParameter+p.name)
}

func (in *instance) inlineFields(fields []field, kind, card string) (err error) {
	for k := range fields {
		f := &fields[k]
		if f.tree != nil {
			owner := ""
			if f.tree.Kind == expr.Call {
				owner = kind + fieldOwner(card, fields, k)
			}
			if f.tree, err = in.inline(f.tree, owner); err != nil {
				return err
			}
		}
	}
	return nil
}

func (x *inliner) expand(n *expr.Node, within *frame) (*expr.Node, error) {
	x.budget--
	x.depth++
	defer func() { x.depth-- }()
	if err := x.checkSize(); err != nil {
		return nil, err
	}
	switch n.Kind {
	case expr.Number:
		if n.Name != "" {
			return x.doubtfulNumber(n), nil
		}
	case expr.Probe:
		x.in.circuit.particulars += len(x.active)
	case expr.Name:
		if within != nil {
			k := slices.Index(within.f.args, n.Name)
			if k >= 0 {
				defer x.setActive(x.setActive(within.active))
				return x.expand(within.call.Args[k], within.caller)
			}
		}
		return x.signalParameter(n)
	case expr.Call:
		f := x.function(n.Name)
		if f != nil {
			return x.call(n, f, within)
		} else if f, ok := randomFunctionOf(n); ok {
			x.in.circuit.particulars++
			return x.random(n, f, within)
		}
		call, err := n.MapArgs(func(arg *expr.Node) (*expr.Node, error) { return x.expand(arg, within) })
		if err != nil {
			return nil, err
		}
		return x.inDialect(call)
	}
	return n, nil
}

// Limits on an expansion, besides maxInlinedNodes.
const (
	maxInlinedDepth = 100_000 // calls within calls, which the stack must hold
	bytesPerNode    = 400     // from the tree to its compiled derivatives
	nodesPerCheck   = 1 << 17
)

func (x *inliner) checkSize() error {
	switch nodes := maxInlinedNodes - x.budget; {
	case nodes > maxInlinedNodes:
		return fmt.Errorf("the expression has more than %d terms once its functions are expanded", maxInlinedNodes)
	case x.depth > maxInlinedDepth:
		return fmt.Errorf("the expression is more than %d operations deep once its functions are expanded", maxInlinedDepth)
	case nodes%nodesPerCheck == 0:
		if err := memory.Check(bytesPerNode * float64(nodes)); err != nil {
			return fmt.Errorf("with its functions expanded, the expression %w", err)
		}
	}
	return nil
}

func (x *inliner) setActive(active []string) (previous []string) {
	previous, x.active = x.active, active
	return previous
}

func (x *inliner) function(name string) *function {
	for at := x.in; at != nil; at = at.enclosing() {
		f := at.body.funcs[name]
		if f != nil {
			return f
		}
	}
	return x.builtInFunction(name)
}

func (x *inliner) call(n *expr.Node, f *function, within *frame) (*expr.Node, error) {
	switch {
	case len(n.Args) != len(f.args):
		return nil, fmt.Errorf("%s() takes %d arguments, not %d", n.Name, len(f.args), len(n.Args))
	case slices.Contains(x.active, n.Name+"()"):
		return nil, fmt.Errorf("function %s calls itself", n.Name)
	}
	inner := &frame{f, n, within, x.active}
	defer x.setActive(x.setActive(append(slices.Clip(x.active), n.Name+"()")))
	return x.expand(f.tree, inner)
}

// signalParameter replaces a name such as that of ".param drop={v(a,b)}" by its
// definition. Any other name stays, for each instance to give its value.
func (x *inliner) signalParameter(n *expr.Node) (*expr.Node, error) {
	for at := x.in; at != nil; at = at.enclosing() {
		k, ok := at.body.paramIndex[n.Name]
		if !ok {
			continue
		}
		p := &at.body.params[k]
		if !p.inPort && !slices.Contains(x.active, n.Name) && at.isSignal(p) {
			defer x.setActive(x.setActive(append(slices.Clip(x.active), n.Name)))
			return x.expand(p.tree, nil)
		}
		break
	}
	return n, nil
}

// isSignal reports whether a parameter varies, directly or through what it uses.
func (in *instance) isSignal(p *parameter) bool {
	if p.parse() != nil {
		return false // evaluation reports this
	}
	if p.inlined == nil {
		p.inlined = p.tree // ends the recursion of circular parameters, which evaluation reports
		inlined, err := in.inlineParameter(p)
		p.inlined = inlined
		if err != nil {
			return false // evaluation reports this too
		}
	}
	return varies(p.inlined)
}
