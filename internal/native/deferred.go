package native

import "sync/atomic"

// worthwhile is the number of passes of portable code that cost about as much as making a kernel for them.
const worthwhile = 300

// Deferred is a kernel that is made once it has been wanted often enough. The zero value is ready, and goroutines may share it.
type Deferred struct {
	passes atomic.Int64
	kernel atomic.Pointer[Kernel]
}

// Get returns the kernel, or nil if the caller is to make so many passes of its portable code. It calls build once at most, which may return nil.
func (d *Deferred) Get(passes int, build func() *Kernel) *Kernel {
	kernel := d.kernel.Load()
	if kernel != nil || widest == 0 || d.passes.Load() >= worthwhile {
		return kernel
	}
	total := d.passes.Add(int64(passes))
	if total-int64(passes) < worthwhile && worthwhile <= total {
		d.kernel.Store(build())
	}
	return nil
}
