package expr

import "math"

// opcode is one of the primitives that every function is expressed in.
type opcode uint8

const (
	opLoad opcode = iota // not an operation: a variable or constant of the program
	opAdd
	opSub
	opMul
	opMulAdd // c + a·b, rounded twice; see fuse
	opMulSub // c − a·b
	opDiv
	opNeg
	opAbs
	opLess
	opEqual
	opSelect // a != 0 ? b : c
	opStep   // 0, ½ or 1 for a negative, zero or positive operand
	opMin
	opMax
	opPow // of a base that is not negative
	opSqrt
	opExp
	opLog
	opSin
	opCos
	opTan
	opAsin
	opAcos
	opAtan
	opAtan2
	opSinh
	opCosh
	opTanh
	opAsinh
	opAcosh
	opAtanh
	opFloor
	opRound // halves go to the even neighbour
	opTable // value of a lookup table
	opSlope // slope of a lookup table
)

// lastCheap is the last primitive that has a vector kernel.
const lastCheap = opMax

// Newton's method starts from all zeros and overshoots on its way, so the
// primitives stay finite at zero and for large exponents, with ngspice's values.
const (
	tinyDivisor = 1e-32
	logOfZero   = -1e99
	// roundoffBelowZero is how far a radicand that is really zero may be off.
	roundoffBelowZero = -1e-12
	// maxExponent is where exp continues along its tangent: e^228 is 1e99.
	maxExponent = 228
)

func divide(a, b float64) float64 {
	if b == 0 {
		b = tinyDivisor
	}
	return a / b
}

func truth(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func choose(condition, a, b float64) float64 {
	if condition != 0 {
		return a
	}
	return b
}

// smaller and larger give NaN if either operand is, as the vector kernel does.
func smaller(a, b float64) float64 {
	if b < a || b != b {
		return b
	}
	return a
}

func larger(a, b float64) float64 {
	if b > a || b != b {
		return b
	}
	return a
}

func step(a float64) float64 { return 0.5 * (truth(a > 0) + truth(a >= 0)) }

// power is base^exponent for base >= 0, quick for the small whole exponents of window functions.
func power(base, exponent float64) float64 {
	if base == 0 && exponent > 0 {
		return 0
	}
	whole := int(exponent)
	if float64(whole) == exponent && 0 <= whole && whole <= 64 {
		result := 1.0
		for ; whole > 0; whole >>= 1 {
			if whole&1 == 1 {
				result *= base
			}
			base *= base
		}
		return result
	}
	if base == 0 {
		return truth(exponent < 0) / tinyDivisor
	}
	return math.Exp(exponent * math.Log(base))
}

// apply evaluates a primitive other than a table.
func (op opcode) apply(a, b, c float64) float64 {
	switch op {
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opMulAdd:
		return c + float64(a*b)
	case opMulSub:
		return c - float64(a*b)
	case opDiv:
		return divide(a, b)
	case opNeg:
		return -a
	case opAbs:
		return math.Abs(a)
	case opLess:
		return truth(a < b)
	case opEqual:
		return truth(a == b)
	case opSelect:
		return choose(a, b, c)
	case opMin:
		return smaller(a, b)
	case opMax:
		return larger(a, b)
	case opStep:
		return step(a)
	case opPow:
		return power(a, b)
	case opSqrt:
		if roundoffBelowZero < a && a < 0 {
			return 0
		}
		return math.Sqrt(a)
	case opLog:
		if a == 0 {
			return logOfZero
		}
		return math.Log(a)
	case opAtan2:
		return math.Atan2(a, b)
	}
	return elementary[op](a)
}

var elementary = [...]func(float64) float64{
	opExp: math.Exp, opSin: math.Sin, opCos: math.Cos, opTan: math.Tan,
	opAsin: math.Asin, opAcos: math.Acos, opAtan: math.Atan,
	opSinh: math.Sinh, opCosh: math.Cosh, opTanh: math.Tanh,
	opAsinh: math.Asinh, opAcosh: math.Acosh, opAtanh: math.Atanh,
	opFloor: math.Floor, opRound: math.RoundToEven,
}

// exact evaluates a primitive without the allowances for Newton's method, so
// that a parameter such as 1/0 is seen to have no value.
func (op opcode) exact(a, b, c float64) float64 {
	switch op {
	case opDiv:
		return a / b
	case opPow:
		return math.Pow(a, b)
	case opSqrt:
		return math.Sqrt(a)
	case opLog:
		return math.Log(a)
	}
	return op.apply(a, b, c)
}
