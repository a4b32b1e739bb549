package mna

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/memory"
)

// Pattern is a square sparsity pattern in compressed rows, with sorted columns.
// Every row but a branch current's has its diagonal.
type Pattern struct{ RowStart, Col []int32 }

// Slot returns the position of an entry among a matrix's values, or -1 if there is none.
func (p Pattern) Slot(row, col Index) int32 {
	low, high := p.RowStart[row], p.RowStart[row+1]
	for high-low > 8 {
		middle := (low + high) / 2
		if p.Col[middle] <= col {
			low = middle
		} else {
			high = middle
		}
	}
	for ; low < high; low++ {
		if p.Col[low] == col {
			return low
		}
	}
	return -1
}

// eachEntry calls visit for the up to four matrix entries of a flow that depends on an input.
func eachEntry(flow, in Pair, visit func(row, col Index, sign float64)) {
	for r, row := range [2]Index{flow.P, flow.N} {
		if row == Ground {
			continue
		}
		sign := float64(1 - 2*r)
		if in.P != Ground {
			visit(row, in.P, sign)
		}
		if in.N != Ground {
			visit(row, in.N, -sign)
		}
	}
}

// eachDependence calls visit for every flow and every input that it depends on.
func (s *System) eachDependence(visit func(flow, in Pair, charge bool)) {
	for _, st := range s.parts.conductances {
		visit(st.out, st.in, false)
	}
	for st := range s.reactive.all {
		visit(st.out, st.in, true)
	}
	s.eachDerivative(func(flow, in Pair, charge bool, _ int) { visit(flow, in, charge) })
}

// eachDerivative calls visit for every derivative among the batches' outputs.
func (s *System) eachDerivative(visit func(flow, in Pair, charge bool, output int)) {
	for _, g := range s.parts.groups {
		g.eachTerm(func(instance int, term *Term, flow Pair, output int) {
			for k, read := range term.Reads {
				in := s.inputs[g.firstIn+instance*len(g.shape.Inputs)+read]
				if in.P != in.N {
					visit(flow, in, term.Charge, output+1+k)
				}
			}
		})
	}
}

// findPattern sorts the entries into rows by counting, then removes repeats.
func (s *System) findPattern() {
	kinds := s.parts.kinds
	n := len(kinds)
	everyEntry := func(visit func(row, col Index)) {
		for i, kind := range kinds {
			if kind != Current {
				visit(Index(i), Index(i))
			}
		}
		entry := func(row, col Index, _ float64) {
			if row != col || kinds[row] == Current {
				visit(row, col)
			}
		}
		s.eachDependence(func(flow, in Pair, _ bool) { eachEntry(flow, in, entry) })
	}
	start := make([]int32, n+2)
	everyEntry(func(row, _ Index) { start[row+2]++ })
	for i := range n {
		start[i+2] += start[i+1]
	}
	cols := make([]int32, start[n+1])
	everyEntry(func(row, col Index) {
		cols[start[row+1]] = col
		start[row+1]++
	})
	kept, from := 0, int32(0)
	for i := range n {
		row := cols[from:start[i+1]]
		from = start[i+1]
		slices.Sort(row)
		kept += copy(cols[kept:], slices.Compact(row))
		start[i+1] = int32(kept)
	}
	s.pattern = Pattern{RowStart: start[:n+1], Col: memory.Trimmed(cols[:kept])}
}

func (s *System) addStamps(values []float64, stamps []stamp) {
	for _, st := range stamps {
		s.addStamp(values, st)
	}
}

func (s *System) addStamp(values []float64, st stamp) {
	s.addToRow(values, st.out.P, st.in, st.value)
	s.addToRow(values, st.out.N, st.in, -st.value)
}

func (s *System) addToRow(values []float64, row Index, in Pair, value float64) {
	if row != Ground && in.P != Ground {
		values[s.pattern.Slot(row, in.P)] += value
	}
	if row != Ground && in.N != Ground {
		values[s.pattern.Slot(row, in.N)] -= value
	}
}
