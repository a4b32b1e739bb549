package transfer

import (
	"math"

	"github.com/pinch-sim/pinch/internal/multi"
	"github.com/pinch-sim/pinch/mna"
)

// A conductance that is δ above its value in the factors acts as a source of δ times its own voltage.
// So a circuit with varied branches is solved by repeating solves with those sources. In a passive circuit,
// each shrinks the error by the largest relative change or more, and by far more if little voltage is lost outside the branches.
const (
	// settled is the part of the largest branch voltage by which none may have moved in the last solve.
	settled = 1e-9
	// maxSolves reaches that with changes of 70%. Rounding alone is left after them.
	maxSolves = 60
)

// solveVaried is solve for a job that varies the branches.
func (c *Circuit) solveVaried(b *Block, job *Job) {
	if b.x == nil {
		b.x, b.Changes = make([]multi.Row, len(c.Unknown)), make([]multi.Row, len(c.Branches))
		b.sources, b.across = make([]multi.Row, c.Inputs+len(c.Branches)), make([]multi.Row, len(c.Branches))
	}
	job.Vary(b)
	clear(b.sources)
	clear(b.across)
	copy(b.sources, b.In)
	for range maxSolves {
		c.Solve(b.x, b.sources)
		if c.follow(b) {
			break
		}
	}
	c.readOutputs(b, job.Outputs)
}

// follow sets the branches' sources from the solution, and reports whether that has settled in every lane.
func (c *Circuit) follow(b *Block) bool {
	var moved, largest [multi.Width]uint64 // the bits of sizes are in their order, and their maximum needs no branch
	for k, branch := range c.Branches {
		plus, minus := c.ends(b, branch)
		across, source, change := &b.across[k], &b.sources[c.Inputs+k], &b.Changes[k]
		for lane := range across {
			volts := plus[lane] - minus[lane]
			moved[lane] = max(moved[lane], math.Float64bits(volts-across[lane])<<1)
			largest[lane] = max(largest[lane], math.Float64bits(volts)<<1)
			across[lane], source[lane] = volts, change[lane]*volts
		}
	}
	for lane := range moved {
		if math.Float64frombits(moved[lane]>>1) > settled*math.Float64frombits(largest[lane]>>1) {
			return false
		}
	}
	return true
}

func (c *Circuit) ends(b *Block, pair mna.Pair) (plus, minus *multi.Row) {
	return &b.x[c.Unknown[pair.P]], &b.x[c.Unknown[pair.N]]
}
