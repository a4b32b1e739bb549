package split

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// matrix is a system being stamped, with its unknowns in a random order.
type matrix struct {
	rows   []map[int32]float64
	place  []int
	random *rand.Rand
	want   []float64 // a solution of about 1
}

func newMatrix(n int, seed uint64) *matrix {
	m := &matrix{rows: make([]map[int32]float64, n), random: rand.New(rand.NewPCG(seed, 7))}
	m.place = m.random.Perm(n)
	for i := range m.rows {
		m.rows[i] = map[int32]float64{}
		m.want = append(m.want, 1+0.1*math.Sin(float64(i)))
	}
	return m
}

func (m *matrix) add(row, col int, value float64) { m.rows[m.place[row]][int32(m.place[col])] += value }

func (m *matrix) link(a, b int, g float64) {
	m.add(a, a, g)
	m.add(b, b, g)
	m.add(a, b, -g)
	m.add(b, a, -g)
}

// drive holds node at a voltage of gain·input through the current unknown branch.
func (m *matrix) drive(node, branch, input int, gain float64) {
	m.add(node, branch, 1)
	m.add(branch, node, 1)
	if gain != 0 {
		m.add(branch, input, -gain)
	}
}

func (m *matrix) compressed() (pattern lu.Pattern, values []float64) {
	pattern.RowStart = []int32{0}
	for _, row := range m.rows {
		for _, col := range slices.Sorted(maps.Keys(row)) {
			pattern.Col, values = append(pattern.Col, col), append(values, row[col])
		}
		pattern.RowStart = append(pattern.RowStart, int32(len(values)))
	}
	return pattern, values
}

// crossbar has n×n cells of up to cell siemens between 1 Ω wires. If leak is 0,
// sources drive the rows and amplifiers hold the columns; otherwise only leak ties each line down.
func crossbar(n int, cell, leak float64, seed uint64) *matrix {
	m := newMatrix(2*n*n+3*n, seed)
	for i := range n {
		for j := range n {
			word, bit := 2*(i*n+j), 2*(j*n+i)+1
			m.link(word, word+1, cell*m.random.Float64())
			if j > 0 {
				m.link(word, word-2, 1)
				m.link(bit, bit-2*n, 1)
			}
		}
		row, column, spare := 2*i*n, 2*i+1, 2*n*n+3*i
		if leak > 0 {
			for _, node := range []int{row, column, spare, spare + 1, spare + 2} {
				m.add(node, node, leak)
			}
			continue
		}
		m.drive(row, spare, 0, 0)
		m.link(column, spare+1, 1e-3)
		m.drive(spare+1, spare+2, column, -1e4)
	}
	return m
}

// access has n×n cells of a memristor with a state, and a transistor of gain siemens whose row is on or off, between 1 Ω wires.
func access(n int, gain float64, seed uint64) *matrix {
	m := newMatrix(4*n*n, seed)
	for cell := range n * n {
		word, bit, inner, state := 4*cell, 4*cell+1, 4*cell+2, 4*cell+3
		m.link(bit, inner, 1e-4*(1+m.random.Float64()))
		m.link(inner, word, 1e-12+gain*float64(cell/n%2))
		m.add(state, state, 1)
		for node, sign := range map[int]float64{bit: 1, inner: -1} {
			m.add(state, node, 0.1*sign)
			m.add(node, state, 1e-4*sign)
		}
		for node, before := range map[int]int{word: min(cell%n, 1), bit: min(cell/n, 1) * n} {
			if before == 0 {
				m.add(node, node, 1)
			} else {
				m.link(node, node-4*before, 1)
			}
		}
	}
	return m
}

// ragged has wires of any length with stubs and loops in them, and weak entries at random.
// The second half of them reads the first, through entries that are not weak.
func ragged(n int, seed uint64) *matrix {
	m := newMatrix(n, seed)
	for node, first := 0, 0; node < n; node++ {
		m.add(node, node, 0.05)
		other := node/(n/2)*(n/2) + m.random.IntN(n/2)
		m.link(node, other, 0.02*m.random.Float64())
		if node >= n/2 && node%7 == 0 {
			m.add(node, node-n/2, 0.5)
		}
		switch chance := m.random.Float64(); {
		case node%(n/2) == 0 || chance < 0.05:
			first = node
		case chance < 0.1:
			m.link(node, first, 1)
			m.link(node, node-1, 1)
		case chance < 0.2:
			m.link(node, first+m.random.IntN(node-first), 1)
		default:
			m.link(node, node-1, 1)
		}
	}
	return m
}

