//go:build !linux || !amd64 || purego

package native

const widest = 0

func executable([]byte) []byte { return nil }

func free([]byte) {}

func (k *Kernel) call(*Frame, int, int) { panic("native: this machine runs no kernels") }
