package source

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// The places of a pulse's times among its values.
const (
	pulseRise = iota + 3
	pulseFall
	pulseWidth
	pulsePeriod
)

// ltspiceEdgePart is what LTspice gives an edge of 0: this part of the shorter of the times on and off.
const ltspiceEdgePart = 0.1

// LTspicePulse fills in the values of a PULSE as LTspice does. After a fall time, a missing width is 0.
// A period that is too short does not cut the pulse off.
func LTspicePulse(values []float64) []float64 {
	if len(values) == pulseWidth {
		return append(values, 0)
	}
	shorter := valueOr(values, pulseWidth, 0)
	if valueOr(values, pulsePeriod, 0) > 0 {
		shorter = min(shorter, values[pulsePeriod]-shorter)
	}
	for _, edge := range [...]int{pulseRise, pulseFall} {
		if shorter > 0 && values[edge] == 0 {
			values[edge] = ltspiceEdgePart * shorter
		}
	}
	if valueOr(values, pulsePeriod, 0) > 0 {
		values[pulsePeriod] = max(values[pulsePeriod], values[pulseRise]+values[pulseWidth]+values[pulseFall])
	}
	return values
}

const (
	// StartupTime is how long the sources take to rise after ".tran ... startup".
	StartupTime = 20e-6
	// startupSteps divide the rise of a waveform, which is no straight line.
	startupSteps = 20
)

// startup is a source that rises from 0 in proportion to the time.
type startup struct {
	dc   float64
	wave waveform // or nil
}

// StartFromZero makes every source rise from 0 at the start of a transient.
func (b *Sources) StartFromZero() {
	for k := range b.sources {
		s := &b.sources[k]
		s.wave = &startup{s.dc, s.wave}
	}
}

func (s *startup) start(step, stop float64) float64 {
	if s.wave == nil {
		return never
	}
	return s.wave.start(step, stop)
}

func (s *startup) at(t float64) float64 {
	value := s.dc
	if s.wave != nil {
		value = s.wave.at(t)
	}
	return value * min(t/StartupTime, 1)
}

func (s *startup) nextBreak(after float64) (first float64, effect mna.Effect) {
	first = never
	if s.wave != nil {
		first, effect = s.wave.nextBreak(after)
	}
	own, ownEffect := StartupTime, mna.Corner
	const stride = StartupTime / startupSteps
	next := (math.Floor(after/stride+0.5) + 1) * stride
	if s.wave != nil && next < StartupTime-stride/2 {
		own, ownEffect = next, mna.None
	}
	switch {
	case own <= after || first < own:
		return first, effect
	case first == own:
		return own, max(effect, ownEffect)
	}
	return own, ownEffect
}
