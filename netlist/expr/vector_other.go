//go:build !amd64 || purego

package expr

func executeCheap(code []instruction, count int, registers []float64) int {
	return cheapInGo(code, count, registers)
}
