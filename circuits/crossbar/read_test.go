package crossbar_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/netlist"
)

// nodal solves a resistive array with a dense matrix. Both wires must have resistance.
func nodal(t *testing.T, a crossbar.Array, volts []float64) (rowSide, columnSide *mat.Dense) {
	rows, columns := a.Matrix.Dims()
	cells := rows * columns
	y, rhs := mat.NewDense(2*cells, 2*cells, nil), mat.NewVecDense(2*cells, nil)
	add := func(p, q int, g float64) { y.Set(p, q, y.At(p, q)+g) }
	join := func(p, q int, g float64) { add(p, p, g); add(q, q, g); add(p, q, -g); add(q, p, -g) }
	for k := range cells {
		i, j := k/columns, k%columns
		join(k, cells+k, 1/(1/a.Matrix.At(i, j)+a.M0))
		feed := 1 / (a.RowWire + a.Driver + a.RowM0)
		if j == 0 {
			add(k, k, feed)
			rhs.SetVec(k, feed*volts[i])
		} else {
			join(k-1, k, 1/a.RowWire)
		}
		if i == rows-1 {
			add(cells+k, cells+k, 1/(a.ColWire+a.Load))
		} else {
			join(cells+k, cells+k+columns, 1/a.ColWire)
		}
	}
	var x mat.VecDense
	if err := x.SolveVec(y, rhs); err != nil {
		t.Fatal(err)
	}
	return mat.NewDense(rows, columns, x.RawVector().Data[:cells]), mat.NewDense(rows, columns, x.RawVector().Data[cells:])
}

func TestReadMatchesDenseNodalAnalysis(t *testing.T) {
	for k, shape := range [][2]int{{1, 1}, {1, 5}, {6, 1}, {3, 7}, {9, 4}} {
		for name, a := range map[string]crossbar.Array{
			"wires":      {},
			"everything": {Driver: 20, RowM0: 30, M0: 400, Readout: crossbar.LoadResistor, Load: 50, RowCap: 1e-12},
			"memristors": {Model: "hp", M0: 400},
		} {
			t.Run(fmt.Sprint(name, shape), func(t *testing.T) {
				rows, columns := shape[0], shape[1]
				a.Matrix, a.RowWire, a.ColWire = uniform(uint64(k), rows, columns, 1e-4, 5e-3), 1.5, 7
				if a.Model == "" && rows*columns > 1 {
					a.Matrix.Set(0, 0, 0)
				}
				inputs := uniform(9, 3, rows, -0.3, 0.3)
				if rows > 1 {
					inputs.Set(1, rows-1, 0)
				}
				r := read(t, a, inputs, crossbar.Options{})
				var cell *mat.Dense
				var drop, sneak, power float64
				for v := range 3 {
					volts := inputs.RawRowView(v)
					rowSide, columnSide := nodal(t, a, volts)
					currents := tabulate(1, columns, func(_, j int) float64 { return columnSide.At(rows-1, j) / (a.ColWire + a.Load) })
					nearAll(t, "the currents", r.Currents.Slice(v, v+1, 0, columns), currents, 1e-9)
					backwards := 0.0
					cell = tabulate(rows, columns, func(i, j int) float64 {
						across := rowSide.At(i, j) - columnSide.At(i, j)
						current := across / (1/a.Matrix.At(i, j) + a.M0)
						drop, power = max(drop, math.Abs(volts[i]-a.Load*currents.At(0, j)-across)), power+volts[i]*current/3
						if current*volts[i] <= 0 {
							backwards += math.Abs(current)
						}
						return current
					})
					sneak = max(sneak, backwards)
				}
				nearAll(t, "the cells' currents", r.Maps.Current, cell, 1e-9)
				nearAll(t, "the states", r.Maps.State, a.Matrix, 1e-12)
				near(t, "the IR drop", r.Drop.Value, drop, 1e-8)
				near(t, "the sneak current", r.Sneak+1e-9, sneak+1e-9, 1e-7)
				near(t, "the power", r.Power, power, 1e-8)
			})
		}
	}
}

