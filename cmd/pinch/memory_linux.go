package main

import (
	"runtime"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under the next size bytes of the heap.
// Faults on small pages take a third of the time of a large operating point. The
// advice stays with the addresses, so an untouched block is advised and then freed.
func preferHugePages(size int64) {
	block := make([]byte, size)
	page := uintptr(syscall.Getpagesize())
	aligned := block[-uintptr(unsafe.Pointer(&block[0]))%page:]
	_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
	runtime.GC()
}
