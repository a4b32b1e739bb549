package devices

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/amplifier"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/linear"
	"github.com/pinch-sim/pinch/devices/internal/memristor"
	"github.com/pinch-sim/pinch/devices/internal/neuron"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/devices/internal/switches"
	"github.com/pinch-sim/pinch/devices/internal/synapse"
	"github.com/pinch-sim/pinch/netlist"
)

// types lists every kind of .model.
var types = slices.Concat(
	memristor.Types,
	amplifier.Types,
	neuron.Types,
	spike.Types,
	synapse.Types,
	semiconductor.Types,
	switches.Types,
	[]kit.Type{linear.PassiveType},
)

func typeOf(model *netlist.Model) (*kit.Type, error) {
	for k := range types {
		if slices.Contains(types[k].Names, model.Type) {
			return &types[k], nil
		}
	}
	var names []string
	for _, t := range types {
		names = append(names, t.Names...)
	}
	advice := "`pinch models` lists the built-in types, such as hp, opamp and lif; .hdl reads a Verilog-A file"
	nearest := param.Nearest(model.Type, names)
	if nearest != "" {
		advice = fmt.Sprintf("did you mean %q? %s", nearest, advice)
	}
	return nil, model.Pos.Wrap(fmt.Errorf("model %s has the unknown type %q; %s", model.Name, model.Type, advice))
}

// Model describes a type of .model card.
type Model struct {
	// Names are the words that select the type.
	Names []string
	// Letters are the first letters of the elements that may use it.
	Letters string
	// Pins names the pins in order, with optional ones in brackets.
	Pins, Summary string
	// Quantities can be saved as @device[quantity], as can the numeric parameters.
	Quantities []string
	Parameters []Parameter
}

// Parameter describes a parameter of a model, in text for people.
type Parameter struct {
	// Names holds the name and then its aliases.
	Names                     []string
	Default, Range, Unit, Doc string
	// Choices lists the values of a parameter that is a word.
	Choices []string
}

// Models describes every type of model.
func Models() []Model {
	models := make([]Model, len(types))
	for k, t := range types {
		models[k] = Model{Names: slices.Clone(t.Names), Letters: t.Letters, Pins: t.Pins, Summary: t.Summary, Quantities: slices.Clone(t.Quantities)}
		for _, p := range t.Params() {
			models[k].Parameters = append(models[k].Parameters, Parameter{p.Names, p.Default, p.Range, p.Unit, p.Doc, p.Choices})
		}
	}
	return models
}
