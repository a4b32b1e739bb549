package devices_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/solver"
)

// States pass through a frozen run, and through an analysis that follows the transient.
func TestMemristorStatesCarryOver(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		state := c.probe(c.state)
		programmed, states := carryStates(t, c.cards(1, 10, "")+" | .op", nil, state)
		frozen, states := carryStates(t, c.cards(1, 10, "freeze"), states, state)
		resumed, _ := carryStates(t, c.cards(0, 10, ""), states, state)
		want := programmed.at(state, c.stop())
		checkNear(t, "the frozen state", frozen.at(state, c.stop()), want, 1e-12*math.Abs(want))
		checkNear(t, "the state at the next start", resumed.at(state, 0), want, 1e-12*math.Abs(want))
	})
}

// A state driven far into a window is 1 to the last bit, yet must take as long to come back.
func TestSavedStatesKeepTheirDepthInAWindow(t *testing.T) {
	const device = " | n1 a 0 m x0=0.3 | .model m hp(window=joglekar) | .tran 1 1"
	_, states := carryStates(t, "i1 0 a 10m"+device, nil)
	back, _ := carryStates(t, "i1 0 a -10m"+device, states, "@n1[x]")
	checkNear(t, "x", back.at("@n1[x]", 1), 0.3, 1e-9)
}

func TestASavedStateDecidesWhetherAWindowIsStuck(t *testing.T) {
	const cards = "v1 a 0 0 | .model m vteam(window=joglekar) | .tran 1 1 | n1 a 0 m "
	for _, c := range []struct {
		saved, deck string
		want        float64
	}{{"r0=500", "", 500}, {"r0=1k", "r0=500", 1000}} {
		_, states := carryStates(t, cards+c.saved, nil)
		loaded, _ := carryStates(t, cards+c.deck, states, "@n1[r]")
		checkNear(t, "r from "+c.saved, loaded.last("@n1[r]"), c.want, 1e-9)
	}
}

func TestStatesOfAnotherDeckAreRefused(t *testing.T) {
	_, states := carryStates(t, "v1 a 0 1 | n1 a 0 m | n2 a 0 p | .model m hp | .model p pershin | .op", nil)
	for cards, want := range map[string]string{
		"n1 a 0 m":                            "no place for the x of n2",
		"n1 a 0 m | n2 a 0 p | n3 a 0 m":      "n3: there is no such device",
		"n1 a 0 p | n2 a 0 p":                 "type pershin here, but of type hp",
		"n1 a 0 m window=joglekar | n2 a 0 p": "another window",
		"n1 a 0 m | n2 a 0 p r2=4k x0=2k":     "the saved x is 5000, but this model's runs from 1000 to 4000",
	} {
		err := tryCards(t, "v1 a 0 1 | .model m hp | .model p pershin | .op | "+cards, solver.Options{Memory: devices.Memory{From: states}}).err
		checkError(t, cards, err, want)
	}
}

// The sample was saved from a deck that gives each device a resistance, and must restore that without it.
func TestStatesOfVersion1Load(t *testing.T) {
	text, err := os.ReadFile("testdata/v1.cir")
	must(t, err)
	states, err := devices.LoadStates("testdata/v1.states")
	must(t, err)
	initial := regexp.MustCompile(`(?m)^(\w+)( .*) r0=(\S+)`)
	cards := "* " + initial.ReplaceAllString(string(text), "$1$2")
	loaded, _ := carryStates(t, cards, states, "@*[r]")
	found := initial.FindAllStringSubmatch(string(text), -1)
	if len(found) != 41 {
		t.Fatalf("the deck has %d devices, want 41", len(found))
	}
	for _, device := range found {
		want, err := strconv.ParseFloat(device[3], 64)
		must(t, err)
		checkNear(t, device[0], loaded.first("@"+device[1]+"[r]"), want, 1e-4*want)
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
		checkError(t, text, err, want)
	}
}
