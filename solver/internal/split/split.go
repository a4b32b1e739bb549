// Package split solves a large sparse system whose strong couplings fall into
// many separate pieces: the wires of a crossbar, the cells of a cellular network.
//
// The matrix is split as A = M + N. M keeps the entries within each piece, and
// is factored with next to no fill; N holds the weak ones between pieces. Then
// x = M⁻¹b − M⁻¹N·x is iterated, with BiCGSTAB where that is slow. The pieces
// come from the matrix's values alone, and results do not depend on the number of threads.
package split

import (
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// Solver holds one splitting. It serves one goroutine at a time.
type Solver struct {
	// Sweeps counts the solves with M, which measure the work done.
	Sweeps int

	pattern lu.Pattern
	pool    *par.Pool
	// Unknowns that follow directly from one equation are found before or after
	// the iteration: the nodes and currents of grounded sources, for example.
	before, after []pivot
	parts         []*part
	common        []bool // by unknown: whether it takes part in a common mode
	gap           float64

	values []float64 // of the last Factor
	known  []float64 // the solution in progress, by unknown
	// Vectors of the core, by position.
	weight, start, x, step, next []float64
	krylov                       krylov

	job  job
	task func(worker, part int)
}

// pivot is an entry that alone determines an unknown.
type pivot struct{ row, col, slot int32 }

// job is one task for every part, kept here so that starting it allocates nothing.
type job struct {
	run            func(*Solver, *part)
	b, scale, zero []float64
	relative       float64
	in, out        []float64
	alpha, omega   float64
}

func (s *Solver) each(run func(*Solver, *part)) {
	s.job.run = run
	s.pool.Run(len(s.parts), s.task)
}

// Entries returns the size of the factors and of N.
func (s *Solver) Entries() (count int) {
	for _, p := range s.parts {
		count += 3*len(p.leaves) + p.rest.Stats().Entries + len(p.weak)
	}
	return count
}

// Factor takes new values, which must stay as they are until the last Solve
// with them. It reports false if M is singular.
func (s *Solver) Factor(values []float64) bool {
	s.values = values
	s.each((*Solver).factorPart)
	for _, p := range s.parts {
		if p.failed {
			return false
		}
	}
	return true
}

func (s *Solver) factorPart(p *part) { p.failed = !p.factor(s.values) }

// substitute finds each pivot's unknown from the others in its row.
func (s *Solver) substitute(pivots []pivot, b []float64) {
	start, cols, values, known := s.pattern.RowStart, s.pattern.Col, s.values, s.known
	for _, p := range pivots {
		sum := b[p.row]
		known[p.col] = 0
		for e := start[p.row]; e < start[p.row+1]; e++ {
			sum -= values[e] * known[cols[e]]
		}
		known[p.col] = sum / values[p.slot]
	}
}
