package mna

import "unsafe"

// unchecked is a vector whose indices are not checked, for the loops that follow lists made by Build.
// The checks would be half of their instructions.
type unchecked struct{ first unsafe.Pointer }

// uncheck panics unless the vector has the length that those lists assume.
func uncheck(vector []float64, length int) unchecked {
	return unchecked{unsafe.Pointer(unsafe.SliceData(vector[:length]))}
}

func (v unchecked) at(i int32) *float64 {
	return (*float64)(unsafe.Add(v.first, uintptr(uint32(i))*unsafe.Sizeof(0.0)))
}

func (v unchecked) across(p Pair) float64 { return *v.at(p.P) - *v.at(p.N) }
