package split

// depth is the number of iterates that are mixed.
const depth = 4

// dependent is the part of its square that a step must keep, beyond what newer ones span, for its iterate to be mixed in.
const dependent = 1e-12

// mixer speeds up a slow iteration by Anderson's method: the next iterate is that mean of
// the last few whose steps cancel best. Unlike a Krylov recurrence, every sweep still gives a true residual.
// The first stage is solved anew before it is read, so it takes no part.
type mixer struct {
	steps, iterates [depth][]float64 // a ring; the steps are weighted
	products        [depth][depth]float64
	count           int // since the solve began
	shares          [depth]float64
}

func (m *mixer) newest() int { return (m.count - 1) % depth }

// mix remembers x and its step, and replaces x.
func (s *Solver) mix() {
	m := &s.mixer
	m.count++
	newest := m.newest()
	if m.steps[newest] == nil {
		m.steps[newest], m.iterates[newest] = make([]float64, len(s.step)-s.laterFrom()), make([]float64, len(s.step)-s.laterFrom())
	}
	parts := s.laterParts()
	s.each(parts, (*Solver).rememberPart)
	for k := range depth {
		sum := 0.0
		for _, p := range parts {
			sum += p.products[k]
		}
		m.products[newest][k], m.products[k][newest] = sum, sum
	}
	if m.count > 1 {
		m.findShares()
		s.each(parts, (*Solver).mixPart)
	}
}

// known returns a part of each vector of a ring. The newest stands in for those that this solve has not filled.
func (s *Solver) known(ring *[depth][]float64, p *part) (vectors [depth][]float64) {
	for k := range vectors {
		vectors[k] = ring[min(k, s.mixer.count-1)][p.from-s.laterFrom():][:p.to-p.from]
	}
	return vectors
}

func (s *Solver) rememberPart(p *part) {
	m := &s.mixer
	copy(m.iterates[m.newest()][p.from-s.laterFrom():], s.x[p.from:p.to])
	steps := s.known(&m.steps, p)
	p.products = project(steps[m.newest()], s.step[p.from:], s.weight[p.from:], &steps)
}

func (s *Solver) mixPart(p *part) {
	iterates := s.known(&s.mixer.iterates, p)
	blend(s.x[p.from:p.to], &iterates, &s.mixer.shares)
}

// findShares solves the normal equations for the least mean step, in differences from the newest.
func (m *mixer) findShares() {
	newest, older := m.newest(), min(m.count, depth)-1
	slot := func(i int) int { return (newest + depth - 1 - i) % depth }
	var normal [depth - 1][depth]float64 // with the right-hand side last
	for i := range older {
		rhs := m.products[newest][newest] - m.products[slot(i)][newest]
		for j := range older {
			normal[i][j] = m.products[slot(i)][slot(j)] - m.products[newest][slot(j)] + rhs
		}
		normal[i][depth-1] = rhs
	}
	for i := range older {
		if !(normal[i][i] > dependent*m.products[slot(i)][slot(i)]) {
			older = i
			break
		}
		for below := i + 1; below < older; below++ {
			factor := normal[below][i] / normal[i][i]
			for j := range normal[below] {
				normal[below][j] -= factor * normal[i][j]
			}
		}
	}
	m.shares = [depth]float64{}
	m.shares[newest] = 1
	for i := older - 1; i >= 0; i-- {
		sum := normal[i][depth-1]
		for j := i + 1; j < older; j++ {
			sum -= normal[i][j] * m.shares[slot(j)]
		}
		m.shares[slot(i)] = sum / normal[i][i]
		m.shares[newest] -= m.shares[slot(i)]
	}
}
