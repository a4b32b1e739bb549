package mna

import (
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/vector"
)

// Most of a large circuit rests most of the time. So its instances are taken in units, which can be left out of a sum.

// unitSize is the number of instances in a unit: those of one vector.
const unitSize = 8

// segment is the links of one unit in a list, by where they end.
type segment struct{ unit, end int32 }

// divideIntoUnits numbers the units and finds their links. A small system gains more from being unrolled.
func (s *System) divideIntoUnits() {
	if s.unrolled != nil {
		return
	}
	var ends []int32 // of each unit's outputs
	for _, g := range s.parts.groups {
		g.firstUnit = len(ends)
		for first := 0; first < len(g.owners); first += unitSize {
			ends = append(ends, int32(g.firstOut+min(first+unitSize, len(g.owners))*g.width))
		}
	}
	s.idle = make([]bool, len(ends))
	if s.hasLimiter() {
		s.settled = make([]bool, len(ends))
	}
	s.toF.divide(ends)
	s.toQ.divide(ends)
	for k := range s.bands {
		s.bands[k].toG.divide(ends)
		s.bands[k].toC.divide(ends)
	}
}

func (s *scatter) divide(ends []int32) {
	s.plus.divide(ends)
	s.minus.divide(ends)
}

// divide finds the segments, given where each unit's outputs end.
func (l *links) divide(ends []int32) {
	unit := int32(0)
	for k, own := range l.all {
		for ends[unit] <= own.from {
			unit++
		}
		if k+1 == len(l.all) || l.all[k+1].from >= ends[unit] {
			l.segments = append(l.segments, segment{unit, int32(k + 1)})
		}
	}
	l.segments = memory.Trimmed(l.segments)
}

// noteIdle marks the units of some instances whose outputs are all zero, as those of a transistor that is off, or a state below its threshold.
func (s *System) noteIdle(g *Group, first, count int) {
	outputs, stride := s.outputs[g.firstOut+first*g.width:][:count*g.width], unitSize*g.width
	idle := s.idle[g.firstUnit+first/unitSize:]
	nonzero := -1 // the first such output from the present unit on, once it has been looked for
	for unit, from := 0, 0; from < len(outputs); unit, from = unit+1, from+stride {
		if nonzero < from && outputs[from] == 0 {
			nonzero = from + vector.FirstNonzero(outputs[from:])
		}
		idle[unit] = nonzero >= min(from+stride, len(outputs))
	}
}
