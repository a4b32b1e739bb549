package source

import (
	"errors"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// The distributions of TRRANDOM, by their numbers on the card.
const (
	uniformSteps = 1 + iota
	normalSteps
	exponentialSteps
	poissonSteps
)

// randomSteps is TRRANDOM(distribution duration delay scale offset): from the delay on, a new value after each duration.
type randomSteps struct {
	dice
	grid
	distribution  int
	scale, offset float64

	values  stream
	nominal bool
}

func newRandomSteps(v []float64, d dice) (*randomSteps, error) {
	s := &randomSteps{dice: d, distribution: int(v[0]), grid: grid{valueOr(v, 2, 0), v[1]}, scale: valueOr(v, 3, 1), offset: valueOr(v, 4, 0)}
	switch {
	case float64(s.distribution) != v[0] || v[0] < uniformSteps || v[0] > poissonSteps:
		return nil, errors.New("the first value of trrandom must be 1 (uniform), 2 (Gaussian), 3 (exponential) or 4 (Poisson)")
	case s.step <= 0 || s.grid.start < 0:
		return nil, errors.New("trrandom needs a positive duration and no negative delay, its second and third values")
	case s.distribution == poissonSteps && !(s.scale >= 0 && s.scale <= 1e15):
		return nil, errors.New("the mean of a Poisson distribution must lie between 0 and 1e15")
	}
	s.draw(0, false)
	return s, nil
}

func (s *randomSteps) draw(run int, silent bool) {
	s.values, s.nominal = s.stream("steps", run), silent || s.silent
}

func (s *randomSteps) start(_, _ float64) float64 { return never }

func (s *randomSteps) add(dc float64) { s.offset += dc }

func (s *randomSteps) check(_, stop float64) *stepping.Finding {
	return checkChanges(s.step, stop-s.grid.start)
}

func (s *randomSteps) at(t float64) float64 {
	k := s.reached(t)
	hasMean := s.distribution == exponentialSteps || s.distribution == poissonSteps
	switch {
	case k == 0, s.nominal && !hasMean:
		return s.offset
	case s.nominal:
		return s.offset + s.scale
	}
	r := s.values.at(k, &s.state)
	switch s.distribution {
	case uniformSteps:
		return s.offset + s.scale*(2*r.Float64()-1)
	case normalSteps:
		return s.offset + s.scale*r.NormFloat64()
	case exponentialSteps:
		return s.offset + s.scale*r.ExpFloat64()
	}
	return s.offset + distuv.Poisson{Lambda: s.scale, Src: &s.state}.Rand()
}

func (s *randomSteps) nextBreak(after float64) (float64, mna.Effect) { return s.after(after), mna.Jump }
