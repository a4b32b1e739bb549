//go:build !purego

package compiler

import "golang.org/x/sys/cpu"

func executeCheap(code []instruction, count, lanes int, registers []float64) int {
	if cpu.X86.HasAVX2 {
		return cheapAVX2(code, count, lanes, registers)
	}
	return cheapInGo(code, count, lanes, registers)
}

// cheapAVX2 works on four instances at a time, and so on up to three past count.
//
//go:noescape
func cheapAVX2(code []instruction, count, lanes int, registers []float64) (done int)
