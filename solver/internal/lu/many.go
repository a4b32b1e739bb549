package lu

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/multi"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// Many solves for several right-hand sides at once, which are zero but at a few sources.
// So forward substitution visits only the positions that those reach.
type Many struct {
	// Position gives that of each unknown in a solution.
	Position []int32

	program *program
	sources []multi.Source // with positions for rows
	reached []bool
	zeroed  []int32 // what forward substitution reads
	stages  []manyStage
}

type manyStage struct {
	forward []int32
	core    func(x []multi.Row) // or nil
}

// Many prepares such solves. The last Factor must have succeeded, and they serve until the next.
func (s *Solver) Many(sources []multi.Source) *Many {
	m := &Many{Position: order.Inverse(s.colAt), program: &s.program, sources: slices.Clone(sources), reached: make([]bool, len(s.colAt))}
	positionOf := order.Inverse(s.rowAt)
	for k, source := range sources {
		m.sources[k].Row = positionOf[source.Row]
		m.reached[positionOf[source.Row]] = true
	}
	read := make([]bool, len(m.reached))
	for _, st := range s.program.stages {
		m.stages = append(m.stages, m.reach(st, read))
	}
	for i := range read {
		if read[i] || m.reached[i] {
			m.zeroed = append(m.zeroed, int32(i))
		}
	}
	return m
}

// reach marks the positions of a stage that may not be zero after forward substitution, and those that it reads.
func (m *Many) reach(st stage, read []bool) (reached manyStage) {
	p := m.program
	isReached := func(j int32) bool { return j < st.First || m.reached[j] }
	for i := st.from; i < st.End; i++ {
		lower := p.LowerCol[p.Row[i].Lower:p.Row[i+1].Lower]
		if !isReached(i) && !slices.ContainsFunc(lower, isReached) {
			continue
		}
		m.reached[i], reached.forward = true, append(reached.forward, i)
		for _, j := range lower {
			read[j] = read[j] || j >= st.First
		}
	}
	if st.ThinEnd < st.End {
		reached.core = st.block.core.Many(m.reached[st.ThinEnd:st.End])
	}
	return reached
}

// Solve sets x to the solutions for some values of the inputs. Threads may call it at the same time.
func (m *Many) Solve(x, inputs []multi.Row) {
	p := m.program
	for _, i := range m.zeroed {
		x[i] = multi.Row{}
	}
	for _, source := range m.sources {
		inputs[source.Input].Scatter(x, []int32{source.Row}, []float64{-source.Weight})
	}
	for k, st := range p.stages {
		for _, i := range m.stages[k].forward {
			from, to := p.Row[i].Lower, p.Row[i+1].Lower
			x[i].Gather(x, p.LowerCol[from:to], p.Lower[from:to])
			x[i].Scale(p.Row[i].Scale)
		}
		if m.stages[k].core != nil {
			m.stages[k].core(x[st.ThinEnd:st.End])
		}
		for i := st.ThinEnd - 1; i >= st.First; i-- {
			if !m.reached[i] {
				x[i] = multi.Row{}
			}
			from, to := p.Row[i].Upper, p.Row[i+1].Upper
			x[i].Gather(x, p.UpperCol[from:to], p.Upper[from:to])
		}
	}
}
