package compiler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/internal/native"
)

// holdAgainstInterpreter runs a program's machine code of every width.
func holdAgainstInterpreter(t *testing.T, p *Program, data *Data, in []float64) {
	t.Helper()
	count, width := len(in)/p.inputs, p.Width()
	got, want, registers := make([]float64, count*width), make([]float64, count*width), make([]float64, p.registers)
	copy(registers, p.fixed)
	for i := range count {
		p.runOne(data, i, in[i*p.inputs:], want[i*width:], registers)
	}
	for _, instances := range []int{1, 4, 8} {
		lanes := native.Lanes(instances)
		if lanes == 0 {
			t.Skip("this machine runs no machine code of ours")
		}
		clear(got)
		runKernel(p.translate(lanes), data, 0, count, in, got)
		for k := range got {
			if math.Float64bits(got[k]) != math.Float64bits(want[k]) && !(math.IsNaN(got[k]) && math.IsNaN(want[k])) {
				t.Fatalf("%d lanes: output %d of %g is %g, and interpreted %g", lanes, k%width, in[k/width*p.inputs:][:p.inputs], got[k], want[k])
			}
		}
	}
}

func TestMachineCodeOfEachPrimitive(t *testing.T) {
	numbers := []float64{0, 1, 0.3, 1e-13, 1e-301, 5e-324, 0.55, 19, 599, 650, 709.5, 710.4, 745, 1e300, math.Inf(1), math.NaN()}
	for _, x := range slices.Clone(numbers) {
		numbers = append(numbers, -x)
	}
	random := rand.New(rand.NewPCG(1, 0))
	var in []float64
	for _, a := range numbers {
		for _, b := range numbers {
			in = append(in, a, b, random.NormFloat64()*math.Pow(10, 3*random.Float64()-1), random.NormFloat64())
		}
	}
	g := &Graph{}
	a, b := g.Load(Input, 0, ofInput), g.Load(Input, 1, ofInput)
	outputs := []Value{g.Choose(a, b, Known(2)), g.Add(a, g.Mul(b, b)), g.Sub(b, g.Mul(a, a)), g.MagnitudePower(a, Known(1.7)), g.MagnitudePower(a, Known(-0.3))}
	for _, op := range []Op{Add, Sub, Mul, Div, Less, Equal, Min, Max} {
		outputs = append(outputs, g.Binary(op, a, b))
	}
	for _, op := range []Op{Neg, Abs, Step, Sqrt, Exp, BoundedExp, Log, Sinh, Cosh, BoundedSinh, BoundedCosh, Tanh} {
		outputs = append(outputs, g.Unary(op, a))
	}
	holdAgainstInterpreter(t, g.Compile(outputs, 2, 0), &Data{}, in)
}

func TestMachineCodeOfRandomPrograms(t *testing.T) {
	const count, inputs = 21, 2
	for seed := range uint64(60) {
		random, g := rand.New(rand.NewPCG(seed, 0)), &Graph{}
		results := []Value{g.Load(Input, 0, ofInput), g.Load(Input, 1, ofInput), g.Load(Column, 0, ofColumn), g.Load(Global, 1, ofInput)}
		randomProgram(g, random, results, Sinh, 4)
		linear, outputs, _ := g.Linearize(results, inputs)
		p := linear.Compile(outputs, inputs, ofColumn)
		data, in := &Data{Columns: [][]float64{make([]float64, count)}}, make([]float64, count*inputs)
		for i := range count {
			in[inputs*i], in[inputs*i+1], data.Columns[0][i] = random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		}
		data.Globals[1], data.Hoisted = random.NormFloat64(), p.Hoist(data, count)
		holdAgainstInterpreter(t, p, data, in)
	}
}
