//go:build linux

package main

import (
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// sweepBenchmarks are short transients in plain SPICE, in which r1 is swept.
var sweepBenchmarks = []struct{ name, cards, tran, measure string }{
	{"rc", "v1 in 0 pulse(0 1 0 1u 1u 1 2)\nr1 in out 1k\nc1 out 0 1u\n", "tran 50u 5m", "meas tran y find v(out) at=2m"},
	{"memristor", `v1 in 0 sin(0 1 1)
r1 in out 1k
x1 out 0 hp
.subckt hp p n
cx x 0 1 ic=0.1
bi p n i=v(p,n)/(100*v(x)+16k*(1-v(x)))
bx 0 x i=1e4*v(p,n)/(100*v(x)+16k*(1-v(x)))*4*v(x)*(1-v(x))
.ends
`, "tran 10m 1 uic", "meas tran y find v(out) at=0.3"},
	{"pulses", `v1 in 0 pulse(0 1 0 1m 1m 20m 50m)
r1 in out 1k
bi out 0 i=v(out)/(100*v(x)+16k*(1-v(x)))
bx 0 x i=1e4*v(out)/(100*v(x)+16k*(1-v(x)))*4*v(x)*(1-v(x))
cx x 0 1 ic=0.1
`, "tran 1m 1 uic", "meas tran y find v(x) at=0.99"},
}

// measureCommand times a whole command, reports its processor time and memory, and returns its output.
func measureCommand(b *testing.B, s *sweepSite, words ...string) string {
	var processor time.Duration
	var output []byte
	var peak int64 // KiB
	for b.Loop() {
		command := s.command(words...)
		var err error
		output, err = command.Output()
		s.check(err)
		processor += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
		peak = max(peak, command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	}
	b.ReportMetric(float64(peak)/1024, "peak-MiB")
	b.ReportMetric(1e3*processor.Seconds()/float64(b.N), "cpu-ms/op")
	return string(output)
}

// BenchmarkSweep runs the built command, and the same loop as a script of the ngspice on the PATH.
func BenchmarkSweep(b *testing.B) {
	folder := b.TempDir()
	if output, err := exec.Command("go", "build", "-o", folder+"/pinch", ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, c := range sweepBenchmarks {
		s := &sweepSite{TB: b, folder: folder}
		s.write("deck.cir", fmt.Sprintf("deck\n%s.%s\n.%s\n", c.cards, c.tran, c.measure))
		s.write("loop.cir", fmt.Sprintf("loop\n%s.control\nlet r=1000\nrepeat 1000\nalter r1 = $&r\n%s\n%s\ndestroy all\nlet r=r+1\nend\nquit\n.endc\n.end\n", c.cards, c.tran, c.measure))
		sweep := func(runs, workers int) []string {
			return strings.Fields(fmt.Sprintf("./pinch sweep deck.cir -n --param r1=1000:%d:1 -j %d --table out.csv", 999+runs, workers))
		}
		for _, size := range [][2]int{{1000, 1}, {1000, 2}, {10000, 1}, {10000, 2}} {
			b.Run(fmt.Sprintf("%s/runs=%d/workers=%d", c.name, size[0], size[1]), func(b *testing.B) {
				s.TB = b
				measureCommand(b, s, sweep(size[0], size[1])...)
			})
		}
		b.Run(c.name+"/runs=1000/ngspice", func(b *testing.B) {
			if _, err := exec.LookPath("ngspice"); err != nil {
				b.Skip("ngspice is not installed")
			}
			s.TB = b
			theirs := regexp.MustCompile(`(?m)^y += +(\S+)`).FindAllStringSubmatch(measureCommand(b, s, "ngspice", "-b", "loop.cir"), -1)
			s.run(0, "", sweep(1000, 1)...)
			for k, row := range strings.Fields(s.read("out.csv"))[1:] {
				got, _ := strconv.ParseFloat(strings.Split(row, ",")[2], 64)
				if want, _ := strconv.ParseFloat(theirs[k][1], 64); !(math.Abs(got-want) < 1e-3*math.Abs(want)) {
					b.Fatalf("run %d gives %g, and ngspice %g", k+1, got, want)
				}
			}
		})
	}
}
