package solver_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

var (
	randomCount = flag.Int("circuits", 40, "how many random circuits to run")
	randomFirst = flag.Int("first-circuit", 0, "the seed of the first")
	patience    = flag.Duration("patience", 2*time.Second, "when to give up on ngspice; pinch is given 30 times as long")
	randomDecks = flag.String("keep-circuits", "", "a folder for the decks of those that fail")
)

// pinchPatience is so large that only a run that never ends is stopped, however busy the machine.
const pinchPatience = 30

// agreement is the RMS difference of two runs that agree, as a part of a signal's range.
const agreement = 0.02

// forRandomCircuits calls check for each circuit, and reports what it finds.
func forRandomCircuits(t *testing.T, check func(c *randomCircuit) error) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	for seed := *randomFirst; seed < *randomFirst+*randomCount; seed++ {
		c := newRandomCircuit(seed)
		err := check(c)
		if err == nil {
			continue
		}
		if *randomDecks == "" {
			t.Errorf("circuit %d: %v\n%s", seed, err, c.deck(1, ""))
			continue
		}
		t.Errorf("circuit %d: %v", seed, errors.Join(err, os.WriteFile(filepath.Join(*randomDecks, fmt.Sprint(seed, ".cir")), []byte(c.deck(1, "")), 0o666)))
	}
}

func runPinch(ctx context.Context, text string, patience time.Duration) (*waveform.Plot, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	deck, err := netlist.Parse("random.cir", []byte(text))
	if err != nil {
		return nil, err
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		return nil, err
	}
	plots, err := simulation.Run(ctx)
	if err != nil {
		return nil, err
	}
	return plots[0], nil
}

// runNgspice returns nil if ngspice does not reach the stop time.
func runNgspice(t *testing.T, folder, text string, stop float64) *waveform.Plot {
	var plain bytes.Buffer
	check(devices.Export(&plain, must(netlist.Parse("random.cir", []byte(text)))))
	ctx, cancel := context.WithTimeout(t.Context(), *patience)
	defer cancel()
	raw := filepath.Join(folder, "out.raw")
	defer os.Remove(raw)
	command := exec.CommandContext(ctx, "ngspice", "-n", "-b", "-r", raw)
	command.Stdin, command.Dir = &plain, folder              // where BSIM writes logs
	command.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1") // its threads spin
	if command.Run() != nil {
		return nil
	}
	plots, err := waveform.ReadFile(raw)
	if err != nil {
		return nil
	}
	times := must(plots[0].Signal("time"))
	if len(times) == 0 || times[len(times)-1] < stop*(1-1e-5) {
		return nil
	}
	return plots[0]
}

// difference returns the largest RMS difference among a circuit's nodes, each over its range in want.
// It leaves out so many of the worst points, and those before the time from.
func (c *randomCircuit) difference(got, want *waveform.Plot, outliers int, from float64) (worst float64) {
	const points = 997
	for _, node := range c.nodes[drivenNodes:] {
		name, squares := "v("+node+")", make([]float64, points)
		for k := range points {
			t := from + (c.stop-from)*(float64(k)+0.5)/points
			a, _ := got.At(name, t)
			b, _ := want.At(name, t)
			squares[k] = (a - b) * (a - b)
		}
		slices.Sort(squares)
		sum := floats.Sum(squares[:points-outliers])
		values := must(want.Signal(name))
		low, high := slices.Min(values), slices.Max(values)
		worst = max(worst, math.Sqrt(sum/points)/max(high-low, 0.05*max(-low, high), 1e-3))
	}
	return worst
}

func TestRandomCircuitsFinish(t *testing.T) {
	folder := t.TempDir()
	forRandomCircuits(t, func(c *randomCircuit) error {
		_, err := runPinch(t.Context(), c.deck(1, ""), *patience)
		if err == nil || runNgspice(t, folder, c.deck(1, ""), c.stop) == nil {
			return nil
		}
		_, err = runPinch(t.Context(), c.deck(1, ""), pinchPatience**patience)
		return err
	})
}

// Where the two differ, ngspice with a much shorter step and a tighter tolerance decides.
func TestRandomCircuitsAgreeWithNgspice(t *testing.T) {
	folder, verdicts := t.TempDir(), map[string]int{}
	forRandomCircuits(t, func(c *randomCircuit) error {
		verdict, err := c.judge(t, folder)
		verdicts[verdict]++
		return err
	})
	t.Log(verdicts)
}

func (c *randomCircuit) judge(t *testing.T, folder string) (verdict string, err error) {
	theirs := runNgspice(t, folder, c.deck(1, ""), c.stop)
	if theirs == nil {
		return "ngspice stops", nil
	}
	ours, err := runPinch(t.Context(), c.deck(1, ""), pinchPatience**patience)
	if err != nil {
		return "pinch stops", err
	}
	if c.difference(ours, theirs, 0, 0) <= agreement {
		return "agree", nil
	}
	// Gear's method, since the trapezoidal rule can ring at any step.
	converged := runNgspice(t, folder, c.deck(30, ".options reltol=1e-5 abstol=1e-14 method=gear"), c.stop)
	if converged == nil {
		return "no converged run", nil
	}
	// Two of ngspice's errors stay at any step. It draws a switch's edge as a ramp, on which a point
	// or two may fall; and with MOSFETs of levels 2 and 3 it can leave an operating point with a glitch.
	outliers, from := 2, c.stop/4
	if c.uic {
		from = 0
	}
	ourError, theirError := c.difference(ours, converged, outliers, from), c.difference(theirs, converged, outliers, from)
	if ourError <= agreement || ourError < theirError {
		return "converged run sides with pinch", nil
	}
	return "converged run sides with ngspice", fmt.Errorf("pinch is %.1f%% from a converged run, and ngspice %.1f%%", 100*ourError, 100*theirError)
}
