package crossbar_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// compensate works within 1 to 100 µS, and also returns the array with the new conductances.
func compensate(t *testing.T, a crossbar.Array, typical mat.Matrix) (*crossbar.Compensation, crossbar.Array) {
	t.Helper()
	a.Low, a.High = 1e-6, 1e-4
	c, err := a.Compensate(t.Context(), crossbar.Typical{Inputs: typical}, crossbar.Options{})
	if err != nil {
		t.Fatal(err)
	}
	a.Matrix = c.Matrix
	if a.Unit == crossbar.Weights {
		a.Unit = crossbar.Siemens
	}
	return c, a
}

func product(inputs, m mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Mul(inputs, m)
	return &p
}

func rmsError(got, want *mat.Dense) float64 {
	var difference mat.Dense
	difference.Sub(got, want)
	return difference.Norm(2) / want.Norm(2)
}

// sinhCell writes a Verilog-A cell whose conductance at 0 V is g0.
func sinhCell(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "cell.va")
	const text = "`include \"disciplines.vams\"\n" + `module cell(p, n); inout p, n; electrical p, n;
parameter real g0 = 1e-5 from (0:1); parameter real v0 = 1;
analog I(p, n) <+ g0*v0*sinh(V(p, n)/v0); endmodule`
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCompensatedArrayGivesItsProduct(t *testing.T) {
	g, inputs := uniform(1, 64, 64, 5e-6, 50e-6), uniform(2, 20, 64, -0.2, 0.3)
	c, a := compensate(t, crossbar.Array{Matrix: g, RowWire: 1, ColWire: 2}, nil)
	nearAll(t, "the currents", read(t, a, inputs, crossbar.Options{}).Currents, product(inputs, g), 1e-5)
	if c.Before < 0.05 || c.After > 1e-5 || c.TooHigh != nil || c.TooLow != nil || c.Scale != 1 {
		t.Errorf("the report is\n%s", c.Summary())
	}
}

func TestCompensationHoldsInDenseNodalAnalysis(t *testing.T) {
	g, volts := uniform(3, 7, 5, 5e-6, 30e-6), uniform(4, 1, 7, -1, 1)
	_, a := compensate(t, crossbar.Array{Matrix: g, RowWire: 150, ColWire: 300, Driver: 200, RowM0: 100, M0: 4e3, Readout: crossbar.LoadResistor, Load: 400}, nil)
	_, columnSide := nodal(t, a, volts.RawRowView(0))
	currents := tabulate(1, 5, func(_, j int) float64 { return columnSide.At(6, j) / (a.ColWire + a.Load) })
	nearAll(t, "the currents", currents, product(volts, g), 1e-5)
}

func TestCompensationTakesM0OffEachResistance(t *testing.T) {
	c, _ := compensate(t, crossbar.Array{Matrix: vector(50e3, 20e3, math.Inf(1)), Unit: crossbar.Ohms, M0: 5e3}, nil)
	nearAll(t, "the resistances", c.Matrix.Slice(0, 1, 0, 2), vector(45e3, 15e3), 1e-5)
	if !math.IsInf(c.Matrix.At(0, 2), 1) {
		t.Errorf("the open cell has %g Ω", c.Matrix.At(0, 2))
	}
}

func TestCompensationOfEveryKindOfCell(t *testing.T) {
	g, inputs := uniform(5, 8, 6, 5e-6, 40e-6), uniform(6, 30, 8, 0, 0.2)
	for name, a := range map[string]crossbar.Array{
		"1t1r":      {Cell: crossbar.Transistor, Access: "nmos(vto=0.5 kp=200u)"},
		"selector":  {Cell: crossbar.Selector, Access: "d(is=10u n=2)"},
		"memristor": {Model: "hp(ron=1k roff=1meg)", M0: 2e3},
		"Verilog-A": {HDL: sinhCell(t), Model: "cell", Start: "g0", M0: 2e3},
	} {
		t.Run(name, func(t *testing.T) {
			a.Matrix, a.RowWire, a.ColWire = g, 20, 40
			c, a := compensate(t, a, nil)
			got := rmsError(read(t, a, inputs, crossbar.Options{}).Currents, product(inputs, g))
			if got > 1e-3 || c.Before < 0.02 {
				t.Errorf("the error is %g, and was %g", got, c.Before)
			}
		})
	}
}

