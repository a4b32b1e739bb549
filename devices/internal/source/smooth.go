package source

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// stepsPerCycle is the least number of steps in a period. Error control sees
// only charges, and would let a sine across a resistor be aliased.
const stepsPerCycle = 40

// firstAfter returns the first of some rising times that is after the given one.
func firstAfter(after float64, effect mna.Effect, times ...float64) (float64, mna.Effect) {
	for _, t := range times {
		if t > after {
			return t, effect
		}
	}
	return never, mna.None
}

// sine is SIN(offset amplitude frequency delay damping phase cycles).
type sine struct {
	values                                   []float64
	offset, amplitude, delay, damping, phase float64
	omega, end                               float64
}

func newSine(v []float64) waveform {
	return &sine{values: v, offset: v[0], amplitude: v[1], delay: valueOr(v, 3, 0), damping: valueOr(v, 4, 0), phase: radians(valueOr(v, 5, 0))}
}

func (s *sine) start(_, stop float64) float64 {
	frequency := cmp.Or(valueOr(s.values, 2, 0), 1/stop)
	s.omega, s.end = 2*math.Pi*frequency, s.delay+cmp.Or(valueOr(s.values, 6, 0), never)/math.Abs(frequency)
	if s.amplitude == 0 {
		return never
	}
	return 1 / (stepsPerCycle * math.Abs(frequency))
}

func (s *sine) at(t float64) float64 {
	t = max(min(t, s.end)-s.delay, 0)
	value := s.amplitude * math.Sin(s.omega*t+s.phase)
	if s.damping != 0 {
		value *= math.Exp(-s.damping * t)
	}
	return s.offset + value
}

func (s *sine) nextBreak(after float64) (float64, mna.Effect) {
	return firstAfter(after, mna.Corner, s.delay, s.end)
}

// modulated is SFFM and AM: with m = sin(2π·signal·t + signalPhase), it is
// offset + (amplitude + depth·m)·sin(2π·carrier·t + carrierPhase + index·m), and 0 before the delay.
type modulated struct {
	offset, amplitude, depth, index, delay float64
	signalPhase, carrierPhase              float64
	givenSignal, givenCarrier              float64 // 0 for the default
	signal, carrier                        float64
}

// newModulated reads the forms of ngspice 39 and HSPICE, and the longer ones of ngspice 46.
func newModulated(keyword string, v []float64, d *kit.Device) waveform {
	at := func(k int) float64 { return valueOr(v, k, 0) }
	switch {
	case keyword == "am" && len(v) > 5:
		return &modulated{offset: v[0], amplitude: v[1], depth: v[2], givenSignal: v[3], givenCarrier: v[4],
			delay: v[5], signalPhase: radians(at(6)), carrierPhase: radians(at(7))}
	case keyword == "am":
		warnOfForm(d, "AM(amplitude offset signal carrier delay)")
		return &modulated{amplitude: v[0] * v[1], depth: v[0], givenSignal: at(2), givenCarrier: at(3), delay: at(4)}
	}
	m := &modulated{offset: v[0], amplitude: v[1], givenCarrier: at(2), index: at(3), givenSignal: at(4)}
	if len(v) == 8 {
		m.delay, m.signalPhase, m.carrierPhase = v[5], radians(v[6]), radians(v[7])
	} else if at(5) != 0 || at(6) != 0 {
		warnOfForm(d, "SFFM(offset amplitude carrier index signal carrier-phase signal-phase)")
		m.carrierPhase, m.signalPhase = radians(at(5)), radians(at(6))
	}
	return m
}

func warnOfForm(d *kit.Device, form string) {
	name, _, _ := strings.Cut(form, "(")
	d.Circuit.Warn(d.Pos, errors.New("read as "+form+", as in ngspice 39; ngspice 46 orders the values of "+name+" differently"))
}

func (m *modulated) start(_, stop float64) float64 {
	m.signal, m.carrier = cmp.Or(m.givenSignal, 1/stop), cmp.Or(m.givenCarrier, 1/stop)
	return 1 / (stepsPerCycle * (math.Abs(m.carrier) + (1+math.Abs(m.index))*math.Abs(m.signal)))
}

func (m *modulated) at(t float64) float64 {
	t -= m.delay
	if t <= 0 && m.delay > 0 {
		return 0
	}
	signal := math.Sin(2*math.Pi*m.signal*t + m.signalPhase)
	return m.offset + (m.amplitude+m.depth*signal)*math.Sin(2*math.Pi*m.carrier*t+m.carrierPhase+m.index*signal)
}

func (m *modulated) nextBreak(after float64) (float64, mna.Effect) {
	return firstAfter(after, mna.Jump, m.delay)
}
