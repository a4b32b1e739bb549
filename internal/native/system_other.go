//go:build !linux || !amd64 || purego

package native

const widest = 0

func executable([]byte) []byte { return nil }

func free([]byte) {}

func call(*Kernel, *Frame, int) bool { return false }
