package split

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// Where cells conduct well, a crossbar's rows and columns act as one sheet. An error that is smooth over the sheet is
// the same on both, so a sweep passes it back and forth unchanged. The coarse system is that sheet, with one
// unknown for each patch of it. If the lines float, the patch is the whole array.

const (
	// coarseRate is the rate of convergence from which a coarse correction is worth its cost.
	coarseRate = 0.65
	// slowEcho is how much of the common mode an unknown must keep through a probe to be in a patch. The others are held by sources.
	slowEcho = 0.1
	// A patch reaches so many times the distance over which a wire's signal leaks away, and at least so many unknowns.
	patchReach, leastReach = 1.5, 4
	// patchSpacing is the distance between the centres of two patches, over the mean length of wire within each.
	patchSpacing = 1.5
)

// coarse corrects an iterate by a constant in each patch.
type coarse struct {
	patch  []int32   // by position; the last patch is those in none
	length []float64 // by patch: the distance in unknowns from its centre to the next
	// The first stage is solved anew before it is read, so only later positions are corrected.
	from int
	// spill is, by position, the residual that a unit step leaves in the stages before it.
	spill []float32

	pattern lu.Pattern
	values  []float64
	solver  *lu.Solver
	sums    [][lanes]float64 // of the residual, kept apart so that no addition waits for the last
	shifts  []float64
}

// eachEntry visits the off-diagonal entries that reduce has left, but for those on cycles. Wires are those within pieces.
func (s *Solver) eachEntry(visit func(row, col int32, value float64, isWire bool)) {
	for _, p := range s.parts {
		from := int32(p.from)
		for _, r := range p.runs[1:] {
			for k := range r.count {
				visit(from+r.from+k, from+r.parent+k, p.upper[r.from+k], true)
				visit(from+r.parent+k, from+r.from+k, p.lower[r.from+k], true)
			}
		}
		at := 0
		for _, strip := range p.strips {
			for k := range strip.count {
				visit(from+strip.from+k, p.weakCol[at], p.weak[at], false)
				at++
			}
		}
	}
}

// newCoarse makes patches of the unknowns at which a probe has left much in x. It returns nil if there are no wires among them.
func (s *Solver) newCoarse() *coarse {
	n := len(s.step)
	slow := make([]bool, n)
	for _, p := range s.parts {
		for k := p.from + p.restSize; k < p.to; k++ {
			slow[k] = s.common[s.cols[k]] && s.x[k] > slowEcho
		}
	}
	neighbours, reach := s.sheet(slow)
	if !(reach >= 1) {
		return nil
	}
	c := &coarse{from: s.laterFrom(), spill: make([]float32, n)}
	count := c.growPatches(neighbours, slow, int(min(max(patchReach*reach, leastReach), float64(n))))
	c.connect(s, count)
	c.values, c.solver = make([]float64, len(c.pattern.Col)), lu.New(c.pattern, nil)
	c.sums, c.shifts = make([][lanes]float64, count+1), make([]float64, count+1)
	return c
}

// sheet returns the graph of the slow unknowns, and the distance √(wire/cell) over which a wire's signal leaks away.
func (s *Solver) sheet(slow []bool) (g order.Graph, reach float64) {
	g.Start = make([]int32, len(slow)+2)
	var wires, cells float64
	s.eachEntry(func(row, col int32, value float64, isWire bool) {
		switch {
		case !slow[row] || !slow[col]:
			return
		case isWire:
			wires += math.Abs(value) / 2
		default:
			cells += math.Abs(value)
		}
		g.Start[row+2]++
	})
	for k := range g.Start[1:] {
		g.Start[k+1] += g.Start[k]
	}
	g.Adj = make([]int32, g.Start[len(slow)+1])
	s.eachEntry(func(row, col int32, _ float64, _ bool) {
		if slow[row] && slow[col] {
			g.Adj[g.Start[row+1]] = col
			g.Start[row+1]++
		}
	})
	return order.Graph{Start: g.Start[:len(slow)+1], Adj: g.Adj}, math.Sqrt(wires / cells)
}

