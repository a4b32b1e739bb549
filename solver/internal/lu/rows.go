package lu

import "math"

// factor computes the factors with the program's pivots, judges every block,
// and reports whether all are sound and all values finite.
func (p *program) factor(values []float64) bool {
	ok := true
	for i := range p.stages {
		st := &p.stages[i]
		if st.from < st.first && !p.copySingletons(values, st) {
			ok = false
		}
		b := st.block
		if b == nil {
			break
		}
		b.growth = p.factorRows(values, st)
		if b.core != nil && finite(b.growth) {
			b.growth = max(b.growth, b.core.Factor(p.upper[p.rows[st.thinEnd].upper:p.rows[st.end].upper]))
		}
		b.sound = b.growth <= b.limit && b.mirrorsAgree(values)
		ok = ok && b.sound
	}
	return ok
}

// copySingletons factors the 1×1 blocks of a stage and reports whether the results are finite.
func (p *program) copySingletons(values []float64, st *stage) bool {
	poison := 0.0 // x - x is NaN unless x is finite
	target, lower, next := p.target, p.lower, p.rows[st.from].lower
	for i := st.from; i < st.first; i++ {
		r := &p.rows[i]
		for e := r.begin; e < r.end; e++ {
			a := values[e]
			if target[e] == i {
				r.scale = 1 / a
				a += r.scale
			} else {
				lower[next] = a
				next++
			}
			poison += a - a
		}
	}
	return poison == 0
}

// factorRows eliminates the thin pivots of a block from all of its rows, and
// returns the growth: NaN if a value is not finite or a pivot is zero.
func (p *program) factorRows(values []float64, st *stage) float64 {
	rows, dense := p.rows, p.dense
	lower, lowerCol, upper, upperCol := p.lower, p.lowerCol, p.upper, p.upperCol
	var growth, poison float64
	for i := st.first; i < st.end; i++ {
		r, after := &rows[i], &rows[i+1]
		next, size := r.lower, 0.0
		for e := r.begin; e < r.end; e++ {
			a := values[e]
			if j := p.target[e]; j >= st.first {
				dense[j] = a
				size += math.Abs(a)
			} else {
				lower[next] = a
				next++
				poison += a - a
			}
		}
		added := 0.0
		for ; next < after.lower; next++ {
			k := lowerCol[next]
			l := dense[k]
			dense[k], lower[next] = 0, l
			for e, end := rows[k].upper, rows[k+1].upper; e < end; e++ {
				term := float64(l * upper[e]) // rounded, so that equal terms cancel on every processor
				dense[upperCol[e]] -= term
				added += math.Abs(term)
			}
		}
		divisor, weight := size, smallPivotWeight
		if i < st.thinEnd {
			divisor, dense[i] = dense[i], 0
		} else if st.block.mirrors != nil {
			divisor, weight = 1, 0
		}
		rest := 0.0
		for e := r.upper; e < after.upper; e++ {
			j := upperCol[e]
			u := dense[j] / divisor
			dense[j], upper[e] = 0, u
			rest += math.Abs(u)
		}
		r.scale = 1 / divisor
		g := added/size + weight*rest
		poison += (g + r.scale + size) * 0
		if g > growth {
			growth = g
		}
	}
	return growth + poison
}

// zeroPivot returns the position of a pivot of b that was zero in the last factorisation, or -1.
func (p *program) zeroPivot(b *block) int32 {
	for i := b.first; i < b.end; i++ {
		if math.IsInf(p.rows[i].scale, 0) {
			return i
		}
	}
	if b.core != nil {
		if k := b.core.ZeroPivot(); k >= 0 {
			return b.thinEnd + k
		}
	}
	return -1
}

// solve substitutes forwards and backwards through each block in turn.
func (p *program) solve(b []float64) {
	for i := range p.stages {
		st := &p.stages[i]
		p.forward(b, st)
		if st.thinEnd < st.end {
			st.block.core.Solve(p.x[st.thinEnd:st.end])
		}
		p.backward(st)
	}
	x := p.x[:len(p.colAt)]
	for k, col := range p.colAt {
		b[col] = x[k]
	}
}

func (p *program) forward(b []float64, st *stage) {
	rows, x, cols := p.rows[st.from:st.end+1], p.x, p.lowerCol
	lower, e := p.lower[:len(cols)], int(rows[0].lower)
	out := x[st.from:st.end]
	for i := range out {
		r := &rows[i]
		sum := b[r.source]
		for end := int(rows[i+1].lower); e < end; e++ {
			sum -= lower[e] * x[cols[e]]
		}
		out[i] = sum * r.scale
	}
}

func (p *program) backward(st *stage) {
	rows, x, cols := p.rows, p.x, p.upperCol
	upper, e := p.upper[:len(cols)], int(rows[st.thinEnd].upper)-1
	for i, first := int(st.thinEnd)-1, int(st.first); i >= first; i-- {
		sum := x[i]
		for begin := int(rows[i].upper); e >= begin; e-- {
			sum -= upper[e] * x[cols[e]]
		}
		x[i] = sum
	}
}
