package vector

import "math"

// Tolerances gives the error that each charge Q may have in a step of h:
//
//	Change·|ΔQ| + Rest + PerTime·h,  with  Rest = Level·peak + Floor
//
// The peak is the largest |Q| so far, but at most Memory times the present one. Single precision halves the traffic to memory.
type Tolerances struct {
	Change, PerTime, Level, Floor, Memory []float32
	Rest                                  []float64
	// Charged lists the equations that have a charge. In any other the charges and slopes must stay zero.
	Charged []int32
}

// NewTolerances returns those of n equations that have no charge.
func NewTolerances(n int) Tolerances {
	all := make([]float32, 5*n)
	t := Tolerances{all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n : 4*n], all[4*n:], make([]float64, n), nil}
	for i := range n {
		t.Floor[i], t.Rest[i] = 1, 1
	}
	return t
}

// isDense reports whether a kernel's pass over all equations is quicker than the list.
func (t *Tolerances) isDense() bool {
	return inLanes(len(t.Rest)) && 2*lanes*len(t.Charged) > len(t.Rest)
}

// Of returns the tolerance of one charge.
func (t *Tolerances) Of(i int32, change, h float64) float64 {
	return float64(float64(t.Change[i])*math.Abs(change)) + t.Rest[i] + float64(float64(t.PerTime[i])*h)
}

// Step is a step of H from the charges Q0, which had the Slope and came after Q1 and Q2, to the charges Q. Its two errors are
//
//	local = Local[0]·(Q − Q0) + Local[1]·(Q1 − Q0) + Local[2]·(Q2 − Q0)
//	zigzag = Zigzag[0]·(Q − Q0) + Zigzag[1]·(Q1 − Q0) + Zigzag[2]·Slope
type Step struct {
	Q, Q0, Q1, Q2, Slope []float64
	Local, Zigzag        [3]float64
	H                    float64
}

// LocalOf returns the local error of one charge.
func (s *Step) LocalOf(i int32) float64 {
	from := s.Q0[i]
	return float64(s.Local[0]*(s.Q[i]-from)) + float64(s.Local[1]*(s.Q1[i]-from)) + float64(s.Local[2]*(s.Q2[i]-from))
}

// Errors returns the largest of each error, in tolerances.
func (t *Tolerances) Errors(s *Step) (local, zigzag float64) {
	n := len(t.Rest)
	if t.isDense() {
		_, _, _, _, _ = s.Q[n-1], s.Q0[n-1], s.Q1[n-1], s.Q2[n-1], s.Slope[n-1]
		return errorsAVX2(n, t, s)
	}
	for _, i := range t.Charged {
		ownLocal, ownZigzag := t.ErrorsOf(s, i)
		local, zigzag = larger(ownLocal, local), larger(ownZigzag, zigzag)
	}
	return local, zigzag
}

// ErrorsOf returns the errors of one charge.
func (t *Tolerances) ErrorsOf(s *Step, i int32) (local, zigzag float64) {
	change, back := s.Q[i]-s.Q0[i], s.Q1[i]-s.Q0[i]
	zigzag = float64(s.Zigzag[0]*change) + float64(s.Zigzag[1]*back) + float64(s.Zigzag[2]*s.Slope[i])
	perTolerance := 1 / t.Of(i, change, s.H)
	return math.Abs(s.LocalOf(i)) * perTolerance, math.Abs(zigzag) * perTolerance
}

// Accept notes the peaks of the charges q, and sets slope to rate·q + history. A charge that is
// still q0 gets no slope of up to rounding·rate·|q|, which would otherwise ring for ever.
func (t *Tolerances) Accept(slope, q, q0, history []float64, rate, rounding float64) {
	n := len(t.Rest)
	slope, q, q0, history = slope[:n], q[:n], q0[:n], history[:n]
	if t.isDense() {
		acceptAVX2(n, t, &slope[0], &q[0], &q0[0], &history[0], rate, rounding*rate)
		return
	}
	for _, i := range t.Charged {
		size := math.Abs(q[i])
		slope[i] = float64(rate*q[i]) + history[i]
		if q[i] == q0[i] && math.Abs(slope[i]) <= rounding*rate*size {
			slope[i] = 0
		}
		level, floor := float64(float64(t.Level[i])*size), float64(t.Floor[i])
		t.Rest[i] = larger(level+floor, min(t.Rest[i], float64(float64(t.Memory[i])*level)+floor))
	}
}
