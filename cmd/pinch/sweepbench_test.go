//go:build linux

package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/internal/ngspice"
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

// timedCommand is a whole command and what it has taken.
type timedCommand struct {
	words   []string
	seconds []float64
	peak    float64 // MiB
	output  string
}

func (c *timedCommand) run(s *sweepSite) {
	command, start := s.command(c.words...), time.Now()
	output, err := command.Output()
	c.seconds, c.output = append(c.seconds, time.Since(start).Seconds()), string(output)
	s.check(err)
	c.peak = max(c.peak, float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
}

func (c *timedCommand) median() float64 {
	return slices.Sorted(slices.Values(c.seconds))[len(c.seconds)/2]
}

func timedSweep(runs, workers int) *timedCommand {
	return &timedCommand{words: strings.Fields(fmt.Sprintf("./pinch sweep deck.cir -n --param r1=1000:%d:1 -j %d --table out%[3]d.csv", 999+runs, workers, runs))}
}

// BenchmarkSweep runs the built command, and the same loop as a script of $NGSPICE or the ngspice
// on the PATH. The commands take turns, so that a change in the machine's speed meets them all.
func BenchmarkSweep(b *testing.B) {
	program, err := ngspice.Find("")
	if err != nil {
		b.Skip(err)
	}
	folder := b.TempDir()
	build := exec.Command("go", "build", "-o", folder+"/pinch", ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	for _, c := range sweepBenchmarks {
		b.Run(c.name, func(b *testing.B) {
			s := &sweepSite{TB: b, folder: folder}
			s.write("deck.cir", fmt.Sprintf("deck\n%s.%s\n.%s\n", c.cards, c.tran, c.measure))
			s.write("loop.cir", fmt.Sprintf("loop\n%s.control\nlet r=1000\nrepeat 1000\nalter r1 = $&r\n%s\n%s\ndestroy all\nlet r=r+1\nend\nquit\n.endc\n.end\n", c.cards, c.tran, c.measure))
			peer, empty := &timedCommand{words: []string{program, "-b", "loop.cir"}}, timedSweep(1, 1)
			one, two, longOne, longTwo := timedSweep(1000, 1), timedSweep(1000, 2), timedSweep(10000, 1), timedSweep(10000, 2)
			for b.Loop() {
				for _, command := range []*timedCommand{peer, empty, one, two, longOne, longTwo} {
					command.run(s)
				}
			}
			expectSameSweep(b, s.read("out1000.csv"), peer.output)
			for unit, value := range map[string]float64{
				"ns/op": 0, "ms-ngspice": 1e3 * peer.median(), "ms-1run": 1e3 * empty.median(), "ms-1worker": 1e3 * one.median(), "ms-2workers": 1e3 * two.median(),
				"x-ngspice": peer.median() / two.median(), "gain": one.median() / two.median(), "gain-10000": longOne.median() / longTwo.median(),
				"gain-after-start": (one.median() - empty.median()) / (two.median() - empty.median()), "MiB": two.peak, "MiB-10000": longTwo.peak,
			} {
				b.ReportMetric(value, unit)
			}
		})
	}
}

func expectSameSweep(b *testing.B, table, log string) {
	theirs := regexp.MustCompile(`(?m)^y += +(\S+)`).FindAllStringSubmatch(log, -1)
	for k, row := range strings.Fields(table)[1:] {
		got, _ := strconv.ParseFloat(strings.Split(row, ",")[2], 64)
		want, _ := strconv.ParseFloat(theirs[k][1], 64)
		if !(math.Abs(got-want) < 1e-3*math.Abs(want)) {
			b.Fatalf("run %d gives %g, and ngspice %g", k+1, got, want)
		}
	}
}
