//go:build linux || darwin || freebsd || netbsd || openbsd

package sweep

import (
	"os"
	"syscall"
)

// lock takes a file until it is closed, and fails only if another has it: some network file systems have no locks.
func lock(file *os.File) bool {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != syscall.EWOULDBLOCK
}
