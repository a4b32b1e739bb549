package crossbar_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
)

func column(values ...float64) *mat.Dense { return mat.NewDense(len(values), 1, values) }

// One cell of 1 S makes either converter's levels the outputs.
func TestConvertersHaveTheirLevels(t *testing.T) {
	for name, c := range map[string]struct {
		crossbar.Converter
		in, want *mat.Dense
		clipped  int
	}{
		"given":        {crossbar.Converter{Bits: 2, High: 3}, column(-1, 0.4, 0.6, 2.4, 3.4, 9), column(0, 0, 1, 2, 3, 3), 2},
		"with a sign":  {crossbar.Converter{Bits: 3, Low: -3, High: 3}, column(-4, -1.6, -0.4, 0.6, 2.9), column(-3, -2, 0, 1, 3), 1},
		"offset":       {crossbar.Converter{Bits: 2, Low: -1, High: 5}, column(-0.1, 0.1, 3.9, 4.1), column(-1, 1, 3, 5), 0},
		"one bit":      {crossbar.Converter{Bits: 1}, column(-2, -0.1, 0.1), column(-2, -2, 2), 0},
		"calibrated":   {crossbar.Converter{Bits: 3}, column(14, 2.9, 3.1), column(14, 2, 4), 0},
		"on both":      {crossbar.Converter{Bits: 3}, column(-6, 0.9, 3.1), column(-6, 0, 4), 0},
		"on negatives": {crossbar.Converter{Bits: 2}, column(-6, -0.9, -3.1), column(-6, 0, -4), 0},
		"on rounding":  {crossbar.Converter{Bits: 2}, column(3, 1, -1e-15), column(3, 1, 0), 0},
		"on zeros":     {crossbar.Converter{Bits: 2}, column(0, 0), column(0, 0), 0},
	} {
		dac := read(t, crossbar.Array{Matrix: vector(1), DAC: c.Converter}, c.in, crossbar.Options{})
		serial := read(t, crossbar.Array{Matrix: vector(1), DAC: c.Converter, BitSerial: true}, c.in, crossbar.Options{})
		adc := read(t, crossbar.Array{Matrix: vector(1), ADC: c.Converter}, c.in, crossbar.Options{})
		nearAll(t, name+", DAC", dac.Outputs, c.want, 1e-12)
		nearAll(t, name+", bit by bit", serial.Outputs, c.want, 1e-12)
		nearAll(t, name+", ADC", adc.Outputs, c.want, 1e-12)
		nearAll(t, name+", ideal", dac.Ideal, c.in, 0)
		if dac.DAC.Clipped != c.clipped || adc.ADC.Clipped != c.clipped {
			t.Errorf("%s: %d and %d values are clipped, want %d", name, dac.DAC.Clipped, adc.ADC.Clipped, c.clipped)
		}
	}
}

func TestQuantisationNoiseIsAStepOverRootTwelve(t *testing.T) {
	const vectors, columns, bits = 500, 20, 7
	a := crossbar.Array{Matrix: uniform(1, 9, 2*columns, -1, 1), Unit: crossbar.Weights, ADC: crossbar.Converter{Bits: bits}}
	r := read(t, a, uniform(2, vectors, 9, 0, 0.2), crossbar.Options{})
	step := max(mat.Max(r.Ideal), -mat.Min(r.Ideal)) / (1<<(bits-1) - 1)
	var difference mat.Dense
	difference.Sub(r.Outputs, r.Ideal)
	near(t, "the rms error", difference.Norm(2)/math.Sqrt(vectors*2*columns), step/math.Sqrt(12), 0.015)
	near(t, "the worst error", mat.Max(&difference), step/2, 0.005)
}

func TestADCTakesTheVoltsOfASummer(t *testing.T) {
	a := crossbar.Array{Matrix: vector(1e-3), Readout: crossbar.Summer, Load: 2e3, ADC: crossbar.Converter{Bits: 2, Low: -3}}
	nearAll(t, "the outputs", read(t, a, column(0.2, 0.3, 1.1), crossbar.Options{}).Outputs, column(0, -1, -2), 1e-12)
}

// Bit by bit, a diode only ever sees 0 V or the full scale, so the cell becomes linear in its input.
func TestBitSerialInputsHideANonlinearCell(t *testing.T) {
	a := crossbar.Array{Matrix: vector(1e-4), Cell: crossbar.Selector}
	full := read(t, a, vector(0.7), crossbar.Options{}).Outputs.At(0, 0)
	a.DAC, a.BitSerial = crossbar.Converter{Bits: 4}, true
	r := read(t, a, column(0.7, 0.1, -0.5), crossbar.Options{})
	nearAll(t, "the outputs", r.Outputs, column(full, full/7, -5*full/7), 1e-4)
	nearAll(t, "each read", r.Currents, column(full, full, full, full, 0, 0, -full, 0, -full), 1e-4)
}

