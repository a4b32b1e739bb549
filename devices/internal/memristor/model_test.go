package memristor

import (
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// forgetful is a new model whose author has not thought of r0.
type forgetful struct {
	X0 float64 `default:"0.5" doc:"initial state"`
	common
}

func (*forgetful) prepare(cards) error { return nil }

func (*forgetful) equations() equations {
	return equations{resistance: "1000*(1 + x)", states: []state{{name: "x", low: "0", high: "1", rate: "i"}}}
}

func TestAModelThatIgnoresR0RefusesIt(t *testing.T) {
	newType := define[forgetful](declaration{name: "forgetful", states: []string{"x"}, starts: []string{"x0"}})
	for cards, refused := range map[string]bool{
		"n1 a 0 m r0=1.2k\n.model m forgetful":         true,
		"n1 a 0 m\n.model m forgetful(r0=1.2k)":        true,
		"n1 a 0 m x0=0.2\n.model m forgetful(r0=1.2k)": false,
		"n1 a 0 m\n.model m forgetful":                 false,
	} {
		deck, err := netlist.Parse("deck", []byte("title\n"+cards))
		if err != nil {
			t.Fatal(err)
		}
		circuit, err := deck.Elaborate()
		if err != nil {
			t.Fatal(err)
		}
		context := kit.NewContext(circuit)
		add := newType.New(context)
		err = circuit.Walk(func(e *netlist.Element) error {
			return add(&kit.Device{Context: context, Element: e, Pins: []int32{context.Node(e.Nodes[0]), context.Node(e.Nodes[1])}})
		})
		if refused != (err != nil) || refused && !strings.Contains(err.Error(), "forgetful cannot start from a resistance r0; give x0") {
			t.Errorf("%q gives %v", cards, err)
		}
	}
}
