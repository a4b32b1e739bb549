package kit

// Subcircuit is a built-in device in plain ngspice syntax.
type Subcircuit struct {
	Pins []string
	// Cards may use the Params by name, and v(running), which is 1 in a transient analysis and else 0.
	Cards  []string
	Params []Value
	// Signals lists the quantities that are the voltage of an inner node "out_" + quantity.
	Signals []string
}

// Value is a named number.
type Value struct {
	Name  string
	Value float64
}

// Exporter returns the subcircuit of an element, with a node for each state and
// each quantity in wanted. The element's Pins are not set.
type Exporter func(d *Device, wanted []string) (*Subcircuit, error)
