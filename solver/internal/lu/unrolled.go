package lu

import (
	"unsafe"

	"github.com/pinch-sim/pinch/internal/native"
	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
)

// A small program that is run often is unrolled into machine code, which needs no indices
// and no dense row. It takes the steps of factor and solve in their order, and gives the same bits.

// maxUnrolled bounds the entries of the factors plus the products in computing them. The code of more would not stay in the cache.
const maxUnrolled = 8000

type unrolled struct {
	factoring, solving native.Deferred
	// verdicts has each stage's growth, and last a number that is 0 unless a 1×1 block is not finite.
	verdicts []float64
}

// The arrays of that code. The argument is the matrix or the right-hand side.
const argumentArray, lowerArray, upperArray, rowArray, verdictArray native.Array = 0, 1, 2, 3, 4

// It sees a kernel.Row as so many numbers.
const rowNumbers, scalePlace = int(unsafe.Sizeof(kernel.Row{}) / 8), int(unsafe.Offsetof(kernel.Row{}.Scale) / 8)

func newUnrolled(p *program) *unrolled {
	work := len(p.Row) + len(p.Lower) + len(p.Upper)
	for _, k := range p.LowerCol[:min(len(p.LowerCol), maxUnrolled)] {
		work += int(p.Row[k+1].Upper - p.Row[k].Upper)
	}
	for _, st := range p.stages {
		if st.ThinEnd < st.End {
			return nil
		}
	}
	if work > maxUnrolled {
		return nil
	}
	return &unrolled{verdicts: make([]float64, len(p.stages)+1)}
}

func (p *program) factoringCode() *native.Kernel {
	if p.unrolled == nil {
		return nil
	}
	return p.unrolled.factoring.Get(1, p.unrollFactoring)
}

func (p *program) solvingCode() *native.Kernel {
	if p.unrolled == nil {
		return nil
	}
	return p.unrolled.solving.Get(1, p.unrollSolving)
}

func (p *program) runUnrolled(code *native.Kernel, argument []float64) {
	var f native.Frame
	f.Arrays[argumentArray], f.Arrays[lowerArray], f.Arrays[upperArray], f.Arrays[verdictArray] = argument, p.Lower, p.Upper, p.unrolled.verdicts
	f.Arrays[rowArray] = unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(p.Row))), rowNumbers*len(p.Row))
	code.Run(&f, 1)
}

func (p *program) factorUnrolled(code *native.Kernel, values []float64) bool {
	p.runUnrolled(code, values)
	verdicts := p.unrolled.verdicts
	ok := verdicts[len(p.stages)] == 0
	for k := range p.stages {
		b := p.stages[k].block
		if b != nil {
			b.growth = verdicts[k]
			ok = b.judge(values) && ok
		}
	}
	return ok
}

// elimination follows a factorisation while it becomes machine code.
type elimination struct {
	*native.Builder
	*program
	zero   native.Value
	dense  []native.Value // the row in progress
	upper  []native.Value
	poison native.Value // 0, or NaN if some value is not finite
}

func (p *program) unrollFactoring() *native.Kernel {
	e := elimination{Builder: native.NewBuilder(1), program: p, dense: make([]native.Value, len(p.Dense)), upper: make([]native.Value, len(p.Upper))}
	e.zero = e.Constant(0)
	for j := range e.dense {
		e.dense[j] = e.zero
	}
	ofSingletons := e.zero
	for k, st := range p.stages {
		e.poison = ofSingletons
		for i := st.from; i < st.First; i++ {
			e.loadRow(i, i)
			pivot := e.take(i)
			e.taint(e.Add(pivot, e.storeScale(i, pivot)))
		}
		ofSingletons, e.poison = e.poison, e.zero
		growth := e.zero
		for i := st.First; i < st.End; i++ {
			growth = e.Max(e.eliminateRow(i, st.First), growth)
		}
		e.Store(verdictArray, k, e.Add(growth, e.poison))
	}
	e.Store(verdictArray, len(p.stages), ofSingletons)
	return e.Compile()
}

func (e *elimination) taint(v native.Value) { e.poison = e.FMA(v, e.zero, e.poison) }

// accumulate returns sum + |v|.
func (e *elimination) accumulate(sum, v native.Value) native.Value {
	if sum == e.zero {
		return e.Abs(v)
	}
	return e.Add(sum, e.Abs(v))
}

func (e *elimination) take(column int32) (v native.Value) {
	v, e.dense[column] = e.dense[column], e.zero
	return v
}

func (e *elimination) storeScale(i int32, pivot native.Value) native.Value {
	scale := e.Div(e.Constant(1), pivot)
	e.Store(rowArray, int(i)*rowNumbers+scalePlace, scale)
	return scale
}

// loadRow fills the dense row from column first on, and returns its size and where its entries of L start.
func (e *elimination) loadRow(i, first int32) (size native.Value, next int32) {
	size, next = e.zero, e.Row[i].Lower
	for entry := e.Row[i].Begin; entry < e.Row[i].End; entry++ {
		a, j := e.Load(argumentArray, int(entry)), e.Target[entry]
		if j >= first {
			e.dense[j], size = a, e.accumulate(size, a)
			continue
		}
		e.Store(lowerArray, int(next), a)
		e.taint(a)
		next++
	}
	return size, next
}

// eliminateRow returns the row's growth; see kernel.Rows.Eliminate.
func (e *elimination) eliminateRow(i, first int32) native.Value {
	size, next := e.loadRow(i, first)
	subtracted, scaled := e.zero, e.zero
	for at := next; at < e.Row[i+1].Lower; at++ {
		k := e.LowerCol[at]
		l := e.take(k)
		e.Store(lowerArray, int(at), l)
		for u := e.Row[k].Upper; u < e.Row[k+1].Upper; u++ {
			term, j := e.Mul(l, e.upper[u]), e.UpperCol[u]
			e.dense[j], subtracted = e.Sub(e.dense[j], term), e.accumulate(subtracted, term)
		}
	}
	pivot := e.take(i)
	for u := e.Row[i].Upper; u < e.Row[i+1].Upper; u++ {
		e.upper[u] = e.Div(e.take(e.UpperCol[u]), pivot)
		e.Store(upperArray, int(u), e.upper[u])
		scaled = e.accumulate(scaled, e.upper[u])
	}
	scale := e.storeScale(i, pivot)
	growth := e.Add(e.Div(subtracted, size), e.Mul(e.Constant(smallPivotWeight), scaled))
	e.taint(e.Add(e.Add(growth, scale), size))
	return growth
}

func (p *program) unrollSolving() *native.Kernel {
	b, x := native.NewBuilder(1), make([]native.Value, len(p.colAt))
	for _, st := range p.stages {
		for i := st.from; i < st.End; i++ {
			sum := b.Load(argumentArray, int(p.Row[i].Source))
			for e := p.Row[i].Lower; e < p.Row[i+1].Lower; e++ {
				sum = b.Sub(sum, b.Mul(x[p.LowerCol[e]], b.Load(lowerArray, int(e))))
			}
			x[i] = b.Mul(sum, b.Load(rowArray, int(i)*rowNumbers+scalePlace))
		}
		for i := st.End - 1; i >= st.First; i-- {
			for e := p.Row[i+1].Upper - 1; e >= p.Row[i].Upper; e-- {
				x[i] = b.Sub(x[i], b.Mul(x[p.UpperCol[e]], b.Load(upperArray, int(e))))
			}
		}
	}
	for k, col := range p.colAt {
		b.Store(argumentArray, int(col), x[k])
	}
	return b.Compile()
}
