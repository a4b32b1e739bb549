package crossbar

import (
	"context"

	"github.com/pinch-sim/pinch/waveform"
)

// meter is a waveform.Sink that adds up the drivers' energy, step by step.
type meter struct {
	session *session
	energy  float64
	// last and before are the latest two solutions, and steps counts those since a corner of a pulse.
	last, before sample
	steps        int
	// announce, if set, tells the solver of a corner that the deck does not show.
	announce func()
}

type sample struct {
	time        float64
	volts, amps []float64
}

func (m *meter) attach(s *session) {
	blank := func() sample { return sample{0, make([]float64, len(s.drivers)), make([]float64, len(s.drivers))} }
	m.session, m.last, m.before = s, blank(), blank()
	s.meter = m
}

func (m *meter) Begin(waveform.Header) error { return nil }
func (m *meter) End() error                  { return nil }

// Point takes voltage and current as straight lines over a step. A capacitor's
// current jumps at a corner, so the first step after one gets its slope from the second.
func (m *meter) Point(values []float64) error {
	if m.session == nil {
		return nil // all lines start at 0 V
	}
	last, next := m.last, m.before
	h, previous := values[0]-last.time, last.time-m.before.time
	for k, d := range m.session.drivers {
		v0, i0, v1, i1 := last.volts[k], last.amps[k], d.voltage.Value(), d.current.Value()
		if m.steps == 0 {
			i0 = i1
		} else if m.steps == 1 && h > 0 {
			m.energy += previous * (i1 - i0) * previous / h * (2*m.before.volts[k] + v0) / 6
		}
		m.energy -= h * (v0*(2*i0+i1) + v1*(i0+2*i1)) / 6
		next.volts[k], next.amps[k] = v1, i1
	}
	next.time = values[0]
	m.last, m.before, m.steps = next, last, m.steps+1
	return nil
}

// play runs through a slot, and calls atTop at the end of its top.
func (m *meter) play(ctx context.Context, s slot, atTop func()) error {
	for k, corner := range [...]float64{s.rise, s.top, s.fall, s.low, s.end} {
		m.steps = 0
		if m.announce != nil {
			m.announce()
		}
		if err := m.session.live.Advance(ctx, corner); err != nil {
			return err
		}
		if k == 2 {
			atTop()
		}
	}
	return nil
}
