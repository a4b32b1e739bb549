package kit

import (
	"fmt"

	"github.com/pinch-sim/pinch/netlist"
)

// Memory carries what devices have learnt from one run to another.
type Memory struct {
	// Lookup gives the saved value of a state, unless it is nil.
	Lookup func(device, kind, label string) (float64, error)
	// Kept lists every state that can be saved.
	Kept []Kept
}

// Kept is a state of an element whose model has the type Kind.
type Kept struct {
	Element     netlist.ElementID
	Kind, Label string
	Read        Reading
}

// Recall returns the value that a lasting state starts from: the saved one if
// states are being loaded, which must lie between low and high, or else initial.
func (d *Device) Recall(label string, initial, low, high float64) (float64, error) {
	if d.Memory == nil || d.Memory.Lookup == nil {
		return initial, nil
	}
	value, err := d.Memory.Lookup(d.Circuit.ElementName(d.ID), d.Model.Type, label)
	if err == nil && (value < low || value > high) {
		err = fmt.Errorf("the saved %s is %g, but this model's runs from %g to %g", label, value, low, high)
	}
	return value, err
}

// Keep tells how to read a state that was recalled, for saving. It is needed only if Memory is set.
func (d *Device) Keep(label string, read Reading) {
	if d.Memory != nil {
		d.Memory.Kept = append(d.Memory.Kept, Kept{d.ID, d.Model.Type, label, read})
	}
}
