package memory

import "unsafe"

// spareBytes is the unused capacity from which copying a slice is worth while.
const spareBytes = 2 << 20

// Trimmed returns a slice that has stopped growing, or a copy if that gives back much room.
func Trimmed[T any](s []T) []T {
	var element T
	if uintptr(cap(s)-len(s))*unsafe.Sizeof(element) < spareBytes || cap(s) < len(s)+len(s)/16 {
		return s
	}
	return append(make([]T, 0, len(s)), s...)
}
