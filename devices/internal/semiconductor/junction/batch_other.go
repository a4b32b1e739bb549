//go:build !amd64 || purego

package junction

// InLanes reports whether vector kernels take so many devices.
func InLanes(int) bool { return false }

// With InLanes false, none of the kernels is called.
var (
	currentsAVX2 func(leaks []Leak, v, out []float64)
	chargesAVX2  func(layers []Depletion, v, out []float64)
	restingAVX2  func(v, previous []float64, by float64) (count int)
)
