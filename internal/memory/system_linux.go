package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// systemRoom returns the bytes that the machine and the process's control groups have
// left, as under Slurm or in a container, and those that ulimit -v and -d leave.
func systemRoom() (physical, addresses float64) {
	machine, process := contents("/proc/meminfo"), contents("/proc/self/status")
	physical = math.Inf(1)
	available := kilobytes(machine, "MemAvailable:")
	if available > 0 {
		physical = available + kilobytes(machine, "SwapFree:")
	}
	physical = min(physical, groupLimit()-kilobytes(process, "VmRSS:"))
	return physical, min(limitOn(syscall.RLIMIT_AS)-kilobytes(process, "VmSize:"), limitOn(syscall.RLIMIT_DATA)-kilobytes(process, "VmData:"))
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
