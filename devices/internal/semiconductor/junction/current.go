package junction

import "math"

// steepest is the exponent beyond which Exp goes on as a straight line, so that no iterate overflows.
const steepest = 300

// Exp returns exp(x) and its derivative.
func Exp(x float64) (value, slope float64) {
	if x > steepest {
		slope = math.Exp(steepest)
		return slope * (1 + x - steepest), slope
	}
	value = math.Exp(x)
	return value, value
}

// Law is the current Saturation·(exp(v/nVt) − 1).
type Law struct {
	Saturation float64
	PerVolt    float64 // 1/nVt
}

// NewLaw returns the law of a junction whose current grows by e in every nVt volts.
func NewLaw(saturation, nVt float64) Law { return Law{saturation, 1 / nVt} }

// Blocks reports whether v is so far below zero that the current is −Saturation.
func (l Law) Blocks(v float64) bool { return v*l.PerVolt < -25 }

// Shockley returns the current and its derivative. It needs no exponential in
// the two states that a logic gate's junctions rest in: blocking, and unbiased.
func (l Law) Shockley(v float64) (i, g float64) {
	if l.Blocks(v) {
		return -l.Saturation, 0
	}
	x := v * l.PerVolt
	if x*x < 1e-4 {
		i = l.Saturation * x * (1 + x*(1./2+x*(1./6+x*(1./24+x*(1./120)))))
		return i, (i + l.Saturation) * l.PerVolt
	}
	value, slope := Exp(x)
	return l.Saturation * (value - 1), l.Saturation * l.PerVolt * slope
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
	perV := 1 / v
	root := 3 / math.E * perV / l.PerVolt
	tail := l.Saturation * root * root * root
	return -l.Saturation - tail, 3 * tail * perV
}

// Reciprocal returns 1/x for a parameter such as a knee current, whose value 0 stands for infinity.
func Reciprocal(x float64) float64 {
	if x == 0 {
		return 0
	}
	return 1 / x
}
