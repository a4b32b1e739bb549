package native

import (
	"runtime"
	"slices"
)

// spillBytes is the room on the stack for values that do not fit the registers.
const spillBytes = 60 << 10

// Kernel is compiled code. Several goroutines may run it at once.
type Kernel struct {
	code      []byte
	constants []float64
}

// Lanes returns the most lanes that a kernel for so many instances can have, or 0 if this machine runs no kernels.
func Lanes(instances int) int {
	switch most := min(instances, widest); {
	case most >= 8:
		return 8
	case most >= 4:
		return 4
	}
	return min(widest, 1)
}

// Compile returns the kernel. It returns nil if that has too many values at once, or the system refuses to run new code.
func (b *Builder) Compile() *Kernel {
	if b.lanes > widest {
		return nil
	}
	code, spills := generate(b)
	if spills > spillBytes {
		return nil
	}
	k := &Kernel{code: executable(code)}
	if k.code == nil {
		return nil
	}
	runtime.AddCleanup(k, free, k.code)
	for _, x := range b.constants {
		k.constants = append(k.constants, slices.Repeat([]float64{x}, b.constantCopies())...)
	}
	return k
}

// Run runs the kernel for so many instances, which must fill its lanes at least once. It panics if a slice is too short.
// Where the last do not fill them, some are computed twice, so a kernel of several lanes must not read what it stores.
func (k *Kernel) Run(f *Frame, instances int) {
	if !call(k, f, instances) {
		panic("native: the frame does not fit the kernel")
	}
}
