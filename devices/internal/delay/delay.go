// Package delay has the ideal delay, y(t) = x(t − τ), on which transmission lines and the
// delay functions are built. It is y = x at an operating point, and y = x·exp(−jωτ) in AC.
//
// In a transient it keeps the accepted values of x. Each corner of x comes out again
// after τ, and a step lands there. Steps are kept short enough to follow both x and y.
package delay

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Line describes one delay.
type Line struct {
	// In is x. A current goes in as mna.Only of its unknown.
	In mna.Pair
	// Time is τ, in seconds, and must not be negative. If Varying is set, that
	// pair is τ, and Time is its largest value: +Inf keeps the whole past.
	Time    float64
	Varying mna.Pair
	// IsWave marks a travelling wave. No step is then longer than τ, and with uic
	// the past is Initial. Any other x has been at its first value all along.
	IsWave  bool
	Initial float64
}

// Lines is a batch of delays. The zero value is ready for one circuit.
type Lines struct {
	group           *mna.Group
	lines           []line
	relative, floor float64 // tolerances of a signal
}

type line struct {
	Line
	gain        float64
	bias        float64 // τ at the operating point
	past        history
	peak        float64
	afterCorner bool
	echoes      []echo // in the order of time
}

// echo is the time at which a corner or a jump of the input reaches the output.
type echo struct {
	t      float64
	effect mna.Effect
}

// Add adds gain·y to F, flowing through out.
func (b *Lines) Add(d *kit.Device, l Line, out mna.Pair, gain float64) {
	if b.group == nil {
		b.group, b.relative, b.floor = d.Group(b), d.Options.RelTol, d.Options.VnTol
	}
	d.Join(b.group, out.P, out.N, l.In.P, l.In.N, l.Varying.P, l.Varying.N)
	b.lines = append(b.lines, line{Line: l, gain: gain, past: history{{}}})
}

// Output returns a new unknown that is y.
func (b *Lines) Output(d *kit.Device, l Line) mna.Index {
	y := mna.Only(d.Internal(mna.Auxiliary, "delay"))
	d.Conductance(y, y, 1)
	b.Add(d, l, y, -1)
	return y.P
}

// An instance's inputs are x and τ, and its outputs gain·y and the derivatives by both.
const inputs, outputs = 2, 3

// Shape implements mna.Batch.
func (b *Lines) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{{P: 2, N: 3}, {P: 4, N: 5}},
		Terms:  []mna.Term{{Pins: mna.Pins{P: 0, N: 1}, Reads: []int{0, 1}}},
	}
}

func (l *line) isFixed() bool { return l.Varying == mna.Pair{} }

// delay returns τ, given the second input.
func (l *line) delay(varying float64) float64 {
	if l.isFixed() {
		return l.Time
	}
	return min(max(varying, 0), l.Time)
}

// output returns y and its derivatives by the present x and by τ. A step longer than τ
// reaches past the latest sample, and y then lies on the line from there to the present x.
func (l *line) output(at *mna.Point, x, tau float64) (y, byInput, byDelay float64) {
	then, last := at.Time-tau, l.past.latest()
	switch {
	case at.Time == 0 && at.Step > 0 && l.IsWave:
		return l.Initial, 0, 0
	case at.Time == 0 || tau == 0:
		return x, 1, 0
	case then > last.t+at.Resolution:
		part := (then - last.t) / (at.Time - last.t)
		return last.x + part*(x-last.x), part, -slope(last, sample{at.Time, x})
	}
	y, rate := l.past.at(then, at.Resolution)
	return y, 0, -rate
}

// Eval implements mna.Batch.
func (b *Lines) Eval(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		l, in, out := &b.lines[rows.First+i], rows.In[inputs*i:], rows.Out[outputs*i:]
		tau := l.delay(in[1])
		y, byInput, byDelay := l.output(at, in[0], tau)
		if l.isFixed() || tau != in[1] {
			byDelay = 0
		}
		out[0], out[1], out[2] = l.gain*y, l.gain*byInput, l.gain*byDelay
	}
}

// BeyondDC implements response.Filter.
func (b *Lines) BeyondDC(instance int, omega float64) complex128 {
	l := &b.lines[instance]
	return cmplx.Rect(l.gain, -omega*l.bias) - complex(l.gain, 0)
}

// Commit implements mna.Committer.
func (b *Lines) Commit(at *mna.Point, rows mna.Rows) {
	for i := range b.lines {
		l, now := &b.lines[i], sample{at.Time, rows.In[inputs*i]}
		l.peak = max(l.peak, math.Abs(now.x))
		if at.Time == 0 {
			l.bias = l.delay(rows.In[inputs*i+1])
			l.begin(now, at.Step > 0)
			continue
		}
		l.past = append(l.past.since(now.t-l.Time), now)
		l.afterCorner = l.isFixed() && l.past.hasCorner(b.tolerance(l), l.afterCorner)
		if l.afterCorner {
			l.addEcho(l.past[len(l.past)-2].t+l.Time, at)
		}
	}
}

// begin starts the history at time zero.
func (l *line) begin(first sample, isUIC bool) {
	l.past, l.echoes, l.afterCorner = history{first, first}, nil, true
	if isUIC && l.IsWave && l.Initial != first.x {
		l.past[0].x = l.Initial
		l.echoes = []echo{{l.Time, mna.Jump}}
	}
}

// Save implements mna.Saver.
func (b *Lines) Save() (restore func()) {
	copyOf := func(lines []line) []line {
		lines = slices.Clone(lines)
		for i := range lines {
			lines[i].past, lines[i].echoes = slices.Clone(lines[i].past), slices.Clone(lines[i].echoes)
		}
		return lines
	}
	kept := copyOf(b.lines)
	return func() { b.lines = copyOf(kept) }
}
