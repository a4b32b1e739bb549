package module

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// memory is all that a batch carries from step to step.
//
// The latest point is computed from the columns before, with the flags of the events
// that happen there, and leaves its results in the columns after. Any later point starts from those. So
// evaluating a point again, for an iteration, an event or a probe, changes nothing, and a rejected step leaves no trace.
type memory struct {
	batch *Batch
	kept  []elaborate.Kept
	// update computes a row of results, which starts with the next value of each kept variable. The rest is at the places in layout.
	update program
	layout
	messages []*elaborate.Message // those that are not of set-up
	scratch  []float64

	before, after [][]float64
	inputs        []float64 // at the latest point
	saidAt        []int     // for each message of each instance, the point at which it was last given
	progress
	trial trial
	accuracy
	events
}

// layout tells where each kind of value starts in a row of results.
type layout struct {
	atLags, atCrossings, atTimers, atTransitions, atMessages, atLongestStep, atDiscontinuity, width int
}

// progress is where an analysis stands.
type progress struct {
	time       float64 // of the latest point
	points     int     // before it
	isInitial  bool    // the latest point is the first, and no saved state replaces it
	isFinal    bool
	isSettled  bool // the latest point is done with, though the next has the same time
	isOfEvents bool // the latest point is there for events, and is not yet committed
	hasStarted bool // a transient's operating point is found
	step, stop float64
	longest    float64
}

// trial holds the results of the solution last looked at.
type trial struct {
	isValid         bool
	time            float64
	inputs, results []float64
}

// newMemory returns nil if the batch needs none.
func newMemory(b *Batch) *memory {
	e := b.equations
	m := &memory{batch: b, kept: e.Kept, progress: progress{isInitial: true, longest: math.Inf(1), stop: math.Inf(1)}}
	for k := range e.Messages {
		if !b.isOfSetUp(&e.Messages[k]) {
			m.messages = append(m.messages, &e.Messages[k])
		}
	}
	if len(e.Kept)+len(e.Crossings)+len(e.Timers)+len(e.Transitions)+len(m.messages) == 0 && e.LongestStep.Is(math.Inf(1)) {
		return nil
	}
	count, inputs := len(b.members), len(e.Inputs)
	m.update = b.newProgram(e.Graph, m.layOut(), inputs)
	m.before, m.after = b.columns, slices.Clone(b.columns)
	for _, k := range m.kept {
		m.after[k.Column] = make([]float64, count)
	}
	never := make([]float64, count)
	for _, flag := range m.flags() {
		m.after[flag] = never
	}
	m.inputs, m.saidAt = make([]float64, count*inputs), slices.Repeat([]int{-1}, count*len(m.messages))
	m.trial = trial{inputs: make([]float64, count*inputs), results: make([]float64, count*m.width)}
	m.scratch = make([]float64, m.update.Scratch(count))
	m.prepareAccuracy()
	m.prepareEvents()
	return m
}

// layOut returns the values of a row of results.
func (m *memory) layOut() (row []compiler.Value) {
	e := m.batch.equations
	for _, k := range m.kept {
		row = append(row, k.Next)
	}
	m.atLags = len(row)
	for _, k := range m.kept {
		if isLagging(&k) {
			row = append(row, k.Lag)
		}
	}
	m.atCrossings = len(row)
	for _, c := range e.Crossings {
		row = append(row, c.Value, c.Direction, c.Tolerance, c.Enabled)
	}
	m.atTimers = len(row)
	for _, t := range e.Timers {
		row = append(row, t.Start, t.Period, t.Enabled)
	}
	m.atTransitions = len(row)
	for _, t := range e.Transitions {
		row = append(row, t.Value, t.Delay, t.Rise, t.Fall)
	}
	m.atMessages = len(row)
	for _, message := range m.messages {
		row = append(row, message.When)
	}
	m.atLongestStep, m.atDiscontinuity, m.width = len(row), len(row)+1, len(row)+2
	return append(row, e.LongestStep, e.Discontinuity)
}

func (m *memory) isLater(time float64) bool { return time > m.time || m.isSettled }

// place gives a moment the kept values that it starts from.
func (m *memory) place(now *moment) {
	now.columns, now.globals[elaborate.Initial] = m.before, truth(m.isInitial)
	if m.isLater(now.globals[elaborate.Time]) {
		now.columns, now.globals[elaborate.Initial] = m.after, 0
	}
}

// latest returns the moment of the latest point, or of a time shortly before it.
func (m *memory) latest(time float64) moment {
	now := moment{columns: m.before}
	if m.batch.isTransient {
		now.globals[elaborate.Time], now.globals[elaborate.Transient] = time, 1
	}
	now.globals[elaborate.Initial], now.globals[elaborate.Final] = truth(m.isInitial), truth(m.isFinal)
	return now
}

