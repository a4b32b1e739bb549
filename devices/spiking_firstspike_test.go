package devices_test

import (
	"fmt"
	"testing"
)

// spikingInputs returns cards that step a weight into a node, from pairs of a time and a weight.
func spikingInputs(node string, pairs ...float64) (cards string) {
	for k := 0; k < len(pairs); k += 2 {
		cards += fmt.Sprintf("V%s%d %[1]s%[2]d 0 pwl(0 0 %[3]g 0 %[3]g 1)\nR%[1]s%[2]d %[1]s%[2]d %[1]s %[4]g\n", node, k, pairs[k], 1/pairs[k+1])
	}
	return cards
}

// Ahmetovic's rows C1 and C3 of the acceptance values.
func TestFirstSpikeTime(t *testing.T) {
	for _, c := range []struct {
		inputs                 string
		theta, want, tolerance float64
	}{
		{spikingInputs("e", 0.5, 0.2, 3, 0.5) + spikingInputs("i", 1, 5, 10, 0.5), 1, 5.46154, 1e-4},
		{spikingInputs("e", 3, 0.2, 7, 0.2) + spikingInputs("i", 5, 5, 10, 1.5), 3, 18.6957, 1e-3},
	} {
		for _, step := range []string{"10m", "30"} {
			r := runCards(t, fmt.Sprintf("%s.model cell firstspike(theta=%g b=0.1)\nN1 e i out cell\n.save v(out) @n1[tlast] @n1[v]\n.tran %s 30", c.inputs, c.theta, step))
			up, down := r.crossings("out", 0.5)
			spikingTimes(t, "the output's one edge", append(up, down...), []float64{c.want}, c.tolerance)
			checkNear(t, "tlast", r.last("@n1[tlast]"), c.want, c.tolerance)
			checkNear(t, "V after the spike", r.last("@n1[v]"), c.theta, 1e-12)
		}
	}
}

// The first neuron fires on its bias at 2 ms. The second has reached 0.2 by then,
// and goes on with a slope of 0.1 + 0.7 for each ms.
func TestFirstSpikeLayers(t *testing.T) {
	r := runCards(t, `.model cell firstspike(tau=1m gain=50k vspike=0.2)
N1 0 0 hidden cell b=0.5
R1 hidden e {10k/0.7}
N2 e 0 out cell
N3 0 0 silent cell b=0
.save @n2[tlast] @n2[exc] @n2[inh] @n3[tlast] @n3[spikes]
.tran 1m 10m`)
	for name, want := range map[string]float64{"@n2[tlast]": 3e-3, "@n2[exc]": 0.7, "@n2[inh]": 0, "@n3[tlast]": -1, "@n3[spikes]": 0} {
		checkNear(t, name, r.last(name), want, 1e-7)
	}
}
