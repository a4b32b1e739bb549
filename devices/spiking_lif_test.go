package devices_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// spikingRise is the time that a membrane driven towards drive takes from one voltage to another.
func spikingRise(tau, drive, from, to float64) float64 {
	return tau * math.Log((drive-from)/(drive-to))
}

// Yang's stimulus of 5 µA fires the neuron at 1.054 ms and then every 5.054 ms.
func TestLIFFiresOnTimeAtAnyStep(t *testing.T) {
	rise := spikingRise(10e-3, 5, 0, 0.5)
	for _, analysis := range []string{"2u 100m", "50u 100m", "100m 100m", "1m 100m uic"} {
		r := runCards(t, ".model cell lif\nI1 0 in 5u\nN1 in out cell\n.save v(out) @n1[spikes]\n.tran "+analysis)
		up, down := r.crossings("out", 0.5)
		if len(up) != 20 || len(down) != 20 || r.last("@n1[spikes]") != 20 {
			t.Fatalf(".tran %s: %d rises, %d falls and %g spikes, want 20", analysis, len(up), len(down), r.last("@n1[spikes]"))
		}
		for k := range up {
			checkNear(t, analysis+": spike time", up[k], rise+float64(k)*(rise+4e-3), float64(k+1)*2e-7)
			checkNear(t, analysis+": pulse width", down[k]-up[k], 0.6e-3, 2e-8)
		}
	}
}

func TestLIFResetsAndRests(t *testing.T) {
	r := runCards(t, `.model cell lif(taum=2m r=100k vth=-50m vreset=-70m u0=-60m tref=3m vspike=2.5 tspike=1m)
V1 a 0 0.1
R1 a in 100k
N1 in out cell
R2 out 0 1k
.save v(in) v(out) @n1[u] @n1[i]
.tran 10u 10m`)
	first, later := spikingRise(2e-3, 0.1, -0.06, -0.05), spikingRise(2e-3, 0.1, -0.07, -0.05)
	up, _ := r.crossings("out", 1)
	spikingTimes(t, "spike", up, []float64{first, first + 3e-3 + later, first + 2*(3e-3+later), first + 3*(3e-3+later)}, 2e-7)
	checkNear(t, "pulse height", r.at("out", first+0.5e-3), 2.5, 1e-9)
	for _, resting := range []float64{1e-6, 1.5e-3, 2.999e-3} {
		checkNear(t, "u at rest", r.at("@n1[u]", first+resting), -0.07, 1e-12)
	}
	checkNear(t, "u after the rest", r.at("@n1[u]", first+3.1e-3), 0.1-0.17*math.Exp(-0.1/2), 5e-6)
	r.follows("in", func(float64) float64 { return 0 }, 1e-12)
	r.follows("@n1[i]", func(float64) float64 { return 1e-6 }, 1e-15)
}

func TestLIFLeaksBelowThreshold(t *testing.T) {
	r := runCards(t, ".model cell lif\nI1 0 in pwl(0 0.49u 50m 0.49u 50m 0)\nN1 in out cell\n.tran 10m 100m")
	r.follows("@n1[u]", func(time float64) float64 {
		return -0.49 * math.Expm1(-min(time, 0.05)/0.01) * math.Exp(-max(time-0.05, 0)/0.01)
	}, 5e-5)
	r.follows("out", func(float64) float64 { return 0 }, 0)
}

// Without a refractory time the next spike comes within the pulse, and extends it.
func TestLIFWithoutRefractoryTime(t *testing.T) {
	r := runCards(t, ".model cell lif(tref=0 tspike=2m)\nI1 0 in pwl(0 5u 11m 5u 11m 0)\nN1 in out cell\n.save v(out) @n1[spikes]\n.tran 1m 20m")
	rise := spikingRise(10e-3, 5, 0, 0.5)
	up, down := r.crossings("out", 0.5)
	spikingTimes(t, "edge", append(up, down...), []float64{rise, 10*rise + 2e-3}, 2e-6)
	checkNear(t, "spikes", r.last("@n1[spikes]"), 10, 0)
}

// Neurons come in identical pairs, so that some events coincide and others nearly do.
func TestManyLIFNeuronsKeepTheirOwnTime(t *testing.T) {
	const neurons = 60
	drive := func(k int) float64 { return 0.6 + 0.01*float64(k/2*(k/2)) }
	var deck strings.Builder
	for k := range neurons {
		fmt.Fprintf(&deck, "I%d 0 in%[1]d %gu\nN%[1]d in%[1]d out%[1]d cell\n", k, drive(k))
	}
	r := runCards(t, deck.String()+".model cell lif\n.save v(out*)\n.tran 1m 45m")
	for k := range neurons {
		var want []float64
		rise := spikingRise(10e-3, drive(k), 0, 0.5)
		for time := rise; time < 45e-3; time += rise + 4e-3 {
			want = append(want, time)
		}
		up, _ := r.crossings(fmt.Sprint("out", k), 0.5)
		spikingTimes(t, fmt.Sprint("spike of neuron ", k), up, want, 5e-6)
	}
}

func TestLIFRefusesAStartAboveThreshold(t *testing.T) {
	checkRefused(t, ".model cell lif\nN1 in out cell u0=0.5\n.op", "must be below vth")
	checkRefused(t, ".model cell lif(vreset=1)\nN1 in out cell\n.op", "must be below vth")
}

// The rest of a pulse that fires the neuron is lost, and the next counts in full.
func TestLIFWaitsForItsInputToEnd(t *testing.T) {
	r := runCards(t, ".model cell lif(tref=0 irelease=1u)\n.model s spike(widths=4m)\nN2 a 0 s period=10m\nR1 a in 200k\nN1 in out cell\n.tran 1m 25m")
	rise := spikingRise(10e-3, 5, 0, 0.5)
	up, _ := r.crossings("out", 0.5)
	spikingTimes(t, "spike", up, []float64{rise, 10e-3 + rise, 20e-3 + rise}, 2e-7)
}
