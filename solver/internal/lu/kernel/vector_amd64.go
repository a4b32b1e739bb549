//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func vectorized() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

//go:noescape
func updateVector(c *float64, stride, rows, cols int, l, u *float64, step, depth int)

//go:noescape
func combineVector(dst, src *float64, n int, weights []float64, panel *float64, step int, scale float64) float64

//go:noescape
func subtractDotsVector(dst []float64, x *float64, n int, panel *float64, step int)

//go:noescape
func extendAddVector(dst *float64, dstStride int, src *float64, srcStride int, index []int32, upperOnly bool)

//go:noescape
func eliminateAssembly(r *Rows, values *float64, b *Block, weight float64) float64
