package netlist_test

import (
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

const binnedCards = `
.model n.1 nmos lmin=0.1u lmax=1u wmin=0.1u wmax=2u
.model n.2 nmos lmin=1u lmax={longest} wmin=0.1u wmax=2u
.model n.3 nmos lmin=0.1u lmax=1u wmin=2u wmax=20u vto={nosuch*unused}
.model n.4 nmos lmin=1u lmax=10u wmin=2u wmax=20u
.param longest=10u
`

// chosenBin returns the name of the model that the deck's one element gets, or an error's text.
func chosenBin(reader netlist.Reader, cards string) (name string) {
	deck, err := reader.Parse("test.cir", []byte("test\n"+cards+binnedCards))
	if err != nil {
		return err.Error()
	}
	circuit, err := deck.Elaborate()
	if err == nil {
		err = circuit.Walk(func(e *netlist.Element) error {
			name = e.Model.Name
			return nil
		})
	}
	if err != nil {
		return err.Error()
	}
	return name
}

// The choices are those of ngspice 39.
func TestBinIsChosenBySize(t *testing.T) {
	for cards, want := range map[string]string{
		"m1 d g 0 0 n l=2u w=1u":                      "n.2",
		"m1 d g 0 0 n l=1u w=2u":                      "n.1",
		"m1 d g 0 0 n l=1.0005u w=1u":                 "n.1",
		"m1 d g 0 0 n l=1.002u w=1u":                  "n.2",
		"m1 d g 0 0 n l=2u w=3u nf=2":                 "n.4",
		"m1 d g 0 0 n l=2u w=3u nf=2 wnflag=1":        "n.2",
		"m1 d g 0 0 n l=2 w=3\n.option scale=1u":      "n.4",
		"m1 d g 0 0 n.2 l=0.5u w=1u":                  "n.2",
		"m1 d g 0 0 n l=2u w=1u\n.model n nmos":       "n",
		"m1 d g 0 0 n l=10.002u w=1u":                 "test.cir:2: m1: no bin of model n holds l=1.0002e-05 and w=1e-06; its 4 bins lie within l=1e-07 to 1e-05",
		"m1 d g 0 0 a l=2u w=1u\n.model a ako:n nmos": "test.cir:3: model a: model n is binned",
	} {
		got := chosenBin(netlist.Reader{}, cards)
		if got != want && !(strings.Contains(want, ":") && strings.Contains(got, want)) {
			t.Errorf("%s\ngot %s, want %s", cards, got, want)
		}
	}
}

func TestHSPICEBinsByFingerAndGivesAnEdgeToTheBinAbove(t *testing.T) {
	for cards, want := range map[string]string{
		"m1 d g 0 0 n l=1u w=2u":      "n.4",
		"m1 d g 0 0 n l=10u w=1u":     "n.2",
		"m1 d g 0 0 n l=2u w=3u nf=2": "n.2",
	} {
		got := chosenBin(netlist.Reader{Dialect: netlist.HSPICE}, cards)
		if got != want {
			t.Errorf("%s\ngot %s, want %s", cards, got, want)
		}
	}
}
