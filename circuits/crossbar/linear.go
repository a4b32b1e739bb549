package crossbar

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/internal/multi"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/transfer"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver"
)

// minTogether is the number of vectors from which factoring a linear array costs less than iterating for each.
const minTogether = 16

// block is some input vectors side by side, and what a linear array gives for them.
type block struct {
	*transfer.Block
	// currents leave the columns, and watched are the observer's own outputs.
	currents, watched []multi.Row
	// power is what the drivers deliver.
	power multi.Row
}

// applyTogether applies the vectors before end, or none if the array's factors are too inexact. It returns how many.
func (s *session) applyTogether(ctx context.Context, inputs mat.Matrix, end int, o *Options, watcher observer) (int, error) {
	names, outputs := make([]string, s.rows), s.unknowns(nil, s.currents...)
	for i, d := range s.drivers {
		names[i] = lineName("vin", i).String()
		outputs = s.unknowns(outputs, d.current)
	}
	circuit, err := private.Of(s.live).Transfer(names, s.noisyBranches())
	if circuit == nil {
		return 0, err
	}
	count, _ := inputs.Dims()
	job := transfer.Job{Vectors: end, Value: inputs.At, Outputs: watcher.watch(outputs), Vary: s.varyBlock}
	job.Visit = func(solved *transfer.Block) func() {
		b := &block{Block: solved, currents: solved.Out[:s.columns], watched: solved.Out[s.columns+s.rows:]}
		for i, volts := range b.In {
			for lane, amps := range b.Out[s.columns+i] {
				b.power[lane] -= volts[lane] * amps
			}
		}
		then := watcher.sampleBlock(b)
		return func() {
			then()
			o.progress(b.First+b.Count, count)
		}
	}
	return end, circuit.Run(ctx, job)
}

// unknowns appends those of some signals to list.
func (s *session) unknowns(list []mna.Pair, signals ...*solver.Signal) []mna.Pair {
	for _, signal := range signals {
		list = append(list, private.Of(s.live).Unknowns(signal))
	}
	return list
}

// readLane copies one vector out of rows.
func readLane(dst []float64, rows []multi.Row, lane int) {
	for k := range rows {
		dst[k] = rows[k][lane]
	}
}

// watch asks for the read-outs, the columns' ends and the cells' voltages.
func (r *reader) watch(list []mna.Pair) []mna.Pair {
	v := r.survey
	list = v.unknowns(v.unknowns(list, r.outputs...), v.ends...)
	live := private.Of(v.live)
	for cell, row := range v.rowSides {
		list = append(list, mna.Pair{P: live.Unknowns(row).P, N: live.Unknowns(v.columnSides[cell]).P})
	}
	return list
}

func (r *reader) sampleBlock(b *block) (then func()) {
	v := r.survey
	outputs, ends, cells := b.watched[:len(r.outputs)], b.watched[len(r.outputs):], b.watched[len(r.outputs)+v.columns:]
	for lane := range b.Count {
		readLane(r.Currents.RawRowView(b.First+lane), b.currents, lane)
		readLane(r.Outputs.RawRowView(b.First+lane), outputs, lane)
	}
	var drop Peak
	var sneaks multi.Row
	for i := range v.rows {
		for j := range v.columns {
			cell := i*v.columns + j
			drop.note(surveyCell(&b.In[i], &ends[j], &cells[cell], 1/v.resistance(cell), &sneaks), i, j)
		}
	}
	for cell := range b.Changes { // what read noise adds to the sneak currents
		for lane, voltage := range &cells[cell] {
			if voltage*b.In[cell/v.columns][lane] <= 0 {
				sneaks[lane] += math.Abs(voltage) * b.Changes[cell][lane]
			}
		}
	}
	return func() {
		r.Drop.note(drop.Value, drop.Row, drop.Column)
		for _, sneak := range sneaks {
			r.Sneak = max(r.Sneak, sneak)
		}
		r.Power += floats.Sum(b.power[:]) / float64(r.Currents.RawMatrix().Rows)
	}
}

// surveyCell adds to each vector's sneak current, and returns the largest drop.
func surveyCell(inputs, ends, voltages *multi.Row, conductance float64, sneaks *multi.Row) float64 {
	var largest uint64 // the bits of sizes are in their order, and their maximum needs no branch
	for lane := range voltages {
		input, voltage := inputs[lane], voltages[lane]
		largest = max(largest, math.Float64bits(input-ends[lane]-voltage)<<1)
		if voltage*input <= 0 {
			sneaks[lane] += math.Abs(voltage) * conductance
		}
	}
	return math.Float64frombits(largest >> 1)
}
