package devices_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// transistorBench is a deck of transistors between sources. Each stands three times,
// with the AC signal on its gate, its drain or its body, which gives its whole admittance matrix.
type transistorBench struct {
	head        string
	temperature float64
	cards       strings.Builder
	subjects    []string
}

const (
	terminals, drivenTerminals = "dgsb", "gdb"
	benchOmega                 = 2 * math.Pi * 1e6
)

// add places a transistor, whose line starts with the letter and ends with rest.
func (b *transistorBench) add(letter, rest string, bias [4]float64) {
	for _, driven := range drivenTerminals {
		copyName := fmt.Sprintf("%d%c", len(b.subjects), driven)
		fmt.Fprintf(&b.cards, "%s%s d%[2]s g%[2]s s%[2]s b%[2]s %s\n", letter, copyName, rest)
		for k, terminal := range terminals {
			fmt.Fprintf(&b.cards, "v%c%s %[1]c%[2]s 0 %g ac %d\n.save i(v%[1]c%[2]s)\n", terminal, copyName, bias[k], strings.Count(string(driven), string(terminal)))
		}
	}
	b.subjects = append(b.subjects, fmt.Sprint(rest, ", with d, g, s and b at ", bias))
}

// benchErrors are the largest relative differences met so far.
type benchErrors struct {
	transistors          int
	current, capacitance float64
}

func (e benchErrors) String() string {
	return fmt.Sprintf("%d transistors; currents differ by at most %.2g%%, capacitances by %.2g%%", e.transistors, 100*e.current, 100*e.capacitance)
}

// inBoth returns the plots that pinch and ngspice give for a deck.
func inBoth(t *testing.T, cards string) (ours, theirs []*waveform.Plot) {
	t.Helper()
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	deck, raw := filepath.Join(t.TempDir(), "bench.cir"), filepath.Join(t.TempDir(), "bench.raw")
	must(t, os.WriteFile(deck, []byte("bench\n"+strings.ReplaceAll(cards, " | ", "\n")+"\n.end\n"), 0o600))
	command := exec.Command("ngspice", "-n", "-b", "-r", raw, deck)
	command.Dir = filepath.Dir(deck)                         // where it leaves its checks of the cards
	command.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1") // its threads spin while they wait
	said, err := command.CombinedOutput()
	if err == nil {
		theirs, err = waveform.ReadFile(raw)
	}
	if err != nil {
		t.Fatalf("%.2000s\nngspice: %v\n%.2000s", cards, err, said)
	}
	simulation, err := solver.New(deckOf(t, cards), solver.Options{Warn: func(error) {}})
	if err == nil {
		ours, err = simulation.Run(t.Context())
	}
	if err != nil {
		t.Fatalf("%.2000s\n%v", cards, err)
	}
	return ours, theirs
}

// firstOf returns a signal's first value in the plot of the given name.
func firstOf(t *testing.T, plots []*waveform.Plot, plot, signal string) complex128 {
	t.Helper()
	for _, p := range plots {
		if p.Name == plot {
			return (&outcome{Plot: p, t: t}).phasor(signal)
		}
	}
	t.Fatalf("there is no plot %q", plot)
	return 0
}

// compare holds each terminal's current to 0.1 % of ngspice's, and each capacitance to 1 %.
func (b *transistorBench) compare(t *testing.T, worst *benchErrors) {
	t.Helper()
	const leastShare = 0.01 // of a transistor's largest capacitance
	leastCurrent := 1e-10   // A; rounding leaves some 1e-14 A in a resistance of a few ohms
	if strings.Contains(b.head, "rbodymod=2") || strings.Contains(b.head, "rdsmod=1") || strings.HasPrefix(b.head, ".lib") {
		leastCurrent = 1e-9 // these may have a resistance of 1 mΩ
	}
	if strings.Contains(b.head, "version=3.1") {
		leastCurrent = 1e-5 // ngspice counts the drain junction's current twice
	}
	ours, theirs := inBoth(t, fmt.Sprintf("%s\n%s.temp %.1f\n.options reltol=1e-7 abstol=1e-15 vntol=1e-9\n.op\n.ac lin 1 1meg 1meg", b.head, &b.cards, b.temperature))
	for k, subject := range b.subjects {
		check := func(what string, got, want, least, tolerance float64) float64 {
			difference := math.Abs(got-want) / max(math.Abs(want), least)
			if !(difference <= tolerance) {
				t.Errorf("%s\n%s and %.1f °C: %s is %.6g, but %.6g in ngspice", b.head, subject, b.temperature, what, got, want)
			}
			return difference
		}
		both := func(plot string, terminal, driven rune) (got, want complex128) {
			signal := fmt.Sprintf("i(v%c%d%c)", terminal, k, driven)
			return -firstOf(t, ours, plot, signal), -firstOf(t, theirs, plot, signal)
		}
		largest := 0.0
		for _, driven := range drivenTerminals {
			_, own := both(waveform.AC, driven, driven)
			largest = max(largest, math.Abs(imag(own))/benchOmega)
		}
		for _, terminal := range terminals {
			got, want := both(waveform.OperatingPoint, terminal, 'g')
			worst.current = max(worst.current, check("i"+string(terminal), real(got), real(want), leastCurrent, 1e-3))
			for _, driven := range drivenTerminals {
				got, want := both(waveform.AC, terminal, driven)
				worst.capacitance = max(worst.capacitance, check("c"+string(terminal)+string(driven), imag(got)/benchOmega, imag(want)/benchOmega, leastShare*largest, 1e-2))
			}
		}
		worst.transistors++
	}
}
