//go:build !purego

package expr

import "golang.org/x/sys/cpu"

func executeCheap(op opcode, count int, result, a, b, third *block) {
	if cpu.X86.HasAVX2 {
		cheapAVX2(op, count, result, a, b, third)
	} else {
		cheapInGo(op, count, result, a, b, third)
	}
}

// cheapAVX2 works on four instances at a time, and so on up to three past count.
//
//go:noescape
func cheapAVX2(op opcode, count int, result, a, b, third *block)
