package crossbar

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
)

// outcome is how the tuning of a cell has ended, or why the cell misses its target in the end.
type outcome int

const (
	reached outcome = iota
	stuck
	outOfRange
	movedByWrites
	movedByReads
	stalled
	fellShort
	overshot
	outcomes
)

// advice says what an outcome means, and what may help.
func (o outcome) advice() string {
	return [outcomes]string{
		stuck:         "stuck",
		outOfRange:    "a target outside the range of the device",
		movedByWrites: "moved again by writes to other cells; try a lower --volts, --scheme v/3, or --cell 1t1r --scheme gated, which a model without a threshold needs",
		movedByReads:  "moved by the reads that verify; try a lower --read-volts or a shorter --read-time",
		stalled:       "a whole pulse hardly changes the reading; try a higher --volts or a longer --pulse, unless wires or access devices keep the target out of reach",
		fellShort:     "still on the way when the attempts ran out; try a higher --volts, a longer --pulse or more --attempts",
		overshot:      "stepped over the target both ways; try a lower --volts, a shorter --pulse, more --attempts or a wider --tolerance",
	}[o]
}

// history is what has happened to a cell.
type history struct {
	missed  bool    // when its row was last gone over
	outcome outcome // of its last tuning
	state   float64
	// byReads and byWrites are how far reads, and writes to other cells, have moved it since its own last write.
	byReads, byWrites float64
}

func (p *programmer) noteStart() {
	for cell, state := range p.survey.State.RawMatrix().Data {
		p.history[cell].state = state
	}
}

// moveTo returns the change in the state.
func (h *history) moveTo(state float64) float64 {
	change := state - h.state
	h.state = state
	return change
}

func (p *programmer) noteRead() {
	for cell, state := range p.survey.State.RawMatrix().Data {
		p.history[cell].byReads += p.history[cell].moveTo(state)
	}
}

func (p *programmer) noteWrite(selected int) {
	for cell, state := range p.survey.State.RawMatrix().Data {
		p.history[cell].byWrites += p.history[cell].moveTo(state)
	}
	p.history[selected].byReads, p.history[selected].byWrites = 0, 0
}

// cause is for a cell that has missed a target which it could have.
func (h *history) cause(tolerance float64) outcome {
	byReads, byWrites := math.Abs(h.byReads), math.Abs(h.byWrites)
	switch {
	case h.outcome != reached && byReads <= tolerance*h.state:
		return h.outcome
	case byReads > byWrites:
		return movedByReads
	}
	return movedByWrites // if not the cell itself, then its neighbours, and so its reading
}

// explainMisses returns a line for each cause, with the first cell that has it.
func (p *programmer) explainMisses(ctx context.Context) (lines []string) {
	var cells [outcomes][]int
	least, most := p.reach(ctx)
	for cell, h := range p.history {
		cause := h.cause(p.Tolerance)
		switch {
		case !h.missed:
			continue
		case p.stuck != nil && p.stuck[cell]:
			cause = stuck
		case p.needed(cell) < least || p.needed(cell) > most:
			cause = outOfRange
		}
		cells[cause] = append(cells[cause], cell)
	}
	for cause, list := range cells {
		if len(list) > 0 {
			lines = append(lines, fmt.Sprintf("%d, first at row %d, column %d: %s", len(list), list[0]/p.columns+1, list[0]%p.columns+1, outcome(cause).advice()))
		}
	}
	return lines
}

// needed returns the conductance that the model must have for a cell to meet its target, in spite of its variation.
func (p *programmer) needed(cell int) float64 { return p.target.nominal[cell] / p.factor(cell) }

// reach returns the least and the most that the model can have of what the missed cells need.
// Its range is an interval around any cell's start, so bisection finds the ends.
func (p *programmer) reach(ctx context.Context) (least, most float64) {
	start := p.nominal[0]
	values := []float64{start}
	for cell, h := range p.history {
		if h.missed {
			values = append(values, p.needed(cell))
		}
	}
	slices.Sort(values)
	first := sort.Search(len(values), func(k int) bool { return values[k] >= start || p.canHave(ctx, values[k]) })
	end := sort.Search(len(values), func(k int) bool { return values[k] > start && !p.canHave(ctx, values[k]) })
	return values[first], values[end-1]
}
