package leastsq

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// Search looks for the lowest of a problem's minima, by descents from several starts.
type Search struct {
	*Problem
	// Guess is the first start.
	Guess []float64
	// Starts is their number. If it is 0, the search goes on until its best minimum is Convincing and has
	// been found twice, until starts of every kind end alike, or until further starts find nothing lower.
	Starts int
	Seed   uint64
	// Convincing reports whether a minimum is as low as any can be expected to be.
	Convincing func(Point) bool
	// Enough is a cost at which a descent may stop.
	Enough float64
	// Progress is told the part of the starts that is done, after each round.
	Progress func(part float64)
}

const (
	// roundSize is the number of starts that run side by side. It does not follow the number of
	// processors, since the result would. A descent's differences run side by side too.
	roundSize      = 8
	mostRounds     = 10
	idleRounds     = 3 // that find nothing lower, after which the search gives up
	samplesPerAxis = 12
	// sameCost is the relative difference within which two descents have found the same minimum.
	sameCost = 0.02

	descentIterations = 50
	descentGain       = 1e-3

	hopTries = 8
	// The derivative-free methods start with this spread, and may evaluate this often for each coordinate.
	evolutionSpread, simplexSize = 0.2, 0.1
	evaluationsPerAxis           = 50
)

// Run returns the end of each descent, the lowest first.
func (s *Search) Run() (ends []Point) {
	total := cmp.Or(s.Starts, roundSize*mostRounds)
	samples := s.samples()
	for idle := 0; len(ends) < total; {
		before := ends
		ends = byCost(slices.Concat(ends, Map(min(roundSize, total-len(ends)), func(k int) Point {
			start := s.start(len(before)+k, samples, before)
			return s.Descend(start, Effort{Iterations: descentIterations, Gain: descentGain, Enough: s.Enough})
		})))
		s.Progress(float64(len(ends)) / float64(total))
		idle++
		if before == nil || !s.Agree(ends[0], before[0]) {
			idle = 0
		}
		if s.Starts == 0 && (idle == idleRounds || s.isSettled(ends)) {
			break
		}
	}
	return ends
}

func (s *Search) isSettled(ends []Point) bool {
	best := ends[0]
	isUnanimous := len(ends) > roundSize && s.Agree(best, ends[len(ends)-1])
	return !best.Failed() && (isUnanimous || s.Agree(best, ends[1]) && s.Convincing(best))
}

// Agree reports whether a point is as good as the best.
func (s *Search) Agree(best, other Point) bool { return other.Cost <= best.Cost*(1+sameCost)+s.Enough }

// ByCost orders points, the lowest first.
func ByCost(a, b Point) int { return cmp.Compare(a.Cost, b.Cost) }

func byCost(points []Point) []Point {
	slices.SortStableFunc(points, ByCost)
	return points
}

// Spread returns a Latin hypercube: n places, of which one lies in each nth of every axis.
func Spread(n, dimensions int, seed uint64) [][]float64 {
	random, places := rand.New(rand.NewPCG(seed, 0)), make([][]float64, n)
	for range dimensions {
		for k, stratum := range random.Perm(n) {
			places[k] = append(places[k], (float64(stratum)+random.Float64())/float64(n))
		}
	}
	return places
}

// samples returns the guess, and then the best of many places. Every second one is drawn
// halfway to the guess, which is usually worth more than the middle of a generous range.
func (s *Search) samples() []Point {
	if s.Starts == 1 {
		return []Point{s.At(s.Guess)}
	}
	places := Spread(samplesPerAxis*(len(s.Guess)+1), len(s.Guess), s.Seed)
	for k := 0; k < len(places); k += 2 {
		for axis, guess := range s.Guess {
			places[k][axis] = (places[k][axis] + guess) / 2
		}
	}
	return slices.Insert(byCost(Map(len(places), func(k int) Point { return s.At(places[k]) })), 0, s.At(s.Guess))
}

// start chooses where a descent begins. The first round takes the best samples. Later ones mix
// ways that need no slope, since the usual trap is a threshold that the signal never reaches.
func (s *Search) start(number int, samples, ends []Point) Point {
	if ends == nil {
		return samples[number]
	}
	random := rand.New(rand.NewPCG(s.Seed, uint64(number)))
	round, place := number/roundSize, number%roundSize
	switch {
	case place == 0:
		return s.evolve(samples[(round-1)%len(samples)].X, random)
	case place == 1 && round%2 == 1:
		return s.withoutSlopes(ends[0].X, &optimize.NelderMead{SimplexSize: simplexSize})
	case place < roundSize/2:
		return s.hop(ends[0].X, 1, random)
	}
	return s.hop(ends[0].X, 2/float64(max(len(s.Guess), 4)), random)
}

// hop draws one coordinate of x anew, and each other with some chance. It returns the best of a few such places.
func (s *Search) hop(x []float64, chance float64, random *rand.Rand) Point {
	places := Spread(hopTries, len(x), random.Uint64())
	drawn := random.IntN(len(x))
	for axis := range x {
		if axis == drawn || random.Float64() < chance {
			continue
		}
		for _, place := range places {
			place[axis] = x[axis]
		}
	}
	return byCost(Map(len(places), func(k int) Point { return s.At(places[k]) }))[0]
}

// evolve runs the evolution strategy CMA-ES.
func (s *Search) evolve(from []float64, source rand.Source) Point {
	var spread mat.Cholesky
	spread.Factorize(mat.NewDiagDense(len(from), slices.Repeat([]float64{evolutionSpread * evolutionSpread}, len(from))))
	return s.withoutSlopes(from, &optimize.CmaEsChol{InitStepSize: 1, InitCholesky: &spread, Src: source})
}

// withoutSlopes returns the lowest point that a derivative-free method meets. Such a method
// knows no bounds, so the cube is mirrored in its faces.
func (s *Search) withoutSlopes(from []float64, method optimize.Method) Point {
	best := s.At(from)
	cost := func(x []float64) float64 {
		mirrored := make([]float64, len(x))
		for k := range x {
			mirrored[k] = math.Abs(math.Remainder(x[k], 2))
		}
		at := s.At(mirrored)
		if at.Cost < best.Cost {
			best = at
		}
		return min(at.Cost, math.MaxFloat64)
	}
	// However it ends, the best point that it has met is a start.
	_, _ = optimize.Minimize(optimize.Problem{Func: cost}, from, &optimize.Settings{FuncEvaluations: evaluationsPerAxis * len(from)}, method)
	return best
}
