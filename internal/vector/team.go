package vector

// Runner runs tasks on several threads, and waits for them.
type Runner interface {
	Run(n int, task func(worker, i int))
}

// Team shares the loops over vectors that no cache holds, since one core cannot draw all that the memory gives.
// Its results are those of the plain functions, which is what a nil Team calls.
type Team struct{ runner Runner }

const (
	// sharedLength is the length from which a Team pays.
	sharedLength = 1 << 18
	// shareLength is what a thread takes at a time, or up to twice as much at the end.
	shareLength = 1 << 14
)

// NewTeam returns nil if vectors of length n are too short for one.
func NewTeam(runner Runner, n int) *Team {
	if n < sharedLength {
		return nil
	}
	return &Team{runner}
}

// Shares divides n elements among a Team, and returns what the pass over each share gives, in their order.
func Shares[T any](t *Team, n int, pass func(from, to int) T) []T {
	results := make([]T, max(n/shareLength, 1))
	t.runner.Run(len(results), func(_, k int) {
		to := (k + 1) * shareLength
		if k == len(results)-1 {
			to = n
		}
		results[k] = pass(k*shareLength, to)
	})
	return results
}

// Each is Shares for a pass that gives nothing.
func (t *Team) Each(n int, pass func(from, to int)) {
	Shares(t, n, func(from, to int) (nothing struct{}) {
		pass(from, to)
		return nothing
	})
}

// Extrapolate is like the function.
func (t *Team) Extrapolate(x, x0, x1, x2 []float64, w1, w2 float64) {
	if t == nil {
		Extrapolate(x, x0, x1, x2, w1, w2)
		return
	}
	t.Each(len(x), func(from, to int) { Extrapolate(x[from:to], x0[from:], x1[from:], x2[from:], w1, w2) })
}

// Combine is like the function.
func (t *Team) Combine(sum []float64, a float64, x []float64, b float64, y []float64) {
	if t == nil {
		Combine(sum, a, x, b, y)
		return
	}
	t.Each(len(sum), func(from, to int) { Combine(sum[from:to], a, x[from:], b, y[from:]) })
}

// Subtract is like the function.
func (t *Team) Subtract(x, step, floor []float64, bounds *[3]Bound) (exceeded uint8) {
	if t == nil {
		return Subtract(x, step, floor, bounds)
	}
	for _, own := range Shares(t, len(x), func(from, to int) uint8 { return Subtract(x[from:to], step[from:], floor[from:], bounds) }) {
		exceeded |= own
	}
	return exceeded
}

// Errors is like the method of the tolerances.
func (t *Team) Errors(all *Tolerances, s *Step) (local, zigzag float64) {
	if t == nil || !all.isDense() {
		return all.Errors(s)
	}
	for _, own := range Shares(t, len(all.Rest), func(from, to int) [2]float64 {
		local, zigzag := all.share(from, to).Errors(&Step{s.Q[from:], s.Q0[from:], s.Q1[from:], s.Q2[from:], s.Slope[from:], s.Local, s.Zigzag, s.H})
		return [2]float64{local, zigzag}
	}) {
		local, zigzag = larger(own[0], local), larger(own[1], zigzag)
	}
	return local, zigzag
}

// Accept is like the method of the tolerances.
func (t *Team) Accept(all *Tolerances, slope, q, q0, history []float64, rate, rounding float64) {
	if t == nil || !all.isDense() {
		all.Accept(slope, q, q0, history, rate, rounding)
		return
	}
	t.Each(len(all.Rest), func(from, to int) {
		all.share(from, to).Accept(slope[from:], q[from:], q0[from:], history[from:], rate, rounding)
	})
}

// share returns some of the dense tolerances. They stay dense, so their list is only counted.
func (t *Tolerances) share(from, to int) *Tolerances {
	return &Tolerances{t.Change[from:], t.PerTime[from:], t.Level[from:], t.Floor[from:], t.Memory[from:], t.Rest[from:to], t.Charged}
}
