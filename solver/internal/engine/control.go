package engine

import "math"

// The thresholds of step control. An error "in tolerances" is its ratio to what a step may have, so 1 is the limit.

// The parts of reltol that a step may spend, with the default trtol of 7.
const (
	defaultTrTol     = 7
	changeShare      = 1     // of a charge's change in the step, so that the total does not grow with the number of steps
	levelShare       = 0.05  // of its largest value so far, for where it stands still
	stateChangeShare = 0.02  // a state is a memory: its errors never decay
	stateScaleShare  = 0.002 // of its scale
	// stateRounding keeps a state far beyond its scale from being held to less than its last digits.
	stateRounding = 1e-13
	// slopeRounding is the part of a charge below which its change in a step is rounding.
	slopeRounding = 0x1p-50
	// peakMemory is how far above a nonlinear charge its peak is remembered: what was
	// small beside a junction's stored charge is many volts on the capacitance that is left.
	peakMemory = 100
)

// From one step's error to the next step's length.
const (
	leastSteps = 50   // in a run whose card gives no longest step, as in SPICE
	safety     = 0.8  // aims below the limit, since a rejection costs a whole step
	maxGrowth  = 2.0  // Gear's formula is stable up to 1+√2
	minGrowth  = 1.15 // below this the step is kept, and with it a linear circuit's factors
	maxShrink  = 0.02 // an estimate from a step that is far too long says little
	// floorInterval is the number of steps after which the inputs' tolerances follow their sizes again.
	floorInterval = 8
)

// States that are corrected after a step.
const (
	smoothRelief = levelShare / stateScaleShare // the correction may be so many of their tolerances
	uncorrected  = 0.25 / smoothRelief          // the part of that which an error may be to stay as it is
	// The rates for it are taken where the state is still wrong: on the mean by endShare of its error at the step's end.
	// A decay therefore damps the correction, and a growth enlarges it, but at most by 1/leastDamping.
	endShare, leastDamping = 3. / 8, 0.5
)

// Long steps at rest.
const (
	minRestGain, maxRestGain = 2, 64 // how many of the card's steps one may stand for
	restGrowth               = 4     // from one to the next
	// Their error, and their distance from the prediction, in tolerances. So the points between are as good as solved ones.
	restingError, restingMiss = 0.01, 0.001
	restingMissFloor          = 0.02 // that distance near zero, which must lie above the error of an iterative solve
	// That distance may also be only a part of the move, unless that is far below a voltage's last digit, in tolerances.
	resolvedPart, stillMove = 0.25, 1e-15
	restlessSteps           = 4 // after which a circuit that moves is looked at again
)

// Restarts, in which a step does without the past.
const (
	restartPart = 0.1 // of the way to the next breakpoint, for a first step
	// The first steps after so many kinds of corner are remembered. The times to the next breakpoint of one kind differ by a part at most.
	knownCorners, likeGap = 4, 1e-3
	staleGrowth           = 50 // a step so much longer than the last, which was cut short, has no use for it
	grossError            = 8  // tolerances; more points to a kink, which differences that reach far back would miss
	// stubbornShrink shortens a first step that fails again. Its error hardly falls until the step is below the lag that causes it.
	stubbornShrink = 0.3
	// maxFastError bounds, in tolerances, a transient that may pass between two points
	// unseen. A larger one is resolved so that the waveform shows it.
	maxFastError = 100
	// A charge has stopped if a half step moves it by less than this part of what its first rate would.
	stoppedPart = 0.25
	// lastingPart is how much of a missed move must survive the step's damping for it to count.
	lastingPart = 0.5
	// maxMissedMove bounds, in tolerances, an estimate that says little of how much shorter the step must be.
	maxMissedMove = 16
)

// maxZigzag is by how many tolerances the trapezoidal rule's slope may differ from Gear's, over the step.
// On a smooth waveform that difference is about five times the step's error.
const maxZigzag = 16

// States near a zero of their rate.
const (
	// maxGrowthSpan is how many time constants of growth a step may span. Implicit
	// formulas damp growth over a longer one, or turn its sign.
	maxGrowthSpan      = 0.7
	rejectedGrowthSpan = 1     // the same as found after the step, which is then taken again
	overshootSpan      = 0.5   // time constants of decay in a step, from which a second-order formula can overshoot
	calmPart           = 1.0   // of its tolerance, below which a state's move may be left out
	roundingPart       = 1e-11 // the same for a move that is only rounding
	suddenPolish       = 8     // further iterations in a step in which a decay changes suddenly
	// decayRounding is the part of the formula's rate below which a decay is lost in the matrix's rounding.
	decayRounding = 1e-9
)

// The limits of time.
const (
	// The shortest step is the lesser of an attosecond, in which no device changes, and a part of the longest step.
	attosecond, shortestPart = 1e-18, 1e-12
	// maxMergedBreaks is how many breakpoints that count as one are looked at.
	maxMergedBreaks = 100
	// fineSpan is the part of the time below which a step keeps count of how its end is rounded.
	fineSpan = 0x1p-32
)

