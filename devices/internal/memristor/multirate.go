package memristor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// A multirate family has no unknowns and no batch. It holds its
// states itself, and hands the solver its bounds and modes as trees.

// canSeparate reports whether the family is a plain system of rates with guards that need no past.
func (f *family) canSeparate() bool {
	return !f.frozen && !f.metered && !f.inner && !slices.ContainsFunc(f.modes, func(m mode) bool { return m.followsSlope })
}

// separate gives the equations. The modes are the flags, and then the inward direction of each state that has bounds.
func (f *family) separate(c *kit.Context, current *expr.Node, rates, stored []*expr.Node) {
	var bounded []int
	for k, st := range f.states {
		if st.low != "" {
			bounded = append(bounded, k)
		}
	}
	input := func(k int) *expr.Node { return &expr.Node{Kind: expr.Input, Index: f.inputs + k} }
	s := f.scope
	s.trees["step_"], s.trees["reltol_"] = input(f.flagCount+len(bounded)), expr.Literal(f.relTol)
	eq := kit.Equations{Current: current}
	for k := range f.modes {
		eq.Modes = append(eq.Modes, f.flagMode(&f.modes[k]))
	}
	for k := range f.states {
		st := &f.states[k]
		s.trees["x_"], s.trees["rate_"] = stored[k], rates[k]
		s.trees["scale_"] = s.parse(cmp.Or(st.scale, fmt.Sprintf("(%s) - (%s)", st.high, st.low)))
		state := kit.State{Rate: rates[k], Bounded: stored[k], Scale: s.trees["scale_"]}
		if st.low != "" {
			s.trees["inward_"], s.trees["low_"], s.trees["high_"] = input(len(eq.Modes)), s.parse(st.low), s.parse(st.high)
			state.Rate, state.Bounded = s.parse("inward_ ? 0 : rate_"), s.parse("min(max(x_, low_), high_)")
			eq.Modes = append(eq.Modes, f.restMode(st))
		}
		eq.States = append(eq.States, state)
	}
	f.group = &kit.Multirate{
		Load:  func(instance int, row []float64) { f.load(instance, row, bounded) },
		Store: func(instance int, row []float64) { f.store(instance, row, bounded) },
	}
	c.Multirate = append(c.Multirate, f.group)
	f.saveConstants, f.retuned = f.saveFamily, func(int) {}
	f.compileAll = func() {
		renewed := eq
		renewed.Constants = f.constants
		f.group.Equations = &renewed
	}
	c.Later(func() error {
		f.compileAll()
		return nil
	})
	c.Group(&keeper{f}) // with no instances
}

// flagMode is modeBatch.guard and flip as trees.
func (f *family) flagMode(m *mode) kit.Mode {
	f.scope.trees["margin_"] = f.margin(m)
	guard := fmt.Sprintf("(margin_/(%g*reltol_) - %g)/%g", eventShare, deadBand, m.slack())
	if m.remembers() {
		guard = fmt.Sprintf("step_ ? %s : -1", guard)
	}
	return kit.Mode{Guard: f.scope.parse(guard), Next: f.scope.parse("!" + m.name)}
}

// restMode is batch.guard and Switch as trees, for the state whose names are in scope.
func (f *family) restMode(st *state) kit.Mode {
	release := fmt.Sprintf("inward_*rate_*step_/(%g*reltol_*scale_) - %g", lostShare, lostRounding)
	if st.leavesLow != "" {
		release = fmt.Sprintf("min(%s, (inward_ > 0 ? (%s) : (%s))/(%g*reltol_))", release, st.leavesLow, st.leavesHigh, eventShare)
	}
	return kit.Mode{
		Guard: f.scope.parse(fmt.Sprintf("inward_ ? %s : max(low_ - x_, x_ - high_)/(reltol_*scale_)", release)),
		Next:  f.scope.parse("inward_ ? 0 : x_ < low_ ? 1 : -1"),
	}
}

func (f *family) ownStates(instance int) []float64 {
	return f.own[instance*f.stateCount:][:f.stateCount]
}

func (f *family) load(instance int, row []float64, bounded []int) {
	row = row[copy(row, f.ownStates(instance)):]
	row = row[copy(row, f.flags[instance*f.flagCount:][:f.flagCount]):]
	for j, k := range bounded {
		row[j] = f.bounds[instance*f.stateCount+k].inward
	}
}

func (f *family) store(instance int, row []float64, bounded []int) {
	row = row[copy(f.ownStates(instance), row):]
	row = row[copy(f.flags[instance*f.flagCount:][:f.flagCount], row):]
	for j, k := range bounded {
		f.bounds[instance*f.stateCount+k].inward = row[j]
	}
}

// keeper lets a System save a multirate family, to whose equations it adds nothing.
type keeper struct{ family *family }

func (k *keeper) Shape() mna.Shape          { return mna.Shape{} }
func (k *keeper) Eval(*mna.Point, mna.Rows) {}

func (k *keeper) Save() (restore func()) {
	return mna.Together(k.family.batch.Save(), mna.Saved(k.family.own))
}
