package lu

import "math"

// factor computes the factors with the program's pivots, judges every block,
// and reports whether all are sound and all values finite.
func (p *program) factor(values []float64) bool {
	code := p.factoringCode()
	if code != nil {
		return p.factorUnrolled(code, values)
	}
	ok := true
	for i := range p.stages {
		st := &p.stages[i]
		if st.from < st.First && !p.copySingletons(values, st) {
			ok = false
		}
		b := st.block
		if b == nil {
			break
		}
		b.growth = p.Eliminate(values, &st.Block, smallPivotWeight)
		if b.core != nil && finite(b.growth) {
			b.growth = max(b.growth, b.core.Factor(p.Upper[p.Row[st.ThinEnd].Upper:p.Row[st.End].Upper]))
		}
		ok = b.judge(values) && ok
	}
	return ok
}

// judge notes and returns whether the pivots were sound, given the block's growth.
func (b *block) judge(values []float64) bool {
	b.sound = b.growth <= b.limit && b.mirrorsAgree(values)
	return b.sound
}

// copySingletons factors the 1×1 blocks of a stage and reports whether the results are finite.
func (p *program) copySingletons(values []float64, st *stage) bool {
	poison := 0.0 // x - x is NaN unless x is finite
	target, lower, next := p.Target, p.Lower, p.Row[st.from].Lower
	for i := st.from; i < st.First; i++ {
		r := &p.Row[i]
		for e := r.Begin; e < r.End; e++ {
			a := values[e]
			if target[e] == i {
				r.Scale = 1 / a
				a += r.Scale
			} else {
				lower[next] = a
				next++
			}
			poison += a - a
		}
	}
	return poison == 0
}

// zeroPivot returns the position of a pivot of b that was zero in the last factorisation, or -1.
func (p *program) zeroPivot(b *block) int32 {
	for i := b.first; i < b.end; i++ {
		if math.IsInf(p.Row[i].Scale, 0) {
			return i
		}
	}
	if b.core != nil {
		k := b.core.ZeroPivot()
		if k >= 0 {
			return b.thinEnd + k
		}
	}
	return -1
}

// solve substitutes forwards and backwards through each block in turn.
func (p *program) solve(b []float64) {
	code := p.solvingCode()
	if code != nil {
		p.runUnrolled(code, b)
		return
	}
	for i := range p.stages {
		st := &p.stages[i]
		p.forward(b, st)
		if st.ThinEnd < st.End {
			st.block.core.Solve(p.x[st.ThinEnd:st.End])
		}
		p.backward(st)
	}
	x := p.x[:len(p.colAt)]
	for k, col := range p.colAt {
		b[col] = x[k]
	}
}

func (p *program) forward(b []float64, st *stage) {
	rows, x, cols := p.Row[st.from:st.End+1], p.x, p.LowerCol
	lower, e := p.Lower[:len(cols)], int(rows[0].Lower)
	out := x[st.from:st.End]
	for i := range out {
		r := &rows[i]
		sum := b[r.Source]
		for end := int(rows[i+1].Lower); e < end; e++ {
			sum -= float64(lower[e] * x[cols[e]])
		}
		out[i] = sum * r.Scale
	}
}

func (p *program) backward(st *stage) {
	rows, x, cols := p.Row, p.x, p.UpperCol
	upper, e := p.Upper[:len(cols)], int(rows[st.ThinEnd].Upper)-1
	for i, first := int(st.ThinEnd)-1, int(st.First); i >= first; i-- {
		sum := x[i]
		for begin := int(rows[i].Upper); e >= begin; e-- {
			sum -= float64(upper[e] * x[cols[e]])
		}
		x[i] = sum
	}
}
