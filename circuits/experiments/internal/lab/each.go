package lab

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each does the jobs from 0 to count − 1, one on each core at a time. After a
// failure it starts no more, and returns the error of the lowest job that failed.
func Each(count int, job func(k int) error) error {
	errs := make([]error, count)
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count) {
		workers.Go(func() {
			for k := int(taken.Add(1)) - 1; k < count; k = int(taken.Add(1)) - 1 {
				if errs[k] = job(k); errs[k] != nil {
					taken.Store(int64(count))
				}
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
