package devices_test

import (
	"context"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// parseCards reads a deck without its title line. Newlines or " | " separate the cards.
func parseCards(cards string) (*netlist.Deck, error) {
	return netlist.Parse("test.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n")+"\n"))
}

func deckOf(t testing.TB, cards string) *netlist.Deck {
	t.Helper()
	deck, err := parseCards(cards)
	must(t, err)
	return deck
}

// networkOf returns a deck's equations, with what its .save cards need.
func networkOf(t testing.TB, deck *netlist.Deck) *devices.Network {
	t.Helper()
	circuit, err := deck.Elaborate()
	must(t, err)
	network, err := devices.Build(circuit, circuit.Saves)
	must(t, err)
	return network
}

// outcome is what running a deck gave: its first plot, or an error.
type outcome struct {
	*waveform.Plot
	t          testing.TB
	cards      string // for messages
	simulation *solver.Simulation
	warnings   []string
	err        error
}

func tryDeck(t testing.TB, deck *netlist.Deck, options solver.Options) *outcome {
	r, ctx := &outcome{t: t}, t.Context()
	if _, isTest := t.(*testing.T); isTest { // a collapsed step would never end
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Minute)
		defer cancel()
	}
	options.Warn = func(warning error) { r.warnings = append(r.warnings, warning.Error()) }
	if r.simulation, r.err = solver.New(deck, options); r.err != nil {
		return r
	}
	plots, err := r.simulation.Run(ctx)
	r.err = err
	if err == nil {
		r.Plot = plots[0]
	}
	return r
}

func tryCards(t testing.TB, cards string, options solver.Options) *outcome {
	deck, err := parseCards(cards)
	r := &outcome{t: t, err: err}
	if err == nil {
		r = tryDeck(t, deck, options)
	}
	r.cards = cards
	return r
}

// clean ends the test unless the run gave neither an error nor a warning.
func (r *outcome) clean() *outcome {
	r.t.Helper()
	if r.err != nil || len(r.warnings) > 0 {
		r.t.Fatalf("%.2000s\nerror %v, warnings %q", r.cards, r.err, r.warnings)
	}
	return r
}

func runCards(t testing.TB, cards string, save ...string) *outcome {
	t.Helper()
	return tryCards(t, cards, solver.Options{Save: save}).clean()
}

// carryStates runs cards from some states, and returns the final ones by way of a file.
func carryStates(t *testing.T, cards string, from *devices.States, save ...string) (*outcome, *devices.States) {
	t.Helper()
	r := tryCards(t, cards, solver.Options{Save: save, Memory: devices.Memory{From: from, Keep: true}}).clean()
	path := filepath.Join(t.TempDir(), "states")
	states, err := r.simulation.States()
	must(t, err)
	must(t, states.Save(path))
	states, err = devices.LoadStates(path)
	must(t, err)
	return r, states
}

func (r *outcome) signal(name string) []float64 {
	r.t.Helper()
	values, err := r.Signal(name)
	must(r.t, err)
	return values
}

func (r *outcome) at(name string, time float64) float64 {
	r.t.Helper()
	value, err := r.At(name, time)
	must(r.t, err)
	return value
}

// phasor returns a signal at the first point.
func (r *outcome) phasor(name string) complex128 {
	r.t.Helper()
	values, err := r.Phasors(name)
	must(r.t, err)
	return values[0]
}

func (r *outcome) first(name string) float64 {
	r.t.Helper()
	return real(r.phasor(name))
}

func (r *outcome) last(name string) float64 {
	r.t.Helper()
	return r.signal(name)[r.Len()-1]
}

// near is checkNear with a tolerance in two parts, and the cards in its message.
func (r *outcome) near(what string, got, want, relative, absolute float64) {
	r.t.Helper()
	checkNear(r.t, r.cards+"\n"+what, got, want, relative*math.Abs(want)+absolute)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func checkNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= math.Abs(tolerance)) {
		t.Errorf("%s is %.8g, want %.8g ± %.3g", what, got, want, math.Abs(tolerance))
	}
}

func checkError(t *testing.T, what string, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("%s\ngot the error %v, want one with %q", what, err, cause)
	}
}

// checkRefused checks that a deck fails with a message that holds cause.
func checkRefused(t *testing.T, cards, cause string) {
	t.Helper()
	checkError(t, cards, tryCards(t, cards, solver.Options{}).err, cause)
}
