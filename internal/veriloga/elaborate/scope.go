package elaborate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// scope is the module itself, or an instance within it.
type scope struct {
	module     *veriloga.Module
	parent     *scope
	prefix     string // of its names, such as "x1.x2."
	level      int
	slots      []slot // by symbol
	given      map[*veriloga.Symbol][]operand
	omitted    map[*veriloga.Symbol]Value // 1 where what is given does not apply
	multiplier Value
	open       []*veriloga.Symbol // the ports that nothing is connected to
}

// slot is where a symbol's cells or nets are. It is filled at the symbol's first use.
type slot struct {
	first            int
	nets             []int
	extents          []extent
	kind             veriloga.Type
	isFilled, isBusy bool
}

// extent is the indices of one dimension, which may count down.
type extent struct{ first, last int }

func (e extent) size() int { return max(e.last-e.first, e.first-e.last) + 1 }

// index returns the index at a place, counted from 0.
func (e extent) index(place int) int {
	if e.last < e.first {
		return e.first - place
	}
	return e.first + place
}

// place is the inverse of index.
func (e extent) place(index float64) (place int, ok bool) {
	offset := math.Abs(index - float64(e.first))
	return int(offset), offset < float64(e.size()) && float64(e.index(int(offset))) == index
}

func sizeOf(extents []extent) int {
	size := 1
	for _, e := range extents {
		size *= e.size()
	}
	return size
}

// elementName returns a name with the indices of one of its elements.
func elementName(name string, extents []extent, place int) string {
	var indices string
	for _, e := range slices.Backward(extents) {
		indices, place = fmt.Sprintf("_%d%s", e.index(place%e.size()), indices), place/e.size()
	}
	return name + indices
}

func (l *lowerer) newScope(module *veriloga.Module, parent *scope) *scope {
	s := &scope{module: module, parent: parent, slots: make([]slot, len(module.Symbols)), given: map[*veriloga.Symbol][]operand{}}
	l.scopes = append(l.scopes, s)
	return s
}

func (l *lowerer) topScope() *scope {
	r := l.request
	l.scope = l.newScope(r.Module, nil)
	l.scope.multiplier, l.scope.omitted = l.number(r.Multiplier), map[*veriloga.Symbol]Value{}
	for _, s := range r.Module.Symbols {
		setting, isGiven := r.Settings[s]
		if isGiven && setting.Numbers == nil {
			l.scope.given[s] = []operand{l.text(setting.Text)}
		}
		if setting.Omitted.Varies {
			l.scope.omitted[s] = l.number(setting.Omitted)
		}
		for _, n := range setting.Numbers {
			l.scope.given[s] = append(l.scope.given[s], operand{l.number(n), veriloga.Real})
		}
	}
	return l.scope
}

// run follows a scope's analog blocks, and then its instances.
func (l *lowerer) run(s *scope) {
	l.scope = s
	for _, symbol := range s.module.Symbols {
		if symbol.Kind == veriloga.Parameter && symbol.Owner == nil {
			l.checkRange(symbol)
		}
	}
	for _, stmt := range s.module.Analog {
		l.statement(stmt)
	}
	for _, instance := range s.module.Instances {
		l.instantiate(instance)
		l.scope = s
	}
}

func (l *lowerer) slot(s *veriloga.Symbol) *slot {
	slot := &l.scope.slots[s.Index]
	if slot.isFilled {
		return slot
	}
	if slot.isBusy {
		s.Pos.Fail("%s is defined in terms of itself", s.Name)
	}
	l.nest()
	slot.isBusy, slot.extents, slot.kind = true, l.extents(s), s.Type
	switch s.Kind {
	case veriloga.Net:
		l.fillNets(s, slot)
	case veriloga.Parameter:
		l.fillParameter(s, slot)
	default:
		l.fillVariable(s, slot)
	}
	slot.isFilled, slot.isBusy = true, false
	l.leave()
	return slot
}

func (l *lowerer) extents(s *veriloga.Symbol) (extents []extent) {
	size := 1.0
	for _, r := range s.Dimensions {
		first, last := math.Round(l.constant(r.Low, "an index range")), math.Round(l.constant(r.High, "an index range"))
		size *= math.Abs(last-first) + 1
		if !(size <= maxElements && math.Abs(first) < math.MaxInt32) {
			s.Pos.Fail("%s has more than %d elements", s.Name, maxElements)
		}
		extents = append(extents, extent{int(first), int(last)})
	}
	l.spend(int(size))
	return extents
}

