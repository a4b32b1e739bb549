package multi

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers make every sum exact, in any order.
func TestKernelsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	small := func() float64 { return float64(random.IntN(19) - 9) }
	for n := range 8 {
		x, index, weights := make([]Row, 10), make([]int32, n), make([]float64, n)
		for k := range len(x) * Width {
			x[k/Width][k%Width] = small()
		}
		for e := range index {
			index[e], weights[e] = 1+random.Int32N(9), small()
		}
		twin := slices.Clone(x)
		x[0].Gather(x, index, weights)
		x[0].Scatter(x, index, weights)
		x[1].SetDifference(&x[2], &x[0])
		twin[0].gatherGo(twin, index, weights)
		twin[0].scatterGo(twin, index, weights)
		twin[1] = twin[2]
		twin[1].subtract(1, &twin[0])
		if !slices.Equal(x, twin) {
			t.Errorf("with %d entries the kernels give\n%v\nand their twins\n%v", n, x, twin)
		}
	}
}
