package engine

import (
	"math"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// laneWorker brings some of a family's multirate devices up to a time. Each lane of its stepper
// holds a device with a clock of its own, and takes the next when that one has arrived.
// No result depends on which devices share the lanes.
type laneWorker struct {
	*stepper
	catchUpSpan
	family *multirateFamily
	lanes  []lane
	row    []float64
}

// catchUpSpan is one catching up.
type catchUpSpan struct {
	drives                 []drive
	since, until, settling float64
	next, last             int // the multirate devices that have not been begun
	steps                  int
	failure                *Failure
}

// lane is a multirate device on its way. A stretch is a time in which its voltage is one straight line of one sign.
type lane struct {
	*multirateDevice
	p, n cursor
	// The present stretch. Time counts from its start, which resolves what is fast after an edge.
	end, length, elapsed float64
	voltage, slope       float64
	longest              float64 // step
	atEdge               bool    // no step has been taken since an edge
	bracket              bracket // its end counts from the present
	retry                float64 // the step that an event asks for at once, or 0
	tries, stalled       int     // in this stretch, and since its time last moved
}

const (
	unlimited = 1e300
	// motionless is a step in which nothing moves.
	motionless = 1e-100
	// rampSteps is the least number of steps in a stretch whose voltage changes.
	rampSteps = 4

	laneSafety, laneMaxGrowth, laneMaxShrink = 0.85, 10, 0.1
	maxTries, maxStalled                     = 20_000_000, 20_000
)

func newLaneWorker(family *multirateFamily, lanes *expr.Lanes) *laneWorker {
	states, modes := len(family.Equations.States), len(family.Equations.Modes)
	return &laneWorker{
		stepper: newStepper(lanes, states, modes), family: family,
		lanes: make([]lane, len(lanes.Instances)), row: make([]float64, states+modes),
	}
}

func (c *laneWorker) run() {
	busy := 0
	for ; busy < len(c.lanes) && c.next < c.last; busy++ {
		c.load(busy)
	}
	for busy > 0 && c.failure == nil {
		for k := range busy {
			c.aim(k)
		}
		c.Run(busy)
		c.steps += busy
		for k, column := range c.begun {
			copy(c.values[k][:busy], column)
		}
		for k := busy - 1; k >= 0; k-- { // downwards, so that a lane that moves has been judged
			if !c.judge(k) {
				continue
			}
			c.store(k)
			if c.next < c.last {
				c.load(k)
			} else {
				busy--
				c.move(busy, k)
			}
		}
	}
}

func (c *laneWorker) load(k int) {
	f, l := &c.family.devices[c.next], &c.lanes[k]
	*l = lane{multirateDevice: f, p: c.drives[f.p].lines, n: c.drives[f.n].lines, end: c.since}
	l.enterStretch(c.until)
	c.family.Load(c.next, c.row)
	for j, value := range c.row {
		c.values[j][k] = value
	}
	c.Instances[k] = int32(c.next)
	c.next++
}

func (c *laneWorker) store(k int) {
	for j := range c.row {
		c.row[j] = c.values[j][k]
	}
	c.family.Store(int(c.Instances[k]), c.row)
	c.lanes[k].current = c.current[k]
}

func (c *laneWorker) move(from, to int) {
	c.lanes[to], c.Instances[to] = c.lanes[from], c.Instances[from]
	for _, column := range c.values {
		column[to] = column[from]
	}
}

// enterStretch begins the stretch after the present one. At the time until it is empty.
func (l *lane) enterStretch(until float64) {
	start := l.end
	movedP, movedN := l.p.moveTo(start), l.n.moveTo(start)
	if movedP || movedN {
		l.step, l.atEdge = min(l.step, l.afterEdge), true
	}
	l.end = min(l.p.end(until), l.n.end(until))
	l.voltage, l.slope, l.longest = l.p[0].at(start)-l.n[0].at(start), l.p[0].slope-l.n[0].slope, unlimited
	if l.slope != 0 {
		zero := start - l.voltage/l.slope
		if start < zero && zero < l.end {
			l.end = zero
		}
		l.longest = (l.end - start) / rampSteps
	}
	l.length, l.elapsed, l.tries, l.bracket.open = l.end-start, 0, 0, false
}

// aim chooses a lane's next step.
func (c *laneWorker) aim(k int) {
	l := &c.lanes[k]
	left, h := l.length-l.elapsed, min(l.step, l.longest)
	switch {
	case l.length == 0:
		h = c.settling
	case l.retry > 0 && l.retry < left:
		h = l.retry
	case h >= left*(1-1e-9):
		h = left
	case 2*h > left: // two equal steps, not a long one and a sliver
		h = left / 2
	}
	c.voltage[k], c.stepper.slope[k], c.h[k], l.retry = l.voltage+l.slope*l.elapsed, l.slope, h, 0
}

// judge accepts or rejects a lane's step, and reports whether its device has arrived.
func (c *laneWorker) judge(k int) (arrived bool) {
	l, h, ratio := &c.lanes[k], c.h[k], c.ratio[k]
	l.tries, l.stalled = l.tries+1, l.stalled+1
	if l.tries > maxTries || l.stalled > maxStalled {
		c.giveUp(k)
		return false
	}
	switch {
	case c.startGuard[k] > 0: // one change of mode has brought about another
		return false
	case !(ratio <= 1):
		shrink := laneMaxShrink
		if ratio < 1e4 {
			shrink = laneSafety / math.Sqrt(math.Sqrt(ratio))
		}
		l.step = max(h*shrink, motionless)
		return false
	case c.endGuard[k] > 1 && c.overshot(k):
		return false
	}
	for j, column := range c.ended {
		c.values[j][k] = column[k]
	}
	l.adapt(h, ratio)
	left := l.length - l.elapsed
	if h < left {
		if l.elapsed+h > l.elapsed {
			l.elapsed, l.stalled = l.elapsed+h, 0
		}
		c.narrow(k)
		return false
	}
	if l.end == c.until && !(c.endGuard[k] > 0) {
		return true
	}
	if l.length > 0 {
		l.stalled = 0
	}
	l.enterStretch(c.until)
	return false
}

// adapt chooses the length of the step after one that was accepted.
func (l *lane) adapt(h, ratio float64) {
	growth := float64(laneMaxGrowth)
	if ratio > 5e-5 { // (laneSafety/laneMaxGrowth)⁴
		growth = laneSafety / math.Sqrt(math.Sqrt(ratio))
	}
	next := min(h*growth, unlimited)
	if next > l.step || growth < laneMaxGrowth && h > motionless {
		l.step = next
	}
	if l.atEdge {
		l.afterEdge, l.atEdge = l.step, false
	}
}

// overshot reports whether a step that has passed an event by too much can be shortened, and sees to that.
func (c *laneWorker) overshot(k int) bool {
	l, h := &c.lanes[k], c.h[k]
	b := &l.bracket
	b.shortest = eventPart * min(l.step, l.length)
	if b.isLocated(h) || l.length == 0 {
		return false
	}
	earliest, found := math.Inf(1), 0
	for j, column := range c.endGuards {
		low, high := c.startGuards[j][k], column[k]
		if high > 1 && (guardTarget-low)/(high-low) < earliest {
			earliest, found = (guardTarget-low)/(high-low), j
		}
	}
	l.retry = b.enclose(found, h, c.startGuards[found][k], c.endGuards[found][k])
	return true
}

// narrow goes on towards an event that an accepted step has fallen short of.
func (c *laneWorker) narrow(k int) {
	l := &c.lanes[k]
	b := &l.bracket
	b.pass(c.h[k])
	b.open = b.open && c.endGuard[k] <= 0
	if b.open {
		l.retry = min(b.nextStep(c.endGuards[b.guard][k]), l.step)
	}
}

func (c *laneWorker) giveUp(k int) {
	l := &c.lanes[k]
	c.failure = &Failure{Cause: Runaway, Owner: int32(c.family.Ports[c.Instances[k]].Element), Time: l.end - l.length + l.elapsed, Stepping: c.settling > 0}
	if c.startGuard[k] > 0 {
		c.failure.Cause = Chatter
	} else if isNotFinite(c.ratio[k]) {
		c.failure.Cause = NotFinite
	}
}
