package crossbar

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// What write-and-verify needs to know of a model, it finds by trying a lone device.

func (p *programmer) lone(siemens float64) *Array {
	return &Array{Name: p.Name, Matrix: mat.NewDense(1, 1, []float64{siemens}), Model: p.Model, HDL: p.HDL, Start: p.Start}
}

// try returns the relative change that one pulse makes in a lone device.
func (p *programmer) try(ctx context.Context, siemens, volts, width float64) (float64, error) {
	result, err := p.lone(siemens).Write(ctx, []Pulse{{Volts: volts}}, HalfBias, Options{Width: width, Threads: 1})
	if err != nil {
		return 0, err
	}
	return result.Matrix.At(0, 0)/siemens - 1, nil
}

// findPolarity tries a pulse each way.
func (p *programmer) findPolarity(ctx context.Context) error {
	difference := 0.0
	for _, sign := range [...]float64{1, -1} {
		change, err := p.try(ctx, p.nominal[0], sign*p.Volts, p.options.Width)
		if err != nil {
			return err
		}
		difference += sign * change
	}
	p.raise = math.Copysign(p.Volts, difference)
	if math.Abs(difference) <= 1e-9 {
		return refuseFlag("volts", fmt.Errorf("pulses of ±%g V and %g s do not move the model %s", p.Volts, p.options.Width, p.Model))
	}
	return nil
}

const (
	// A finished cell sees about readsPerCell reads for each other cell of its row,
	// and all of those together may move it by readShare of the tolerance.
	readsPerCell, readShare = 10, 0.25
	// settlingTimes is the least length of a read, in time constants of the wires.
	settlingTimes = 10
)

// chooseReadTime shortens reads, a decade at a time, while they would move the cells, as they do in a model without a threshold.
func (p *programmer) chooseReadTime(ctx context.Context) float64 {
	if p.ReadTime > 0 {
		return p.ReadTime
	}
	rows, columns := float64(p.rows), float64(p.columns)
	lag := (p.Driver+p.RowM0+columns*p.RowWire)*columns*p.RowCap + (p.Driver+rows*p.ColWire)*rows*p.ColCap
	least := max(leastReadWidth*p.options.Width, settlingTimes*lag)
	harmless := readShare * p.Tolerance / (readsPerCell * columns)
	moves := func(siemens, width float64) bool {
		moved, err := p.try(ctx, siemens, p.ReadVolts, width)
		if err != nil { // a target that the model cannot have says nothing
			return false
		}
		atRest, err := p.try(ctx, siemens, 0, width) // a model may start a little off its r0, or decay by itself
		return err == nil && math.Abs(moved-atRest) > harmless
	}
	width := p.options.Width
	for _, siemens := range [...]float64{p.nominal[0], slices.Min(p.target.nominal), slices.Max(p.target.nominal)} {
		for width/10 >= least && moves(siemens, width) {
			width /= 10
		}
	}
	return width
}

// canHave reports whether a device can have a conductance.
func (p *programmer) canHave(ctx context.Context, siemens float64) bool {
	_, err := p.lone(siemens).Read(ctx, mat.NewDense(1, 1, nil), Options{Threads: 1})
	return err == nil
}
