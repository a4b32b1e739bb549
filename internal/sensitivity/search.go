package sensitivity

import (
	"math"
	"slices"
)

// Sample is a quantity at a value p, at p + Step and at p + 2·Step.
type Sample[K comparable] struct {
	Of K
	At [3]float64
	// Size sums the sizes of the quantity's parts at p, and so bounds its rounding.
	Size float64
	// Largest is the greatest Size among the quantities of its kind.
	Largest float64
}

const (
	// zeroStep is the first step from the value 0, which says nothing of its scale. It is short, since a parameter may mean something else further on.
	zeroStep = 1e-9
	// aimedChange balances the error of the formula, its square, against rounding. It is also the first step, as a part of the value.
	aimedChange = 1e-5
	// A change below faintChange is worth a longer step, and one below rounding is none.
	faintChange, rounding = 1e-9, 2e-15
	// The second difference may be so much of the first, plus what a device's own arithmetic may
	// leave: a part of the quantity, and a part of the largest.
	mostBend, ownNoise, commonNoise = 1e-3, 1e-11, 1e-12
	// A step is shortened at most so often and by so much at a time, and not below a part of the value.
	mostShortenings, leastFactor, leastStep = 6, 1e-4, 1e-9
	// If a step has shown no effect, probeStep is tried for a tiny value, which may be added to one of the size 1, and ZeroProbe for 0.
	probeStep, ZeroProbe = 1e-7, 1e-2
	// leastGain is the factor by which a step must grow to be worth another round.
	leastGain = 30
)

// Search finds the slopes of some quantities by one value, from their Samples. It chooses the step itself,
// since values range from 1e-30 to 1e25 and may be 0. The step goes up, or down if only that is possible, so a
// value at the end of its range has the slope from within.
type Search[K comparable] struct {
	// Step is the one to take next, unless the search is Done.
	Step float64
	Done bool
	// Slopes leave out those that are 0. They are valid if Found, which they are not where a quantity jumps.
	Slopes []Slope[K]
	Found  bool

	value, first   float64
	taken, tooLong float64 // the steps that gave the Slopes, and that have failed
	shortenings    int
	// bent is the quantity that has last shortened the step, and curve its second difference over its first.
	bent  K
	curve float64
}

// NewSearch starts a search about a value.
func NewSearch[K comparable](value float64) Search[K] {
	first := aimedChange * math.Abs(value)
	if value == 0 {
		first = zeroStep
	}
	return Search[K]{Step: first, value: value, first: first}
}

// differences returns the first and the second.
func (s *Sample[K]) differences() (first, second float64) {
	first = s.At[1] - s.At[0]
	return first, s.At[2] - s.At[1] - first
}

func (s *Sample[K]) curve() float64 {
	first, second := s.differences()
	return second / first
}

// slope uses the formula of second order.
func (s *Sample[K]) slope(step float64) float64 {
	first, second := s.differences()
	if math.Abs(first) <= rounding*s.Size {
		return 0
	}
	return (first - second/2) / step
}

// extent is how far a step has moved any of the samples.
type extent struct {
	change float64 // as a part of its own size
	bend   float64 // above 1, the step is too long
	bent   int     // the sample that has it
}

func extentOf[K comparable](samples []Sample[K]) (e extent) {
	for k := range samples {
		s := &samples[k]
		first, second := s.differences()
		first, second = math.Abs(first), math.Abs(second)
		if s.Size > 0 && first > rounding*s.Size {
			e.change = max(e.change, first/s.Size)
		}
		bend := second / (mostBend*first + ownNoise*s.Size + commonNoise*s.Largest)
		if second != 0 && !(bend <= e.bend) && !math.IsNaN(e.bend) {
			e.bend, e.bent = bend, k
		}
	}
	return e
}

// Take is given the samples of the present Step.
func (s *Search[K]) Take(samples []Sample[K]) {
	e := extentOf(samples)
	isStraight := e.bend <= 1 // and not NaN
	switch {
	case s.Found && !(isStraight && s.agrees(samples)):
		s.Refuse()
	case !isStraight:
		s.bent, s.curve = samples[e.bent].Of, samples[e.bent].curve()
		s.shorten(0.1 / e.bend)
	case !s.Found && slices.ContainsFunc(samples, s.isRoot):
		s.turn()
	default:
		s.adopt(samples, e.change)
	}
}

// isRoot reports whether a shorter step has left a quantity as curved as it was, and only too small to notice.
// It then goes as a root of the step, and its slope is infinite.
func (s *Search[K]) isRoot(sample Sample[K]) bool {
	const leastCurve, likeness = 0.1, 0.05
	return sample.Of == s.bent && s.curve < -leastCurve && math.Abs(sample.curve()/s.curve-1) < likeness
}

// Refuse tells that the present Step leaves the value's range.
func (s *Search[K]) Refuse() {
	switch {
	case s.Found:
		s.tooLong = s.Step
		s.lengthen(s.Step)
	default:
		s.turn()
	}
}

// agrees reports whether a longer step gives the slopes of the shorter, as far as that has shown them.
func (s *Search[K]) agrees(samples []Sample[K]) bool {
	for k := range samples {
		sample, before := &samples[k], 0.0
		place := slices.IndexFunc(s.Slopes, func(slope Slope[K]) bool { return slope.Of == sample.Of })
		if place >= 0 {
			before = s.Slopes[place].Value
		}
		if math.Abs(sample.slope(s.Step)-before) > commonNoise*sample.Largest/math.Abs(s.taken)+mostBend*math.Abs(before) {
			return false
		}
	}
	return true
}

func (s *Search[K]) adopt(samples []Sample[K], change float64) {
	s.Slopes, s.Found, s.taken = s.Slopes[:0], true, s.Step
	for k := range samples {
		slope := samples[k].slope(s.Step)
		if slope != 0 {
			s.Slopes = append(s.Slopes, Slope[K]{samples[k].Of, slope})
		}
	}
	switch {
	case change >= faintChange:
		s.Done = true
	case change > 0:
		s.lengthen(s.Step * aimedChange / change)
	case s.value == 0:
		s.lengthen(math.Copysign(ZeroProbe, s.Step))
	default:
		s.lengthen(math.Copysign(probeStep, s.Step))
	}
}

// lengthen tries a step, or else one halfway, by its logarithm, to a step that has failed.
func (s *Search[K]) lengthen(step float64) {
	if s.tooLong != 0 && step/s.tooLong >= 1 {
		step = s.taken * math.Sqrt(s.tooLong/s.taken)
	}
	s.Step, s.Done = step, !(step/s.taken >= leastGain) || math.IsInf(step, 0)
}

func (s *Search[K]) shorten(factor float64) {
	if !(factor > leastFactor) {
		factor = leastFactor
	}
	s.tooLong = s.Step
	s.Step *= factor
	s.shortenings++
	if s.shortenings > mostShortenings || math.Abs(s.Step) < leastStep*math.Abs(s.value)/2 {
		s.turn()
	}
}

// turn starts again downwards, or gives up.
func (s *Search[K]) turn() {
	s.Done = s.Step < 0
	s.Step, s.tooLong, s.shortenings, s.curve = -s.first, 0, 0, 0
}
