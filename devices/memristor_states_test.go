package devices_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// memristorCarry runs cards from some states, and returns the final ones by way of a file.
func memristorCarry(t *testing.T, cards string, from *devices.States, save ...string) (*waveform.Plot, *devices.States) {
	t.Helper()
	simulation, err := solver.New(memristorDeck(t, cards), solver.Options{Save: save, Memory: devices.Memory{From: from, Keep: true}})
	if err != nil {
		t.Fatal(err)
	}
	plots, err := simulation.Run(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "states")
	states, err := simulation.States()
	if err == nil {
		err = states.Save(path)
	}
	if err == nil {
		states, err = devices.LoadStates(path)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plots[0], states
}

// States pass through a frozen run, and through an analysis that follows the transient.
func TestMemristorStatesCarryOver(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		state := c.probe(c.state)
		programmed, states := memristorCarry(t, c.cards(1, 10, "")+" | .op", nil, state)
		frozen, states := memristorCarry(t, c.cards(1, 10, "freeze"), states, state)
		resumed, _ := memristorCarry(t, c.cards(0, 10, ""), states, state)
		want := memristorAt(t, programmed, state, c.stop())
		memristorNear(t, "the frozen state", memristorAt(t, frozen, state, c.stop()), want, 1e-12*math.Abs(want))
		memristorNear(t, "the state at the next start", memristorAt(t, resumed, state, 0), want, 1e-12*math.Abs(want))
	})
}

// A state driven far into a window is 1 to the last bit, yet must take as long to come back.
func TestSavedStatesKeepTheirDepthInAWindow(t *testing.T) {
	const device = " | n1 a 0 m x0=0.3 | .model m hp(window=joglekar) | .tran 1 1"
	_, states := memristorCarry(t, "i1 0 a 10m"+device, nil)
	back, _ := memristorCarry(t, "i1 0 a -10m"+device, states, "@n1[x]")
	memristorNear(t, "x", memristorAt(t, back, "@n1[x]", 1), 0.3, 1e-9)
}

func TestStatesOfAnotherDeckAreRefused(t *testing.T) {
	_, states := memristorCarry(t, "v1 a 0 1 | n1 a 0 m | n2 a 0 p | .model m hp | .model p pershin | .op", nil)
	for cards, want := range map[string]string{
		"n1 a 0 m":                            "no place for the x of n2",
		"n1 a 0 m | n2 a 0 p | n3 a 0 m":      "n3: there is no such device",
		"n1 a 0 p | n2 a 0 p":                 "type pershin here, but of type hp",
		"n1 a 0 m window=joglekar | n2 a 0 p": "another window",
		"n1 a 0 m | n2 a 0 p r2=4k x0=2k":     "the saved x is 5000, but this model's runs from 1000 to 4000",
	} {
		_, err := memristorSimulate(memristorDeck(t, "v1 a 0 1 | .model m hp | .model p pershin | .op | "+cards), solver.Options{Memory: devices.Memory{From: states}})
		memristorRefusal(t, cards, err, want)
	}
}

func TestDamagedStateFilesAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "states")
	for text, want := range map[string]string{
		"":                                     "states:1: this is not a file of device states",
		"pinch states 2|end":                   `version "2"`,
		"pinch states 1|n1 hp x 0.5":           "cut short",
		"pinch states 1|n1 hp x|end":           "states:2: expected a device",
		"pinch states 1|n1 hp x nan":           "not a finite number",
		"pinch states 1|n hp x 0|n hp x 1|end": "given twice",
	} {
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, "|", "\n")), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := devices.LoadStates(path)
		memristorRefusal(t, text, err, want)
	}
}