// firstValues returns one static value for each element of a parameter or variable.
func (l *lowerer) firstValues(s *veriloga.Symbol, slot *slot, values []operand) []Value {
	size := sizeOf(slot.extents)
	if values == nil && s.Value == nil {
		return make([]Value, size)
	}
	if values == nil {
		values = l.list(s.Value)
	}
	if len(values) != size {
		s.Pos.Fail("%s holds %d values, but is given %d", s.Name, size, len(values))
	}
	converted := make([]Value, size)
	for k, v := range values {
		if !l.isStatic(v.Value) {
			s.Pos.Fail("the value that %s is declared with must not change during a run", s.Name)
		}
		converted[k] = l.convert(v, slot.kind, s.Pos, s.Name)
	}
	return converted
}

func (l *lowerer) fillParameter(s *veriloga.Symbol, slot *slot) {
	values, isGiven := l.scope.given[s]
	if omitted, ok := l.scope.omitted[s]; ok {
		values = []operand{realOf(l.Choose(omitted, l.real(s.Value), values[0].Value))}
	}
	if s.Type == veriloga.Untyped {
		if !isGiven {
			values = l.list(s.Value)
		}
		for _, v := range values {
			if slot.kind != veriloga.Real {
				slot.kind = v.kind
			}
		}
	}
	first := l.firstValues(s, slot, values)
	slot.first = len(l.cells)
	for _, v := range first {
		l.newCell(v)
	}
}

func (l *lowerer) fillVariable(s *veriloga.Symbol, slot *slot) {
	slot.kind = max(slot.kind, veriloga.Real)
	first := l.firstValues(s, slot, nil)
	slot.first = len(l.cells)
	for k, v := range first {
		if s.IsAssigned && s.Owner == nil {
			l.newKeptCell(elementName(l.scope.prefix+s.Block+s.Name, slot.extents, k), v)
		} else {
			l.newCell(v)
		}
		l.cells[slot.first+k].symbol = s
	}
}

// checkRange refuses a value that is given, or whose range is. A model's own defaults are taken as they are.
func (l *lowerer) checkRange(s *veriloga.Symbol) {
	slot, ranges := l.slot(s), slices.Concat(s.From, s.Exclude)
	_, isGiven := l.scope.given[s]
	if ranges == nil || !isGiven && !slices.ContainsFunc(ranges, func(r veriloga.Range) bool { return l.readsGiven(r.Low) || l.readsGiven(r.High) }) {
		return
	}
	for k := range sizeOf(slot.extents) {
		v, fits := l.cells[slot.first+k].value, one
		if s.From != nil {
			fits = l.within(v, s.From)
		}
		outside := l.And(l.Not(l.scope.omitted[s]), l.Or(l.Not(fits), l.within(v, s.Exclude)))
		if outside.Is(0) {
			continue
		}
		m := Message{Pos: s.Pos, Severity: Fatal, When: outside, Pieces: []Piece{
			{Text: l.scope.prefix + s.Name + " is "}, l.piece("%.12g", operand{v, slot.kind}), {Text: ", but its range is " + strings.TrimPrefix(s.RangeText, "from ")},
		}}
		if l.sample(outside) != 0 {
			s.Pos.Fail("%s", m.Text("", l.sample))
		}
		l.messages = append(l.messages, m)
	}
}

func (l *lowerer) readsGiven(e *veriloga.Expr) bool {
	return e != nil && (l.scope.given[e.Symbol] != nil || slices.ContainsFunc(e.Args, l.readsGiven))
}

// within returns 1 if v lies in any of the ranges.
func (l *lowerer) within(v Value, ranges []veriloga.Range) (found Value) {
	ordered := func(low, high Value, isOpen bool) Value {
		if isOpen {
			return l.Less(low, high)
		}
		return l.Not(l.Less(high, low))
	}
	for _, r := range ranges {
		if r.High == nil {
			found = l.Or(found, l.Equal(v, l.expression(r.Low).Value))
		} else {
			found = l.Or(found, l.And(ordered(l.real(r.Low), v, r.OpenLow), ordered(v, l.real(r.High), r.OpenHigh)))
		}
	}
	if !l.isStatic(found) {
		ranges[0].Low.Pos.Fail("a parameter's range must not change during a run")
	}
	return found
}

func (l *lowerer) text(text string) operand {
	k := slices.Index(l.texts, text)
	if k < 0 {
		k, l.texts = len(l.texts), append(l.texts, text)
	}
	return operand{compiler.Known(float64(k)), veriloga.String}
}

// textOf returns the text of a string that must not change during a run.
func (l *lowerer) textOf(e *veriloga.Expr) string {
	v := l.expression(e)
	if v.kind != veriloga.String || !l.isStatic(v.Value) {
		e.Pos.Fail("expected a fixed string here")
	}
	return l.texts[int(l.assume(v.Value))]
}
