package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/solver"
)

// The exponential device of the thesis' Tables 1 and 6 carries i = (a/R)·sinh(b·v).
const deviceA, deviceB = 0.24, 2.81

// longestTrain stands for 500 pulses of 100 µs, s.
const longestTrain = 50e-3

// exponentialPulse is a write voltage, under which the distance d from R to the limit
// follows dd/dt = −speed·(exp(steepness·d) − 1).
type exponentialPulse struct{ volts, speed, steepness, limit float64 }

// The thesis does not say how training writes its devices. These are the strongest
// pulses of its Fig. 8, which give R the widest range: from 4664 to 6623 Ω.
func raisingPulse() exponentialPulse {
	const v = 1.9
	return exponentialPulse{v, 0.12 * math.Expm1(0.59*v), 8.10e-3, 3085 + 1862*v}
}

func droppingPulse() exponentialPulse {
	const v = -1.4
	return exponentialPulse{v, 79.03 * math.Expm1(1.12*-v), 9.43e-3, 5193 + 378*v}
}

// planExponential returns the pulse that brings R from r to target, or as near as the longest can.
// It inverts 1 − exp(−k·d(t)) = (1 − exp(−k·d(0)))·exp(−k·speed·t), where k is the steepness.
func planExponential(r, target float64) (volts, seconds float64) {
	if target == r {
		return 0, 0
	}
	p, direction := raisingPulse(), 1.0
	if target < r {
		p, direction = droppingPulse(), -1
	}
	if direction*(p.limit-target) <= 0 {
		return p.volts, longestTrain
	}
	level := func(r float64) float64 { return math.Log1p(-math.Exp(-p.steepness * direction * (p.limit - r))) }
	return p.volts, min((level(r)-level(target))/(p.steepness*p.speed), longestTrain)
}

// weightScale gives a device the weight w = factor·a·(1/R − 1/Rc).
type weightScale struct{ factor, rc float64 }

func (s weightScale) weight(r float64) float64 { return s.factor * deviceA * max(1/r-1/s.rc, 0) }

// slope returns dw/dR.
func (s weightScale) slope(r float64) float64 { return -s.factor * deviceA / (r * r) }

// exponentialSynapse is driven by its input while the node read is at 1 V, and by its write source.
// The current that Rc would carry at the read voltage is taken from the device's.
const exponentialSynapse = `
vwrite%[1]d write%[1]d 0 0
bdrive%[1]d drive%[1]d 0 v=v(write%[1]d)+v(read)*v(%[2]s)
ncell%[1]d drive%[1]d %[3]s reram r0=%[4]g
grc%[1]d %[3]s 0 drive%[1]d 0 %[5]g
`

// memristiveNetwork is the circuit of a network with an exponential device for every weight.
type memristiveNetwork struct {
	*circuit
	model network // the exact solution, with the weights that were last measured
	scale weightScale
	read  *solver.Source

	// For each weight, layer by layer:
	writers            []*solver.Source
	resistances        []*solver.Signal
	weights, gradients []*float64 // in the model
}

// startMemristive starts a network whose devices have the given resistances, layer by layer.
func startMemristive(ctx context.Context, n network, scale weightScale, starts []float64) (*memristiveNetwork, error) {
	readFactor := math.Sinh(deviceB * readVoltage)
	deck := n.beginDeck(scale.factor / readFactor)
	deck.Cards(".model reram reram_exp\nvread read 0 0")
	m := &memristiveNetwork{model: n, scale: scale}
	for i, l := range n {
		for k := range l.weights() {
			from, to := n.ends(i, k/l.neurons, k%l.neurons)
			deck.Cards(fmt.Sprintf(exponentialSynapse, len(m.weights), from, to, starts[len(m.weights)], deviceA*readFactor/(scale.rc*readVoltage)))
			m.weights, m.gradients = append(m.weights, &l.values[k]), append(m.gradients, &l.gradient[k])
		}
	}
	var err error
	if m.circuit, err = n.start(ctx, deck); err != nil {
		return nil, err
	}
	m.read, err = m.Source("vread")
	for k := range m.weights {
		writer, writerErr := m.Source(fmt.Sprint("vwrite", k))
		resistance, resistanceErr := m.Signal(fmt.Sprintf("@ncell%d[r]", k))
		m.writers, m.resistances = append(m.writers, writer), append(m.resistances, resistance)
		err = errors.Join(err, writerErr, resistanceErr)
	}
	if err != nil {
		return nil, errors.Join(err, m.Close())
	}
	m.measure()
	return m, nil
}

// measure gives the model the weights that the devices have.
func (m *memristiveNetwork) measure() {
	for k, r := range m.resistances {
		*m.weights[k] = m.scale.weight(r.Value())
	}
}

// descend pulses each device towards R − rate·∂loss/∂R, but not beyond Rc, and clears the model's gradient.
func (m *memristiveNetwork) descend(ctx context.Context, rate float64) error {
	volts, seconds := make([]float64, len(m.weights)), make([]float64, len(m.weights))
	for k, resistance := range m.resistances {
		r := resistance.Value()
		byResistance := *m.gradients[k] * m.scale.slope(r)
		volts[k], seconds[k] = planExponential(r, min(r-rate*byResistance, m.scale.rc))
	}
	if err := m.write(ctx, m.writers, volts, seconds); err != nil {
		return err
	}
	m.model.descend(plainRate) // for the biases, which are no devices
	m.measure()
	return nil
}

// test gives the neurons the model's biases, and returns the circuit's spike times for each pattern.
func (m *memristiveNetwork) test(ctx context.Context, patterns [][]float64) ([][]float64, error) {
	for i, l := range m.model {
		for j, b := range l.biases() {
			if err := m.Set("@"+neuronName(i, j)+"[b]", b); err != nil {
				return nil, err
			}
		}
	}
	m.read.Set(1)
	defer m.read.Set(0)
	return m.presentAll(ctx, patterns)
}
