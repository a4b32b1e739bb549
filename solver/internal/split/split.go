// Package split solves a large sparse system whose strong couplings fall into
// many separate pieces: the wires of a crossbar, the cells of a cellular network.
//
// Unknowns that follow from one equation are taken out first (peel.go), and so
// are those inside a cell, which have two neighbours at most (condense.go, waves.go). What is
// left falls into pieces (pieces.go), mostly trees, which are factored without fill and
// laid out so that equal ones share vector lanes (order.go, part.go). A sweep of the block
// Gauss-Seidel method solves each piece with the latest values of the others (iterate.go).
// Where that is slow, iterates are mixed (mix.go), and a coarse system corrects them (coarse.go).
//
// All of this follows from the matrix's values alone, and results do not depend on the number of threads.
package split

import (
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

const (
	// MinUnknowns is the size below which a direct solver is always quick enough.
	MinUnknowns = 500
	// minParallel is the size below which moving vectors between the cores' caches costs more than a second core saves.
	minParallel = 40_000
	// chunkSize is how many elements one thread gathers at a time.
	chunkSize = 1 << 15
	// stretchSize is the length of a stretch of entries, whose sources should fit in the first cache.
	stretchSize = 128
)

// Solver holds one splitting. It serves one goroutine at a time.
//
// Its vectors are in the order of positions: the iterated unknowns part by
// part, the condensed ones, and then those found before and after the iteration.
type Solver struct {
	// Sweeps counts the passes over all pieces, which measure the work done.
	Sweeps int

	pattern    lu.Pattern
	pool       *par.Pool
	common     []bool  // by unknown: whether it takes part in a common mode
	rows, cols []int32 // the equation and the unknown at each position
	position   []int32 // of each unknown

	before, after []pivot
	fixed         []pivot // the other equations' entries for the unknowns found before, with positions as rows and columns
	condensed     condensed
	parts         []*part
	stages        [][]*part // the parts of a stage do not touch each other

	values  []float64 // of the last Factor
	entries []float64 // those values in the order of their use, and then the factors
	source  []int32   // where each comes from
	zeros   []int32   // those that the matrix lacks
	// stretches are the starts of stretches of the entries, in the order of their sources, so that a line of values is fetched once.
	stretches []int32

	b, x         []float64
	weight, step []float64 // of the iterated unknowns
	gap          float64   // between 1 and the rate at which the common mode decays
	mixer        mixer
	coarse       *coarse // or nil

	job                                       job
	partTask, gatherTask, fetchTask, linkTask func(worker, i int)
}

// job holds the arguments of the parallel tasks, so that starting them allocates nothing.
type job struct {
	run      func(*Solver, *part)
	parts    []*part
	accuracy *Accuracy
	runLinks func(*Solver, span)
	wave     span
	// The arguments of gather.
	to, from []float64
	index    []int32
}

// New finds the pieces of a matrix, or returns nil if splitting it would spare
// a direct solver little fill. common marks the unknowns that are node voltages.
// The pattern and the pool, which may be nil, are kept.
func New(pattern lu.Pattern, values []float64, common []bool, pool *par.Pool) *Solver {
	if len(pattern.RowStart)-1 < MinUnknowns {
		return nil
	}
	s := &Solver{pattern: pattern, common: common, gap: 1}
	g := newGraph(pattern, values, s.peel())
	links := g.condense()
	pieces := g.findPieces()
	if pieces == nil {
		return nil
	}
	if pieces.size >= minParallel {
		s.pool = pool
	}
	s.condensed.waves = inWaves(links, len(g.vertices))
	s.layOut(g, pieces, links)
	s.b, s.x = make([]float64, len(s.rows)), make([]float64, len(s.rows))
	s.weight, s.step = make([]float64, pieces.size), make([]float64, pieces.size)
	s.partTask = func(_, k int) { s.job.run(s, s.job.parts[k]) }
	s.gatherTask = func(_, k int) {
		from := k * chunkSize
		gather(s.job.to[from:min(from+chunkSize, len(s.job.to))], s.job.from, s.job.index[from:])
	}
	s.linkTask = func(_, k int) { s.runChunkOfWave(k) }
	s.fetchTask = func(_, k int) { s.fetch(k) }
	return s
}

// laterFrom returns the first position after the first stage.
func (s *Solver) laterFrom() int { return s.stages[0][len(s.stages[0])-1].to }

// laterParts returns those from there on.
func (s *Solver) laterParts() []*part { return s.parts[len(s.stages[0]):] }

func (s *Solver) each(parts []*part, run func(*Solver, *part)) {
	s.job.parts, s.job.run = parts, run
	s.pool.Run(len(parts), s.partTask)
}

// gather sets each to[k] to from[index[k]].
func (s *Solver) gather(to, from []float64, index []int32) {
	s.job.to, s.job.from, s.job.index = to, from, index
	s.pool.Run((len(to)+chunkSize-1)/chunkSize, s.gatherTask)
}

// Entries returns the size of the factors and of the entries between pieces.
func (s *Solver) Entries() int {
	count := len(s.entries)
	for _, p := range s.parts {
		count += p.rest.Stats().Entries - len(p.restValue)
	}
	return count
}

// Factor takes new values, which must stay as they are until the last Solve
// with them. It reports false if the pivots that New chose do not suit them.
func (s *Solver) Factor(values []float64) bool {
	s.values = values[:len(s.pattern.Col)]
	return s.reduce() && s.factorParts()
}

// reduce sets the entries to the matrix of the iterated unknowns.
func (s *Solver) reduce() (sound bool) {
	s.pool.Run((len(s.entries)+chunkSize-1)/chunkSize, s.fetchTask)
	for _, k := range s.zeros {
		s.entries[k] = 0
	}
	s.condensed.unsound.Store(false)
	for _, wave := range s.condensed.waves {
		s.eachLink(wave, (*Solver).factorLinks)
	}
	return !s.condensed.unsound.Load()
}

// fetch gathers one chunk of the stretches from the values.
func (s *Solver) fetch(chunk int) {
	const count = chunkSize / stretchSize
	for _, from := range s.stretches[chunk*count : min((chunk+1)*count, len(s.stretches))] {
		gather(s.entries[from:min(int(from)+stretchSize, len(s.entries))], s.values, s.source[from:])
	}
}

func (s *Solver) factorParts() (sound bool) {
	s.each(s.parts, func(_ *Solver, p *part) { p.sound = p.factor() })
	for _, p := range s.parts {
		if !p.sound {
			return false
		}
	}
	return true
}
