package compiler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorKernelMatchesItsTwin(t *testing.T) {
	special := []float64{0, math.Copysign(0, -1), 1, -1, 0.3, 5e-324, math.Inf(1), math.NaN()}
	registers := blocks{make([]float64, 5*BlockSize), BlockSize}
	a, b, third, got, want := registers.at(0), registers.at(1), registers.at(2), registers.at(3), registers.at(4)
	for i := range a {
		a[i], b[i], third[i] = special[i%8], special[i/8], float64(i)
	}
	for op := Add; op <= lastCheap; op++ {
		into := func(result int32) []instruction {
			return []instruction{{op: op, result: result, a: 0, b: 1, c: 2}, {op: Exp}, {op: Add, result: result}}
		}
		if executeCheap(into(3), BlockSize, BlockSize, registers.values) != 1 || cheapInGo(into(4), BlockSize, BlockSize, registers.values) != 1 {
			t.Errorf("a kernel does not stop after primitive %d", op)
		}
		for i := range got {
			if math.Float64bits(got[i]) != math.Float64bits(want[i]) && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
				t.Errorf("primitive %d of %g and %g is %g, want %g", op, a[i], b[i], got[i], want[i])
			}
		}
	}
}

const ofColumn, ofInput Traits = 1, 2

// randomProgram builds nested conditionals over a few variables, as a model's statements would.
func randomProgram(g *Graph, random *rand.Rand, variables []Value, function Op, depth int) {
	pick := func() Value { return variables[random.IntN(len(variables))] }
	for range 2 + random.IntN(5) {
		target := &variables[random.IntN(len(variables))]
		switch choice := random.IntN(8); {
		case choice < 2 && depth > 0:
			condition, other := g.Less(pick(), pick()), slices.Clone(variables)
			randomProgram(g, random, variables, function, depth-1)
			randomProgram(g, random, other, function, depth-1)
			for k := range variables {
				variables[k] = g.Choose(condition, variables[k], other[k])
			}
		case choice < 4:
			*target = g.Unary(function, g.Mul(pick(), g.Neg(pick())))
		case choice < 5: // NaN on the side that is not taken
			x := pick()
			*target = g.Choose(g.Less(Known(0.1), x), g.Unary(Sqrt, g.Unary(Exp, g.Unary(Log, x))), pick())
		default:
			*target = g.Sub(g.Mul(Known(random.Float64()), pick()), g.Unary(Tanh, pick()))
		}
	}
}

// Whatever is skipped or hoisted, and however the rows are divided, a program gives what folding its graph gives.
func TestProgramsAgreeWithFolding(t *testing.T) {
	const count, inputs = BlockSize + 7, 2
	skips := 0
	for seed := range uint64(25) {
		random, g := rand.New(rand.NewPCG(seed, 0)), &Graph{}
		results := []Value{g.Load(Input, 0, ofInput), g.Load(Input, 1, ofInput), g.Load(Column, 0, ofColumn), g.Load(Column, 0, ofColumn)}
		randomProgram(g, random, results, Sin, 4)
		linear, outputs, _ := g.Linearize(results, inputs)
		p := linear.Compile(outputs, inputs, ofColumn)
		skips += len(slices.DeleteFunc(slices.Clone(p.code), func(c instruction) bool { return c.op != skip }))

		data, in := &Data{Columns: [][]float64{make([]float64, count)}}, make([]float64, count*inputs)
		for i := range count {
			in[inputs*i], in[inputs*i+1], data.Columns[0][i] = random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
		}
		data.Hoisted = p.Hoist(data, count)
		width, scratch := p.Width(), make([]float64, p.Scratch(count))
		for _, rows := range []int{1, 2, 5, count} {
			out := make([]float64, count*width)
			for first := 0; first < count; first += rows {
				p.Run(data, first, in[first*inputs:], out[first*width:min(first+rows, count)*width], scratch)
			}
			for i := int(seed % 7); i < count; i += 7 {
				folded := linear.CopyTo(&Graph{}, func(v Variable) (Value, bool) {
					if v.Kind == Column {
						return Known(data.Columns[0][i]), true
					}
					return Known(in[i*inputs+int(v.Index)]), true
				}).CopyAll(outputs)
				for k, want := range folded {
					got := out[i*width+k]
					if !want.Is(got) {
						t.Fatalf("seed %d, %d rows at a time: output %d of instance %d is %g, want %v", seed, rows, k, i, got, want)
					}
				}
			}
		}
	}
	if skips == 0 {
		t.Error("no program skips anything")
	}
}
