//go:build !purego

package junction

import (
	"math"

	"golang.org/x/sys/cpu"
)

// lanes is how many devices a kernel takes at once. To finish, it takes the last so many again.
const lanes = 4

// InLanes reports whether vector kernels take so many devices.
func InLanes(count int) bool { return count >= lanes && cpu.X86.HasAVX2 }

// constants are those of the kernels' twins.
type constants struct {
	one, two, half, log2E, ln2, ln2High, ln2Low, rounder, biased float64
	least, widest, steepest, blocking, unbiased                  float64
	signBit, toOne, mantissa, rootOfHalf                         uint64
}

// numbers never changes.
//
//lint:ignore U1000 the kernels read it
var numbers = constants{
	one: 1, two: 2, half: 0.5, log2E: math.Log2E, ln2: math.Ln2, ln2High: ln2High, ln2Low: ln2Low, rounder: rounder, biased: biased,
	least: -widest, widest: widest, steepest: steepest, blocking: blocking, unbiased: unbiased,
	signBit: 1 << 63, toOne: toOneBits, mantissa: mantissaMask, rootOfHalf: rootOfHalfBits,
}

//go:noescape
func currentsAVX2(devices []Leak, v, out []float64)

//go:noescape
func chargesAVX2(devices []Depletion, v, out []float64)

// restingAVX2 counts the voltages before the first that has moved, as far as they fill whole vectors.
//
//go:noescape
func restingAVX2(v, previous []float64, by float64) (count int)
