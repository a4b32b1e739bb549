package lu

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSolveTransposed(t *testing.T) {
	rng := newRandom(1)
	matrices := map[string]matrix{
		"symmetric mesh": readCrossbar(32), "mesh with op-amps": writeCrossbar(24), "complex mesh": writeCrossbar(16).alternating(1e-3),
		"cellular network": cellularNetwork(16).shuffled(rng), "neurons": neurons(8), "ring": ring(11),
	}
	for name, a := range matrices {
		residual := randomVector(newRandom(2), a.size())
		x := slices.Clone(residual)
		factored(t, a, nil).SolveTransposed(x)
		// Each row of the matrix is factored to within its own size, so the largest term sets the scale.
		largest := 0.0
		a.each(func(row, col int, value *float64) {
			residual[col] -= *value * x[row]
			largest = max(largest, math.Abs(*value*x[row]))
		})
		backward := floats.Norm(residual, math.Inf(1)) / largest
		if !(backward <= growthLimit*0x1p-52) {
			t.Errorf("%s: backward error %g", name, backward)
		}
	}
}