func TestCompensationScalesWeightsIntoReach(t *testing.T) {
	const m0 = 5e3
	w, inputs := mat.NewDense(2, 2, []float64{1, -0.5, 0, 0.25}), uniform(7, 3, 2, -0.2, 0.2)
	c, a := compensate(t, crossbar.Array{Matrix: w, Unit: crossbar.Weights, M0: m0}, nil)
	reach := 1/(1/a.High+m0) - 1/(1/a.Low+m0)
	near(t, "the scale", c.Scale, reach/(a.High-a.Low), 1e-5)
	currents := read(t, a, inputs, crossbar.Options{}).Currents
	products := tabulate(3, 2, func(k, j int) float64 { return (currents.At(k, 2*j) - currents.At(k, 2*j+1)) / reach })
	nearAll(t, "the products", products, product(inputs, w), 1e-5)
}

// With inputs of mean m and variance m²/3, a stuck cell's error e leaves a mean square of (1/3 + 1)·m²e².
// Spread over n others at best, it leaves (1/3 + 1/(1 + 3n))·m²e², which for many is a quarter of that.
func TestCompensationMakesUpForStuckCells(t *testing.T) {
	g, inputs := filled(48, 24, 20e-6), uniform(8, 200, 48, 0, 0.2)
	stuck := crossbar.Array{Matrix: g, StuckOn: 0.005, Seed: 3, Low: 1e-6, High: 1e-4}
	before := rmsError(read(t, stuck, inputs, crossbar.Options{}).Currents, product(inputs, g))
	c, a := compensate(t, stuck, inputs)
	after := rmsError(read(t, a, inputs, crossbar.Options{}).Currents, product(inputs, g))
	near(t, "the reported error", c.After, after, 1e-9)
	if after > 0.55*before {
		t.Errorf("the error goes from %g to %g", before, after)
	}
}

func TestCompensationNamesCellsOutOfRange(t *testing.T) {
	g := mat.NewDense(2, 2, []float64{20e-6, 80e-6, 0.2e-6, 30e-6}) // behind 5 kΩ, 80 µS needs 133 µS
	c, _ := compensate(t, crossbar.Array{Matrix: g, M0: 5e3}, nil)
	if !slices.Equal(c.TooHigh, [][2]int{{0, 1}}) || !slices.Equal(c.TooLow, [][2]int{{1, 0}}) {
		t.Errorf("too high are %v, and too low %v", c.TooHigh, c.TooLow)
	}
	near(t, "the highest", mat.Max(c.Matrix), 1e-4, 1e-9)
	near(t, "the lowest", mat.Min(c.Matrix), 1e-6, 1e-9)
}

func TestCompensationKeepsToTheLevels(t *testing.T) {
	c, _ := compensate(t, crossbar.Array{Matrix: uniform(9, 8, 8, 5e-6, 50e-6), RowWire: 100, ColWire: 100, Levels: 100}, nil)
	for _, siemens := range c.Matrix.RawMatrix().Data {
		near(t, "a level in µS", 1e6*siemens, math.Round(1e6*siemens), 1e-9)
	}
	if c.After > c.Before/5 {
		t.Errorf("the error goes from %g to %g", c.Before, c.After)
	}
}

func TestBadCompensationsAreRefused(t *testing.T) {
	g := filled(2, 2, 50e-6)
	for words, c := range map[string]struct {
		array   crossbar.Array
		typical mat.Matrix
		options crossbar.Options
	}{
		"needs the range":       {array: crossbar.Array{}},
		"no use for a pulse":    {array: crossbar.Array{High: 1e-4}, options: crossbar.Options{Width: 1e-6}},
		"cannot end in neurons": {array: crossbar.Array{High: 1e-4, Readout: crossbar.Neuron}},
		"inputs are all 0":      {array: crossbar.Array{High: 1e-4}, typical: vector(0, 0)},
		"has 3 values":          {array: crossbar.Array{High: 1e-4}, typical: vector(1, 1, 1)},
		"while compensating":    {array: crossbar.Array{High: 1e-4, Model: "hp(ron=19k roff=1meg)", M0: 5e3}},
	} {
		c.array.Matrix = g
		_, err := c.array.Compensate(t.Context(), crossbar.Typical{Inputs: c.typical}, c.options)
		expectRefusal(t, err, words)
	}
}
