package main

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// layer is the exact solution of single-spike neurons that share their inputs. Each follows
//
//	dV/dt = S = E/(I + 1) + b      V(0) = 0
//
// until V = theta. E and I sum the weights of the excitatory and inhibitory inputs that have spiked.
type layer struct {
	inputs, neurons int
	excitatory      int // this many inputs come first, and the rest inhibit
	theta           float64
	// values has a row of weights for each input, and then a row of biases. gradient is laid out alike.
	values, gradient []float64
	// needsInputGradient keeps inputs of equal time apart, so that backward can tell their shares.
	needsInputGradient bool

	// Of the latest forward:
	order           []int     // inputs by time
	spans           []span    // in time, up to the last neuron's spike
	excited, shunts []float64 // E and 1/(I + 1), a row for each span
	times, slopes   []float64 // of each neuron's spike

	work          []float64 // three rows
	inputGradient []float64
}

// span is a time in which S is constant. It begins with the spikes of the inputs order[from:to].
type span struct {
	start, end float64
	from, to   int
}

func newLayer(inputs, excitatory, neurons int, theta float64) *layer {
	l := &layer{
		inputs: inputs, neurons: neurons, excitatory: excitatory, theta: theta,
		values: make([]float64, (inputs+1)*neurons), gradient: make([]float64, (inputs+1)*neurons),
		order: make([]int, inputs), times: make([]float64, neurons), slopes: make([]float64, neurons),
		work: make([]float64, 3*neurons), inputGradient: make([]float64, inputs),
	}
	for k := range l.order {
		l.order[k] = k
	}
	return l
}

func (l *layer) row(table []float64, k int) []float64 { return table[k*l.neurons:][:l.neurons] }
func (l *layer) weights() []float64                   { return l.values[:l.inputs*l.neurons] }
func (l *layer) biases() []float64                    { return l.row(l.values, l.inputs) }

// forward returns the neurons' spike times, which last until the next call. Inputs
// must not be negative. With positive biases every neuron fires.
func (l *layer) forward(inputs []float64) []float64 {
	slices.SortFunc(l.order, func(a, b int) int { return cmp.Compare(inputs[a], inputs[b]) })
	clear(l.work)
	clear(l.slopes)
	l.spans, l.excited, l.shunts = l.spans[:0], l.excited[:0], l.shunts[:0]
	potential, excitation, inhibition, biases := l.row(l.work, 0), l.row(l.work, 1), l.row(l.work, 2), l.biases()
	for s, waiting := (span{}), l.neurons; waiting > 0; s = l.spanAfter(s, inputs) {
		s.end = math.Inf(1)
		if s.to < l.inputs {
			s.end = inputs[l.order[s.to]]
		}
		for _, k := range l.order[s.from:s.to] {
			if k < l.excitatory {
				floats.Add(excitation, l.row(l.values, k))
			} else {
				floats.Add(inhibition, l.row(l.values, k))
			}
		}
		l.spans, l.excited, l.shunts = append(l.spans, s), append(l.excited, excitation...), append(l.shunts, inhibition...)
		shunts := l.row(l.shunts, len(l.spans)-1)
		for j, v := range potential {
			if l.slopes[j] > 0 {
				continue
			}
			shunts[j] = 1 / (inhibition[j] + 1)
			slope := excitation[j]*shunts[j] + biases[j]
			potential[j] += slope * (s.end - s.start)
			if !(potential[j] < l.theta) {
				l.times[j], l.slopes[j] = s.start+(l.theta-v)/slope, slope
				waiting--
			}
		}
	}
	return l.times
}

func (l *layer) spanAfter(s span, inputs []float64) span {
	next := span{start: s.end, from: s.to, to: s.to + 1}
	for !l.needsInputGradient && next.to < l.inputs && inputs[l.order[next.to]] == next.start {
		next.to++
	}
	return next
}

// backward adds to gradient, given the derivatives of a loss by the times of the latest
// forward. With S* the slope at the spike, and integrals from an input's spike to the neuron's:
//
//	∂t/∂w = −∫ 1/(I + 1) dt/S*  or, inhibiting,  ∫ E/(I + 1)² dt/S*
//	∂t/∂b = −t/S*      ∂t/∂t_input = (S after it − S before it)/S*
//
// If needsInputGradient, it returns the derivatives by the inputs' times.
func (l *layer) backward(byTime []float64) []float64 {
	clear(l.work)
	clear(l.inputGradient)
	scale, byExcitatory, byInhibitory := l.row(l.work, 0), l.row(l.work, 1), l.row(l.work, 2)
	byBias := l.row(l.gradient, l.inputs)
	for j, t := range l.times {
		scale[j] = byTime[j] / l.slopes[j]
		byBias[j] -= scale[j] * t
	}
	for n := len(l.spans) - 1; n > 0; n-- { // no input starts the first span
		s, excited, shunts := l.spans[n], l.row(l.excited, n), l.row(l.shunts, n)
		for j, t := range l.times {
			if t <= s.start {
				continue
			}
			if t > s.end {
				t = s.end
			}
			part := scale[j] * (t - s.start) * shunts[j]
			byExcitatory[j] -= part
			byInhibitory[j] += part * excited[j] * shunts[j]
			if l.needsInputGradient {
				before := (n-1)*l.neurons + j
				l.inputGradient[l.order[s.from]] += scale[j] * (excited[j]*shunts[j] - l.excited[before]*l.shunts[before])
			}
		}
		for _, k := range l.order[s.from:s.to] {
			if k < l.excitatory {
				floats.Add(l.row(l.gradient, k), byExcitatory)
			} else {
				floats.Add(l.row(l.gradient, k), byInhibitory)
			}
		}
	}
	return l.inputGradient
}