func TestUnitsAndReadouts(t *testing.T) {
	g, inputs := mat.NewDense(2, 2, []float64{1e-3, 2e-3, 4e-3, 5e-4}), vector(1, 0.5)
	for name, c := range map[string]struct {
		array crossbar.Array
		want  *mat.Dense
	}{
		"siemens": {crossbar.Array{Matrix: g}, vector(3e-3, 2.25e-3)},
		"ohms":    {crossbar.Array{Matrix: mat.NewDense(2, 2, []float64{1000, 500, 250, 2000}), Unit: crossbar.Ohms}, vector(3e-3, 2.25e-3)},
		"weights": {crossbar.Array{Matrix: mat.NewDense(2, 2, []float64{1, -2, -3, 0}), Unit: crossbar.Weights}, vector(-0.5, -2)},
		"zeros":   {crossbar.Array{Matrix: filled(2, 1, 0), Unit: crossbar.Weights}, vector(0)},
		"levels":  {crossbar.Array{Matrix: mat.NewDense(2, 2, []float64{0.9, -2.2, -4, 1.2}), Unit: crossbar.Weights, Levels: 3}, vector(-2, -1)},
		"summer":  {crossbar.Array{Matrix: g, Readout: crossbar.Summer, Load: 2e3}, vector(-6, -4.5)},
		"load":    {crossbar.Array{Matrix: g, Readout: crossbar.LoadResistor, Load: 200}, vector(3.0/10, 2.25/7.5)},
	} {
		nearAll(t, name, read(t, c.array, inputs, crossbar.Options{}).Outputs, c.want, 1e-12)
	}
	r := read(t, crossbar.Array{Matrix: vector(1000), Unit: crossbar.Ohms, RowWire: 100, ColWire: 150}, vector(1), crossbar.Options{})
	rms, worst := crossbar.Deviation(r.Products, r.Ideal)
	nearAll(t, "the errors", vector(rms, worst), vector(0.2, 0.2), 1e-12)
}

// Each cell's law gives the input that a chosen current needs.
func TestCellsFollowTheirLaws(t *testing.T) {
	const thermal, amps, ohms = 1.380649e-23 * 300.15 / 1.602176634e-19, 1e-4, 2000
	for cell, c := range map[crossbar.Cell]struct {
		model, access string
		volts         float64
	}{
		crossbar.Diode:      {"", "d(is=1n)", thermal * math.Log1p(amps/1e-9)},
		crossbar.Selector:   {"hp", "", 2 * thermal * math.Asinh(amps/2e-9)},
		crossbar.Transistor: {"", "", 2.8 - math.Sqrt(2.8*2.8-2*amps/2e-3)},
		crossbar.AntiSeries: {"hp", "hp(r0=3k)", 3000 * amps},
	} {
		a := crossbar.Array{Matrix: vector(1.0/ohms, 1.0/ohms), Cell: cell, Model: c.model, Access: c.access}
		r := read(t, a, vector(c.volts+amps*ohms), crossbar.Options{})
		nearAll(t, string(cell), r.Outputs, vector(amps, amps), 1e-5)
		nearAll(t, string(cell)+" in the map", r.Maps.Current, vector(amps, amps), 1e-5)
	}
}

// An HP memristor has R² = R0² − 2k·flux, with k = (roff − ron)·uv·ron/d².
func TestTransientReadMovesStates(t *testing.T) {
	const k, width = 15900 * 1e4, 0.02
	r := read(t, crossbar.Array{Matrix: vector(1e-4), Model: "hp"}, mat.NewDense(2, 1, []float64{1, 2}), crossbar.Options{Width: width})
	after := func(flux float64) float64 { return math.Sqrt(1e8 - 2*k*flux*width) }
	near(t, "the first current", r.Currents.At(0, 0), 1/after(1.005), 1e-5)
	near(t, "the second current", r.Currents.At(1, 0), 2/after(1.01+2*1.005), 1e-5)
	near(t, "the disturbance", r.Maps.Disturbance.At(0, 0), 1e4/after(3*1.01)-1, 1e-4)
}

func TestCapacitanceAndEnergy(t *testing.T) {
	// The driver and the cell halve the input, with a time constant of 1 µs.
	a := crossbar.Array{Matrix: vector(5e-4), Driver: 2000, RowCap: 1e-9}
	r := read(t, a, vector(1), crossbar.Options{Width: 1e-6, Edge: 1e-11})
	near(t, "the current", r.Currents.At(0, 0), 0.25e-3*(1-1/math.E), 1e-3)
	near(t, "the energy", r.Energy, 1e-6*(1-0.5/math.E)/2000, 1e-3)

	// A capacitor across the source gives back what it took.
	r = read(t, crossbar.Array{Matrix: vector(1e-3), RowCap: 1e-9}, vector(2), crossbar.Options{Width: 1e-6, Edge: 3e-7})
	near(t, "the energy with slow edges", r.Energy, 4e-3*(1e-6+2*3e-7/3), 1e-3)
}

