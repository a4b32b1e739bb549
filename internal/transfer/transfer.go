// Package transfer applies many vectors of source values to a linear circuit. Its matrix is
// factored once, and several vectors are solved side by side. Where that is less work,
// only one vector for each source is solved, and the others follow by superposition.
package transfer

import (
	"context"

	"github.com/pinch-sim/pinch/internal/multi"
	"github.com/pinch-sim/pinch/mna"
)

// Circuit is the factored equations of a linear circuit, with some of its sources as inputs.
type Circuit struct {
	// Solve sets x to the solutions, by position, for some values of the inputs, and after
	// them of currents beside the Branches. Threads may call it at the same time.
	Solve func(x, inputs []multi.Row)
	// Entries is the size of the factors.
	Entries int
	// Unknown gives the position of each.
	Unknown []int32
	Inputs  int
	// Branches are the conductances that a Job must vary from vector to vector, if there are any.
	Branches []mna.Pair
	Runner   mna.Runner
}

// Input is a source, which adds its value times Factor to a flow.
type Input struct {
	Flow   mna.Pair
	Factor float64
}

// Block is some consecutive vectors. Lanes beyond their count are zero.
type Block struct {
	First, Count int
	In, Out      []multi.Row
	// Changes are what each branch has above its conductance in the circuit, or nil.
	Changes []multi.Row

	x, sources, across []multi.Row
	then               func()
}

// Job is some vectors of the inputs, and the differences of unknowns that are wanted for each.
type Job struct {
	Vectors int
	Value   func(vector, input int) float64
	Outputs []mna.Pair
	// Vary fills a block's Changes, on any thread. Each must be well below the branch's conductance in size.
	Vary func(b *Block)
	// Visit is given each block, on any thread. The function that it returns is
	// called on the caller's thread, in the order of the blocks.
	Visit func(b *Block) (then func())
}

const (
	// The work of a solve for each entry of the factors and for each unknown, in terms of a superposition.
	entryWork, unknownWork = 2, 8
	// maxRows bounds the solutions that threads hold at one time, to a gigabyte.
	maxRows = 1 << 23
)

// Run gives the outputs for every vector of a job.
func (c *Circuit) Run(ctx context.Context, job Job) error {
	if c.Branches != nil {
		return c.eachBlock(ctx, job, func(b *Block, _ []mna.Pair) { c.solveVaried(b, &job) })
	}
	vectors, inputs := job.Vectors, c.Inputs
	solveWork := entryWork*c.Entries + unknownWork*len(c.Unknown)
	if inputs*(solveWork+vectors*len(job.Outputs)) >= vectors*solveWork {
		return c.eachBlock(ctx, job, c.solve)
	}
	gains, err := c.gains(ctx, job.Outputs)
	if err != nil {
		return err
	}
	all := make([]int32, inputs)
	for i := range all {
		all[i] = int32(i)
	}
	return c.eachBlock(ctx, job, func(b *Block, _ []mna.Pair) {
		clear(b.Out)
		for k := range b.Out {
			b.Out[k].Gather(b.In, all, gains[k*inputs:])
		}
	})
}

// gains returns the matrix from inputs to outputs, with a row for each output and its sign turned.
func (c *Circuit) gains(ctx context.Context, outputs []mna.Pair) ([]float64, error) {
	inputs := c.Inputs
	gains := make([]float64, len(outputs)*inputs)
	job := Job{Vectors: inputs, Outputs: outputs}
	job.Value = func(vector, input int) float64 {
		if vector == input {
			return -1
		}
		return 0
	}
	job.Visit = func(b *Block) func() {
		for k := range b.Out {
			copy(gains[k*inputs+b.First:], b.Out[k][:b.Count])
		}
		return func() {}
	}
	return gains, c.eachBlock(ctx, job, c.solve)
}

// eachBlock fills a block for each thread, has them computed and visited, and so on to the end of the job.
func (c *Circuit) eachBlock(ctx context.Context, job Job, compute func(b *Block, outputs []mna.Pair)) error {
	blocks := make([]Block, max(min(c.Runner.Threads(), maxRows/len(c.Unknown)), 1))
	task := func(_, k int) {
		b := &blocks[k]
		if b.Out == nil {
			b.Out = make([]multi.Row, len(job.Outputs))
		}
		compute(b, job.Outputs)
		b.then = job.Visit(b)
	}
	for first := 0; first < job.Vectors; {
		if err := ctx.Err(); err != nil {
			return err
		}
		filled := 0
		for ; filled < len(blocks) && first < job.Vectors; filled++ {
			blocks[filled].fill(&job, first, c.Inputs)
			first += multi.Width
		}
		c.Runner.Run(filled, task)
		for _, b := range blocks[:filled] {
			b.then()
		}
	}
	return nil
}

func (b *Block) fill(job *Job, first, inputs int) {
	b.First, b.Count = first, min(multi.Width, job.Vectors-first)
	b.In = append(b.In[:0], make([]multi.Row, inputs)...)
	for lane := range b.Count {
		for i := range b.In {
			b.In[i][lane] = job.Value(first+lane, i)
		}
	}
}

func (c *Circuit) solve(b *Block, outputs []mna.Pair) {
	if b.x == nil {
		b.x = make([]multi.Row, len(c.Unknown))
	}
	c.Solve(b.x, b.In)
	c.readOutputs(b, outputs)
}

func (c *Circuit) readOutputs(b *Block, outputs []mna.Pair) {
	for k, pair := range outputs {
		b.Out[k].SetDifference(c.ends(b, pair))
	}
}
