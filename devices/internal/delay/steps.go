package delay

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// Echoes are learnt as the run goes on, so they are no breakpoints. LongestStep
// lands on the next one, and a guard then tells the integrator of it.

const (
	// jumpSpan is the distance, in resolutions of the time, within which two corners are one jump.
	jumpSpan = 64
	// sliverPart is the part of a step by which a corner may be missed, to spare a far shorter step.
	sliverPart = 1e-6
	// wavePart is the longest step as a part of a wave's delay. A corner is
	// known one step after it, and its echo must then still lie ahead.
	wavePart = 0.9
)

func (b *Lines) tolerance(l *line) float64 { return b.relative*l.peak + b.floor }

func (l *line) addEcho(t float64, at *mna.Point) {
	last := len(l.echoes) - 1
	switch {
	case t < at.Time+sliverPart*at.Step: // a step longer than the delay has passed it
	case last >= 0 && t-l.echoes[last].t < jumpSpan*at.Resolution:
		l.echoes[last].effect = mna.Jump
		k := len(l.past) - 2
		l.past[k].t = l.past[k-1].t
	default:
		l.echoes = append(l.echoes, echo{t, mna.Corner})
	}
}

// LongestStep implements stepping.Bounder.
func (b *Lines) LongestStep(t float64) float64 {
	longest := math.Inf(1)
	for i := range b.lines {
		l := &b.lines[i]
		if l.IsWave {
			longest = min(longest, wavePart*l.Time)
		}
		if len(l.echoes) > 0 {
			longest = min(longest, l.echoes[0].t-t)
		}
	}
	return longest
}

// Guard implements mna.Switcher.
func (b *Lines) Guard(at *mna.Point, rows mna.Rows) {
	for i := range b.lines {
		rows.Out[i] = -1
		if b.lines[i].isEchoDue(at) {
			rows.Out[i] = 1
		}
	}
}

func (l *line) isEchoDue(at *mna.Point) bool {
	if len(l.echoes) == 0 {
		return false
	}
	ahead := l.echoes[0].t - at.Time
	return ahead <= at.Resolution || l.echoes[0].effect == mna.Corner && ahead <= sliverPart*at.Step
}

// Switch implements mna.Switcher.
func (b *Lines) Switch(at *mna.Point, instance int, _ []float64) (event mna.Event) {
	for l := &b.lines[instance]; l.isEchoDue(at); l.echoes = l.echoes[1:] {
		event.Effect = max(event.Effect, l.echoes[0].effect)
	}
	return event
}

// chordTolerances is how far a signal may stray from the straight line across a step.
// The history is read by parabolas, whose error is much less.
const chordTolerances = 2

// StepError implements stepping.Estimator.
func (b *Lines) StepError(at *mna.Point, rows mna.Rows) (ratio float64, instance int) {
	for i := range b.lines {
		l, in := &b.lines[i], rows.In[inputs*i:]
		stray := max(l.inputStray(sample{at.Time, in[0]}), l.outputStray(at, l.delay(in[1])))
		own := stray / (chordTolerances * b.tolerance(l))
		if own > ratio {
			ratio, instance = own, i
		}
	}
	return ratio, instance
}

// inputStray estimates how far x leaves the chord from the latest sample to the one on trial.
func (l *line) inputStray(trial sample) float64 {
	k := len(l.past) - 1
	if k < 1 {
		return 0
	}
	step := trial.t - l.past[k].t
	return math.Abs(gentler(l.past.bendAt(k-1), bend(l.past[k-1], l.past[k], trial))) * step * step / 4
}

// outputStray returns how far y leaves its chord in the middle of the step.
func (l *line) outputStray(at *mna.Point, tau float64) float64 {
	from, to := l.past.latest().t-tau, min(at.Time-tau, l.past.latest().t)
	first, _ := l.past.at(from, -at.Resolution)
	middle, _ := l.past.at((from+to)/2, 0)
	last, _ := l.past.at(to, at.Resolution)
	return math.Abs(middle - (first+last)/2)
}
