package module

import (
	"math"

	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// An instance's guard is positive once one of its events has come, or its timers or
// transitions are to be planned anew. Switch then runs the module with those events' flags set.

// Guards that do not move with the inputs.
const (
	quiet = -1
	due   = 0.5 // now is as good a time as any
	late  = 2   // at some time within the step, which is to be searched for
)

// The values of each kind of event in a row of results.
const crossingWidth, timerWidth, transitionWidth = 4, 3, 4

// events holds the state of each event of each instance.
type events struct {
	crossings []crossing
	timers    []timer
	ramps     []ramp
	hasFlags  bool
	plain     []float64 // one instance's results before an event
	row       []float64 // and after it
}

type crossing struct {
	side float64 // the sign that the value last had, or 0
	peak float64
}

type timer struct{ next, last float64 }

func (m *memory) flags() (columns []int) {
	for _, c := range m.batch.equations.Crossings {
		columns = append(columns, c.Flag)
	}
	for _, t := range m.batch.equations.Timers {
		if t.Flag >= 0 {
			columns = append(columns, t.Flag)
		}
	}
	return columns
}

func (m *memory) raise(flag, instance int) { m.before[flag][instance], m.hasFlags = 1, true }

func (m *memory) clearFlags() {
	if m.hasFlags {
		for _, flag := range m.flags() {
			clear(m.before[flag])
		}
	}
	m.hasFlags = false
}

func (m *memory) prepareEvents() {
	e := m.batch.equations
	for range m.batch.members {
		for _, c := range e.Crossings {
			m.crossings = append(m.crossings, crossing{side: -truth(c.IsAbove)})
		}
		for range e.Timers {
			m.timers = append(m.timers, timer{math.Inf(1), math.Inf(-1)})
		}
	}
	m.ramps = make([]ramp, len(m.batch.members)*len(e.Transitions))
	m.plain, m.row = make([]float64, m.width), make([]float64, m.width)
}

func (m *memory) saveEvents() (restore func()) {
	return mna.Together(mna.Saved(m.crossings), mna.Saved(m.timers), mna.Saved(m.ramps), func() { m.hasFlags = true })
}

// crossingPart is how far a value may have passed zero at its event, as a part of its largest size.
const crossingPart = 1e-6

// crossingOf returns the state and the results of an instance's crossing k, and whether the value's leaving its side is an event.
func (m *memory) crossingOf(at *mna.Point, instance, k int, row []float64) (c *crossing, value, tolerance float64, isArmed bool) {
	all := m.batch.equations.Crossings
	c, row = &m.crossings[instance*len(all)+k], row[m.atCrossings+k*crossingWidth:]
	value, direction, tolerance, isEnabled := row[0], row[1], row[2], row[3] != 0
	own := crossingPart*max(c.peak, math.Abs(value)) + negligible
	if !(0 < tolerance && tolerance < own) {
		tolerance = own
	}
	fits := direction == 0 || direction == -c.side
	return c, value, tolerance, isEnabled && fits && c.side != 0 && (at.Time > 0 || all[k].IsAbove)
}

// justBefore is the part of its time by which a step ends before a comparison of $abstime changes, whatever the rounding.
const justBefore = 1e-14

// timerOf returns the state of an instance's timer k, and when it should next go off.
func (m *memory) timerOf(at *mna.Point, instance, k int, row []float64) (t *timer, next float64) {
	all := m.batch.equations.Timers
	t, row = &m.timers[instance*len(all)+k], row[m.atTimers+k*timerWidth:]
	next, period, isEnabled := row[0], row[1], row[2] != 0
	if all[k].Flag < 0 {
		next -= justBefore * next
	}
	earliest := max(at.Time-at.Resolution, math.Nextafter(t.last+at.Resolution, math.Inf(1)))
	if period > 0 && next < earliest {
		periods := math.Ceil((earliest - next) / period)
		if next+periods*period < earliest {
			periods++
		}
		next += periods * period
	}
	if !isEnabled || !(next >= earliest) {
		next = math.Inf(1)
	}
	return t, next
}

func isDue(at *mna.Point, time float64) bool { return time <= at.Time+at.Resolution }

// Guard is that of an mna.Switcher.
func (m *memory) Guard(at *mna.Point, rows mna.Rows) {
	var results []float64
	if len(m.crossings)+len(m.timers)+len(m.ramps) > 0 {
		results = m.results(at, rows.In)
	}
	for i := range rows.Count {
		rows.Out[i] = quiet
		if results != nil {
			rows.Out[i] = m.guard(at, i, results[i*m.width:])
		}
	}
}

func (m *memory) guard(at *mna.Point, instance int, row []float64) float64 {
	e, largest := m.batch.equations, -1/crossingPart
	for k := range e.Crossings {
		if c, value, tolerance, isArmed := m.crossingOf(at, instance, k, row); isArmed && -c.side*value/tolerance > largest {
			largest = -c.side * value / tolerance
		}
	}
	if !m.hasStarted {
		return largest
	}
	for k := range e.Timers {
		t, next := m.timerOf(at, instance, k, row)
		if isDue(at, t.next) || next != t.next {
			largest = max(largest, due)
		}
	}
	for k := range e.Transitions {
		largest = max(largest, m.rampGuard(at, instance, k, row))
	}
	return largest
}

// followEvents notes what an accepted point tells, short of any event.
func (m *memory) followEvents(at *mna.Point, instance int, row []float64) {
	for k := range m.batch.equations.Crossings {
		c, value, _, isArmed := m.crossingOf(at, instance, k, row)
		c.peak = max(c.peak, math.Abs(value))
		if !isArmed && value != 0 {
			c.side = math.Copysign(1, value)
		}
	}
	for k := 0; k < len(m.batch.equations.Transitions) && at.Time == 0; k++ {
		m.restRamp(instance, k, row)
	}
}

// Switch is that of an mna.Switcher.
func (m *memory) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	e := m.batch.equations
	// Events get a point of their own, so that what they change does not act on the step that has led there.
	m.isSettled = m.isSettled || at.Time > 0 && !m.isOfEvents
	m.moveTo(at.Time)
	m.isOfEvents = true
	m.trial.isValid = false
	now := m.latest(at.Time)
	m.update.run(&now, instance, in, m.plain, m.scratch)
	effect := m.fire(at, instance)
	m.update.run(&now, instance, in, m.row, m.scratch)
	effect = max(effect, mna.Effect(m.row[m.atDiscontinuity]))
	for j, k := range m.kept {
		if math.Float64bits(m.row[j]) != math.Float64bits(m.plain[j]) {
			m.after[k.Column][instance], effect = m.row[j], mna.Jump
		}
	}
	m.longest = min(m.longest, m.row[m.atLongestStep])
	if m.hasStarted {
		for k := range e.Timers {
			t, next := m.timerOf(at, instance, k, m.row)
			t.next = next
		}
		for k := range e.Transitions {
			effect = max(effect, m.planRamp(at, instance, k, m.row))
		}
	}
	for k, message := range m.messages {
		holds := &m.row[m.atMessages+k]
		if m.plain[m.atMessages+k] != 0 && at.Time > 0 {
			*holds = 0 // it is no event's
		}
		if *holds != 0 && message.Severity >= elaborate.Finish {
			effect = mna.Jump // so that no step follows
		}
	}
	m.say(instance, in, m.row)
	return mna.Event{Effect: effect}
}

