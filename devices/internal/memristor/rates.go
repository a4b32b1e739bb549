package memristor

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/stepping"
)

// rateStore is the storage of Rates.
type rateStore struct {
	out, scratch []float64
	rates        []stepping.Rate
}

// SmoothState implements stepping.SmoothBatch.
func (b *batch) SmoothState() (input int, isSmooth bool) { return b.firstState, b.smooth }

// Rates implements stepping.SmoothBatch.
func (b *batch) Rates(first int, in []float64) []stepping.Rate {
	width, offset := 0, 0
	for term, reads := range b.program.Reads {
		if term == b.firstState {
			offset = width
		}
		width += 1 + len(reads)
	}
	count, store := len(in)/b.inputs, &b.rates
	store.out, store.scratch = slices.Grow(store.out[:0], count*width), slices.Grow(store.scratch[:0], b.room)
	store.rates = slices.Grow(store.rates[:0], count)
	out, rates := store.out[:count*width], store.rates[:count]
	b.program.Run(0, first, in, out, store.scratch[:b.room])
	clear(rates)
	slope := 1 + slices.Index(b.program.Reads[b.firstState], 0)
	for i := range rates {
		isDriven := slope > 0 && (!b.rests || b.bounds[first+i].inward == 0)
		if isDriven {
			rates[i] = stepping.Rate{Value: out[i*width+offset], Slope: out[i*width+offset+slope]}
		}
	}
	return rates
}
