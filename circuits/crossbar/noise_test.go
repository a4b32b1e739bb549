package crossbar_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// expectNormal allows four standard errors in the mean and in the standard deviation.
func expectNormal(t *testing.T, what string, values []float64, mean, deviation float64) {
	t.Helper()
	gotMean, gotDeviation := stat.MeanStdDev(values, nil)
	slack := 4 / math.Sqrt(float64(len(values)))
	near(t, what+": the mean", gotMean, mean, slack*deviation/mean)
	near(t, what+": the standard deviation", gotDeviation, deviation, slack/math.Sqrt2)
}

func expectUncorrelated(t *testing.T, what string, x, y []float64) {
	t.Helper()
	r := stat.Correlation(x, y, nil)
	if !(math.Abs(r) < 4/math.Sqrt(float64(len(x)))) {
		t.Errorf("%s have the correlation %g", what, r)
	}
}

// The noise of the cells adds up in squares: σ·√Σ(vG)².
func TestReadNoiseOfAColumn(t *testing.T) {
	const reads, sigma = 3000, 0.1
	inputs := tabulate(reads, 2, func(_, i int) float64 { return []float64{0.3, 0.2}[i] })
	a := crossbar.Array{Matrix: mat.NewDense(2, 2, []float64{1e-3, 0, 2e-3, 1e-3}), ReadNoise: sigma}
	r := read(t, a, inputs, crossbar.Options{})
	first, second := mat.Col(nil, 0, r.Outputs), mat.Col(nil, 1, r.Outputs)
	expectNormal(t, "two cells", first, 7e-4, sigma*5e-4)
	expectNormal(t, "one cell", second, 2e-4, sigma*2e-4)
	expectUncorrelated(t, "two columns", first, second)
	expectUncorrelated(t, "successive reads", first[1:], first[:reads-1])
	nearAll(t, "the states", r.Maps.State, a.Matrix, 0)
}

// An array without wires shows each read's conductances, one row at a time. With
// wires, every kind of device must then give the nodal solution for those.
func TestReadNoiseActsWithinTheCircuit(t *testing.T) {
	t.Run("with shared factors", func(t *testing.T) { testNoiseWithinCircuit(t, 0.1) })
	t.Run("read by read", func(t *testing.T) { testNoiseWithinCircuit(t, 0.3) })
}

func testNoiseWithinCircuit(t *testing.T, sigma float64) {
	const rows, columns, reads = 3, 4, 40
	bare := crossbar.Array{Matrix: uniform(1, rows, columns, 1e-4, 5e-3), ReadNoise: sigma, Seed: 5}
	var byRow [rows]*mat.Dense
	for i := range byRow {
		byRow[i] = read(t, bare, tabulate(reads, rows, func(_, row int) float64 { return map[bool]float64{true: 1}[row == i] }), crossbar.Options{}).Outputs
	}
	inputs := uniform(2, reads, rows, -0.3, 0.3)
	for name, c := range map[string]struct {
		model       string
		wire, width float64
	}{"resistors": {"", 7, 0}, "heavy wires": {"", 5e3, 0}, "memristors": {"hp", 7, 0}, "pulses": {"", 7, 1e-6}, "pulsed memristors": {"hp(uv=0)", 7, 1e-6}} {
		a := bare
		a.Model, a.M0, a.RowWire, a.ColWire = c.model, 400, 1.5, c.wire
		r := read(t, a, inputs, crossbar.Options{Width: c.width, Nodes: true})
		var sneak float64
		for k := range reads {
			a.Matrix = tabulate(rows, columns, func(i, j int) float64 { return byRow[i].At(k, j) })
			rowSide, columnSide := nodal(t, a, inputs.RawRowView(k))
			nearAll(t, name, r.Currents.Slice(k, k+1, 0, columns), tabulate(1, columns, func(_, j int) float64 { return columnSide.At(rows-1, j) / a.ColWire }), 1e-8)
			cells := tabulate(rows, columns, func(i, j int) float64 { return (rowSide.At(i, j) - columnSide.At(i, j)) / (1/a.Matrix.At(i, j) + a.M0) })
			nearAll(t, name+": the cells", tabulate(rows, columns, func(i, j int) float64 { return r.Nodes.CellCurrent.Values[(i*columns+j)*reads+k] }), cells, 1e-8)
			sneak = max(sneak, mat.Sum(tabulate(rows, columns, func(i, j int) float64 { return max(-cells.At(i, j)*math.Copysign(1, inputs.At(k, i)), 0) })))
		}
		near(t, name+": the sneak current", r.Sneak, sneak, 1e-7)
	}
}

func TestDriftFollowsThePowerLaw(t *testing.T) {
	for _, model := range []string{"", "hp"} {
		for age, want := range map[float64]float64{0: 1, 0.5: 1, 1e4: math.Pow(10, -0.4)} {
			a := crossbar.Array{Matrix: vector(1e-3), Model: model, M0: 500, Drift: 0.1, Age: age}
			near(t, "the current", read(t, a, vector(1), crossbar.Options{}).Outputs.At(0, 0), 1/(1e3/want+500), 1e-12)
		}
	}
}

func TestDriftExponentsAreSpread(t *testing.T) {
	a := crossbar.Array{Matrix: filled(1, 4000, 1e-4), Variation: 0.1, Seed: 3}
	states := func() []float64 { return read(t, a, vector(1), crossbar.Options{}).Maps.State.RawRowView(0) }
	fresh := states()
	exponents := func(age float64) []float64 {
		a.Drift, a.DriftSpread, a.Age = 0.06, 0.02, age
		values := states()
		for cell, g := range values {
			values[cell] = -math.Log(g/fresh[cell]) / math.Log(age)
		}
		return values
	}
	early := exponents(100)
	expectNormal(t, "the exponents", early, 0.06, 0.02)
	expectUncorrelated(t, "drift and variation", early, fresh)
	nearAll(t, "the exponents later on", vector(exponents(1e8)...), vector(early...), 1e-12)
	a.StuckOn = 1
	nearAll(t, "stuck cells", vector(states()...), a.Matrix, 0)
}

func TestNoisyNetworkDependsOnItsSeedAlone(t *testing.T) {
	n := crossbar.Network{Layers: []crossbar.Layer{{Weights: weights(1, 20, 9)}}, TileRows: 12, TileColumns: 12, Tile: crossbar.Array{RowWire: 2, ColWire: 3,
		ReadNoise: 0.05, Drift: 0.05, DriftSpread: 0.02, Age: 1e3, DAC: crossbar.Converter{Bits: 4}, BitSerial: true, ADC: crossbar.Converter{Bits: 20}}}
	run := func(seed uint64, threads int) []float64 {
		n.Tile.Seed = seed
		result, err := n.Run(t.Context(), uniform(2, 15, 20, 0, 1), crossbar.Options{Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		return append(result.Outputs.RawMatrix().Data, result.Energies.RawVector().Data...)
	}
	first := run(1, 1)
	if !slices.Equal(first, run(1, 3)) || slices.Equal(first, run(2, 1)) {
		t.Error("the results depend on the threads, or not on the seed")
	}
}
