package mna

// Batch evaluates all the instances of one device model. It sees only rows of
// numbers: the System gathers each instance's inputs from the unknowns, and adds
// its outputs to the equations at slots found beforehand.
//
// A Batch may also be a Limiter, Switcher, Scheduler, Starter, Committer or Saver.
type Batch interface {
	// Shape is called once, after the last instance has been added.
	Shape() Shape
	// Eval fills rows.Out from rows.In. Calls on separate rows may run
	// concurrently, and must give the same bits however the rows are divided.
	Eval(at *Point, rows Rows)
}

// Shape describes the equations of one instance in terms of its pins, the
// unknowns given to Group.Add.
type Shape struct {
	Inputs  []Pins
	Terms   []Term
	Scratch int // length of the Rows.Scratch that Eval needs
}

// Pins names two pins of an instance. As an input it is x[P] − x[N].
type Pins struct{ P, N int }

// NoPin stands for ground in Pins.
const NoPin = -1

// Term is a current or charge that is added to the equation of pin P and taken
// from that of pin N. In the output row it is a value, followed by its
// derivative with respect to each of the inputs Reads.
type Term struct {
	Pins
	Charge bool // a part of Q, not of F
	Reads  []int
}

// Width returns the length of an instance's output row.
func (s *Shape) Width() (width int) {
	for _, term := range s.Terms {
		width += 1 + len(term.Reads)
	}
	return width
}

// Rows holds the input and output rows of Count instances, from number First on.
type Rows struct {
	First, Count     int
	In, Out, Scratch []float64
}

// Point is what devices know of the analysis.
type Point struct {
	// Time and Step are zero at an operating point. At a discontinuity a
	// source takes the value from just before Time.
	Time, Step float64
	// Resolution is the span within which two times count as one.
	Resolution float64
	// Sources multiplies every independent source. It is 1 except in source stepping.
	Sources float64
	// Transient is set in a transient analysis, its operating point included.
	Transient bool
	// Cold is set in the first iteration from no previous solution.
	Cold bool
	// SmallSignal is set while an AC analysis linearises the circuit. A device whose
	// small-signal model is not the derivative of its equations then gives that model.
	SmallSignal bool
}

// Limiter keeps Newton's method from leaping along a steep characteristic.
type Limiter interface {
	// Limit may move rows.In back towards previous, the inputs last evaluated,
	// or set a first guess if at.Cold. The System extrapolates the outputs from
	// there, and does not count the iteration as converged.
	Limit(at *Point, rows Rows, previous []float64)
}

// Switcher has a discrete mode for each instance. Modes stay fixed while the
// equations are solved, and change at events that the solver locates in time.
type Switcher interface {
	// Guard sets one number for each instance in rows.Out. It is positive once
	// the mode no longer holds, and above 1 if the event lies too far back. It
	// should be close to linear in time as it crosses zero.
	Guard(at *Point, rows Rows)
	// Switch changes the mode of an instance whose guard is positive.
	Switch(at *Point, instance int, in []float64) Event
}

// Event is the result of a change of mode.
type Event struct {
	Effect Effect
	// If Sets is true, the State at Pin takes Value.
	Sets  bool
	Pin   int
	Value float64
}

// Effect tells how abrupt an event or breakpoint is. Later effects include earlier ones.
type Effect uint8

// The effects.
const (
	None   Effect = iota
	Stop          // a state comes to rest at the value set; all else is smooth
	Corner        // slopes jump, so the integrator restarts
	Jump          // values jump, so the circuit is solved anew first
)

// Scheduler knows times that a step must land on.
type Scheduler interface {
	// NextBreak returns the first such time after the given one, or +Inf.
	NextBreak(after float64) (float64, Effect)
}

// Starter is told of a transient analysis before it starts.
type Starter interface {
	// Start is given the step and stop time of the .tran card. It returns the
	// longest step that resolves the batch's own waveforms, or +Inf.
	Start(step, stop float64) (longest float64)
}

// Committer has terms that depend on the path taken, such as Meyer's charges.
type Committer interface {
	// Commit is given the inputs and outputs of each accepted solution.
	Commit(at *Point, rows Rows)
}
