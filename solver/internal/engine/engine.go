// Package engine solves an mna.System: at an operating point, through time and
// over frequency. It knows unknowns by number only; a Failure is put into words
// by its caller.
package engine

import (
	"context"
	"time"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
	"github.com/pinch-sim/pinch/solver/internal/split"
)

// Counts is the work done. The durations are measured only if Timed is set.
type Counts struct {
	Steps, Rejected, Events, Iterations, Factorizations, Sweeps, FactorEntries, OwnSteps int

	Timed                 bool
	Load, Factor, Resolve time.Duration
}

// Engine holds one system's solution and the storage that solving it needs.
type Engine struct {
	// X is the latest solution.
	X []float64

	ctx     context.Context
	system  *mna.System
	options *netlist.Options
	pool    *par.Pool
	team    *vector.Team // nil unless the system is huge
	counts  *Counts
	at      mna.Point

	linear       linearSolver
	accuracy     split.Accuracy
	residual     []float64
	anchor       []float64       // what damping pulls towards
	absolute     []float64       // each unknown's tolerance near zero
	updateFloor  []float64       // the same for Newton's updates, which ignores currents
	bounds       [3]vector.Bound // on those updates
	inputFloor   []float64
	trustedFloor []float64 // the same for a move that may go unchecked
	clamps       []clamp
	// The guards of modes that are frozen up to the time thaw.
	frozen    []int
	thaw      float64
	guards    []float64
	curvature curvature
	keptOff   bool    // some devices stay at zero bias, and so count as limited
	leapt     bool    // the last solve took some unknown far from its guess
	failure   Failure // of the last solve that failed
	mark      time.Time
}

// New returns an engine that adds its work to counts, and gives up once ctx is done.
func New(ctx context.Context, system *mna.System, options *netlist.Options, pool *par.Pool, counts *Counts) *Engine {
	n := system.Size()
	e := &Engine{
		X: make([]float64, n), ctx: ctx, system: system, options: options, pool: pool, team: vector.NewTeam(pool, n), counts: counts,
		at: mna.Point{Sources: 1}, linear: newLinearSolver(system.Pattern(), pool, counts),
		residual: make([]float64, n), guards: make([]float64, system.GuardCount()),
	}
	system.SetRunner(pool)
	e.linear.allowIteration(system.Kinds())
	if !system.IsLinear() && private.Of(system).HasConstantC() { // or the second matrix must hold C between solves
		e.linear.allowInPlace()
	}
	e.setTolerances()
	for _, state := range system.States() {
		e.X[state.Index] = state.Initial
	}
	return e
}

// Factors is what an engine leaves to a later one: the structure of its matrix.
type Factors = *lu.Solver

// Inherit lets a new engine reuse the structure of an earlier one, which may be nil, and returns its own. No result depends on it.
func (e *Engine) Inherit(earlier Factors) Factors {
	e.linear.direct.Inherit(earlier)
	return e.linear.direct
}

// SetContext replaces the context whose end makes the engine give up.
func (e *Engine) SetContext(ctx context.Context) { e.ctx = ctx }

// lap adds the time since the last lap to phase, unless that is nil.
func (e *Engine) lap(phase *time.Duration) {
	if e.counts.Timed {
		e.timeLap(phase)
	}
}

func (e *Engine) timeLap(phase *time.Duration) {
	now := time.Now()
	if phase != nil {
		*phase += now.Sub(e.mark)
	}
	e.mark = now
}

// Cause is why a solution was not found.
type Cause uint8

// The causes, and the fields of a Failure that go with them.
const (
	Diverged     Cause = iota // Unknown moved most in the last iteration
	Unsettled                 // the inputs of Owner kept moving
	NotFinite                 // Owner gave no finite value
	Overflow                  // the equation of Unknown has no finite value
	Singular                  // nothing determines Unknown
	Floating                  // Unknown has no path to ground
	NoDCPath                  // Unknown has one only through capacitors
	Loop                      // Branches form a loop of sources and inductors
	StepTooSmall              // the charge of Unknown cannot be followed
	Chatter                   // Owner's mode does not settle
	Runaway                   // the states of Owner, a multirate device, cannot be followed
)

// Failure tells where and why the engine gave up.
type Failure struct {
	Cause    Cause
	Unknown  mna.Index
	Owner    int32
	Branches []mna.Index
	// Time is valid if Stepping is set; otherwise an operating point failed.
	Time     float64
	Stepping bool
}

func (f *Failure) Error() string { return "no solution was found" }

// failed returns the last failure, or the reason for which the run was cancelled.
func (e *Engine) failed() error {
	if err := e.ctx.Err(); err != nil {
		return err
	}
	failure := e.failure
	failure.Time, failure.Stepping = e.at.Time, e.at.Step > 0
	return &failure
}

func (e *Engine) fail(f Failure) error {
	e.failure = f
	return e.failed()
}
