package native

import (
	"math"
	"math/rand/v2"
	"testing"
)

// traced is a value with what Go computes for it, by instance.
type traced struct {
	Value
	want []float64
}

// randomKernel builds arbitrary arithmetic, and follows it in Go.
type randomKernel struct {
	*Builder
	rng    *rand.Rand
	count  int
	values []traced
}

func (r *randomKernel) numbers(n int) []float64 {
	special := []float64{0, math.Copysign(0, -1), 1, math.Inf(1), math.NaN(), 5e-324}
	list := make([]float64, n)
	for i := range list {
		list[i] = r.rng.NormFloat64()
		if r.rng.IntN(40) == 0 {
			list[i] = special[r.rng.IntN(len(special))]
		}
	}
	return list
}

func (r *randomKernel) trace(v Value, of func(i int) float64) traced {
	t := traced{v, make([]float64, r.count)}
	for i := range t.want {
		t.want[i] = of(i)
	}
	return t
}

func (r *randomKernel) pick() traced { return r.values[r.rng.IntN(len(r.values))] }

func (r *randomKernel) condition() (Condition, func(i int) bool) {
	x, y, relation := r.pick(), r.pick(), Relation(r.rng.IntN(4))
	c := Condition{x.Value, relation, y.Value}
	holds := func(i int) bool {
		a, b := x.want[i], y.want[i]
		return [...]bool{Equal: a == b, Less: a < b, LessOrEqual: a <= b, Unordered: a != a || b != b}[relation]
	}
	if r.rng.IntN(2) == 0 {
		return c.Not(), func(i int) bool { return !holds(i) }
	}
	return c, holds
}

func chosen(holds bool, x, y float64) float64 {
	if holds {
		return x
	}
	return y
}

func (r *randomKernel) grow(steps, depth int) {
	for range steps {
		x, y, z := r.pick(), r.pick(), r.pick()
		a, b, c := x.want, y.want, z.want
		condition, holds := r.condition()
		var t traced
		switch kind := r.rng.IntN(13); {
		case kind == 0:
			t = r.trace(r.Add(x.Value, y.Value), func(i int) float64 { return a[i] + b[i] })
		case kind == 1:
			t = r.trace(r.Sub(x.Value, y.Value), func(i int) float64 { return a[i] - b[i] })
		case kind == 2:
			t = r.trace(r.Mul(x.Value, y.Value), func(i int) float64 { return a[i] * b[i] })
		case kind == 3:
			t = r.trace(r.Div(x.Value, y.Value), func(i int) float64 { return a[i] / b[i] })
		case kind == 4:
			t = r.trace(r.Min(x.Value, y.Value), func(i int) float64 { return chosen(a[i] < b[i], a[i], b[i]) })
		case kind == 5:
			t = r.trace(r.Max(x.Value, y.Value), func(i int) float64 { return chosen(a[i] > b[i], a[i], b[i]) })
		case kind == 6:
			t = r.trace(r.Sqrt(r.Abs(x.Value)), func(i int) float64 { return math.Sqrt(math.Abs(a[i])) })
		case kind == 7:
			t = r.trace(r.FMA(x.Value, y.Value, z.Value), func(i int) float64 { return math.FMA(a[i], b[i], c[i]) })
		case kind == 8:
			t = r.trace(r.FNMA(x.Value, y.Value, z.Value), func(i int) float64 { return math.FMA(-a[i], b[i], c[i]) })
		case kind == 9:
			t = r.trace(r.Neg(x.Value), func(i int) float64 { return -a[i] })
		case kind == 10:
			number := r.rng.NormFloat64()
			t = r.trace(r.Constant(number), func(int) float64 { return number })
		case kind == 11 && depth < 3:
			before := len(r.values)
			r.If(condition)
			r.grow(1+r.rng.IntN(12), depth+1)
			r.End()
			x, r.values = r.values[len(r.values)-1], r.values[:before]
			fallthrough
		default:
			t = r.trace(r.Choose(condition, x.Value, y.Value), func(i int) float64 { return chosen(holds(i), x.want[i], b[i]) })
		}
		r.values = append(r.values, t)
	}
}

func TestRandomKernelsGiveTheBitsOfGo(t *testing.T) {
	if Lanes(1) == 0 {
		t.Skip("this machine runs no kernels")
	}
	const in, out, shared, firstRow = 0, 5, 2, 3
	for seed := range uint64(900) {
		rng := rand.New(rand.NewPCG(seed, 1))
		lanes := Lanes([]int{1, 4, 8}[seed%3])
		r := randomKernel{Builder: NewBuilder(lanes), rng: rng, count: lanes + rng.IntN(12)}
		inputs, f := 1+rng.IntN(5), Frame{Row: firstRow}
		f.Arrays[in], f.Arrays[shared] = r.numbers(r.count*inputs), r.numbers(200)
		for k, v := range r.LoadRows(in, inputs) {
			r.values = append(r.values, r.trace(v, func(i int) float64 { return f.Arrays[in][i*inputs+k] }))
		}
		for k := range 6 {
			table, own := Table(k%2), r.numbers(firstRow+r.count)
			f.Tables[table] = append(f.Tables[table], own)
			r.values = append(r.values,
				r.trace(r.Column(table, k/2), func(i int) float64 { return own[firstRow+i] }),
				r.trace(r.Load(shared, 39*k), func(int) float64 { return f.Arrays[shared][39*k] }))
		}
		r.grow(rng.IntN(300), 0)
		results, values := make([]traced, 1+rng.IntN(60)), []Value(nil)
		for k := range results {
			results[k] = r.pick()
			values = append(values, results[k].Value)
		}
		r.StoreRows(out, values)
		f.Arrays[out] = make([]float64, r.count*len(results))
		r.Compile().Run(&f, r.count)
		for at, got := range f.Arrays[out] {
			want := results[at%len(results)].want[at/len(results)]
			if math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Fatalf("seed %d, %d lanes: output %d is %g, and Go has %g", seed, lanes, at, got, want)
			}
		}
	}
}

func TestAShortSliceIsRefused(t *testing.T) {
	if Lanes(1) == 0 {
		t.Skip("this machine runs no kernels")
	}
	b := NewBuilder(1)
	b.StoreRows(1, []Value{b.Add(b.LoadRows(0, 2)[1], b.Column(0, 0))})
	kernel := b.Compile()
	for short := range 3 {
		lengths := [3]int{6, 3, 3}
		lengths[short]--
		var f Frame
		f.Arrays[0], f.Arrays[1], f.Tables[0] = make([]float64, lengths[0]), make([]float64, lengths[1]), [][]float64{make([]float64, lengths[2])}
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("three instances ran in slices of %v numbers", lengths)
				}
			}()
			kernel.Run(&f, 3)
		}()
	}
}

func TestTooManyValuesAtOnceAreRefused(t *testing.T) {
	b := NewBuilder(1)
	values := []Value{b.Load(0, 0)}
	for k := range spillBytes/numberBytes + 2*maxRegisters {
		values = append(values, b.Sqrt(values[k]))
	}
	b.StoreRows(1, values)
	if b.Compile() != nil {
		t.Error("a kernel was compiled whose spills exceed their room")
	}
}
