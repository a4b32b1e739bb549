package frontal

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// newLargeArray allocates n numbers and asks for huge pages under them.
// With small pages, faults take longer than the first factorisation of a large mesh.
func newLargeArray(n int) []float64 {
	array := make([]float64, n)
	if 8*n >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), 8*n)
		aligned := bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
		_ = syscall.Madvise(aligned[:len(aligned)/hugePage*hugePage], syscall.MADV_HUGEPAGE) // only a hint
	}
	return array
}