// results returns the rows of results at a solution.
func (m *memory) results(at *mna.Point, in []float64) []float64 {
	t := &m.trial
	if !t.isValid || t.time != at.Time || !slices.Equal(t.inputs, in) {
		now := m.batch.momentAt(at)
		now.globals[elaborate.Final] = truth(m.isFinal)
		m.update.run(&now, 0, in, t.results, m.scratch)
		t.isValid, t.time = true, at.Time
		copy(t.inputs, in)
	}
	return t.results
}

// moveTo makes the point at a time the latest.
func (m *memory) moveTo(time float64) {
	if m.isLater(time) {
		if m.points == 0 && m.hasStarted {
			m.sayAll(false)
		}
		for _, k := range m.kept {
			copy(m.before[k.Column], m.after[k.Column])
		}
		m.clearFlags()
		m.points++
		m.isInitial, m.isSettled = false, false
	}
	m.time = time
}

// Commit is that of an mna.Committer.
func (m *memory) Commit(at *mna.Point, rows mna.Rows) {
	if at.Transient {
		m.accept(at, rows, at.Time >= m.stop-at.Resolution)
		m.hasStarted = true
	}
}

// Settle is that of a stepping.Settler.
func (m *memory) Settle(rows mna.Rows, isLast bool) {
	m.accept(&mna.Point{}, rows, isLast)
	m.isSettled = true
}

func (m *memory) accept(at *mna.Point, rows mna.Rows, isFinal bool) {
	m.trial.isValid = m.trial.isValid && isFinal == m.isFinal
	m.isFinal, m.isOfEvents = isFinal, false
	results := m.results(at, rows.In)
	m.extrapolate(at, rows.In, results)
	m.moveTo(at.Time)
	for j, k := range m.kept {
		after := m.after[k.Column]
		for i := range after {
			after[i] = results[i*m.width+j]
		}
	}
	copy(m.inputs, rows.In)
	m.notePeaks()
	m.longest = math.Inf(1)
	for i := range rows.Count {
		row := results[i*m.width:][:m.width]
		m.longest = min(m.longest, row[m.atLongestStep])
		m.followEvents(at, i, row)
		m.say(i, m.inputsOf(m.inputs, i), row)
	}
	m.trial.isValid = false
}

func (m *memory) inputsOf(all []float64, instance int) []float64 {
	n := len(m.batch.shape.Inputs)
	return all[instance*n:][:n]
}

// say gives the messages that are due at the latest point, and have not been given there.
// Those of a transient's first point wait until it is left, since with uic that point is committed before it is solved.
func (m *memory) say(instance int, in, row []float64) {
	if m.points > 0 || !m.batch.isTransient {
		m.sayNow(instance, in, row)
	}
}

func (m *memory) sayNow(instance int, in, row []float64) {
	for k, message := range m.messages {
		said := &m.saidAt[instance*len(m.messages)+k]
		if row[m.atMessages+k] != 0 && *said != m.points {
			now := m.latest(m.time)
			*said = m.points
			m.batch.report(message, &now, instance, in)
			if message.Severity == elaborate.Finish && !m.isFinal {
				defer m.sayLast()
			}
		}
	}
}

// sayLast makes the latest point the final step.
func (m *memory) sayLast() {
	m.isFinal = true
	m.sayAll(true)
}

// sayAll runs the latest point again for its messages.
func (m *memory) sayAll(isFinal bool) {
	if len(m.messages) == 0 {
		return
	}
	now, row := m.latest(m.time), make([]float64, m.width)
	now.globals[elaborate.Final] = truth(isFinal)
	for i := range m.batch.members {
		m.update.run(&now, i, m.inputsOf(m.inputs, i), row, m.scratch)
		m.sayNow(i, m.inputsOf(m.inputs, i), row)
	}
}

// LongestStep is that of a stepping.Bounder.
func (m *memory) LongestStep(float64) float64 { return m.longest }

// Start is that of an mna.Starter.
func (b *Batch) Start(step, stop float64) (longest float64) {
	b.isTransient = true
	if b.memory != nil {
		b.memory.step, b.memory.stop = step, stop
	}
	return math.Inf(1)
}

// Save is that of an mna.Saver.
func (m *memory) Save() (restore func()) {
	progress := m.progress
	restores := []func(){mna.Saved(m.inputs), mna.Saved(m.saidAt), mna.Saved(m.peaks), m.saveEvents(), func() { m.progress, m.trial.isValid = progress, false }}
	for _, column := range m.before {
		restores = append(restores, mna.Saved(column))
	}
	for _, k := range m.kept {
		restores = append(restores, mna.Saved(m.after[k.Column]))
	}
	return mna.Together(restores...)
}
