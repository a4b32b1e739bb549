// Package par runs short parallel loops on a fixed set of workers.
package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// spinTime is how long an idle worker polls before it parks. Waking a
	// parked thread takes about as long as the shortest loops worth sharing.
	spinTime = 100 * time.Microsecond
	// pollsPerYield is the number of polls between offers of the processor to other goroutines.
	pollsPerYield = 2000
	// nap is how long the caller sleeps at a time while a worker is in a long task.
	nap = 20 * time.Microsecond
	// After a worker has held the caller up, loops stay on the caller for
	// restFactor times as long, though for no more than longestRest.
	restFactor  = 16
	longestRest = 200 * time.Millisecond
)

// A Pool shares loops between its caller and a set of worker goroutines.
// It serves one caller at a time, and a task must not call Run on its own
// pool. A nil *Pool runs everything on the caller.
type Pool struct {
	threads   int
	wake      chan struct{} // one token wakes one parked worker; nil until the workers start
	started   time.Time
	restUntil time.Duration // since started

	// The current loop. Only the holder of a claimed, unfinished task reads these.
	task func(worker, i int)
	n    int

	unclaimed  atomic.Int64 // tasks that nobody has begun; at most 0 between loops
	unfinished atomic.Int64
	parked     atomic.Int32
	closed     atomic.Bool
}

// New returns a pool of the given number of threads, the caller's included.
// Fewer than one means one. No goroutine starts until a loop needs it.
func New(threads int) *Pool {
	return &Pool{threads: max(threads, 1), started: time.Now()}
}

// Threads returns the bound on the worker numbers that tasks see.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return p.threads
}

// Run calls task for every i in [0, n) and returns when all calls have.
// Tasks begin in order of i, and tasks that run at the same time have
// different worker numbers; the caller is worker 0. They may all run on the
// caller, so they must not wait for one another. Run allocates nothing
// once the workers exist, but task escapes: build the closure once and keep it.
func (p *Pool) Run(n int, task func(worker, i int)) {
	if n <= 1 || p.Threads() == 1 || p.closed.Load() || time.Since(p.started) < p.restUntil {
		for i := range n {
			task(0, i)
		}
		return
	}
	if p.wake == nil {
		p.wake = make(chan struct{}, p.threads-1)
		for worker := 1; worker < p.threads; worker++ {
			go p.serve(worker)
		}
	}
	p.task, p.n = task, n
	p.unfinished.Store(int64(n))
	p.unclaimed.Store(int64(n))
	for range min(int(p.parked.Load()), n-1) {
		select {
		case p.wake <- struct{}{}:
		default:
		}
	}
	begin := time.Since(p.started)
	done := p.drain(0)
	if p.unfinished.Load() > 0 {
		p.await(begin, done)
	}
	p.task = nil
}

// await waits for the workers. If the loop takes much longer than the caller's
// own tasks suggest for all of it, a worker lost its processor in mid-task:
// the machine is oversubscribed, and the pool rests.
func (p *Pool) await(begin time.Duration, done int) {
	own := time.Since(p.started) - begin
	for !spinUntil(func() bool { return p.unfinished.Load() == 0 }) {
		time.Sleep(nap)
	}
	now := time.Since(p.started)
	if done > 0 {
		lost := now - begin - own/time.Duration(done)*time.Duration(p.n)
		if lost > max(own, 2*spinTime) {
			p.restUntil = now + min(restFactor*lost, longestRest)
		}
	}
}

// Close stops the workers. Later loops run on the caller alone.
func (p *Pool) Close() {
	if p != nil && !p.closed.Swap(true) && p.wake != nil {
		close(p.wake)
	}
}

// drain runs tasks until none is left to claim, and returns how many.
func (p *Pool) drain(worker int) (done int) {
	for ; ; done++ {
		left := p.unclaimed.Add(-1)
		if left < 0 {
			return done
		}
		p.task(worker, p.n-1-int(left))
		p.unfinished.Add(-1)
	}
}

func (p *Pool) serve(worker int) {
	called := func() bool { return p.unclaimed.Load() > 0 || p.closed.Load() }
	for !p.closed.Load() {
		p.drain(worker)
		if spinUntil(called) {
			continue
		}
		// Announcing before the last look means that Run sees the announcement or the worker sees the loop.
		p.parked.Add(1)
		if !called() {
			<-p.wake
		}
		p.parked.Add(-1)
	}
}

// spinUntil polls for about spinTime and reports whether ready came true.
func spinUntil(ready func() bool) bool {
	var begin time.Time
	for {
		for range pollsPerYield {
			if ready() {
				return true
			}
		}
		if begin.IsZero() {
			begin = time.Now()
		} else if time.Since(begin) > spinTime {
			return false
		}
		runtime.Gosched()
	}
}
