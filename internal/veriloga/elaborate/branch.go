package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// ground numbers the reference net.
const ground = 0

// net is a node, or any other unknown that an instance may need.
type net struct {
	name   string
	symbol *veriloga.Symbol // of a node
	pos    veriloga.Pos
	kind   UnknownKind
	// An unknown that is no node has the equation own·x + flow + d(charge)/dt = 0, unless its kind says otherwise.
	own             Value
	sum             sum
	across, varying [2]int
	values          []Value
	split           int
	// lacksStart marks an integral that is given no initial condition.
	lacksStart bool
}

// sum is flow + d(charge)/dt.
type sum struct{ flow, charge Value }

// The cells of a branch, each holding what has been contributed so far.
const (
	isPotentialCell = iota // 1 if the last contribution was to the potential
	potentialCell          // and after it its charge
	_
	flowCell // likewise
	_
	branchCells
)

type branch struct {
	nets  [2]int
	scope *scope
	cells int // the first
	name  string
	// probe is its flow, or zero if that is not read.
	probe Value
	// isShort marks a branch that is there only to have its flow read.
	isShort bool
}

// branchKey tells branches apart: a named one by its symbol, and any other by its nets, in rising order.
type branchKey struct {
	scope  *scope
	symbol *veriloga.Symbol
	nets   [2]int
}

// circuit is the nets and branches that have been met.
type circuit struct {
	nets          []net
	ports         []int
	branches      []branch
	branchNumbers map[branchKey]int
	potentials    map[[2]int]Value
	assigning     *veriloga.Symbol // the variable that the expression at hand is for, or nil
}

func (l *lowerer) newNet(n net) int {
	l.nets = append(l.nets, n)
	return len(l.nets) - 1
}

// potential returns that of one net over another.
func (l *lowerer) potential(nets [2]int) Value {
	switch {
	case nets[0] == nets[1]:
		return zero
	case nets[0] == ground || nets[0] > nets[1] && nets[1] != ground:
		return l.Neg(l.potential([2]int{nets[1], nets[0]}))
	}
	v, found := l.potentials[nets]
	if !found {
		traits := ofInput
		if l.nets[nets[0]].kind == Integral {
			traits |= ofState
		}
		v = l.placeholder(placeholder{kind: potentialOf, nets: nets}, traits)
		l.potentials[nets] = v
	}
	return v
}

// ends returns the expressions of an access function's nets or port, and its branch if that has a name.
func ends(access *veriloga.Expr) ([]*veriloga.Expr, *veriloga.Symbol) {
	s := access.Args[0].Symbol
	if s != nil && s.Kind == veriloga.Branch {
		return s.Ends, s
	}
	return access.Args, nil
}

func (l *lowerer) netsBetween(access *veriloga.Expr) (nets [2]int) {
	ends, _ := ends(access)
	for k, end := range ends {
		if end.Kind == veriloga.Port {
			access.Pos.Fail("the flow of a port can only be read")
		}
		nets[k] = l.netOf(end)
	}
	return nets
}

// branchOf returns the number of the branch that an access function names, and −1 if it names it backwards or else 1.
func (l *lowerer) branchOf(access *veriloga.Expr) (number int, sign Value) {
	_, symbol := ends(access)
	nets := l.netsBetween(access)
	key := branchKey{l.scope, symbol, [2]int{min(nets[0], nets[1]), max(nets[0], nets[1])}}
	number, found := l.branchNumbers[key]
	if !found {
		number = len(l.branches)
		l.branchNumbers[key] = number
		b := branch{nets: nets, scope: l.scope, cells: len(l.cells), name: l.nets[nets[0]].name + "," + l.nets[nets[1]].name, isShort: true}
		l.branches = append(l.branches, b)
		for range branchCells {
			l.newCell(zero)
		}
	}
	if l.branches[number].nets != nets {
		return number, compiler.Known(-1)
	}
	return number, one
}

// mayContribute reports whether any statement, even one that the parameters rule out, contributes to the branch of a probe.
func (l *lowerer) mayContribute(probe *veriloga.Expr) bool {
	symbols := func(access *veriloga.Expr) (pair [2]*veriloga.Symbol) {
		for k, arg := range access.Args {
			if arg.Symbol != nil && !arg.Symbol.IsGround && arg.Args == nil {
				pair[k] = arg.Symbol
			}
		}
		return pair
	}
	own := symbols(probe)
	return own != [2]*veriloga.Symbol{} && slices.ContainsFunc(l.scope.module.Targets, func(target *veriloga.Expr) bool {
		other := symbols(target)
		return other == own || other == [2]*veriloga.Symbol{own[1], own[0]}
	})
}

