// Package sensitivity holds what the devices tell the solver about their parameters.
//
// At a solution of F(x, p) = 0, an output y = oᵀ·x has the slope dy/dp = −λᵀ·∂F/∂p, where (∂F/∂x)ᵀ·λ = o.
// The solver finds λ once for each output. A Model has ∂F/∂p for every parameter, term by term:
// summed by equation, a small conductance would be lost beside a large one.
package sensitivity

import "github.com/pinch-sim/pinch/mna"

// Bias is an operating point, and the analysis that is asked for about it.
type Bias struct {
	X []float64
	// Held has the unknowns that were given their values: states, and nodes with no DC path.
	Held map[mna.Index]float64
	// Frequencies are those of an AC analysis, or nil.
	Frequencies []float64
}

// Class says which part of the equations a term belongs to.
type Class uint8

// The classes. Those from Conductance on count only in an AC analysis.
const (
	Flow        Class = iota // a part of F
	Start                    // the value that Out.P is held at
	Conductance              // of G
	Capacitance              // of C
	Stimulus                 // of the sources' phasors
	Delay                    // of a gain that G + jωC cannot give, at one of the frequencies
	Classes                  // their number
)

// Place is where a term goes. It flows through Out and, if it is a gain, multiplies In.
type Place struct {
	Out, In     mna.Pair
	Frequency   int32 // counted from 0, for a Delay
	Class       Class
	IsImaginary bool
}

// Slope is the derivative of the quantity Of.
type Slope[K comparable] struct {
	Of    K
	Value float64
}

// Model tells how a circuit's equations depend on the numbers of its elements, and these on the parameters.
type Model struct {
	Parameters []Parameter
	Numbers    []Number
	Collapses  []Collapse
	// Bends tell how the small-signal terms follow the operating point.
	Bends []Bend
	// Warnings name the elements whose bends are missing.
	Warnings []error
}

// Parameter is what a user names. Its Shares are the slopes of the numbers that depend on it.
type Parameter struct {
	Name   string
	Value  float64
	Shares []Slope[int]
}

// Number is one value of one element.
type Number struct {
	Terms []Slope[Place]
	// HasSlope is false if the equations jump there, or the number is part of a Collapse.
	HasSlope bool
}

// Bend has the slopes of one element's terms by one unknown.
type Bend struct {
	Unknown mna.Index
	Terms   []Slope[Place]
}

// Collapse is some numbers that are 0 and so have taken unknowns out of the equations, as a series
// resistance does with the node behind it. Their slopes are the limits of those in a circuit that has these unknowns.
type Collapse struct {
	Numbers []int
	// Open builds the circuit in which they have a value.
	Open func(value float64) (*Opened, error)
}

// Opened is such a circuit.
type Opened struct {
	System *mna.System
	// Unknowns has the counterpart of each unknown of the collapsed circuit, or Ground.
	Unknowns []mna.Index
	// Model gives just the numbers of the Collapse.
	Model func(Bias) (*Model, error)
}

// Output is a weighted sum of differences of unknowns.
type Output []Slope[mna.Pair]
