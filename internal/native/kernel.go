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
	lanes     int
	extent
	arrays    int // that it touches
	hasTables bool
}

// Lanes returns the most lanes that a kernel for so many instances can have, or 0 if this machine runs no kernels.
func Lanes(instances int) int {
	for _, lanes := range [...]int{8, 4, 1} {
		if lanes <= min(instances, widest) {
			return lanes
		}
	}
	return 0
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
	k := &Kernel{code: executable(code), lanes: b.lanes, extent: b.extent}
	if k.code == nil {
		return nil
	}
	runtime.AddCleanup(k, free, k.code)
	for _, x := range b.constants {
		k.constants = append(k.constants, slices.Repeat([]float64{x}, b.constantCopies())...)
	}
	for a, length := range k.length {
		if length > 0 {
			k.arrays = a + 1
		}
	}
	k.hasTables = slices.ContainsFunc(k.columns[:], func(used []int32) bool { return len(used) > 0 })
	return k
}

// Run runs the kernel for so many instances, which must fill its lanes at least once. It panics if a slice is too short.
// Where the last do not fill them, some are computed twice, so a kernel of several lanes must not read what it stores.
func (k *Kernel) Run(f *Frame, instances int) {
	if instances < k.lanes {
		panic("native: fewer instances than lanes")
	}
	for a := range k.arrays {
		if len(f.Arrays[a]) < (instances-1)*k.stride[a]+k.length[a] {
			panic("native: an array is too short")
		}
	}
	if k.hasTables {
		k.checkTables(f, instances)
	}
	if instances == k.lanes { // a small circuit would feel the division
		k.call(f, 0, 1)
		return
	}
	k.call(f, 0, instances/k.lanes)
	if instances%k.lanes != 0 {
		k.call(f, instances-k.lanes, 1)
	}
}

func (k *Kernel) checkTables(f *Frame, instances int) {
	for t := range k.columns {
		for _, index := range k.columns[t] {
			_ = f.Tables[t][index][f.Row : f.Row+instances]
		}
	}
}