func (l *lowerer) probe(e *veriloga.Expr) Value {
	if e.Kind == veriloga.Potential {
		return l.potential(l.netsBetween(e))
	}
	ends, _ := ends(e)
	if ends[0].Kind == veriloga.Port {
		return l.placeholder(placeholder{kind: portFlowOf, nets: [2]int{l.netOf(ends[0].Args[0])}, scope: l.scope}, ofInput)
	}
	number, sign := l.branchOf(e)
	b := &l.branches[number]
	if b.probe.IsKnown() {
		b.probe = l.placeholder(placeholder{kind: flowOf, number: number}, ofInput)
		b.isShort = b.isShort && !l.mayContribute(e)
	}
	return l.Mul(sign, b.probe)
}

// contribute adds to one of a branch's two sums, and discards the other.
func (l *lowerer) contribute(target *veriloga.Expr, v Value) {
	number, sign := l.branchOf(target)
	b, isPotential := &l.branches[number], target.Kind == veriloga.Potential
	b.isShort = false
	added, discarded := b.cells+flowCell, b.cells+potentialCell
	if isPotential {
		added, discarded = discarded, added
	}
	l.findReactance(b, isPotential, v)
	s := l.separateCharge(v)
	l.set(b.cells+isPotentialCell, truth(isPotential))
	for k, part := range [...]Value{s.flow, s.charge} {
		l.set(added+k, l.Add(l.peek(added+k), l.Mul(sign, part)))
		l.set(discarded+k, zero)
	}
}

// findReactance lets an integral without an initial condition settle at an operating point,
// if it makes its branch an inductor or a capacitor.
func (l *lowerer) findReactance(b *branch, isPotential bool, contribution Value) {
	if l.Traits(contribution)&ofState == 0 {
		return
	}
	opposite := b.probe
	if !isPotential {
		opposite = l.potential(b.nets)
	}
	_, integrals := l.linear(contribution, ofState)
	for _, integral := range integrals {
		if l.placeholderOf(integral.variable).kind != potentialOf {
			continue
		}
		n := &l.nets[l.integralOf(integral.variable)]
		_, parts := l.linear(n.sum.flow, ofInput)
		if n.lacksStart && slices.ContainsFunc(parts, func(p part) bool { return p.variable == opposite || p.variable == l.Neg(opposite) }) {
			n.kind, n.lacksStart, n.sum.charge = Flow, false, l.Add(n.sum.charge, integral.variable)
		}
	}
}

// separateCharge takes out of a value each ddt() that has a static factor. Any other needs an unknown of its own.
func (l *lowerer) separateCharge(v Value) (s sum) {
	rest, slopes := l.linear(v, ofSlope)
	for _, slope := range slopes {
		p := l.placeholderOf(slope.variable)
		if p.kind == slopeOf {
			s.charge = l.Add(s.charge, l.Mul(slope.factor, p.value))
		} else {
			rest = l.Add(rest, l.Mul(slope.factor, slope.variable))
		}
	}
	s.flow = rest
	return s
}

// part is a placeholder times a static factor.
type part struct{ variable, factor Value }

// linear takes from a value the placeholders of some trait that it is linear in.
func (l *lowerer) linear(v Value, trait compiler.Traits) (rest Value, parts []part) {
	const mostVisits = 256 // shared sums could take exponentially many
	visits := 0
	var split func(v, factor Value) Value
	split = func(v, factor Value) Value {
		visits++
		switch op, a, b, c := l.Parts(v); {
		case l.Traits(v)&trait == 0 || visits > mostVisits:
		case l.placeholderOf(v) != nil:
			parts = append(parts, part{v, factor})
			return zero
		case op == compiler.Add:
			return l.Add(split(a, factor), split(b, factor))
		case op == compiler.Sub:
			return l.Sub(split(a, factor), split(b, l.Neg(factor)))
		case op == compiler.Neg:
			return l.Neg(split(a, l.Neg(factor)))
		case op == compiler.Mul && l.isStatic(a):
			return l.Mul(a, split(b, l.Mul(factor, a)))
		case op == compiler.Mul && l.isStatic(b):
			return l.Mul(split(a, l.Mul(factor, b)), b)
		case op == compiler.Select && l.isStatic(a):
			return l.Choose(a, split(b, l.Choose(a, factor, zero)), split(c, l.Choose(a, zero, factor)))
		}
		return v
	}
	return split(v, one), parts
}
