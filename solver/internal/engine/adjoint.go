package engine

import (
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
)

// Adjoint holds the gain from every equation to one output. If the output is oᵀ·x and A·x = −b,
// then it is −(A⁻ᵀ·o)ᵀ·b, so one transposed solve serves any number of sources.
type Adjoint []float64

// Gain returns the output for a unit flow that is added to F.
func (a Adjoint) Gain(flow mna.Pair) complex128 {
	// The transpose of the real system is the conjugate transpose of the complex one.
	return complex(a[2*flow.N]-a[2*flow.P], a[2*flow.P+1]-a[2*flow.N+1])
}

func (s *smallSignal) solveAdjoint(a Adjoint, output sensitivity.Output) {
	clear(a)
	for _, part := range output {
		a[2*part.Of.P] += part.Value
		a[2*part.Of.N] -= part.Value
	}
	a[2*mna.Ground] = 0
	s.solver.direct.SolveTransposed(a)
	for _, state := range s.held {
		a[2*state], a[2*state+1] = 0, 0
	}
}

// Adjoints calls emit with the gains to an output at each frequency.
func (e *Engine) Adjoints(output mna.Pair, frequencies []float64, emit func(frequency float64, a Adjoint) error) error {
	s, a := e.linearized(false), make(Adjoint, 2*e.system.Size())
	for _, frequency := range frequencies {
		if err := s.factor(frequency); err != nil {
			return err
		}
		s.solveAdjoint(a, sensitivity.Output{{Of: output, Value: 1}})
		if err := emit(frequency, a); err != nil {
			return err
		}
	}
	return nil
}

// StaticAdjoints returns the gains to each of some outputs for a change in the operating point.
func (e *Engine) StaticAdjoints(outputs ...mna.Pair) ([]Adjoint, error) {
	s := e.linearized(true)
	if err := s.factor(0); err != nil {
		return nil, err
	}
	adjoints := make([]Adjoint, len(outputs))
	for k, output := range outputs {
		adjoints[k] = make(Adjoint, 2*e.system.Size())
		s.solveAdjoint(adjoints[k], sensitivity.Output{{Of: output, Value: 1}})
	}
	return adjoints, nil
}