// fire raises the flags of the events that have come.
func (m *memory) fire(at *mna.Point, instance int) (effect mna.Effect) {
	e := m.batch.equations
	for k := range e.Crossings {
		if c, value, _, isArmed := m.crossingOf(at, instance, k, m.plain); isArmed && c.side*value < 0 {
			c.side, effect = -c.side, max(effect, mna.Corner) // an event with no statements marks a kink
			m.raise(e.Crossings[k].Flag, instance)
		}
	}
	for k := range e.Timers {
		t, _ := m.timerOf(at, instance, k, m.plain)
		if !isDue(at, t.next) {
			continue
		}
		t.last, effect = t.next, max(effect, mna.Corner)
		flag := e.Timers[k].Flag
		if flag >= 0 {
			m.raise(flag, instance)
		} else {
			effect = mna.Jump
		}
	}
	return effect
}

// NextBreak is that of an mna.Scheduler.
func (m *memory) NextBreak(after float64) (first float64, effect mna.Effect) {
	first = math.Inf(1)
	note := func(time float64, e mna.Effect) {
		if time > after && (time < first || time == first && e > effect) {
			first, effect = time, e
		}
	}
	for _, t := range m.timers {
		note(t.next, mna.None)
	}
	for k := range m.ramps {
		note(m.ramps[k].end, mna.Corner)
		pending := m.ramps[k].pending
		if len(pending) > 0 {
			note(pending[0].time, mna.None)
		}
	}
	return first, effect
}
