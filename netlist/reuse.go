package netlist

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// reading is the work on a deck's text that no value affects. A Circuit hands it
// on to those that are made from it, so no result depends on whether it was reused.
type reading struct {
	bodies map[variant]*body
	// conditional is set once an .if has been met. Values then choose the models and parameters by which cards are read.
	conditional bool
	// repeated is set once keeping the top level's parsed cards is worth the memory.
	repeated bool
	programs map[string]*expr.Program
}

const (
	maxKeptCards = 1 << 18
	// maxPrograms bounds the programs, since a swept constant gives a new one in every run.
	maxPrograms = 256
)

func newReading() *reading {
	return &reading{bodies: map[variant]*body{}, programs: map[string]*expr.Program{}}
}

// Again returns a new Circuit like c, to be walked once more by the same goroutine.
func (c *Circuit) Again() (*Circuit, error) { return c.successor(c.changes) }

// With is like Deck.Elaborate, but does not parse again what c and those before it
// have parsed. Together these circuits serve one goroutine.
func (c *Circuit) With(changes ...Change) (*Circuit, error) {
	c.reading.repeated = true
	return c.successor(changes)
}

func (c *Circuit) successor(changes []Change) (*Circuit, error) {
	r := c.reading
	if r.conditional {
		r = &reading{bodies: map[variant]*body{}, programs: r.programs}
	}
	return c.deck.elaborate(r, changes)
}

// remarks are what parsing a card or a body has added to a circuit. Each circuit that reuses it gets them once.
type remarks struct {
	warnings []*Error
	senses   []sense
	givenTo  *Circuit
}

// noting returns the remarks that parse makes, or nil if there are none.
func (c *Circuit) noting(parse func() error) (*remarks, error) {
	warnings, senses := len(c.Warnings), len(c.senses)
	if err := parse(); err != nil || len(c.Warnings) == warnings && len(c.senses) == senses {
		return nil, err
	}
	return &remarks{slices.Clone(c.Warnings[warnings:]), slices.Clone(c.senses[senses:]), c}, nil
}

func (r *remarks) giveTo(c *Circuit) {
	if r == nil || r.givenTo == c {
		return
	}
	for _, warning := range r.warnings {
		c.Warn(warning.Pos, warning.Err)
	}
	c.senses, r.givenTo = append(c.senses, r.senses...), c
}

// Compile is expr.Compile, for a program that later circuits may need too.
// Equal keys must stand for equal trees and dialects.
func (c *Circuit) Compile(key string, trees []*expr.Node, inputs int, constants [][]float64, dialect expr.Dialect) (*expr.Program, error) {
	// A program keeps each column that differs between instances, and then belongs to one circuit.
	if !c.reading.repeated || slices.ContainsFunc(constants, func(column []float64) bool { return slices.Min(column) != slices.Max(column) }) {
		return expr.Compile(trees, inputs, constants, dialect)
	}
	full := binary.AppendUvarint(append(append(make([]byte, 0, 256), key...), 0), uint64(inputs))
	for _, column := range constants {
		full = binary.LittleEndian.AppendUint64(full, math.Float64bits(column[0]))
	}
	known := c.reading.programs[string(full)]
	if known != nil {
		return known, nil
	}
	program, err := expr.Compile(trees, inputs, constants, dialect)
	if err == nil && len(c.reading.programs) < maxPrograms {
		c.reading.programs[string(full)] = program
	}
	return program, err
}
