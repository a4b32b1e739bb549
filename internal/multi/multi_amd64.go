//go:build !purego

package multi

import "golang.org/x/sys/cpu"

func vectorized() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

//go:noescape
func gatherAVX2(r, x *Row, index *int32, weights *float64, n int)

//go:noescape
func scatterAVX2(r, x *Row, index *int32, weights *float64, n int)

//go:noescape
func differenceAVX2(r, plus, minus *Row)