// A steady current fires a neuron every tau·ln(RI/(RI − vth)).
func TestNeuronsCountSpikes(t *testing.T) {
	a := crossbar.Array{Matrix: vector(1e-6, 4e-6, 1e-7), Readout: crossbar.Neuron, ReadoutModel: "lif(taum=1m tref=0 tspike=10u)"}
	r := read(t, a, mat.NewDense(2, 1, []float64{1, 0}), crossbar.Options{Width: 5e-3, Edge: 1e-6})
	want := mat.NewDense(2, 3, []float64{math.Floor(5 / math.Log(2)), math.Floor(5 / math.Log(4/3.5)), 0, 0, 0, 0})
	nearAll(t, "the spikes", r.Outputs, want, 0)
}

func TestVariationAndStuckCells(t *testing.T) {
	a := crossbar.Array{Matrix: filled(60, 60, 1e-3), Low: 1e-4, High: 5e-3, Variation: 0.1, StuckOn: 0.1, StuckOff: 0.2, Seed: 3, M0: 300}
	inputs := filled(1, 60, 0.1)
	r := read(t, a, inputs, crossbar.Options{})
	var logs []float64
	counts := map[float64]float64{}
	for _, g := range r.Maps.State.RawMatrix().Data {
		counts[g]++
		if g != a.Low && g != a.High {
			logs = append(logs, math.Log(g))
		}
	}
	near(t, "the cells stuck on", counts[a.High], 360, 0.2)
	near(t, "the cells stuck off", counts[a.Low], 720, 0.15)
	near(t, "sigma", stat.StdDev(logs, nil), 0.1, 0.06)
	near(t, "the median", math.Exp(stat.Mean(logs, nil)), 1e-3, 0.01)

	a.Model = "hp"
	nearAll(t, "memristors with the same seed", read(t, a, inputs, crossbar.Options{}).Outputs, r.Outputs, 1e-12)
	a.Seed++
	if mat.EqualApprox(read(t, a, inputs, crossbar.Options{}).Outputs, r.Outputs, 1e-6) {
		t.Error("another seed gives the same array")
	}
}

func TestReadDecksGiveTheSameCurrents(t *testing.T) {
	a := crossbar.Array{Name: "two\nlines", Matrix: uniform(1, 3, 4, 1e-4, 1e-3), Model: "hp", RowWire: 2, ColWire: 9, ColCap: 1e-9, Variation: 0.1}
	for _, c := range []struct {
		vectors              int
		width, first, period float64
	}{{1, 0, 0, 0}, {20, 0, 0, 1}, {3, 1e-2, 1.02e-2, 1.13e-2}} {
		var deck *netlist.Deck
		r := read(t, a, uniform(2, c.vectors, 3, -1, 1), keepDeck(t, c.width, &deck))
		plot := runDeck(t, deck)
		nearAll(t, fmt.Sprint(c), r.Currents, tabulate(c.vectors, 4, func(k, j int) float64 {
			return valueAt(t, plot, fmt.Sprintf("i(vcol%d)", j+1), c.first+float64(k)*c.period)
		}), 1e-6)
	}
}

func TestBadArraysAreRefused(t *testing.T) {
	for words, a := range map[string]crossbar.Array{
		"row 1, column 2: -1 is a negative":        {Matrix: vector(1, -1)},
		"row 1, column 1: NaN":                     {Matrix: vector(math.NaN())},
		"row 1, column 2: 0 is not a positive":     {Matrix: vector(1, 0), Unit: crossbar.Ohms},
		"row 1, column 2: a memristor cannot have": {Matrix: vector(1e-3, 0), Model: "hp"},
		"row 1, column 2: nm1_2: r0 is":            {Matrix: vector(1e-3, 1e-9), Model: "hp"},
		"has 2 rows":                               {Matrix: filled(2, 2, 1)},
		"the limit is":                             {Matrix: mat.NewDense(1, limit.Cells/2+1, nil), Unit: crossbar.Weights},
		"is empty":                                 {},
		"the row wire is -1":                       {Matrix: vector(1), RowWire: -1},
		`no cell "2r"`:                             {Matrix: vector(1), Cell: "2r"},
		`no memristor model "lif"`:                 {Matrix: vector(1), Model: "lif"},
		"must be one line":                         {Matrix: vector(1), Model: "hp\nr1 in1 0 1"},
		"unknown parameter":                        {Matrix: vector(1), Model: "hp(rof=1)"},
		"needs a memristor":                        {Matrix: vector(1), Cell: crossbar.AntiSeries},
		"give a pulse width":                       {Matrix: vector(1), Readout: crossbar.Neuron},
		"a load needs":                             {Matrix: vector(1), Load: 5},
	} {
		_, err := a.Read(t.Context(), vector(1), crossbar.Options{})
		expectRefusal(t, err, words)
	}
}
