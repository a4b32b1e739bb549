package devices

import (
	"io"

	"github.com/pinch-sim/pinch/devices/internal/export"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist"
)

// Export writes a deck in plain ngspice syntax, with its built-in devices as
// behavioural subcircuits. If an element has no faithful form there, it writes
// nothing and returns a *netlist.Error.
func Export(out io.Writer, deck *netlist.Deck) error {
	circuit, err := deck.Elaborate()
	if err != nil {
		return err
	}
	modules := private.Of(circuit).Library().Modules
	if modules != nil {
		return &netlist.Error{Err: modules[0].Pos.Errorf("module %s cannot be exported: ngspice runs Verilog-A only once it is compiled to OSDI", modules[0].Name)}
	}
	signals := circuit.Saves[:len(circuit.Saves):len(circuit.Saves)]
	for _, table := range circuit.Prints {
		signals = append(signals, table.Signals...)
	}
	network, err := Build(circuit, signals)
	if err != nil {
		return err
	}
	if circuit, err = circuit.Again(); err != nil {
		return err
	}
	expand := func(signal netlist.Signal) (names []string, err error) {
		probes, err := network.Probes(nil, signal)
		for _, probe := range probes {
			names = append(names, probe.Name)
		}
		return names, err
	}
	return export.Write(out, export.Source{Deck: deck, Circuit: circuit, TypeOf: typeOf, Expand: expand})
}
