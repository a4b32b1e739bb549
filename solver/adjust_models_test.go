package solver_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
)

// A value that is set before the first step must act as it does in the deck, and leave a twin alone.
func TestSetAgreesWithTheDeckForEveryMemristor(t *testing.T) {
	required := map[string]string{"multistate": " rj=10k,5k,1k qj=0.1u,0.2u q0=0.15u"}
	for _, model := range devices.Models() {
		if model.Pins != "p n" || !slices.Contains(model.Quantities, "energy") || model.Letters != "n" {
			continue
		}
		card := model.Names[0] + required[model.Names[0]]
		deck := func(own string) string {
			return fmt.Sprintf("v1 in 0 sin(0 2 100)\nr1 in a 200\nr2 in b 200\nn1 a 0 m %s\nn2 b 0 m\n.model m %s\n.tran 0.1m 1", own, card)
		}
		s, accepted := newLiveRun(t, deck(""), nil), 0
		start, err := s.Snapshot()
		s.check(err)
		for quantity, parameter := range settings(model) {
			s.check(s.Restore(start))
			value, err := s.Value("@n1[" + quantity + "]")
			value *= 0.95
			if err != nil || s.Set("@n1["+quantity+"]", value) != nil {
				continue
			}
			own := fmt.Sprint(parameter, "=", value)
			written := newLiveRun(t, deck(own), nil)
			if !sameStates(model, s, written) && !slices.Contains(model.Quantities, quantity) {
				continue // the parameter also gives an initial state, which Set leaves alone
			}
			accepted++
			s.advance(2e-3)
			written.advance(2e-3)
			for _, name := range []string{"a", "b", "@n1[r]"} {
				got, _ := s.Value(name)
				want, _ := written.Value(name)
				if !(math.Abs(got-want) <= 1e-3*math.Abs(want)) {
					t.Errorf("%s with %s: %s is %g, but %g from the deck", model.Names[0], own, name, got, want)
				}
			}
		}
		if accepted < 2 {
			t.Errorf("%s accepts only %d values", model.Names[0], accepted)
		}
	}
}

// settings gives each quantity that might be set, and the parameter that does the same in a deck.
func settings(model devices.Model) map[string]string {
	all := map[string]string{}
	for _, p := range model.Parameters {
		all[p.Names[0]] = p.Names[0]
	}
	for _, quantity := range model.Quantities {
		if all[quantity+"0"] != "" && quantity != "g" {
			all[quantity] = quantity + "0"
		}
	}
	return all
}

// sameStates reports whether n1 has the same states in two circuits.
func sameStates(model devices.Model, a, b liveRun) bool {
	return !slices.ContainsFunc(model.Quantities[:slices.Index(model.Quantities, "r")], func(state string) bool {
		x, _ := a.Value("@n1[" + state + "]")
		y, _ := b.Value("@n1[" + state + "]")
		return math.Abs(x-y) > 1e-9*math.Abs(y)
	})
}

func TestRestoreRepeatsAnIterativeSolver(t *testing.T) {
	const size = 48
	var text strings.Builder
	for i := range size {
		fmt.Fprintf(&text, "v%d r%[1]d_0 0 sin(0 %g 100)\nrend%[1]d c%[3]d_%[1]d 0 1\n", i, 1+float64(i)/size, size)
		for j := range size {
			fmt.Fprintf(&text, "rr%d_%d r%[1]d_%[2]d r%[1]d_%[3]d 1\nrc%[1]d_%[2]d c%[1]d_%[2]d c%[4]d_%[2]d 1\nn%[1]d_%[2]d r%[1]d_%[3]d c%[1]d_%[2]d m\n", i, j, j+1, i+1)
		}
	}
	s := newLiveRun(t, text.String()+".model m hp\n.tran 0.2m 1", nil)
	s.advance(1e-3)
	snapshot, err := s.Snapshot()
	s.check(err)
	s.advance(3e-3)
	want, err := s.Value("c9_9")
	s.check(err)
	s.set("@rr3_3[r]", 1e6)
	s.advance(4e-3)
	s.check(s.Restore(snapshot))
	s.advance(3e-3)
	s.expect("c9_9", want, 0)
}
