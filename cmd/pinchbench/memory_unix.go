//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakMemory returns a finished process's largest resident size, in bytes.
func peakMemory(process *os.ProcessState) int64 {
	usage, ok := process.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return 0
	case runtime.GOOS == "darwin":
		return int64(usage.Maxrss)
	}
	return int64(usage.Maxrss) << 10
}
