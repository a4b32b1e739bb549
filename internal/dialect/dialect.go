// Package dialect has the bits of an expr.Dialect that stand for a simulator's own
// meanings. The bits that package expr exports stand for ngspice's imitations of them.
package dialect

// Each is set together with the imitation's bit, so code that asks for the imitation serves both.
const (
	LTspice = 1 << (iota + 3)
	HSPICE
	// Ngspice changes no meaning. It keeps a deck from choosing a dialect itself.
	Ngspice
)
