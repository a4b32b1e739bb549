package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// physicalRoom returns the bytes that the machine has left, or the process's control group, as under Slurm or in a container.
func physicalRoom() float64 {
	machine := contents("/proc/meminfo")
	room := groupLimit() - kilobytes(contents("/proc/self/status"), "VmRSS:")
	available := kilobytes(machine, "MemAvailable:")
	if available == 0 {
		return room
	}
	return min(room, available+kilobytes(machine, "SwapFree:"))
}

func unmappedRoom() float64 {
	process := contents("/proc/self/status")
	return min(limitOn(syscall.RLIMIT_AS)-kilobytes(process, "VmSize:"), limitOn(syscall.RLIMIT_DATA)-kilobytes(process, "VmData:"))
}

func limitOn(resource int) float64 {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(resource, &limit); err != nil {
		return math.Inf(1)
	}
	return float64(limit.Cur)
}

// groupLimit returns the least memory.max of the process's control group and those above it.
func groupLimit() float64 {
	_, group, _ := strings.Cut(contents("/proc/self/cgroup"), "0::")
	least := math.Inf(1)
	for group = path.Join("/", strings.TrimSpace(group)); ; group = path.Dir(group) {
		if limit, err := strconv.ParseFloat(strings.TrimSpace(contents("/sys/fs/cgroup"+group+"/memory.max")), 64); err == nil {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}

// contents is empty for a file that the system lacks.
func contents(path string) string {
	data, _ := os.ReadFile(path)
	return string(data)
}

// kilobytes returns in bytes the value of a line such as "VmSize: 1024 kB", or 0.
func kilobytes(text, key string) float64 {
	_, rest, _ := strings.Cut(text, key)
	rest, _, _ = strings.Cut(rest, "kB")
	value, _ := strconv.ParseFloat(strings.TrimSpace(rest), 64)
	return 1024 * value
}
