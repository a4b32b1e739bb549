package devices_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

const spikingSupply = 3.3

// spikingCMOS is a neuron of the built-in library, and an estimate of how long its output is low and high.
type spikingCMOS struct {
	call             string
	input, low, high float64
}

func spikingHillock(parameters string, input, cfb, ireset float64) spikingCMOS {
	return spikingCMOS{"axon_hillock " + parameters, input, cfb * spikingSupply / input, cfb * spikingSupply / (ireset - input)}
}

// The leak is a transistor in its triode region, with an overdrive of 2.7 V.
func spikingLeaky(parameters string, input, cmem, rleak, vth, cref, iref float64) spikingCMOS {
	perVolt := func(v float64) float64 { return cmem / (input - v*(1-v/(2*2.7))/rleak) }
	return spikingCMOS{"cmos_lif " + parameters, input, quad.Fixed(perVolt, 0, vth, 20, nil, 0), cref * vth / iref}
}

func spikingCMOSNeurons() []spikingCMOS {
	return []spikingCMOS{
		spikingHillock("", 100e-9, 1e-12, 1e-6),
		spikingHillock("", 400e-9, 1e-12, 1e-6),
		spikingHillock("cmem=30p cfb=10p ireset=200n", 20e-9, 10e-12, 200e-9),
		spikingLeaky("", 250e-9, 10e-12, 5e6, 1, 5e-12, 1e-6),
		spikingLeaky("", 1e-6, 10e-12, 5e6, 1, 5e-12, 1e-6),
		spikingLeaky("cmem=50p rleak=20meg vth=1.5 cref=10p iref=200n", 100e-9, 50e-12, 20e6, 1.5, 10e-12, 200e-9),
	}
}

func (n spikingCMOS) cards(library string, stepsPerPeriod float64) string {
	period := n.low + n.high
	return fmt.Sprintf(".include %s\nVdd vdd 0 %g\nI1 0 in %g\nX1 in out vdd %s\n.save v(out)\n.tran %g %g\n",
		library, spikingSupply, n.input, n.call, period/stepsPerPeriod, 6.5*period)
}

// measure returns the mean period over three cycles, and the width of one pulse.
func (n spikingCMOS) measure(t *testing.T) (period, width float64) {
	up, down := runCards(t, n.cards("pinch:neurons.lib", 10)).crossings("out", spikingSupply/2)
	if len(up) < 5 {
		t.Fatalf("%s: only %d spikes", n.call, len(up))
	}
	return (up[4] - up[1]) / 3, down[1] - up[1]
}

func TestCMOSNeuronsFireAtTheEstimatedRate(t *testing.T) {
	for _, n := range spikingCMOSNeurons() {
		period, width := n.measure(t)
		checkNear(t, n.call+": period", period, n.low+n.high, 0.05*(n.low+n.high))
		checkNear(t, n.call+": pulse width", width, n.high, 0.05*n.high)
	}
}

func TestCMOSLeakKeepsAWeakInputBelowThreshold(t *testing.T) {
	r := runCards(t, ".include PINCH:Neurons.lib\nVdd vdd 0 3.3\nI1 0 in 100n\nX1 in out vdd cmos_lif\n.tran 10u 1m")
	r.follows("out", func(float64) float64 { return 0 }, 0.01)
	// The root of v·(1 − v/5.4) = 100 nA · 5 MΩ.
	checkNear(t, "membrane", r.last("in"), 2.7-math.Sqrt(2.7*2.7-2.7), 0.01)
}

func TestCMOSNeuronsAgreeWithNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	library, err := filepath.Abs("../netlist/library/neurons.lib")
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range spikingCMOSNeurons() {
		deck := filepath.Join(t.TempDir(), "neuron.cir")
		text := "neuron\n" + n.cards(strconv.Quote(library), 2000) + `.meas tran cycles trig v(out) val=1.65 rise=2 targ v(out) val=1.65 rise=5
.meas tran pulse trig v(out) val=1.65 rise=2 targ v(out) val=1.65 fall=2
.end
`
		if err := os.WriteFile(deck, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		output, err := exec.Command("ngspice", "-b", deck).CombinedOutput()
		found := regexp.MustCompile(`(?m)^(?:cycles|pulse)\s*=\s*(\S+)`).FindAllSubmatch(output, -1)
		if err != nil || len(found) != 2 {
			t.Fatalf("%s: ngspice: %v\n%s", n.call, err, output)
		}
		period, width := n.measure(t)
		for k, got := range []float64{3 * period, width} {
			want, err := strconv.ParseFloat(string(found[k][1]), 64)
			if err != nil {
				t.Fatal(err)
			}
			checkNear(t, n.call+": "+string(found[k][0]), got, want, 0.01*want)
		}
	}
}

func TestUnknownBuiltInLibrary(t *testing.T) {
	checkRefused(t, ".include pinch:neuron.lib\nR1 a 0 1\n.op", "test.cir:2: there is no built-in library pinch:neuron.lib; there is pinch:")
}