// cellular has n×n cells whose outputs follow their states and feed their neighbours'.
func cellular(n int, seed uint64) *matrix {
	m := newMatrix(3*n*n, seed)
	for cell := range n * n {
		m.add(3*cell, 3*cell, 1)
		m.drive(3*cell+1, 3*cell+2, 3*cell, 0.5+m.random.Float64())
		for _, other := range []int{cell - n, cell - 1, cell, cell + 1, cell + n} {
			if other >= 0 && other < n*n {
				m.add(3*cell, 3*other+1, 0.2*m.random.Float64()-0.1)
			}
		}
	}
	return m
}

// solveKnown solves for the known solution, and returns it and its error.
func solveKnown(t *testing.T, m *matrix, part float64, pool *par.Pool) (x []float64, worst float64, solved bool) {
	t.Helper()
	_, x, worst = splitKnown(t, m, part, pool)
	return x, worst, x != nil
}

// splitKnown is like solveKnown, and also returns the solver.
func splitKnown(t *testing.T, m *matrix, part float64, pool *par.Pool) (s *Solver, x []float64, worst float64) {
	t.Helper()
	pattern, values := m.compressed()
	n := len(m.rows)
	want, x := m.want, make([]float64, n)
	for row := range n {
		for e := pattern.RowStart[row]; e < pattern.RowStart[row+1]; e++ {
			x[row] += values[e] * want[pattern.Col[e]]
		}
	}
	s = New(pattern, values, slices.Repeat([]bool{true}, n), pool)
	if s == nil || !s.Factor(values) {
		t.Fatal("the matrix was not split")
	}
	s.Probe()
	b := slices.Clone(x)
	if !s.Solve(x, &Accuracy{Scale: want, Floor: make([]float64, n), Relative: 1, Part: part, Sweeps: 400}) {
		if !slices.Equal(b, x) {
			t.Error("a failed solve changed the right-hand side")
		}
		return s, nil, 0
	}
	for i := range x {
		worst = max(worst, math.Abs(x[i]-want[i]))
	}
	return s, x, worst
}

func TestSolutionsMeetTheirAccuracy(t *testing.T) {
	for seed := range uint64(3) {
		for name, m := range map[string]*matrix{
			"light crossbar": crossbar(40, 1e-5, 0, seed), "heavy crossbar": crossbar(40, 2e-2, 0, seed), "cellular": cellular(30, seed),
			"access": access(30, 1e-2, seed), "ragged": ragged(3000, seed),
		} {
			for _, part := range []float64{1e-4, 1e-9} {
				// The currents of the sources follow from the iterated voltages, and may be off by a little more.
				if _, worst, solved := solveKnown(t, m, part, nil); !solved || worst > 10*part {
					t.Errorf("%s: an error of %g where %g was asked (solved: %v)", name, worst, part, solved)
				}
			}
		}
	}
}

func TestRemainderIsTheResidual(t *testing.T) {
	for name, m := range map[string]*matrix{
		"light crossbar": crossbar(40, 1e-3, 0, 1), "heavy crossbar": crossbar(40, 2e-2, 0, 1), "cellular": cellular(30, 1),
		"access": access(30, 1e-2, 1), "ragged": ragged(3000, 1),
	} {
		s, x, _ := splitKnown(t, m, 0.1, nil)
		got, largest := slices.Repeat([]float64{1}, len(x)), 0.0
		s.Remainder(got)
		for row, entries := range m.rows {
			want, size := 0.0, 0.0
			for col, value := range entries {
				want, size = want+value*(m.want[col]-x[col]), size+math.Abs(value)
			}
			largest = max(largest, math.Abs(want)/size)
			if math.Abs(got[row]-want) > 1e-13*size {
				t.Fatalf("%s: row %d has %g left, not %g", name, row, want, got[row])
			}
		}
		if largest < 1e-10 {
			t.Errorf("%s: the solve has left nothing to find", name)
		}
	}
}

