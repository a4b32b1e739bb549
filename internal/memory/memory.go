// Package memory tells whether a large allocation would fit. Go cannot recover from one
// that does not, so whatever an input can make large asks first, and is refused in words.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
)

// Small is the size below which Check does not look at the system.
const Small = 32 << 20

// Check returns an error, which starts with "needs", unless there is room for so many more bytes.
func Check(bytes float64) error {
	if bytes < Small || bytes <= Room() {
		return nil
	}
	runtime.GC()
	room := Room()
	if bytes <= room {
		return nil
	}
	return fmt.Errorf("needs %.3g GB of memory, and only %.3g GB are free", bytes/1e9, max(room, 0)/1e9)
}

// reserve is left for the rest of the run, and for Go's heap to grow by whole arenas.
const reserve = 256 << 20

// Room returns how many more bytes the process can take. It is vast where the system does not tell.
func Room() float64 {
	resident, _ := idleHeap()
	return min(physicalRoom()+resident, AddressRoom(), math.MaxInt) - reserve
}

// AddressRoom returns the bytes that ulimit -v and -d leave. An allocation beyond them is sure to fail.
func AddressRoom() float64 {
	resident, released := idleHeap()
	return unmappedRoom() + resident + released
}

// idleHeap returns the bytes that Go has mapped and can use again: those that it holds, and those that it has given back.
func idleHeap() (resident, released float64) {
	idle := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(idle)
	return float64(idle[0].Value.Uint64()), float64(idle[1].Value.Uint64())
}
