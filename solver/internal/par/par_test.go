package par

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"
)

func TestEveryTaskRunsOnceOnAFreeWorker(t *testing.T) {
	for _, p := range []*Pool{nil, New(0), New(2), New(16)} {
		busy := make([]atomic.Bool, p.Threads())
		for round := range 2000 {
			runs := make([]int, round%23)
			p.Run(len(runs), func(worker, i int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d runs two tasks at once", worker)
				}
				runs[i]++
				busy[worker].Store(false)
			})
			for i, count := range runs {
				if count != 1 {
					t.Fatalf("%d threads: task %d ran %d times", p.Threads(), i, count)
				}
			}
		}
		p.Close()
	}
}

func TestParkedWorkerWakes(t *testing.T) {
	p := New(2)
	defer p.Close()
	meeting := make(chan struct{})
	for range 5 {
		p.restUntil = 0
		p.Run(2, func(_, _ int) {
			select {
			case meeting <- struct{}{}:
			case <-meeting:
			case <-time.After(10 * time.Second):
				t.Error("the two tasks did not overlap")
			}
		})
		time.Sleep(20 * spinTime)
	}
}

func TestPoolRestsAfterAStalledWorker(t *testing.T) {
	p := New(2)
	defer p.Close()
	var begun atomic.Int32
	for try := 0; p.restUntil == 0; try++ {
		if try == 50 {
			t.Fatal("the pool never rested")
		}
		begun.Store(0)
		p.Run(2, func(worker, _ int) {
			for begun.Add(1); begun.Load() < 2; {
				time.Sleep(nap)
			}
			time.Sleep(time.Duration(worker) * 30 * time.Millisecond)
		})
	}
	p.restUntil += time.Hour
	p.Run(20, func(worker, _ int) {
		time.Sleep(nap)
		if worker != 0 {
			t.Error("a worker ran during the rest")
		}
	})
}

func TestClosedPoolRunsOnTheCaller(t *testing.T) {
	p := New(3)
	p.Run(4, func(_, _ int) {})
	p.Close()
	p.Close()
	sum := 0
	p.Run(5, func(worker, i int) { sum += i + 100*worker })
	if sum != 10 {
		t.Errorf("sum = %d, want 10", sum)
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	p := New(2)
	defer p.Close()
	task := func(_, _ int) {}
	n := testing.AllocsPerRun(100, func() { p.Run(8, task) })
	if n != 0 {
		t.Errorf("%v allocations per loop", n)
	}
}

// BenchmarkShortTasks runs two tasks of some tens of microseconds.
func BenchmarkShortTasks(b *testing.B) {
	for _, threads := range []int{1, 2, 8} {
		b.Run(fmt.Sprint(threads, "threads"), func(b *testing.B) {
			p := New(threads)
			defer p.Close()
			var results [2]float64
			task := func(_, i int) {
				x := 1.0
				for range 20000 {
					x = 0.5*x + 1
				}
				results[i] = x
			}
			for b.Loop() {
				p.Run(2, task)
			}
		})
	}
}
