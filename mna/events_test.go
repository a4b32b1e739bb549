package mna_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

// trigger fires once when its one pin passes 1, and sets that pin to −1.
type trigger struct{ fired []bool }

func (*trigger) Shape() mna.Shape { return mna.Shape{Inputs: []mna.Pins{{P: 0, N: mna.NoPin}}} }

func (*trigger) Eval(*mna.Point, mna.Rows) {}

func (b *trigger) Guard(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		rows.Out[k] = v - 1
		if b.fired[k] {
			rows.Out[k] = -1
		}
	}
}

func (b *trigger) Switch(_ *mna.Point, instance int, _ []float64) mna.Event {
	b.fired[instance] = true
	return mna.Event{Effect: mna.Jump, Sets: true, Value: -1}
}

type savingTrigger struct{ trigger }

func (b *savingTrigger) Save() func() { return mna.Saved(b.fired) }

func TestOnlyPositiveGuardsSwitchAndRestoringUndoesIt(t *testing.T) {
	b := withNodes(0)
	group := b.Group(&savingTrigger{trigger{make([]bool, 2)}})
	group.Add(70, b.State(0, 1))
	group.Add(71, b.State(0, 1))
	s, at, x := b.Build(), &mna.Point{}, []float64{0, 1, 1.5}
	guards := make([]float64, s.GuardCount())
	s.Observe(x)
	s.Guards(at, guards)
	expect(t, "the guards", guards, 0, 0.5)

	restore, _ := s.Save()
	effect, owner := s.Switch(at, guards, func(i mna.Index, value float64) { x[i] = value })
	if effect != mna.Jump || owner != 71 || !slices.Equal(x, []float64{0, 1, -1}) {
		t.Errorf("the effect is %d, by %d, and leaves %v", effect, owner, x)
	}
	s.Observe(x)
	s.Guards(at, guards)
	expect(t, "the guards after the event", guards, 0, -1)

	restore()
	s.Guards(at, guards)
	expect(t, "the restored guards", guards, 0, 0.5)
}

func TestModesThatCannotBeSavedAreNamed(t *testing.T) {
	b := withNodes(1)
	b.Group(&trigger{make([]bool, 1)}).Add(70, 1)
	restore, owner := b.Build().Save()
	if restore != nil || owner != 70 {
		t.Errorf("Save names %d, and gives a function: %v", owner, restore != nil)
	}
}

// clock has a break at each multiple of its period, and allows steps of half of that.
type clock struct {
	square
	period float64
	effect mna.Effect
}

func (c clock) NextBreak(after float64) (float64, mna.Effect) {
	return (math.Floor(after/c.period) + 1) * c.period, c.effect
}

func (c clock) Start(_, _ float64) float64 { return c.period / 2 }

func TestTheFirstBreakWinsAndThenTheStrongest(t *testing.T) {
	b := withNodes(1)
	b.Group(clock{period: 2, effect: mna.Corner}).Add(0, 1, 0)
	b.Group(clock{period: 3, effect: mna.Jump}).Add(1, 1, 0)
	s, now := b.Build(), 0.0
	for _, want := range []struct {
		time   float64
		effect mna.Effect
	}{{2, mna.Corner}, {3, mna.Jump}, {4, mna.Corner}, {6, mna.Jump}} {
		next, effect := s.NextBreak(now)
		if next != want.time || effect != want.effect {
			t.Errorf("after %g comes %g with the effect %d, want %v", now, next, effect, want)
		}
		now = next
	}
	expect(t, "the longest step", []float64{s.Start(1, 10)}, 1)
}

func TestInitialChargesOverrideTheUnknowns(t *testing.T) {
	b := withNodes(2)
	capacitor(b, 1, 2, 2)
	b.InitialCharge(pair(1, 2), pair(1, 2), 2, 5)
	s, x, q := b.Build(), []float64{0, 1, 0}, make([]float64, 3)
	s.Charges(x, q)
	s.AddInitialCharges(x, q)
	expect(t, "the charges", q, 0, 10, -10)
}
