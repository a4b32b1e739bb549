package compiler

import "math"

// Op is one of the primitives that every function is expressed in.
type Op uint8

// The primitives.
const (
	load Op = iota // not an operation: a variable or constant of the program
	Add
	Sub
	Mul
	mulAdd // c + a·b, rounded twice; see fuse
	mulSub // c − a·b
	Div
	Neg
	Abs
	Less
	Equal
	Select // a != 0 ? b : c
	Step   // 0, ½ or 1 for a negative, zero or positive operand
	Min
	Max
	Pow // of a base that is not negative
	Sqrt
	Exp
	Log
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Atan2
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Floor
	Round       // halves go to the even neighbour
	BoundedExp  // e^a, which stops rising just short of overflow
	BoundedSinh // likewise
	BoundedCosh
	BitAnd // this and the next two take 32-bit integers
	BitOr
	BitXor
	WrapMul    // the product of 32-bit integers, which wraps round
	Hash       // a number between 0 and 1, uniformly spread over the operands' values
	tableValue // value of a lookup table
	tableSlope // slope of a lookup table
	skip       // not an operation: passes over instructions that no instance needs
)

// lastCheap is the last primitive that has a vector kernel.
const lastCheap = Max

// Newton's method starts from all zeros and overshoots on its way, so the
// primitives stay finite at zero and for large exponents, with ngspice's values.
const (
	tinyDivisor = 1e-32
	// leastDivisor is the smallest that does not count as zero. A signal that dies away passes those whose reciprocals overflow.
	leastDivisor = 1e-300
	logOfZero    = -1e99
	// roundoffBelowZero is how far a radicand that is really zero may be off.
	roundoffBelowZero = -1e-12
	// maxExponent leaves e^x room for the factors of a derivative.
	maxExponent = 600
)

func divide(a, b float64) float64 { return a / divisor(b) }

func divisor(b float64) float64 {
	if math.Abs(b) < leastDivisor {
		return tinyDivisor
	}
	return b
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
	if isFewFactors(exponent) {
		result := 1.0
		for whole := int(exponent); whole > 0; whole >>= 1 {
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
	return exponential(exponent * logarithm(base))
}

func isFewFactors(exponent float64) bool {
	return 0 <= exponent && exponent <= maxWholePower && exponent == math.Trunc(exponent)
}

// apply evaluates a primitive other than a table.
func (op Op) apply(a, b, c float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case mulAdd:
		return c + float64(a*b)
	case mulSub:
		return c - float64(a*b)
	case Div:
		return divide(a, b)
	case Neg:
		return -a
	case Abs:
		return math.Abs(a)
	case Less:
		return truth(a < b)
	case Equal:
		return truth(a == b)
	case Select:
		return choose(a, b, c)
	case Min:
		return smaller(a, b)
	case Max:
		return larger(a, b)
	case Step:
		return step(a)
	case Pow:
		return power(a, b)
	case Sqrt:
		return squareRoot(a)
	case Exp:
		return exponential(a)
	case Log:
		return logarithm(a)
	case Atan2:
		return math.Atan2(a, b)
	case BoundedExp:
		return exponential(smaller(a, maxExponent))
	case Sinh, BoundedSinh:
		sinh, _ := hyperbolic(a, op.ceiling())
		return sinh
	case Cosh, BoundedCosh:
		_, cosh := hyperbolic(a, op.ceiling())
		return cosh
	case BitAnd:
		return float64(integer(a) & integer(b))
	case BitOr:
		return float64(integer(a) | integer(b))
	case BitXor:
		return float64(integer(a) ^ integer(b))
	case WrapMul:
		return float64(integer(a) * integer(b))
	case Hash:
		return hash(a, b)
	}
	return elementary[op](a)
}

// integer returns the low 32 bits of a whole number, or 0 for one too large to have them.
func integer(a float64) int32 {
	if !(math.Abs(a) < 1<<62) {
		return 0
	}
	return int32(int64(a))
}

func hash(a, b float64) float64 {
	bits := mix(mix(math.Float64bits(a+0)) + math.Float64bits(b+0)) // −0 + 0 is 0
	return float64(bits>>11|1) / (1 << 53)
}

// mix is the output function of the SplitMix64 generator (Steele, Lea and Flood).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

var elementary = [...]func(float64) float64{
	Sin: math.Sin, Cos: math.Cos, Tan: math.Tan,
	Asin: math.Asin, Acos: math.Acos, Atan: math.Atan,
	Tanh:  hyperbolicTangent,
	Asinh: math.Asinh, Acosh: math.Acosh, Atanh: math.Atanh,
	Floor: math.Floor, Round: math.RoundToEven,
}

// exact evaluates a primitive without the allowances for Newton's method, so
// that a parameter such as 1/0 is seen to have no value.
func (op Op) exact(a, b, c float64) float64 {
	switch op {
	case Div:
		return a / b
	case Pow:
		return math.Pow(a, b)
	case Sqrt:
		return math.Sqrt(a)
	case Log:
		return math.Log(a)
	}
	return op.apply(a, b, c)
}
