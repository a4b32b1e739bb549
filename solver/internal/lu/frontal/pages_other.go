//go:build !linux

package frontal

func newLargeArray(n int) []float64 { return make([]float64, n) }
