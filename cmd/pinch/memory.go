package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"

	"github.com/pinch-sim/pinch/internal/memory"
)

// tuneMemory suits the Go runtime to decks that allocate while they are set up
// and then hardly at all. The user's own GOGC is left alone.
func tuneMemory(args []string) {
	command := ""
	if len(args) > 0 {
		command = args[0]
	}
	if command == "crossbar" { // it tunes once it has read its files
		return
	}
	var input int64
	if flags, err := parseRunFlags(args); err == nil { // another command's flags give no decks
		for _, deck := range flags.decks {
			if info, err := os.Stat(deck); err == nil {
				input += info.Size()
			}
		}
	}
	expectHeap(command, heapPerInputByte*input, leastHeapPerInputByte*input)
}

// expectHeap prepares for a command that sets up about size bytes, and is sure to use some of them.
func expectHeap(command string, size, sure int64) {
	if os.Getenv("GOGC") != "" {
		return
	}
	// Most of what set-up allocates stays in use, so the first collection can wait. A sweep
	// drops it after each run, and using a few pages again is cheaper than touching new ones.
	pace := pacing{room: headroom, leastPeak: size / 3}
	isSweep, room := command == "sweep", min(size, largestAhead)
	if isSweep {
		pace = pacing{room: max(room, sweepHeadroom)}
	}
	prepare := func(block, sure int64) {
		// The block stays mapped, so it leaves room for threads and stacks under ulimit -v.
		preferHugePages(max(min(block, 4<<30, int64(memory.Room()/2)), smallestHeap), sure)
		pace.collectAt(max(room, pace.room), smallestHeap)
	}
	switch {
	case size > heapPerInputByte*largeInput && !slices.Contains([]string{"compare", "plot"}, command): // their files are results
		prepare(max(size, pace.room), min(sure, largestAhead))
	case isSweep:
		prepare(sweepHeadroom+smallestHeap, sweepHeadroom/2)
	default: // a short deck may expand to a large circuit, but a small one is done before huge pages would pay
		debug.SetGCPercent(100 * grownHeap / smallestHeap)
		runtime.AddCleanup(new([64]byte), func(block int64) { prepare(block, 0) }, headroom)
	}
}

const (
	largeInput            = 256 << 10
	heapPerInputByte      = 32
	leastHeapPerInputByte = 20
	largestAhead          = 256 << 20 // that is mapped before its use, or filled before the first collection
	heapPerCell           = 4 << 10   // of a crossbar, with its factors
	smallestHeap          = 4 << 20   // at which Go collects with GOGC=100
	grownHeap             = 3 << 20   // beyond that of a small circuit
	headroom              = 32 << 20
	sweepHeadroom         = 14 << 20
	leastGrowth           = 3  // per cent of the heap
	tracedGrowth          = 30 // and of its part that has pointers, which is what a collection costs
	largeHeap             = 128 << 20
	lastRoom              = 64 << 20 // Go maps its heap in arenas of this size
)

// pacing says when to collect.
type pacing struct {
	room      int64 // by which the heap may always grow
	leastPeak int64 // that it is sure to reach, and below which garbage costs nothing
}

// collectAt lets a heap of the given size grow by room before the next collection, and paces those after it.
func (p pacing) collectAt(room, size int64) {
	debug.SetGCPercent(growthOf(size, room))
	runtime.AddCleanup(new([64]byte), func(p pacing) {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		size, traced := int64(heap[0].Value.Uint64()), int64(heap[1].Value.Uint64())
		room := max(p.room, traced*tracedGrowth/100, min(p.leastPeak-size, size))
		p.collectAt(room, size)
		if size > largeHeap {
			stayWithinLimit(size, room)
		}
	}, p)
}

// growthOf returns the percentage by which a heap may grow.
func growthOf(size, room int64) int {
	size = max(size, smallestHeap)
	return int(max(100*room/size, leastGrowth))
}

// stayWithinLimit collects sooner as the heap nears what ulimit allows. Just before
// that is reached, it ends the program in words, where Go would end it with a trace.
func stayWithinLimit(size, wanted int64) {
	room := memory.AddressRoom()
	if room < lastRoom {
		fmt.Fprintf(os.Stderr, "pinch: out of memory: the run holds %.2g GB, and ulimit allows no more\n", float64(size)/1e9)
		os.Exit(failure)
	}
	if room < 3*float64(max(size, wanted)) {
		debug.SetGCPercent(min(growthOf(size, wanted), int(100*room/3/float64(size))))
	}
}
