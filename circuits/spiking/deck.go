package spiking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
	"github.com/pinch-sim/pinch/netlist"
)

// deck is a Network being built.
type deck struct {
	*netlist.Builder
	layers    map[string]layer
	crossbars map[string]bool
}

// layer is a Layer and the kind of its model.
type layer struct {
	Layer
	kind string
}

// Build returns the network as a deck, to which more cards can be added. It saves every neuron's output and
// the conductance of every synapse that learns. Parameters within models are checked when it runs.
func (n Network) Build() (*netlist.Builder, error) {
	d := deck{netlist.NewBuilder("network", cmp.Or(strings.TrimSpace(n.Title), "Spiking network")), map[string]layer{}, map[string]bool{}}
	if err := d.add(n); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	return d.Builder, nil
}

// Deck returns the text of the deck that Build gives.
func (n Network) Deck() ([]byte, error) {
	b, err := n.Build()
	if err != nil {
		return nil, err
	}
	return b.Text()
}

func (d *deck) add(n Network) error {
	step := cmp.Or(n.Step, 1e-3)
	switch {
	case len(n.Layers) == 0:
		return errors.New("the network has no layers")
	case !(n.Stop > 0 && step > 0) || math.IsInf(n.Stop+step, 0):
		return fmt.Errorf("the network's Stop (%g) and Step (%g) must be positive and finite", n.Stop, step)
	}
	for _, l := range n.Layers {
		if err := d.addLayer(l); err != nil {
			return fmt.Errorf("layer %q: %w", l.Name, err)
		}
	}
	for _, c := range n.Crossbars {
		if err := d.addCrossbar(c); err != nil {
			return fmt.Errorf("the crossbar from %q to %q: %w", c.From, c.To, err)
		}
	}
	if n.Cards != "" {
		d.Comment("")
		d.Cards(n.Cards)
	}
	d.Comment("")
	d.Command("tran", netlist.Value(min(step, n.Stop)), netlist.Value(n.Stop))
	return nil
}

func (l Layer) check() error {
	const letters = "abcdefghijklmnopqrstuvwxyz"
	if strings.IndexAny(l.Name, letters) != 0 || strings.Trim(l.Name, letters+"0123456789") != "" {
		return errors.New("a name is a lower-case letter, and then any such letters or digits")
	}
	if l.Size < 1 {
		return fmt.Errorf("its size is %d, but must be at least 1", l.Size)
	}
	for _, list := range [...][]string{l.Parameters, l.Currents} {
		if len(list) != 0 && len(list) != l.Size {
			return fmt.Errorf("it has %d neurons, but Parameters or Currents for %d", l.Size, len(list))
		}
	}
	for _, text := range slices.Concat(l.Parameters, l.Currents) {
		if err := modelcard.CheckLine("value", text); err != nil {
			return err
		}
	}
	return nil
}

func (d *deck) addLayer(given Layer) error {
	kind, parameters, err := modelcard.Split("neuron model", cmp.Or(given.Model, "lif"), "lif", "firstspike", "spike")
	switch err = cmp.Or(given.check(), err); {
	case err != nil:
		return err
	case d.layers[given.Name].kind != "":
		return errors.New("another layer has that name")
	case kind == "spike" && len(given.Currents) > 0:
		return errors.New("spike sources take no currents")
	}
	l := layer{given, kind}
	d.layers[l.Name] = l
	d.Comment("")
	d.Comment("Layer " + l.Name)
	d.Model(l.Name+"_cell", kind, netlist.Text(parameters))
	for i := range l.Size {
		fields := []netlist.Field{netlist.Word(l.Name + "_cell")}
		if len(l.Parameters) > 0 {
			fields = append(fields, netlist.Text(l.Parameters[i]))
		}
		d.Element(l.Neuron(i), l.pins(i), fields...)
		if len(l.Currents) > 0 && l.Currents[i] != "" {
			d.Element("i"+l.Output(i), []string{"0", l.input(i)}, netlist.Text(l.Currents[i]))
		}
	}
	for i := range l.Size {
		d.Command("save", netlist.Text("v("+l.Output(i)+")"))
	}
	return nil
}

func (l layer) input(i int) string { return l.Output(i) + "_in" }

// shunt is the inhibiting input of a firstspike neuron.
func (l layer) shunt(i int) string { return l.Output(i) + "_inh" }

func (l layer) pins(i int) []string {
	switch l.kind {
	case "spike":
		return []string{l.Output(i), "0"}
	case "firstspike":
		return []string{l.input(i), l.shunt(i), l.Output(i)}
	}
	return []string{l.input(i), l.Output(i)}
}
