package lu

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A matrix is a test problem in the solver's format.
type matrix struct {
	Pattern
	values []float64
}

func (a matrix) size() int { return len(a.RowStart) - 1 }

func (a matrix) each(visit func(row, col int, value *float64)) {
	for row := range a.size() {
		for e := a.RowStart[row]; e < a.RowStart[row+1]; e++ {
			visit(row, int(a.Col[e]), &a.values[e])
		}
	}
}

func (a matrix) times(x []float64) []float64 {
	b := make([]float64, len(x))
	a.each(func(row, col int, v *float64) { b[row] += *v * x[col] })
	return b
}

// backwardError returns the largest residual relative to the size of its row and of x.
func (a matrix) backwardError(x, b []float64) float64 {
	size := make([]float64, len(x))
	a.each(func(row, _ int, v *float64) { size[row] += math.Abs(*v) })
	largest, worst := max(slices.Max(x), -slices.Min(x)), 0.0
	for i, ax := range a.times(x) {
		worst = max(worst, math.Abs(ax-b[i])/(size[i]*largest))
	}
	return worst
}

// shuffled renumbers the unknowns at random.
func (a matrix) shuffled(rng *rand.Rand) matrix {
	perm, c := rng.Perm(a.size()), circuit{n: a.size()}
	a.each(func(row, col int, v *float64) { c.add(perm[row], perm[col], *v) })
	return c.matrix()
}

// alternating returns the real form of A + jωC, with a capacitance on each diagonal entry.
func (a matrix) alternating(susceptance float64) matrix {
	c := circuit{n: 2 * a.size()}
	a.each(func(row, col int, v *float64) {
		b := 0.0
		if row == col {
			b = susceptance
		}
		c.add(2*row, 2*col, *v)
		c.add(2*row, 2*col+1, -b)
		c.add(2*row+1, 2*col, b)
		c.add(2*row+1, 2*col+1, *v)
	})
	return c.matrix()
}

const ground = -1

// A circuit collects stamps.
type circuit struct {
	n      int
	stamps []stamp
}

type stamp struct {
	row, col int32
	value    float64
}

// nodes adds count unknowns and returns the first.
func (c *circuit) nodes(count int) int {
	c.n += count
	return c.n - count
}

func (c *circuit) add(row, col int, value float64) {
	if row != ground && col != ground {
		c.stamps = append(c.stamps, stamp{int32(row), int32(col), value})
	}
}

// control passes the current g·(v(cp) - v(cn)) from p to n.
func (c *circuit) control(p, n, cp, cn int, g float64) {
	c.add(p, cp, g)
	c.add(p, cn, -g)
	c.add(n, cp, -g)
	c.add(n, cn, g)
}

func (c *circuit) conduct(p, n int, g float64) { c.control(p, n, p, n, g) }

// source adds a voltage source and returns its branch.
func (c *circuit) source(p, n int) int {
	branch := c.nodes(1)
	c.control(p, n, branch, ground, 1)
	c.control(branch, ground, p, n, 1)
	return branch
}

func (c *circuit) driven() int {
	node := c.nodes(1)
	c.source(node, ground)
	return node
}

func (c *circuit) memristor(p, n int, g float64) {
	state := c.nodes(1)
	c.conduct(p, n, g)
	c.control(p, n, state, ground, g)
	c.control(state, ground, p, n, -4e9*g)
	c.add(state, state, 2e7)
}

func (c *circuit) mosfet(d, g, s int, gm float64) {
	c.control(d, s, g, s, gm)
	c.conduct(d, s, gm/20+1e-12)
	c.conduct(g, d, 1e-6)
}

func (c *circuit) matrix() matrix {
	slices.SortStableFunc(c.stamps, func(a, b stamp) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col))
	})
	a := matrix{Pattern: Pattern{RowStart: make([]int32, c.n+1)}}
	for i, s := range c.stamps {
		if i == 0 || s.row != c.stamps[i-1].row || s.col != c.stamps[i-1].col {
			a.Col, a.values = append(a.Col, s.col), append(a.values, 0)
			a.RowStart[s.row+1]++
		}
		a.values[len(a.values)-1] += s.value
	}
	for row := range c.n {
		a.RowStart[row+1] += a.RowStart[row]
	}
	return a
}

