//go:build !purego

package native

import (
	"golang.org/x/sys/cpu"
	"golang.org/x/sys/unix"
)

// widest is the most lanes that this processor has, or 0.
var widest = func() int {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return 0
	case x.HasAVX512F && x.HasAVX512DQ:
		return 8
	}
	return 4
}()

// executable returns a copy of code that can be run, or nil. It is never writable and executable at once.
func executable(code []byte) []byte {
	pages, err := unix.Mmap(-1, 0, len(code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_POPULATE)
	if err != nil {
		return nil
	}
	copy(pages, code)
	if err := unix.Mprotect(pages, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		free(pages)
		return nil
	}
	return pages
}

func free(pages []byte) { _ = unix.Munmap(pages) } // it fails only for pages that were never mapped

// call reports whether the frame fits. If not, it has done nothing.
//
//go:noescape
func call(k *Kernel, f *Frame, instances int) bool
