package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/mna"
)

// Value is a value of the Equations' graph.
type Value = compiler.Value

var zero, one = compiler.Known(0), compiler.Known(1)

// What a value may depend on.
const (
	// OfInstance marks parameters that differ between instances. A value with no other trait is static.
	OfInstance compiler.Traits = 1 << iota
	ofInput                    // an unknown of the circuit
	ofState                    // an integral
	ofTime
	ofMemory // a kept variable
	ofMode   // the analysis or an event
	ofSlope  // a ddt() that has not become a charge
	ofNoise  // a small signal
)

// The global variables of the graph. All but the time are 0 or 1.
const (
	Time      = iota
	Initial   // the first point of an analysis
	Final     // the last
	Transient // a transient analysis, its operating point included
	AC        // a small-signal analysis, but not its operating point
	Noise
)

// Equations describe instances of a module.
//
// An instance's pins are its connected ports and then its Unknowns. The graph's
// columns are those of the Request, and then as many as make up Columns.
type Equations struct {
	Graph *compiler.Graph
	// Assumptions are static values that have decided the form of the equations. These fit only instances that share them.
	Assumptions []Assumption
	Columns     int

	Unknowns []Unknown
	// Inputs are what the graph's inputs stand for.
	Inputs []mna.Pins
	Terms  []Term
	Stamps []Stamp
	// Stimuli are the phasors of an AC analysis.
	Stimuli []Stimulus
	// Limited is nil, or gives each input as Newton's method should take it. After the inputs it reads their previous values.
	Limited []Value

	Kept        []Kept
	Crossings   []Crossing
	Timers      []Timer
	Transitions []Transition
	Messages    []Message
	// LongestStep bounds the next step, and Discontinuity is an mna.Effect to announce.
	LongestStep, Discontinuity Value

	assembler *assembler
}

// Assumption is the number that a value has for the instance which stood for all.
type Assumption struct {
	Value  Value
	Number float64
}

// UnknownKind tells which equation an unknown starts with.
type UnknownKind uint8

// The kinds of unknown.
const (
	Node      UnknownKind = iota // a sum of flows
	Source                       // the flow through Across, whose equation starts with that potential
	Flow                         // a flow, whose equation is all in the terms and stamps
	Auxiliary                    // likewise any other value
	Integral                     // a state that starts from Values[0]
	Delayed                      // Across, as it was Values[0] earlier; or Varying earlier, up to Values[0]
	Filtered                     // Across, filtered by the ratio of the polynomials Values[:Split] and Values[Split:]
)

// Unknown is an unknown of the circuit that belongs to an instance. All its Values are static.
type Unknown struct {
	Kind            UnknownKind
	Name            string
	Pos             veriloga.Pos
	Across, Varying mna.Pins
	Values          []Value
	Split           int
	IsRead          bool // of a Source: its flow is needed
	IsShort         bool // of a Source: its potential is zero, and nothing reads its flow
	IsLasting       bool // see Kept
}

// Term is a flow or a charge through two pins.
type Term struct {
	mna.Pins
	IsCharge bool
	Value    Value
}

// Stamp is a term that is the input In times a static Value.
type Stamp struct {
	Term
	In mna.Pins
}

// Stimulus is a static phasor through two pins.
type Stimulus struct {
	mna.Pins
	Real, Imaginary Value
}

// Kept is a variable that is read before it is written, and so keeps its value from the last accepted step.
type Kept struct {
	Name        string // or "" if it is hidden in an operator
	Column      int
	Start, Next Value // Start is static
	// IsRead is set if the terms depend on it.
	IsRead bool
	// IsTimed is set if Next moves with the time, and Integrates if it also builds on the kept value.
	IsTimed, Integrates bool
	// Scale is the static size of the bounds that it is held within, or 0.
	Scale Value
	// Lags is set if every step computes it anew, so that its readers are one step behind.
	// Lag is then how far it has moved in the step, and FollowsState tells that integrals decide it.
	Lags, FollowsState bool
	// IsPredicted is set if its readers get a prediction instead, and Lag is then the error of that.
	IsPredicted bool
	Lag         Value
	// IsLasting is set for what a device remembers from run to run, as it does no time or random seed.
	IsLasting bool
}

// Crossing is an event at which Value passes zero. The column Flag is 1 at that event.
type Crossing struct {
	Flag                                 int
	Value, Direction, Tolerance, Enabled Value
	// IsAbove makes a value that is positive at the start count as having risen.
	IsAbove bool
}

// Timer is an event at Start, and then every Period if that is positive. Flag is negative if it only marks a jump.
type Timer struct {
	Flag                   int
	Start, Period, Enabled Value
}

// Transition follows Value along ramps, whose present one is in four columns from Column on.
type Transition struct {
	Column                   int
	Value, Delay, Rise, Fall Value
	// Steps is set if the value changes only in steps, which thresholds of the inputs cause.
	Steps bool
}

// The columns of a ramp.
const (
	RampStart = iota
	RampRate  // 1 over its duration
	RampFrom
	RampTo
	rampColumns
)

// NoiseSource is a random process of the density Power·Table(f)/f^Exponent, which enters each of the Gains times its value.
type NoiseSource struct {
	Name            string
	Power, Exponent Value
	Table           *compiler.Table
	IsLogarithmic   bool
	Gains           []Term
}

// IsStatic reports whether a value stays the same throughout a run.
func (e *Equations) IsStatic(v Value) bool { return e.Graph.Traits(v)&^OfInstance == 0 }

// HasMemory reports whether the terms depend on anything that has happened before.
func (e *Equations) HasMemory() bool {
	traits := e.termTraits()
	return traits&ofMemory != 0 || traits&ofMode != 0 && len(e.Crossings)+len(e.Timers)+len(e.Transitions) > 0
}

// ReadsTime reports whether the terms depend on the time.
func (e *Equations) ReadsTime() bool { return e.termTraits()&ofTime != 0 }

func (e *Equations) termTraits() (traits compiler.Traits) {
	for _, t := range e.Terms {
		traits |= e.Graph.Traits(t.Value)
	}
	return traits
}
