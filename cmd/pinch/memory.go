package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneMemory suits the Go runtime to a run that allocates while it sets up and
// then hardly at all. The user's own GOGC is left alone.
func tuneMemory(args []string) {
	if os.Getenv("GOGC") != "" {
		return
	}
	var input int64
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && info.Size() > input {
			input = info.Size()
			break // outputs come later
		}
	}
	if input > largeInput {
		preferHugePages(min(heapPerInputByte*input, 4<<30))
	}
	// Most of what set-up allocates stays in use, so the first collection can wait.
	const smallestHeap = 4 << 20 // at which Go collects with GOGC=100
	debug.SetGCPercent(int(100 * min(max(heapPerInputByte*input, 32<<20), 256<<20) / smallestHeap))
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, 50)
}

const (
	largeInput       = 256 << 10
	heapPerInputByte = 36
)
