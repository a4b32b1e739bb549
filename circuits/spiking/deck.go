package spiking

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
	"github.com/pinch-sim/pinch/netlist"
)

// deck is a Network being written.
type deck struct {
	bytes.Buffer
	layers    map[string]layer
	crossbars map[string]bool
}

// layer is a Layer and the kind of its model.
type layer struct {
	Layer
	kind string
}

// Deck returns the network's deck, which saves every neuron's output and the conductance
// of every synapse that learns. Parameters within models are checked when it runs.
func (n Network) Deck() ([]byte, error) {
	d := deck{layers: map[string]layer{}, crossbars: map[string]bool{}}
	if err := d.write(n); err != nil {
		return nil, netlist.Pos{}.Wrap(err)
	}
	return d.Bytes(), nil
}

func (d *deck) write(n Network) error {
	step := cmp.Or(n.Step, 1e-3)
	switch {
	case len(n.Layers) == 0:
		return errors.New("the network has no layers")
	case !(n.Stop > 0 && step > 0) || math.IsInf(n.Stop+step, 0):
		return fmt.Errorf("the network's Stop (%g) and Step (%g) must be positive and finite", n.Stop, step)
	}
	fmt.Fprintln(d, cmp.Or(strings.Join(strings.Fields(n.Title), " "), "Spiking network"))
	for _, l := range n.Layers {
		if err := d.writeLayer(l); err != nil {
			return fmt.Errorf("layer %q: %w", l.Name, err)
		}
	}
	for _, c := range n.Crossbars {
		if err := d.writeCrossbar(c); err != nil {
			return fmt.Errorf("the crossbar from %q to %q: %w", c.From, c.To, err)
		}
	}
	if n.Cards != "" {
		fmt.Fprintf(d, "\n%s\n", strings.TrimSpace(n.Cards))
	}
	fmt.Fprintf(d, "\n.tran %g %g\n.end\n", min(step, n.Stop), n.Stop)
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

func (d *deck) writeLayer(given Layer) error {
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
	fmt.Fprintf(d, "\n* Layer %s\n.model %[1]s_cell %s(%s)\n", l.Name, kind, parameters)
	for i := range l.Size {
		fmt.Fprintf(d, "%s %s %s_cell", l.Neuron(i), l.pins(i), l.Name)
		if len(l.Parameters) > 0 {
			d.WriteString(" " + l.Parameters[i])
		}
		d.WriteString("\n")
		if len(l.Currents) > 0 && l.Currents[i] != "" {
			fmt.Fprintf(d, "i%s 0 %s %s\n", l.Output(i), l.input(i), l.Currents[i])
		}
	}
	for i := range l.Size {
		fmt.Fprintf(d, ".save v(%s)\n", l.Output(i))
	}
	return nil
}

func (l layer) input(i int) string { return l.Output(i) + "_in" }

// shunt is the inhibiting input of a firstspike neuron.
func (l layer) shunt(i int) string { return l.Output(i) + "_inh" }

func (l layer) pins(i int) string {
	switch l.kind {
	case "spike":
		return l.Output(i) + " 0"
	case "firstspike":
		return l.input(i) + " " + l.shunt(i) + " " + l.Output(i)
	}
	return l.input(i) + " " + l.Output(i)
}