// Ending Newton's method one iteration early, when that one is foretold to change little.
const (
	trustedError  = 0.1 // tolerances, which it may be foretold to change
	curvatureUses = 8   // steps for which one measurement of the circuit's curvature serves
	// The last move may be so many tolerances, which bounds the harm of a device that turns on meanwhile. For that a voltage
	// counts as at least trustedVoltage: at the default reltol it may move by a millivolt, over which a junction is nearly straight.
	maxTrustedDrift, trustedVoltage = 10, 0.1
)

// bypassVoltage times reltol is the move within which a costly transistor follows its tangent.
// At the default that is 0.1 mV, over which an exponential of the thermal voltage strays from it by 1e-5.
const bypassVoltage = 0.1

// Steps that Newton's method cannot solve.
const (
	minStepIterations = 20
	newtonCut         = 8    // divides such a step
	foldPart          = 1e-6 // of the longest step: below this, failure may mean that the solution jumps
	escapeGrowth      = 30   // between the longer steps that are tried when no short one can be solved
	// A step that is accepted with too large an error has a cost, as has an escape, and any step earns back 1.
	forcedCost, escapeCost, maxForcedDebt = 10, 100, 1000
)

// Events.
const (
	// An event is located once its guard lies between 0 and 1, so the search aims between.
	guardTarget = 0.5
	eventPart   = 1e-7 // of the natural step, to which an event is located at best
	secantTries = 4    // after these the search also bisects, which finds a guard that jumps
	// A try covers at least and at most these parts of a bracket, so that the bracket shrinks.
	minAdvance, maxAdvance = 1e-4, 1 - 1e-9
	// maxGrazes bounds the places within a step at which guards are looked at for a peak above zero.
	maxGrazes = 8
	// maxEventRounds bounds the changes of mode that may bring each other about between two steps.
	maxEventRounds = 8
	// maxSwitchRounds bounds them within one instant, with two more for each guard.
	maxSwitchRounds = 100
	// frozenPart is the part of the longest step for which modes are frozen that have not settled by then.
	frozenPart = 0.2
)

// Thresholds in formulas.
const (
	// An instance is sampled once for each sampleSpan that its inputs move: a few thermal voltages.
	sampleSpan, maxSamples = 0.1, 16
	sampleOffset           = math.Phi - 1 // within each sample's stretch; being irrational, it aliases with no period
	edgePart               = 1e-6         // of a stretch, at which it is sampled beside a crossing
	endPart                = 1e-10        // of a step, within which a crossing lies on its end but for rounding
	maxCrossings           = 8            // of one signal, that are looked at in a step
	// A corner counts if it costs a state this part of its tolerance. So many of them halve that, and the last leaves 1/200.
	countedCorner, halvingCorners, maxCorners = 0.1, 3, 600
	// A term that feeds no charge may stray from a straight line by a part of its size, plus so many absolute tolerances.
	deviationPart, deviationFloors = 0.01, 100
	kinkPart                       = 0.05 // the same for one that has only kinks, which a point on each side shows well enough
	// A step aims this part of its length short of a crossing, which is at hand within a part of the last step.
	landingMargin, atHandPart = 2e-6, 1e-5
	// After so many steps in a row that have fallen short of a crossing, each aims four times as far.
	maxApproaches = 8
	// signalRounding is the part of a signal that a step must move it by at least, or the move might be rounded away.
	signalRounding = 1e-10
	// A second cut to less than this part shows that the crossing's place cannot be foretold.
	missedCut = 0.9
	// A signal chatters if it returns so often within a part of a step, and is then left alone for so many steps.
	chatterReturns, chatterPart, chatterSteps = 2, 0.01, 100
)

// Jumps.
const (
	// jumpPart is the length of a jump, as a part of the natural step. Much less
	// would drown the conductances between the plates of a capacitor in C/h.
	jumpPart = 1e-5
	jumpCut  = 1e3 // divides a jump in which charges move
	// startMove is how far, in tolerances, charges may move in the jump of a uic start, which makes up for it.
	startMove = 30
	// A signal has jumped at a corner if the first half step moves it so many times as far as the second,
	// and by a part of its value plus so many absolute tolerances. It then gets a point at leadPart of the step.
	leadContrast, leadChange, leadFloors = 4, 0.002, 100
	leadPart                             = 1e-4
)

// Stalls. A window of steps is stalled if many were rejected, and their mean length is short by two measures.
const (
	stallWindow     = 10_000
	stallRejections = stallWindow / 5
	stallStepPart   = 1. / 200 // of the longest step
	stallRunPart    = 1e-7     // of the stop time
	// The run is given up after some such windows in a row, if Newton's method keeps failing and the next breakpoint is out of reach.
	hopelessWindows  = 4
	hopelessFailures = stallWindow / 10
	hopelessSteps    = 1e8
)
