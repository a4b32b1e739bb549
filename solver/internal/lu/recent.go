package lu

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/solver/internal/lu/frontal"
	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
)

// At most so many earlier factors are kept, with so many entries in all.
const maxRecent, maxRecentEntries = 24, 1 << 25

// factors is all of a program that depends on the matrix's values.
type factors struct {
	values       []float64
	row          []kernel.Row
	lower, upper []float64
	panels       []frontal.Panels // by stage
}

// KeepRecent makes Factor remember its last few matrices, and take up their factors when one comes again. No result depends on it.
func (s *Solver) KeepRecent() { s.keepsRecent = true }

// recall reports whether it has found the factors of values. If not, it has made room to compute them.
func (s *Solver) recall(values []float64) bool {
	p := &s.program
	if !s.factored {
		p.recent, p.values = nil, nil
		return false
	}
	if vector.Same(p.values, values) {
		return true
	}
	k := slices.IndexFunc(p.recent, func(f *factors) bool { return vector.Same(f.values, values) })
	found := k >= 0
	if !found && len(p.recent) < min(maxRecent, maxRecentEntries/s.stats.Entries) {
		p.recent = append(p.recent, p.blankFactors())
	}
	if !found {
		k = len(p.recent) - 1
	}
	if k < 0 {
		return false
	}
	taken := p.recent[k]
	p.exchange(taken)
	copy(p.recent[1:], p.recent[:k])
	p.recent[0] = taken
	if !found {
		p.values = append(p.values[:0], values...)
	}
	return found
}

func (p *program) blankFactors() *factors {
	return &factors{nil, slices.Clone(p.Row), make([]float64, len(p.Lower)), make([]float64, len(p.Upper)), make([]frontal.Panels, len(p.stages))}
}

func (p *program) exchange(f *factors) {
	p.values, p.Row, p.Lower, p.Upper, f.values, f.row, f.lower, f.upper = f.values, f.row, f.lower, f.upper, p.values, p.Row, p.Lower, p.Upper
	for k, st := range p.stages {
		if st.ThinEnd < st.End {
			st.block.core.Exchange(&f.panels[k])
		}
	}
}
