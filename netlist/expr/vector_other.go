//go:build !amd64 || purego

package expr

func executeCheap(op opcode, count int, result, a, b, third *block) {
	cheapInGo(op, count, result, a, b, third)
}
