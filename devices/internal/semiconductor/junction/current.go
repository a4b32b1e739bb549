package junction

import "math"

const (
	// steepest is the exponent beyond which Exp goes on as a straight line, so that no iterate overflows.
	steepest = 300
	// blocking is the exponent below which a junction's current is −Saturation.
	blocking = -25
	// Within ±unbiased, five terms of a series give eˣ − 1.
	unbiased = 0.01
)

// Exp returns exp(x) and its derivative.
func Exp(x float64) (value, slope float64) {
	if x > steepest {
		slope = exponential(steepest)
		return slope * (1 + (x - steepest)), slope
	}
	value = exponential(x)
	return value, value
}

// Law is the current Saturation·(exp(v/nVt) − 1).
type Law struct {
	Saturation float64
	PerVolt    float64 // 1/nVt
}

// NewLaw returns the law of a junction whose current grows by e in every nVt volts.
func NewLaw(saturation, nVt float64) Law { return Law{saturation, 1 / nVt} }

// Shockley returns the current and its derivative. It needs no exponential in
// the two states that a logic gate's junctions rest in: blocking, and unbiased.
func (l Law) Shockley(v float64) (i, g float64) {
	x := float64(v * l.PerVolt)
	if x < blocking {
		return -l.Saturation, 0
	}
	var growth, slope float64 // eˣ − 1 and its derivative
	if math.Abs(x) < unbiased {
		growth = float64(x * mulAdd(x, mulAdd(x, mulAdd(x, mulAdd(x, 1./120, 1./24), 1./6), 1./2), 1))
		slope = growth + 1
	} else {
		growth, slope = Exp(x)
		growth = float64(growth) - 1
	}
	return float64(l.Saturation * growth), float64(l.Saturation * l.PerVolt * slope)
}

// Reverse reports whether v lies below −3nVt.
func (l Law) Reverse(v float64) bool { return v*l.PerVolt < -3 }

// Current is like Shockley, but has SPICE3's reverse branch: below −3nVt the
// exponential gives way to −(3nVt/ev)³, which meets it in value and slope.
func (l Law) Current(v float64) (i, g float64) {
	if l.Saturation == 0 {
		return 0, 0
	}
	if !l.Reverse(v) {
		return l.Shockley(v)
	}
	perX := 1 / (v * l.PerVolt)
	root := 3 / math.E * perX
	tail := l.Saturation * root * root * root
	return -l.Saturation - tail, 3 * tail * perX * l.PerVolt
}

// Leak is the current of a parasitic junction, with gmin across it.
type Leak struct {
	Law
	Gmin float64
}

// Current returns the current and its derivative.
func (l *Leak) Current(v float64) (i, g float64) {
	i, g = l.Shockley(v)
	return mulAdd(l.Gmin, v, i), g + l.Gmin
}

// Reciprocal returns 1/x for a parameter such as a knee current, whose value 0 stands for infinity.
func Reciprocal(x float64) float64 {
	if x == 0 {
		return 0
	}
	return 1 / x
}
