// Package response lets an mna.Batch have a small-signal gain that no G + jωC can give, as a delay has.
package response

// Filter is a batch whose first term follows its first input with a gain H that depends on the frequency.
// Pins 0 and 1 must be that term's, and pins 2 and 3 that input's.
type Filter interface {
	// BeyondDC returns H(jω) − H(0) of an instance. H(0) is the derivative that Eval gives.
	BeyondDC(instance int, omega float64) complex128
}
