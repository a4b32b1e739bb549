package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// signal is a source of noise or an AC stimulus. Its variable is zero, and its gains are the terms' derivatives by that.
type signal struct {
	NoiseSource
	pos              veriloga.Pos
	variable         Value
	isStimulus       bool
	magnitude, phase Value
}

func (l *lowerer) smallSignal(e *veriloga.Expr) (v Value, ok bool) {
	s, nameAt := signal{pos: e.Pos}, 1
	switch e.Name {
	case "white_noise":
		s.Power = l.real(e.Args[0])
	case "flicker_noise":
		s.Power, s.Exponent, nameAt = l.real(e.Args[0]), l.real(e.Args[1]), 2
	case "noise_table", "noise_table_log":
		s.Power, s.Table, s.IsLogarithmic = one, l.noiseTable(e.Args[0]), e.Name == "noise_table_log"
	case "ac_stim":
		s.isStimulus, s.magnitude, s.phase, nameAt = true, l.optional(e, 1, one), l.optional(e, 2, zero), 0
	default:
		return zero, false
	}
	name := argument(e, nameAt)
	if name != nil {
		s.Name = l.textOf(name)
	}
	if s.isStimulus && s.Name != "" && s.Name != "ac" || !s.isStimulus && s.Power.Is(0) {
		return zero, true
	}
	s.Power = l.Choose(l.active(), l.Div(s.Power, l.scope.multiplier), zero) // the copies' noise is independent
	s.variable = l.placeholder(placeholder{kind: smallSignal}, ofNoise)
	l.signals = append(l.signals, s)
	return s.variable, true
}

func (l *lowerer) noiseTable(e *veriloga.Expr) *compiler.Table {
	if l.typeOf(e) == veriloga.String {
		return newTable(e.Pos, l.readPoints(e, 1), 1)
	}
	var points [][2]float64
	for pair := range slices.Chunk(l.staticList(e), 2) {
		if len(pair) < 2 {
			e.Pos.Fail("the table's last frequency has no density")
		}
		points = append(points, [2]float64{l.assume(pair[0]), l.assume(pair[1])})
	}
	return newTable(e.Pos, points, 1)
}

// gains returns the terms through which a signal enters the equations.
func (a *assembler) gains(s *signal) (gains []Term) {
	for _, t := range a.noisy {
		gain := a.copy(a.l.Derivative(t.Value, s.variable))
		if !gain.Is(0) {
			gains = append(gains, Term{t.Pins, t.IsCharge, gain})
		}
	}
	return gains
}

func (a *assembler) addStimuli() {
	g := a.Graph
	for k := range a.l.signals {
		s := &a.l.signals[k]
		if !s.isStimulus {
			continue
		}
		phase := a.copy(s.phase)
		for _, gain := range a.gains(s) {
			size := g.Mul(gain.Value, a.copy(s.magnitude))
			if gain.IsCharge || !a.IsStatic(size) || !a.IsStatic(phase) {
				s.pos.Fail("an ac_stim() that depends on the circuit or stands within ddt() is not supported")
			}
			a.Stimuli = append(a.Stimuli, Stimulus{gain.Pins, g.Mul(size, g.Unary(compiler.Cos, phase)), g.Mul(size, g.Unary(compiler.Sin, phase))})
		}
	}
}

// NoiseSources returns the module's noise. Like Quantity, it may add to the inputs.
func (e *Equations) NoiseSources() (sources []NoiseSource) {
	a := e.assembler
	for k := range a.l.signals {
		s := &a.l.signals[k]
		if !s.isStimulus {
			source := s.NoiseSource
			source.Power, source.Exponent, source.Gains = a.copy(s.Power), a.copy(s.Exponent), a.gains(s)
			sources = append(sources, source)
		}
	}
	return sources
}
