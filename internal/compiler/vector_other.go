//go:build !amd64 || purego

package compiler

func executeCheap(code []instruction, count, lanes int, registers []float64) int {
	return cheapInGo(code, count, lanes, registers)
}

func executeElementary(op Op, out, in []float64) { elementaryInGo(op, out, in) }

func executeHyperbolic(sinh, cosh, in []float64, ceiling float64) {
	hyperbolicInGo(sinh, cosh, in, ceiling)
}
