// Package special has LTspice's special functions, the A elements that name their
// kind and need no .model: gates, flip-flops, a sample-and-hold and a transconductor.
//
// Each has eight pins: five inputs, an inverted output, an output, and a common
// pin that all voltages refer to. A pin that is tied to the common one is unused.
// Names and defaults are those of Analog Devices' LTspice reference.
package special

import (
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// The pins after the inputs.
const (
	inputPins = 5
	inverted  = 5
	direct    = 6
	common    = 7
)

// Functions builds the special functions of one circuit.
type Functions struct {
	gates           gates
	samplers        samplers
	transconductors transconductors
}

// Add adds an A element whose first field is its kind.
func (f *Functions) Add(d *kit.Device) error {
	kind, args := d.Args[0].Word, d.Args[1:]
	if rule, ok := rules[kind]; ok {
		return f.gates.add(d, rule, args)
	}
	switch kind {
	case "samplehold":
		return f.samplers.add(d, args)
	case "ota":
		return f.transconductors.add(d, args)
	}
	return fmt.Errorf("LTspice's special function %s is not supported", kind)
}

// read returns the parameters that an element's fields give.
func read[T any](args []netlist.Arg) (T, error) {
	schema := param.NewSchema[T]()
	p := schema.Defaults
	err := schema.Apply(&p, args)
	return p, err
}

func isUsed(d *kit.Device, pin int) bool { return d.Pins[pin] != d.Pins[common] }

// fromCommon returns a pin as the input or output of a batch.
func fromCommon(pin int) mna.Pins { return mna.Pins{P: pin, N: common} }

// comparator is a logic input, which turns high above threshold + hysteresis and low below threshold − hysteresis.
type comparator struct{ threshold, hysteresis, tolerance float64 }

func newComparator(d *kit.Device, threshold, hysteresis, swing float64) comparator {
	return comparator{threshold, hysteresis, d.Options.VnTol + 0.01*d.Options.RelTol*swing}
}

// guard is positive once v no longer gives the level high.
func (c *comparator) guard(v float64, high bool) float64 {
	beyond := v - c.threshold
	if high {
		beyond = -beyond
	}
	return (beyond - c.hysteresis) / c.tolerance
}