func newRandom(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// crossbar joins two layers of wires by cell, and ends each bit line with load.
func crossbar(n int, cell func(c *circuit, word, bit int, g float64), load func(c *circuit, node int)) matrix {
	var c circuit
	rng := newRandom(n)
	first, ends := c.nodes(2*n*n), c.nodes(n)
	for i := range n {
		left := c.driven()
		load(&c, ends+i)
		for j := range n {
			word := first + 2*(i*n+j)
			below := word + 1 + 2*n
			if i == n-1 {
				below = ends + j
			}
			c.conduct(left, word, 1)
			c.conduct(word+1, below, 1)
			cell(&c, word, word+1, 1e-6+1e-4*rng.Float64())
			left = word
		}
	}
	return c.matrix()
}

func readCrossbar(n int) matrix {
	return crossbar(n, (*circuit).conduct, func(c *circuit, node int) { c.conduct(node, ground, 0.1) })
}

// summedCrossbar has memristors, and op-amps whose pole has the given admittance.
func summedCrossbar(n int, pole float64) matrix {
	return crossbar(n, (*circuit).memristor, func(c *circuit, in int) {
		p, out := c.nodes(1), c.nodes(1)
		c.conduct(in, out, float64(n)/20e3)
		c.control(ground, p, ground, in, 1)
		c.conduct(p, ground, pole)
		c.add(c.source(out, ground), p, -1)
	})
}

func writeCrossbar(n int) matrix { return summedCrossbar(n, 3e-3) }

func cellularNetwork(n int) matrix {
	var c circuit
	rng := newRandom(n)
	c.nodes(2 * n * n)
	for i := range n {
		for j := range n {
			x := 2 * (i*n + j)
			c.conduct(x, ground, 0.04)
			c.add(c.source(x+1, ground), x, -float64(rng.IntN(2)))
			for _, at := range [][2]int{{i, j}, {i - 1, j}, {i + 1, j}, {i, j - 1}, {i, j + 1}} {
				if min(at[0], at[1]) >= 0 && max(at[0], at[1]) < n {
					c.add(x, 2*(at[0]*n+at[1])+1, -1e-3)
				}
			}
		}
	}
	return c.matrix()
}

func neurons(n int) matrix {
	var c circuit
	vdd, bias, gate, membranes := c.driven(), c.driven(), c.driven(), c.nodes(n)
	for i := range n {
		in, m, a, out, s := c.driven(), membranes+i, c.nodes(1), c.nodes(1), c.nodes(1)
		c.conduct(m, ground, 3e-2)
		c.conduct(m, out, 8e-3)
		for _, t := range [][3]int{{a, m, ground}, {a, m, vdd}, {out, a, ground}, {out, a, vdd}, {m, out, s}, {s, bias, ground}} {
			c.mosfet(t[0], t[1], t[2], 1e-4)
			c.conduct(t[0], ground, 1e-4)
		}
		for j := range n {
			drain := c.nodes(1)
			c.memristor(in, drain, 1e-6)
			c.mosfet(drain, gate, membranes+j, 1e-4)
		}
	}
	return c.matrix()
}

func ring(n int) matrix {
	var c circuit
	c.nodes(n)
	vdd := c.driven()
	for i := range n {
		c.mosfet((i+1)%n, i, ground, 1e-4)
		c.mosfet((i+1)%n, i, vdd, 1e-4)
		c.conduct(i, ground, 8e-3)
	}
	return c.matrix()
}

func synapse(int) matrix {
	var c circuit
	middle := c.nodes(1)
	c.conduct(c.driven(), middle, 1e-4)
	c.memristor(middle, c.driven(), 1e-5)
	return c.matrix()
}

// A workload is a family of circuits with a size for tests and one for benchmarks.
type workload struct {
	name         string
	build        func(size int) matrix
	small, large int
}

func workloads() []workload {
	return []workload{
		{"synapse", synapse, 1, 1},
		{"ring", ring, 31, 301},
		{"neurons", neurons, 8, 32},
		{"write", writeCrossbar, 40, 64},
		{"opamps", func(n int) matrix { return summedCrossbar(n, 1e-5) }, 24, 64},
		{"ac", func(n int) matrix { return writeCrossbar(n).alternating(0.5) }, 20, 64},
		{"cnn", cellularNetwork, 50, 128},
		{"read", readCrossbar, 70, 256},
	}
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}