// Each bit's sum of up to three equal cells fits two bits, though the whole product needs more.
func TestEachBitIsConvertedByItself(t *testing.T) {
	a := crossbar.Array{Matrix: column(1, 1, 1), DAC: crossbar.Converter{Bits: 4, High: 15}, BitSerial: true, ADC: crossbar.Converter{Bits: 2, High: 45}}
	nearAll(t, "the sum", read(t, a, vector(13, 6, 4), crossbar.Options{}).Outputs, vector(23), 1e-12)
}

func TestSlicesHoldTheDigitsOfAWeight(t *testing.T) {
	a := crossbar.Array{Matrix: vector(26, -15.2), Unit: crossbar.Weights, Levels: 3, Slices: 3, Low: 1, High: 3}
	r := read(t, a, vector(2), crossbar.Options{})
	nearAll(t, "the cells", r.Maps.State, vector(3, 1, 3, 1, 3, 1, 1, 2, 1, 3, 1, 1), 1e-15) // 222 and −120 in the base 3
	nearAll(t, "the outputs", r.Outputs, vector(52, -30), 1e-12)
}

// Whole numbers pass through all the converters unchanged, wherever the tiles cut a weight's slices.
func TestNetworkOfWholeNumbersIsExact(t *testing.T) {
	whole := func(seed uint64, rows, columns int, largest float64) *mat.Dense {
		m := uniform(seed, rows, columns, -largest, largest)
		return tabulate(rows, columns, func(i, j int) float64 {
			if j == 0 {
				return largest
			}
			return math.Round(m.At(i, j))
		})
	}
	w, samples := whole(1, 7, 5, 63), whole(2, 9, 7, 15)
	var want mat.Dense
	want.Mul(samples, w)
	// A read gives up to 3 rows times 3 steps of 1 mS times 1 V, so the ADC needs ±9 levels.
	tile := crossbar.Array{Low: 1e-3, High: 4e-3, Levels: 4, Slices: 3,
		DAC: crossbar.Converter{Bits: 5}, BitSerial: true, ADC: crossbar.Converter{Bits: 5, Low: -15e-3, High: 15e-3}}
	n := crossbar.Network{Layers: []crossbar.Layer{{Weights: matrix.Array{Shape: []int{7, 5}, Values: w.RawMatrix().Data}}}, Tile: tile, TileRows: 3, TileColumns: 4, Volts: 1}
	result := infer(t, n, samples)
	nearAll(t, "the outputs", result.Outputs, &want, 1e-12)
	if result.Cells != 7*5*6 || result.ADC.Values != 9*4*3*15 || result.ADC.Clipped != 0 {
		t.Errorf("%d cells, and the ADC has %+v", result.Cells, result.ADC)
	}
}

// A tile is calibrated as a lone array is.
func TestOneTileIsConvertedAsARead(t *testing.T) {
	w, samples := weights(1, 6, 4), uniform(2, 30, 6, -0.2, 0.2)
	for k := range 30 {
		samples.Set(k, k%6, 0.2)
	}
	a := crossbar.Array{RowWire: 50, DAC: crossbar.Converter{Bits: 3}, BitSerial: true, ADC: crossbar.Converter{Bits: 4}}
	result := infer(t, crossbar.Network{Layers: []crossbar.Layer{{Weights: w}}, Tile: a}, samples)
	a.Matrix, a.Unit = w.Matrix(), crossbar.Weights
	nearAll(t, "the outputs", result.Outputs, read(t, a, samples, crossbar.Options{}).Outputs, 1e-12)
}

func TestBadConvertersAreRefused(t *testing.T) {
	for words, a := range map[string]crossbar.Array{
		"the DAC cannot have 64 bits":    {DAC: crossbar.Converter{Bits: 64}},
		"a range, but no number of bits": {ADC: crossbar.Converter{High: 1}},
		"from NaN to 1, but must rise":   {ADC: crossbar.Converter{Bits: 4, Low: math.NaN(), High: 1}},
		"only weights can be sliced":     {Slices: 2, Levels: 2},
		"more than the limit of 48 bits": {Unit: crossbar.Weights, Slices: 7, Levels: 256},
		"neurons count spikes":           {Readout: crossbar.Neuron, ADC: crossbar.Converter{Bits: 4}},
		"the read noise is 5":            {ReadNoise: 5},
		"the drift exponent is -0.1":     {Drift: -0.1},
		"the age is 1e+300":              {Drift: 1, Age: 1e300},
	} {
		a.Matrix = vector(1e-3)
		_, err := a.Read(t.Context(), vector(1), crossbar.Options{})
		expectRefusal(t, err, words)
	}
	a := crossbar.Array{Matrix: vector(1e-3), ReadNoise: 0.1}
	_, err := a.Write(t.Context(), []crossbar.Pulse{{}}, "", crossbar.Options{Width: 1e-6})
	expectRefusal(t, err, "no use in a write")
}
