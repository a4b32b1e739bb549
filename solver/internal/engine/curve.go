package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

// Curve is the last operating points along which one source has been moved. Its zero value has none.
type Curve struct {
	x      [3][]float64 // the latest first
	values [3]float64
	count  int
	guess  []float64
	smooth bool // the latest lies near its prediction
}

const (
	// nearPart is the part of the predicted move by which a solution may miss its prediction.
	nearPart = 0.5
	// correctorIterations are enough for Newton's method from so good a guess.
	correctorIterations = 8
)

// Follow is Resolve for the next point of a curve, at which its source has been given a value. While the curve is smooth,
// Newton's method starts from its parabola. A solution far from that may lie on another branch, so it is then sought from the last point.
func (e *Engine) Follow(c *Curve, value float64) error {
	if e.system.IsLinear() {
		return e.Resolve()
	}
	predicted := c.predict(value)
	if !predicted || !c.smooth || !e.correct(c) {
		if err := e.Resolve(); err != nil {
			return err
		}
		c.smooth = predicted && c.isNear(e.X, e.system.Kinds())
	}
	c.add(value, e.X)
	return nil
}

// correct solves from the prediction, or else leaves X at the last point.
func (e *Engine) correct(c *Curve) (solved bool) {
	p := e.direct()
	p.iterations, p.corrects = correctorIterations, true
	copy(e.X, c.guess)
	solved = e.newton(e.X, p) && c.isNear(e.X, e.system.Kinds()) && !e.anyGuardPositive(e.guards)
	if !solved {
		e.restore(e.X, c.x[0])
	}
	return solved
}

// Forget starts a new curve.
func (c *Curve) Forget() { c.count, c.smooth = 0, false }

func (c *Curve) add(value float64, x []float64) {
	c.x = [3][]float64{append(c.x[2][:0], x...), c.x[0], c.x[1]}
	c.values = [3]float64{value, c.values[0], c.values[1]}
	c.count++
}

// predict sets the guess, if the value goes on in the direction of at least two points.
func (c *Curve) predict(value float64) bool {
	d0, d1, d2 := value-c.values[0], value-c.values[1], value-c.values[2]
	if c.count < 2 || !(d0*(d1-d0) > 0) {
		return false
	}
	c.guess = append(c.guess[:0], c.x[0]...)
	if c.count > 2 && d0*(d2-d1) > 0 {
		w1, w2 := parabolaWeights(d0, d1, d2)
		vector.Extrapolate(c.guess, c.x[0], c.x[1], c.x[2], w1, w2)
	} else {
		vector.Extrapolate(c.guess, c.x[0], c.x[1], c.x[1], d0/(d0-d1), 0)
	}
	return true
}

// isNear reports whether the voltages of a solution are near the guess.
func (c *Curve) isNear(x []float64, kinds []mna.Kind) bool {
	var move, miss float64
	for i, guess := range c.guess {
		ownMove, ownMiss := math.Abs(guess-c.x[0][i]), math.Abs(x[i]-guess)
		if kinds[i] == mna.Voltage && (ownMove > move || ownMiss > miss) {
			move, miss = max(move, ownMove), max(miss, ownMiss)
		}
	}
	return miss <= nearPart*move
}
