package mosfet

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

// A whole batch goes through the vector kernels, and a single row through their twins.
func TestLevel1GivesTheSameBitsHoweverRowsAreDivided(t *testing.T) {
	const count = 2003
	random := rand.New(rand.NewPCG(1, 2))
	var plain level1Batch
	var withTies tiedBatch
	for range count {
		sign, phi := float64(2*random.IntN(2)-1), 0.3+random.Float64()
		l := &level1{squareLaw{1e-4 * random.Float64(), 0.1 * random.Float64()}, body{random.NormFloat64(), random.Float64(), phi, math.Sqrt(phi)}}
		vto, _ := l.threshold(0)
		plain.transistors, plain.channels = append(plain.transistors, transistor{channel: l, sign: sign}), append(plain.channels, signedLevel1{*l, sign})
		withTies.transistors = append(withTies.transistors, newTied(sign, vto, l))
		withTies.drains = append(withTies.drains, junction.Leak{Law: junction.NewLaw(1e-14, 0.026), Gmin: 1e-12})
	}
	for _, batch := range []mna.Batch{&plain, &withTies} {
		shape := batch.Shape()
		inputs, width := len(shape.Inputs), shape.Width()
		in, whole, row, scratch := make([]float64, inputs*count), make([]float64, width*count), make([]float64, width), make([]float64, shape.Scratch)
		for k := range in {
			in[k] = random.NormFloat64() * [...]float64{0, 1e-6, 1, 3}[random.IntN(4)]
		}
		batch.Eval(&mna.Point{}, mna.Rows{Count: count, In: in, Out: whole, Scratch: scratch})
		for k := range count {
			batch.Eval(&mna.Point{}, mna.Rows{First: k, Count: 1, In: in[inputs*k:][:inputs], Out: row, Scratch: scratch})
			for j, want := range row {
				if math.Float64bits(whole[width*k+j]) != math.Float64bits(want) {
					t.Fatalf("%T at %g gives %g in a batch, but %g alone", batch, in[inputs*k:][:inputs], whole[width*k:][:width], row)
				}
			}
		}
	}
}
