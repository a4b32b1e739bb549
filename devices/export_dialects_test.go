package devices_test

import (
	"io"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
)

func TestExportRefusesWhatOnlyLTspiceCanSay(t *testing.T) {
	for cards, want := range map[string]string{
		".dc v1 list 1 2 5":                "equal steps",
		".ac list 1 2 5":                   "equal steps",
		"a1 a 0 0 0 0 0 b 0 buf":           "no A gates",
		"e1 b 0 a 0 laplace=1/(1+s)":       "no transfer functions",
		"c1 a b 1 ic=1\nr1 b 0 1\n.tran 1": "only a node's voltage",
	} {
		deck, err := netlist.Reader{Dialect: netlist.LTspice}.Parse("deck.cir", []byte("title\nv1 a 0 1\n"+cards))
		if err == nil {
			err = devices.Export(io.Discard, deck)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", cards, err, want)
		}
	}
}