// growPatches gives each unknown that is in no patch yet the free ones within a radius, and returns the number of patches.
func (c *coarse) growPatches(g order.Graph, slow []bool, radius int) (count int32) {
	c.patch = order.Filled(len(slow), absent)
	var ring, next []int32
	for seed := range c.patch {
		if !slow[seed] || c.patch[seed] != absent {
			continue
		}
		c.patch[seed], ring = count, append(ring[:0], int32(seed))
		for distance := 0; distance < radius && len(ring) > 0; distance++ {
			next = next[:0]
			for _, v := range ring {
				for _, to := range g.Row(v) {
					if c.patch[to] == absent {
						c.patch[to], next = count, append(next, to)
					}
				}
			}
			ring, next = next, ring
		}
		count++
	}
	for k := range c.patch {
		if !slow[k] {
			c.patch[k] = count
		}
	}
	return count
}

// connect finds the patches' pattern and lengths.
func (c *coarse) connect(s *Solver, count int32) {
	rows, cuts := make([][]int32, count), make([]float64, count)
	s.eachEntry(func(row, col int32, _ float64, isWire bool) {
		own, other := c.patch[row], c.patch[col]
		if own == other || own == count {
			return
		}
		if isWire {
			cuts[own]++
		}
		if other != count && !slices.Contains(rows[own], other) {
			rows[own] = append(rows[own], other)
		}
	})
	c.length, c.pattern.RowStart = make([]float64, count+1), []int32{0}
	for _, patch := range c.patch {
		c.length[patch]++
	}
	for patch, row := range rows {
		c.length[patch] *= patchSpacing / max(cuts[patch]/2, 1)
		row = append(row, int32(patch))
		slices.Sort(row)
		c.pattern.Col = append(c.pattern.Col, row...)
		c.pattern.RowStart = append(c.pattern.RowStart, int32(len(c.pattern.Col)))
	}
}

// factor sums the equations of each patch, and reports whether the result can be solved. Summing
// alone would put the whole difference between two patches across one segment of each wire,
// which is far too stiff. So a wire that leaves a patch counts with its length from centre to centre.
func (c *coarse) factor(s *Solver) bool {
	none := int32(len(c.shifts) - 1)
	diagonals := c.shifts
	clear(diagonals)
	clear(c.values)
	clear(c.spill)
	for _, p := range s.parts {
		for k, value := range p.diagonal {
			diagonals[c.patch[p.from+k]] += value
		}
	}
	s.eachEntry(func(row, col int32, value float64, isWire bool) {
		own, other := c.patch[row], c.patch[col]
		if own == none {
			return
		}
		if !isWire && col > row {
			c.spill[col] -= float32(value)
		}
		if own == other {
			diagonals[own] += value
			return
		}
		if isWire {
			length := c.length[own]
			if other != none {
				length = (length + c.length[other]) / 2
			}
			diagonals[own] += value - value/length
			value /= length
		}
		if other != none {
			c.values[slotOf(c.pattern, own, other)] += value
		}
	})
	for patch := range none {
		c.values[slotOf(c.pattern, patch, patch)] = diagonals[patch]
	}
	return c.solver.Factor(c.values) == nil
}

// solve finds the shifts for the residual that a sweep's step has left.
func (c *coarse) solve(step []float64) {
	clear(c.sums)
	patches := c.patch[c.from:]
	step, spill := step[c.from:][:len(patches)], c.spill[c.from:][:len(patches)]
	for k, patch := range patches {
		c.sums[patch][k%lanes] += float64(spill[k]) * step[k]
	}
	for patch, sums := range c.sums {
		c.shifts[patch] = total(sums)
	}
	c.solver.Solve(c.shifts)
	c.shifts[len(c.shifts)-1] = 0
}

// shiftPart adds the correction after a sweep to a part of x and of its step.
func (s *Solver) shiftPart(p *part) {
	c := s.coarse
	patches := c.patch[p.from:p.to]
	x, step := s.x[p.from:][:len(patches)], s.step[p.from:][:len(patches)]
	for k, patch := range patches {
		shift := c.shifts[patch]
		x[k] += shift
		step[k] += shift
	}
}

// plainGap returns that of sweeps without a correction: a step of 1 everywhere hides an error of 1/gap. It overwrites scratch.
func (c *coarse) plainGap(scratch []float64) float64 {
	for k := range scratch {
		scratch[k] = 1
	}
	c.solve(scratch)
	return 1 / (1 + max(slices.Max(c.shifts), -slices.Min(c.shifts)))
}
