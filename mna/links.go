package mna

import "slices"

// link sends one output of a batch to one element of a vector or matrix.
type link struct{ to, from int32 }

// links is some of them in the order of their outputs.
type links struct {
	all      []link
	segments []segment // or nil, if the system has no units
}

// scatter is every link into one vector or matrix. Links into ground are left out.
type scatter struct{ plus, minus links }

func (s *scatter) link(to int32, from int, sign float64) {
	list := &s.minus
	if sign > 0 {
		list = &s.plus
	}
	list.all = append(list.all, link{to, int32(from)})
}

// add adds scale times the outputs to target, but not those of the units that are marked to be left out.
func (s *scatter) add(target, outputs unchecked, scale float64, leftOut []bool) {
	s.plus.add(target, outputs, scale, leftOut)
	s.minus.add(target, outputs, -scale, leftOut)
}

func (l *links) add(target, outputs unchecked, scale float64, leftOut []bool) {
	var from, end int32 // where the links begin that are yet to be added, and where the last segment ends
	for _, own := range l.segments {
		if leftOut[own.unit] {
			addLinks(l.all[from:end], target, outputs, scale)
			from = own.end
		}
		end = own.end
	}
	addLinks(l.all[from:], target, outputs, scale)
}

func addLinks(some []link, target, outputs unchecked, scale float64) {
	for _, l := range some {
		*target.at(l.to) += scale * *outputs.at(l.from)
	}
}

func (s *System) linkOutputs() {
	for _, g := range s.parts.groups {
		g.eachTerm(func(_ int, term *Term, flow Pair, output int) {
			vector := &s.toF
			if term.Charge {
				vector = &s.toQ
			}
			if flow.P != Ground {
				vector.link(flow.P, output, 1)
			}
			if flow.N != Ground {
				vector.link(flow.N, output, -1)
			}
		})
	}
	s.eachDerivative(func(flow, in Pair, charge bool, output int) {
		eachEntry(flow, in, func(row, col Index, sign float64) {
			slot := s.pattern.Slot(row, col)
			b := &s.bands[slot/bandSize]
			if charge {
				b.toC.link(slot, output, sign)
			} else {
				b.toG.link(slot, output, sign)
			}
		})
	})
	if len(s.bands) < manyBands {
		return
	}
	s.toF.trim()
	s.toQ.trim()
	for k := range s.bands {
		s.bands[k].toG.trim()
		s.bands[k].toC.trim()
	}
}

// manyBands is the size from which a matrix is huge, and its lists are kept as short as they can be.
const manyBands = 8

func (s *scatter) trim() {
	s.plus.all, s.minus.all = slices.Clone(s.plus.all), slices.Clone(s.minus.all)
}

// band is a stretch of the Jacobian's values that one thread assembles at a time, within its cache.
type band struct {
	from, to int
	// The constant capacitances: all the values if many are not zero, or else a list.
	denseC   []float64
	linearC  []entry
	toG, toC scatter
	// In a huge matrix the rows' own capacitances are not listed again. These are some of them, and their slots.
	ownC      []float64
	diagonals []int32
}

type entry struct {
	slot  int32
	value float64
}

const (
	bandSize = 1 << 15
	// denseShare is the share of a band's entries from which a pass over all is quicker than a list.
	denseShare = 3
)

// divideIntoBands makes the bands with their constant capacitances. It leaves scratch, a matrix, zero.
func (s *System) divideIntoBands(scratch []float64) {
	listed, hasCharges := s.reactive, false
	if len(scratch) >= manyBands*bandSize {
		listed.own = nil
	}
	for st := range listed.all {
		s.addStamp(scratch, st)
		hasCharges = true
	}
	var nonzero []entry
	for from := 0; from < len(scratch); from += bandSize {
		b := band{from: from, to: min(from+bandSize, len(scratch))}
		nonzero = nonzero[:0]
		for slot := from; slot < b.to && hasCharges; slot++ {
			if scratch[slot] != 0 {
				nonzero, scratch[slot] = append(nonzero, entry{int32(slot), scratch[slot]}), 0
			}
		}
		if len(nonzero)*denseShare > b.to-b.from {
			b.denseC = make([]float64, b.to-b.from)
			for _, c := range nonzero {
				b.denseC[int(c.slot)-b.from] = c.value
			}
		} else {
			b.linearC = slices.Clone(nonzero)
		}
		s.bands = append(s.bands, b)
	}
	if listed.own == nil && s.reactive.own != nil {
		s.shareOwnCapacitances()
	}
}

func (s *System) shareOwnCapacitances() {
	diagonals, first := make([]int32, s.Size()), 0
	for row := range diagonals {
		diagonals[row] = max(s.pattern.Slot(Index(row), Index(row)), diagonals[max(row-1, 0)]) // a row that has none has no capacitance
	}
	for k := range s.bands {
		b := &s.bands[k]
		end, _ := slices.BinarySearch(diagonals, int32(b.to))
		b.ownC, b.diagonals, first = s.reactive.own[first:end], diagonals[first:end], end
	}
}

// addOwnC adds scale times those capacitances to a matrix.
func (b *band) addOwnC(entries unchecked, scale float64) {
	for k, slot := range b.diagonals {
		*entries.at(slot) += scale * b.ownC[k]
	}
}
