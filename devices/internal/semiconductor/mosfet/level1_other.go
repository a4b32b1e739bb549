//go:build !amd64 || purego

package mosfet

// With junction.InLanes false, none of the kernels is called.
var (
	level1AVX2    func(devices []signedLevel1, in, out []float64)
	drainBiasAVX2 func(devices []tied, in, out []float64)
	tiedAVX2      func(devices []tied, in, out, leaks []float64)
)
