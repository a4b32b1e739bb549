//go:build !purego

package mosfet

// These kernels take four transistors or more.

//go:noescape
func level1AVX2(devices []signedLevel1, in, out []float64)

// drainBiasAVX2 finds the voltage across each transistor's junction.
//
//go:noescape
func drainBiasAVX2(devices []tied, in, out []float64)

// tiedAVX2 is given each junction's current and its derivative in leaks.
//
//go:noescape
func tiedAVX2(devices []tied, in, out, leaks []float64)
