package netlist

import "fmt"

// InstanceValue returns a parameter of one instance of a subcircuit, in a circuit that has been walked.
func (m *modules) InstanceValue(call ElementID, name string) (float64, error) {
	for _, in := range m.circuit.instances {
		if in.parent != nil && in.call == call {
			return in.Value(name)
		}
	}
	return 0, fmt.Errorf("%s is no instance of a subcircuit", m.circuit.ElementName(call))
}
