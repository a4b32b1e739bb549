package junction

import "math"

// The functions here take many junctions at once. Their vector kernels give the
// same bits as the methods for one junction, so it does not matter how a batch is divided.

// Currents fills out with each leak's current at its voltage, followed by the derivative.
func Currents(leaks []Leak, v, out []float64) {
	leaks, out = leaks[:len(v)], out[:2*len(v)]
	if InLanes(len(v)) {
		currentsAVX2(leaks, v, out)
		return
	}
	for k := range leaks {
		out[2*k], out[2*k+1] = leaks[k].Current(v[k])
	}
}

// Charges fills out with each layer's charge at its voltage, followed by the capacitance.
func Charges(layers []Depletion, v, out []float64) {
	layers, out = layers[:len(v)], out[:2*len(v)]
	if InLanes(len(v)) {
		chargesAVX2(layers, v, out)
		return
	}
	for k := range layers {
		out[2*k], out[2*k+1] = layers[k].Charge(v[k])
	}
}

// NextMoved returns the first index, not below from, at which a voltage has moved by so much or more, or else len(v).
// It lets a limiter pass quickly over the devices that rest.
func NextMoved(v, previous []float64, from int, by float64) int {
	previous = previous[:len(v)]
	if InLanes(len(v) - from) {
		from += restingAVX2(v[from:], previous[from:], by)
	}
	for from < len(v) && math.Abs(v[from]-previous[from]) < by {
		from++
	}
	return from
}