// An array that hangs on next to nothing has a tiny residual at any common voltage.
func TestFloatingArrayIsRightOrRefused(t *testing.T) {
	for _, leak := range []float64{1e-5, 1e-8, 1e-11} {
		if _, worst, solved := solveKnown(t, crossbar(40, 1e-3, leak, 1), 1e-2, nil); solved && worst > 5e-2 {
			t.Errorf("with a leak of %g the error is %g", leak, worst)
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	pool := par.New(2)
	defer pool.Close()
	for name, m := range map[string]*matrix{"wires": crossbar(150, 1e-3, 0, 1), "condensed cells": access(150, 1e-2, 1)} {
		alone, _, solved := solveKnown(t, m, 1e-6, nil)
		shared, _, _ := solveKnown(t, m, 1e-6, pool)
		if !solved || !slices.Equal(alone, shared) {
			t.Errorf("%s: the solutions differ", name)
		}
	}
}

func TestWavesShareNoUnknownAndKeepTheOrderAtEach(t *testing.T) {
	const vertices = 50
	random, links := rand.New(rand.NewPCG(1, 2)), make([]plannedLink, 200)
	for k := range links {
		links[k] = plannedLink{link: link{sides: [2]int32{random.Int32N(vertices), random.Int32N(vertices)}}, vertex: random.Int32N(vertices), row: int32(k)}
	}
	last, seen := slices.Repeat([]int32{absent}, vertices), 0
	for _, wave := range inWaves(links, vertices) {
		toucher := map[int32]int32{}
		for _, l := range links[wave.from:wave.to] {
			for _, v := range []int32{l.vertex, l.sides[0], l.sides[1]} {
				if other, touched := toucher[v]; touched && other != l.row || last[v] > l.row {
					t.Fatalf("link %d meets link %d at unknown %d", l.row, last[v], v)
				}
				toucher[v], last[v] = l.row, l.row
			}
			seen++
		}
	}
	if seen != len(links) {
		t.Errorf("the waves have %d of %d links", seen, len(links))
	}
}

func TestUniformMeshIsLeftToTheDirectSolver(t *testing.T) {
	const n = 50
	m := newMatrix(n*n, 1)
	for node := range n*n - n {
		m.link(node, node+1, 1)
		m.link(node, node+n, 1)
	}
	pattern, values := m.compressed()
	if New(pattern, values, make([]bool, n*n), nil) != nil {
		t.Error("a mesh without weak couplings was split")
	}
}

// Plain sweeps would take thousands on the first two. The third has strong entries between its wires until its cells are condensed.
func TestSweepsAreFew(t *testing.T) {
	for name, c := range map[string]struct {
		matrix *matrix
		most   int
	}{
		"a sheet":          {crossbar(120, 0.05, 0, 1), 40},
		"floating lines":   {crossbar(40, 1e-4, 1e-7, 1), 20},
		"rows that are on": {access(30, 1, 1), 10},
	} {
		s, x, worst := splitKnown(t, c.matrix, 1e-6, nil)
		if x == nil || worst > 1e-5 || s.Sweeps > c.most {
			t.Errorf("%s: an error of %g after %d sweeps, want 1e-6 within %d", name, worst, s.Sweeps, c.most)
		}
	}
}

func TestEqualWiresShareRuns(t *testing.T) {
	const n = 32
	s, _, _ := splitKnown(t, access(n, 1e-2, 1), 1e-2, nil)
	for _, p := range s.parts {
		if len(s.parts) != 2 || len(p.runs) > 2*n {
			t.Errorf("one of %d parts has %d runs for %d wires of %[3]d nodes", len(s.parts), len(p.runs), n)
		}
	}
}

func TestValuesThatAreNotFiniteAreRefused(t *testing.T) {
	pattern, values := access(20, 1e-2, 1).compressed()
	n := len(pattern.RowStart) - 1
	ones := slices.Repeat([]float64{1}, n)
	s := New(pattern, values, make([]bool, n), nil)
	for e := 0; e < len(values); e += 97 {
		spoilt := slices.Clone(values)
		spoilt[e] = math.NaN()
		if s.Factor(spoilt) && s.Solve(slices.Clone(ones), &Accuracy{Scale: ones, Floor: ones, Part: 1e-2, Sweeps: 50}) {
			t.Fatalf("a NaN in entry %d went unnoticed", e)
		}
	}
}

// Even rows conduct to even columns and odd to odd, so two arrays float in one place, where a patch cannot tell them apart.
func TestInterleavedArraysAreRightOrRefused(t *testing.T) {
	const n = 40
	m := newMatrix(2*n*n, 1)
	for cell := range n * n {
		i, j := cell/n, cell%n
		m.link(2*cell, 2*cell+1, []float64{1e-4, 1e-9}[(i+j)%2])
		m.add(2*cell, 2*cell, 1e-10)
		if j > 0 {
			m.link(2*cell, 2*(cell-1), 1)
		}
		if i > 0 {
			m.link(2*cell+1, 2*(cell-n)+1, 1)
		}
	}
	for cell := range n * n {
		m.want[m.place[2*cell]], m.want[m.place[2*cell+1]] = float64(1+cell/n%2), float64(1+cell%n%2)
		m.want[m.place[2*cell]] += 0.1 * m.random.Float64()
	}
	if _, worst, solved := solveKnown(t, m, 1e-2, nil); solved && worst > 5e-2 {
		t.Errorf("the error is %g", worst)
	}
}
