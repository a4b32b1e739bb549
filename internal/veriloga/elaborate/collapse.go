package elaborate

import "github.com/pinch-sim/pinch/internal/compiler"

// form is what a branch has turned out to be.
type form struct {
	isPotential     Value // known, unless the branch switches as it runs
	potential, flow sum
	isCollapsed     bool
	net             int // of the unknown that is its flow, or ground
}

// node returns the net that stands for all that have collapsed with one.
func (a *assembler) node(net int) int {
	for net < len(a.merged) && a.merged[net] != net {
		net = a.merged[net]
	}
	return net
}

// findForms decides what each branch is. A potential of zero collapses its nodes, unless its flow is read or both have pins.
func (a *assembler) findForms() {
	l := a.l
	for net := range l.nets {
		a.merged = append(a.merged, net)
	}
	// A variable that only branches ruled out by the parameters assign to is its first value.
	fixed := l.CopyTo(&l.Graph, func(v compiler.Variable) (Value, bool) {
		if v.Kind != compiler.Placeholder || l.placeholders[v.Index].kind != keptIn {
			return zero, false
		}
		c := &l.cells[l.placeholders[v.Index].number]
		return c.start, a.isNeverKept(c)
	})
	for _, b := range l.branches {
		cells := l.cells[b.cells:]
		f := form{isPotential: fixed.Copy(cells[isPotentialCell].value)}
		f.potential = sum{cells[potentialCell].value, cells[potentialCell+1].value}
		f.flow = sum{cells[flowCell].value, cells[flowCell+1].value}
		if b.isShort {
			f.isPotential = one
		} else if l.isStatic(f.isPotential) {
			f.isPotential = compiler.Known(l.assume(f.isPotential))
		}
		if f.isPotential.Is(1) && f.potential == (sum{}) && b.probe.IsKnown() {
			f.isCollapsed = a.collapse(a.node(b.nets[0]), a.node(b.nets[1]))
		}
		a.forms = append(a.forms, f)
	}
	for k, b := range l.branches {
		f := &a.forms[k]
		if !f.isCollapsed && (!f.isPotential.Is(0) || f.flow != sum{}) {
			a.isDriven[a.node(b.nets[0])], a.isDriven[a.node(b.nets[1])] = true, true
		}
	}
}

func (a *assembler) collapse(p, n int) (ok bool) {
	_, pHasPin := a.pins[p]
	_, nHasPin := a.pins[n]
	switch {
	case p == n:
	case pHasPin && nHasPin:
		return false
	case pHasPin:
		a.merged[n] = p
	default:
		a.merged[p] = n
	}
	return true
}
