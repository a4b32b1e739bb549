package main

import (
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"unsafe"
)

// preferHugePages asks for huge pages under the next size bytes of the heap.
// Faults on small pages take a third of the time of a large operating point. The
// advice stays with the addresses, so an untouched block is advised and then freed.
func preferHugePages(size, sure int64) {
	debug.SetGCPercent(-1) // the block itself is no reason to collect
	block := untouchedBlock(int(size))
	page := uintptr(syscall.Getpagesize())
	aligned := block[-uintptr(unsafe.Pointer(&block[0]))%page:]
	_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
	start := uintptr(unsafe.Pointer(&aligned[0]))
	runtime.GC()
	// Another core takes the faults on the part that is sure to be used. It starts only now,
	// since a collection that stopped it would take the address in its registers for a pointer.
	go populate(start, uintptr(min(size, sure)))
}

// untouchedBlock is not cleared, as make would clear all of one that starts in pages which have been used.
func untouchedBlock(size int) []byte {
	var text strings.Builder
	text.Grow(size)
	text.WriteByte(0)
	return unsafe.Slice(unsafe.StringData(text.String()), size)
}

// populate maps pages ahead of their use, without changing what they hold. It
// goes a piece at a time, since the heap cannot grow while the kernel is at it.
func populate(start, length uintptr) {
	const populateWrite, piece = 23, 2 << 20 // MADV_POPULATE_WRITE, since Linux 5.14
	for offset := uintptr(0); offset+piece <= length; offset += piece {
		if _, _, errno := syscall.Syscall(syscall.SYS_MADVISE, start+offset, piece, populateWrite); errno != 0 {
			return
		}
	}
}
