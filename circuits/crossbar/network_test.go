package crossbar_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
)

func weights(seed uint64, shape ...int) matrix.Array {
	count := 1
	for _, length := range shape {
		count *= length
	}
	return matrix.Array{Shape: shape, Values: uniform(seed, 1, count, -1, 1).RawRowView(0)}
}

func infer(t *testing.T, n crossbar.Network, samples *mat.Dense) *crossbar.Inference {
	t.Helper()
	result, err := n.Run(t.Context(), samples, crossbar.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTiledDenseLayers(t *testing.T) {
	first, second, bias := weights(1, 7, 5), weights(2, 5, 3), weights(3, 5).Values
	samples := uniform(4, 4, 7, -2, 2)
	clear(samples.RawRowView(2))
	var hidden, want mat.Dense
	hidden.Mul(samples, first.Matrix())
	hidden.Apply(func(_, j int, v float64) float64 { return math.Tanh(v + bias[j]) }, &hidden)
	want.Mul(&hidden, second.Matrix())
	want.Apply(func(_, _ int, v float64) float64 { return math.Exp(v) }, &want)
	softmax := tabulate(4, 3, func(i, j int) float64 { return want.At(i, j) / mat.Sum(want.RowView(i)) })

	result := infer(t, crossbar.Network{TileRows: 3, TileColumns: 4, Layers: []crossbar.Layer{
		{Weights: first, Bias: bias, Activation: crossbar.Tanh}, {Weights: second, Activation: crossbar.Softmax},
	}}, samples)
	nearAll(t, "the outputs", result.Outputs, softmax, 1e-10)
	nearAll(t, "the ideal outputs", result.Ideal, softmax, 1e-12)
	if result.Tiles != 3*3+2*2 || result.Cells != 2*(35+15) {
		t.Errorf("%d tiles and %d cells", result.Tiles, result.Cells)
	}
}

// With a tile for each weight, every device is in series with just its two wires.
func TestTilesHaveTheirOwnWires(t *testing.T) {
	layer := crossbar.Layer{Weights: matrix.Array{Shape: []int{2, 1}, Values: []float64{2, -1}}}
	tile := crossbar.Array{Low: 1e-3, High: 3e-3, ColWire: 100}
	result := infer(t, crossbar.Network{Layers: []crossbar.Layer{layer}, Tile: tile, TileRows: 1, TileColumns: 2}, vector(3, 5))
	wired := func(g float64) float64 { return 1 / (1/g + 100) }
	near(t, "the output", result.Outputs.At(0, 0), (3*(wired(3e-3)-wired(1e-3))+5*(wired(1e-3)-wired(2e-3)))/1e-3, 1e-10)
}

func TestConvolution(t *testing.T) {
	const height, width, channels, filters, tall, wide, stride, pad = 8, 11, 2, 3, 3, 2, 2, 1
	for _, first := range []bool{false, true} {
		kernel, image := weights(1, tall, wide, channels, filters), uniform(2, 2, height*width*channels, -1, 1)
		pixel := func(y, x, c int) int { return (y*width+x)*channels + c }
		weight := func(y, x, c, f int) int { return ((y*wide+x)*channels+c)*filters + f }
		output := func(y, x, f int) int { return (y*3+x)*filters + f }
		if first {
			kernel.Shape = []int{filters, channels, tall, wide}
			pixel = func(y, x, c int) int { return (c*height+y)*width + x }
			weight = func(y, x, c, f int) int { return ((f*channels+c)*tall+y)*wide + x }
			output = func(y, x, f int) int { return (f*2+y)*3 + x }
		}
		want := mat.NewDense(2, 2*3*filters, nil) // 4 x 6 outputs, pooled by 2
		for place := range 2 * 4 * 6 * filters {
			sample, y, x, f := place/(4*6*filters), place/(6*filters)%4, place/filters%6, place%filters
			sum := 0.0
			for k := range tall * wide * channels {
				dy, dx, c := k/(wide*channels), k/channels%wide, k%channels
				py, px := y*stride+dy-pad, x*stride+dx-pad
				if py >= 0 && py < height && px >= 0 && px < width {
					sum += image.At(sample, pixel(py, px, c)) * kernel.Values[weight(dy, dx, c, f)]
				}
			}
			at := output(y/2, x/2, f)
			want.Set(sample, at, max(want.At(sample, at), sum))
		}
		n := crossbar.Network{Height: height, Width: width, ChannelsFirst: first, TileRows: 5, TileColumns: 4,
			Layers: []crossbar.Layer{{Weights: kernel, Stride: stride, Pad: pad, Pool: 2, Activation: crossbar.ReLU}}}
		nearAll(t, "the convolution", infer(t, n, image).Outputs, want, 1e-10)

		dense := weights(3, 2*3*filters, 4)
		var flat mat.Dense
		flat.Mul(want, dense.Matrix())
		if first {
			dense = matrix.Array{Shape: []int{4, 2 * 3 * filters}, Values: mat.DenseCopyOf(dense.Matrix().T()).RawMatrix().Data}
		}
		n.Layers = append(n.Layers, crossbar.Layer{Weights: dense})
		nearAll(t, "a dense layer after it", infer(t, n, image).Outputs, &flat, 1e-10)
	}
}

func TestBadNetworksAreRefused(t *testing.T) {
	dense := crossbar.Layer{Weights: weights(1, 4, 2)}
	for words, n := range map[string]crossbar.Network{
		"layer 2: the weights [4 2] take 4 inputs, but are given 2": {Layers: []crossbar.Layer{dense, dense}},
		"1 biases for 2 outputs":                                    {Layers: []crossbar.Layer{{Weights: dense.Weights, Bias: []float64{1}}}},
		"does not fit an input of 2 x 2":                            {Layers: []crossbar.Layer{{Weights: weights(1, 3, 3, 1, 1)}}, Height: 2, Width: 2},
		`no activation "swish"`:                                     {Layers: []crossbar.Layer{{Weights: dense.Weights, Activation: "swish"}}},
		"even number of columns":                                    {Layers: []crossbar.Layer{dense}, TileColumns: 5},
		"not an image of 3 x 1":                                     {Layers: []crossbar.Layer{dense}, Height: 3},
	} {
		_, err := n.Run(t.Context(), vector(1, 2, 3, 4), crossbar.Options{})
		expectRefusal(t, err, words)
	}
	for _, o := range []crossbar.Options{{Nodes: true}, {Sensitivity: true}} {
		_, err := (&crossbar.Network{Layers: []crossbar.Layer{dense}}).Run(t.Context(), vector(1, 2, 3, 4), o)
		expectRefusal(t, err, "neither the nodes nor the sensitivities")
	}
}

// Each row that is driven draws V²·(low + high) from a pair that holds the largest weight.
func TestEnergyOfEachSample(t *testing.T) {
	layer := crossbar.Layer{Weights: matrix.Array{Shape: []int{2, 1}, Values: []float64{1, -1}}}
	n := crossbar.Network{Layers: []crossbar.Layer{layer}, Tile: crossbar.Array{Low: 1e-3, High: 3e-3}, Volts: 0.5, TileRows: 1}
	samples := tabulate(21, 2, func(k, i int) float64 { return [][]float64{{3, 3}, {0, 0}, {3, 1}}[k%3][i] })
	expect := func(what string, result *crossbar.Inference, rows []float64, seconds, tolerance float64) {
		want := tabulate(1, 21, func(_, k int) float64 { return rows[k%3] * 0.25 * 4e-3 * seconds })
		nearAll(t, what, vector(result.Energies.RawVector().Data...), want, tolerance)
	}
	expect("operating points", infer(t, n, samples), []float64{2, 0, 1 + 1.0/9}, 100e-9, 1e-12)

	pulsed, err := n.Run(t.Context(), samples, crossbar.Options{Width: 1e-6})
	if err != nil {
		t.Fatal(err)
	}
	expect("pulses", pulsed, []float64{2, 0, 1 + 1.0/9}, 1e-6*(1+0.02/3), 1e-4)

	n.Tile.DAC.Bits, n.Tile.BitSerial, n.ReadTime = 2, true, 1e-8
	expect("bit by bit", infer(t, n, samples), []float64{4, 0, 3}, 1e-8, 1e-12)
}

func TestStepsOfALayerComeInTheirOrder(t *testing.T) {
	double := matrix.Array{Shape: []int{1, 1, 1, 1}, Values: []float64{2}}
	norm := &crossbar.BatchNorm{Scale: []float64{6}, Shift: []float64{-4}, Mean: []float64{3}, Variance: []float64{3}, Epsilon: 1}
	layer := crossbar.Layer{Weights: double, Bias: []float64{1}, Norm: norm, Add: "input", Activation: crossbar.ReLU, Pool: 2, Average: true}
	// 3·(2x + 1 − 3) − 4 + x = 7x − 10
	result := infer(t, crossbar.Network{Layers: []crossbar.Layer{layer}, Height: 2, Width: 2}, vector(1, 2, 3, 4))
	nearAll(t, "the mean", result.Outputs, vector((0+4+11+18)/4.0), 1e-12)
}

func TestCompensatedTilesUndoTheirWires(t *testing.T) {
	n := crossbar.Network{Layers: []crossbar.Layer{{Weights: weights(1, 12, 5)}}, TileRows: 8, TileColumns: 6, Tile: crossbar.Array{RowWire: 100, ColWire: 100}, Compensate: true}
	result := infer(t, n, uniform(2, 3, 12, -1, 1))
	nearAll(t, "the outputs", result.Outputs, result.Ideal, 1e-4)
}

func TestBadConnectionsAreRefused(t *testing.T) {
	square, narrow := weights(1, 4, 4), weights(1, 4, 2)
	for words, layers := range map[string][]crossbar.Layer{
		`layer 1: there is no "2" before it`:      {{Weights: square, Add: "2"}, {Weights: square}},
		"cannot add input, which is 1 x 1 with 4": {{Weights: narrow, Add: "input"}},
		"layer 1: no later layer takes or adds":   {{Weights: square}, {Weights: square, From: "input"}},
		`the name "a" is a number or is taken`:    {{Weights: square, Name: "a"}, {Weights: square, Name: "a"}},
		"0 scales of the normalisation for 4":     {{Norm: &crossbar.BatchNorm{}}},
		"a pool of 2 does not fit":                {{Pool: 2}},
	} {
		n := crossbar.Network{Layers: layers}
		_, err := n.Run(t.Context(), vector(1, 2, 3, 4), crossbar.Options{})
		expectRefusal(t, err, words)
	}
}
