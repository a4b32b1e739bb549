//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/pinch-sim/pinch/waveform"
)

const endlessDeck = "endless\nv1 a 0 sin(0 1 1k)\nr1 a 0 1\n.tran 1u 1000\n"

// hasWritten reports whether a process holds a file in the folder with something in it, listed or not.
func hasWritten(process *os.Process, folder string) bool {
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", process.Pid))
	for _, descriptor := range descriptors {
		path, _ := os.Readlink(descriptor)
		info, err := os.Stat(descriptor)
		if err == nil && info.Size() > int64(len(endlessDeck)) && strings.HasPrefix(path, folder) {
			return true
		}
	}
	return false
}

func TestAnEarlierResultOutlivesAKillOrAFullDisk(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"out.npz", "out.raw", "out.csv"} {
		s := newSweepSite(t, t.TempDir())
		s.write("endless.cir", endlessDeck)
		s.write(name, "earlier")
		end := func(signal os.Signal) {
			command := s.command("pinch", "endless.cir", "-r", name)
			s.check(command.Start())
			s.await("the first points", func() bool { return hasWritten(command.Process, s.folder) })
			s.check(command.Process.Signal(signal))
			if command.Wait() == nil {
				t.Fatal("the run ended by itself")
			}
		}
		end(syscall.SIGKILL)
		s.run(1, "^pinch: cannot write "+name+": file too large[^\n]*\n$", "sh", "-c", "ulimit -f 200 && exec pinch endless.cir -r "+name)
		if s.read(name) != "earlier" {
			t.Errorf("%s was lost", name)
		}
		left, _ := filepath.Glob(filepath.Join(s.folder, "*p*"))
		if name == "out.npz" && len(left) != 2 { // parts.lib is the other
			t.Errorf("the folder holds %v", left)
		}
		end(syscall.SIGHUP)
		plots, err := waveform.ReadFile(filepath.Join(s.folder, name))
		if err != nil || plots[0].Len() < 2 {
			t.Errorf("after SIGHUP, %s does not hold the points so far: %v", name, err)
		}
	}
}
