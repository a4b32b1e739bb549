package netlist

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// programs are the compiled formulas that the runs of a sweep share. A
// program is found by all that it is made from, so no result depends on the cache.
type programs struct {
	mutex sync.Mutex
	byKey map[string]*expr.Program
}

// maxPrograms bounds the cache, since a swept constant gives a new program in every run.
const maxPrograms = 256

// Compile is expr.Compile in the deck's dialect. Equal keys must stand for equal trees.
func (c *Circuit) Compile(key string, trees []*expr.Node, inputs int, constants [][]float64) (*expr.Program, error) {
	cache := c.deck.programs
	// A program keeps each column that differs between instances, and then belongs to one circuit.
	if cache == nil || slices.ContainsFunc(constants, func(column []float64) bool { return slices.Min(column) != slices.Max(column) }) {
		return expr.Compile(trees, inputs, constants, c.deck.dialect)
	}
	full := binary.AppendUvarint(append(append(make([]byte, 0, 256), key...), 0), uint64(inputs))
	for _, column := range constants {
		full = binary.LittleEndian.AppendUint64(full, math.Float64bits(column[0]))
	}
	cache.mutex.Lock()
	program := cache.byKey[string(full)]
	cache.mutex.Unlock()
	if program != nil {
		return program, nil
	}
	program, err := expr.Compile(trees, inputs, constants, c.deck.dialect)
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if err == nil && len(cache.byKey) < maxPrograms {
		cache.byKey[string(full)] = program
	}
	return program, err
}
