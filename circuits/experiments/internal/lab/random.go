package lab

import "fmt"

const modulus = 1<<31 - 1

// Random is Park and Miller's generator, s ← 16807·s mod (2³¹ − 1). The expected
// figures were computed with it, and it is short enough to repeat in any language.
type Random struct{ s int64 }

// NewRandom returns the generator that starts from s = seed.
func NewRandom(seed int) (*Random, error) {
	if seed < 1 || seed >= modulus {
		return nil, fmt.Errorf("the seed is %d, but must be from 1 to %d", seed, modulus-1)
	}
	return &Random{int64(seed)}, nil
}

// Uniform takes one step, and returns s/(2³¹ − 1), which lies strictly between 0 and 1.
func (r *Random) Uniform() float64 {
	r.s = 16807 * r.s % modulus
	return float64(r.s) / modulus
}
