package devices_test

import (
	"fmt"
	"math"
	"testing"
)

// spikingTraceArea is the integral of a trace of 1 V from an age on, in V·ms.
func spikingTraceArea(ms float64) float64 {
	return (20*(math.Exp(-ms/20)-math.Exp(-4)) - (80-ms)*math.Exp(-4)) / (1 - math.Exp(-4))
}

func TestLIFTraces(t *testing.T) {
	for _, interaction := range []string{"all", "nearest"} {
		r := runCards(t, ".model cell lif(apre=2 apost=0.5 taupost=30m interaction="+interaction+`)
I1 0 in pwl(0 5u 100m 5u 100m 0)
N1 in out ypre ypost cell
I2 0 in2 pwl(0 5u 100m 5u 100m 0)
N2 in2 0 0 onlypost cell
.save v(*) @n1[tlast]
.tran 1m 200m`)
		var spikes []float64
		for _, time := range r.signal("@n1[tlast]") {
			if time >= 0 && (spikes == nil || time != spikes[len(spikes)-1]) {
				spikes = append(spikes, time)
			}
		}
		checkNear(t, "spikes", float64(len(spikes)), 20, 0)
		trace := func(height, tau float64) func(float64) float64 {
			return func(time float64) (sum float64) {
				for _, spike := range spikes {
					if interaction == "nearest" && spike < time {
						sum = 0
					}
					sum += height * spikingTail(time-spike, tau, 80e-3)
				}
				return sum
			}
		}
		r.follows("ypre", trace(2, 20e-3), 1e-9)
		r.follows("ypost", trace(-0.5, 30e-3), 1e-9)
		r.follows("onlypost", trace(-0.5, 30e-3), 1e-9)
	}
}

// spikingWritten returns ∫vw dt in V·ms for spikes at the given times, with the
// synapse's own traces and with those of two neurons.
func spikingWritten(t *testing.T, parameters, pre, post string) (own, neurons float64) {
	r := runCards(t, fmt.Sprintf(`.model syn stdp(km=1k %s)
.model cell lif(tref=1m %[1]s)
.model s spike(widths=1u levels=1)
N1 pre 0 s times=%s
N2 post 0 s times=%s
V1 read 0 1
Nown read 0 pre post syn
G1 0 in1 pre 0 1
G2 0 in2 post 0 1
N3 in1 out1 ypre 0 cell
N4 in2 out2 0 ypost cell
Nwired read 0 out1 out2 ypre ypost syn
.tran 200m 200m`, parameters, pre, post))
	return r.last("@nown[phi]"), r.last("@nwired[phi]")
}

// Yang's row 12 of the acceptance values.
func TestSTDPWindow(t *testing.T) {
	for _, c := range []struct {
		interaction, pre, post string
		want                   float64
	}{
		{"all", "0", "5m", 14.094}, {"all", "5m", "0", -14.094},
		{"all", "10m", "30m", 6.002}, {"nearest", "30m", "10m", -6.002},
		{"nearest", "10m", "70m", 0.2680}, {"all", "70m", "10m", -0.2680},
		{"nearest", "10m,20m,30m", "35m", 14.094}, {"all", "10m,20m,30m", "35m", 26.570},
		{"all", "10m", "91m", 0},
		{"all", "10m", "10m", spikingTraceArea(0)},
		// The second pre spike ends the potentiation.
		{"all", "10m,25m", "15m", spikingTraceArea(5) - spikingTraceArea(15) - spikingTraceArea(10)},
	} {
		own, neurons := spikingWritten(t, "interaction="+c.interaction, c.pre, c.post)
		checkNear(t, fmt.Sprint(c, " with its own traces"), own, c.want, 0.005*c.want)
		checkNear(t, fmt.Sprint(c, " through the write port"), neurons, c.want, 0.005*c.want)
	}
}

// The pre spike reaches each synapse through a trigger, and so is seen after the post spike.
func TestCoincidentSpikesCountAsPreThenPost(t *testing.T) {
	r := runCards(t, `.model syn stdp(km=1k)
.model map marrone_spike(pairing=alternate)
.model s spike
N1 post 0 s times=1m
N2 pre 0 post s
N3 0 0 pre post syn
N4 0 0 pre post map
N5 0 0 post post map
.tran 1m 100m`)
	checkNear(t, "phi", r.last("@n3[phi]"), spikingTraceArea(0), 0.01)
	late, together := r.last("@n4[gs]"), r.last("@n5[gs]")
	if late != together || late <= 1e-3 {
		t.Errorf("G is %g and %g, want the same potentiation", late, together)
	}
}

func TestSTDPWeights(t *testing.T) {
	moved := 0.01 * spikingTraceArea(5)
	for parameters, want := range map[string]float64{
		"phi0=6":                   2e-6 + 5e-6/(1+math.Exp(1-moved)),
		"kp=3 rho=1 w0=0.5":        2e-6 + 5e-6/(1+math.Exp(-3*moved)),
		"weight=linear":            2e-6 + 5e-6*(0.5+moved),
		"weight=linear km=-10":     2e-6 + 5e-6*(0.5-moved),
		"weight=hp gon=1m goff=1u": 1 / (1e6 + (1e3-1e6)*(0.5+moved)),
	} {
		r := runCards(t, ".model syn stdp(km=10)\n.model s spike\nN1 pre 0 s times=1m\nN2 post 0 s times=6m\nN3 pre 0 pre post syn "+parameters+"\n.save @n3[g]\n.tran 1m 100m")
		checkNear(t, parameters, r.last("@n3[g]"), want, 1e-4*want)
	}
}

// With its spike pins grounded, the synapse integrates the voltage at ypost. The
// weight waits at each bound and leaves as soon as that reverses.
func TestSTDPWritePortHasNoWindUp(t *testing.T) {
	r := runCards(t, ".model syn stdp(weight=linear km={10*pi})\nV1 w 0 sin(0 1 1)\nN1 w 0 0 0 0 w syn\n.save @n1[w] @n1[vw]\n.tran 10m 2")
	r.follows("@n1[vw]", func(time float64) float64 { return math.Sin(2 * math.Pi * time) }, 1e-9)
	r.follows("@n1[w]", func(time float64) float64 {
		swing := 5 * math.Cos(2*math.Pi*time)
		switch {
		case time < 0.5:
			return min(5.5-swing, 1)
		case math.Mod(time, 1) < 0.5:
			return min(5-swing, 1)
		}
		return max(-4-swing, 0)
	}, 2e-4)
}

// Yang's row 13 (a, b), with the synapse's own traces and with the neurons'.
func TestPavlovLearns(t *testing.T) {
	for _, c := range []struct {
		interaction  string
		passes, g400 float64
	}{{"nearest", 505e-3, 2.13e-6}, {"all", 364e-3, 6.98e-6}} {
		for _, wiring := range [][]string{nil, {
			"cell lif", "cell lif(interaction=" + c.interaction + ")",
			"bell cell", "bell ypre cell", "saliva cell", "saliva 0 ypost cell", "saliva plastic", "saliva ypre ypost plastic",
		}} {
			r := spikingExample(t, "stdp", append(wiring, "interaction=all", "interaction="+c.interaction)...)
			food, _ := r.crossings("food", 0.5)
			spikingTimes(t, "food", food[:3], []float64{1.054e-3, 6.108e-3, 11.162e-3}, 1e-5)
			saliva, _ := r.crossings("saliva", 0.5)
			for _, window := range [][3]float64{{0, 0.15, 10}, {0.15, 0.3, 0}, {0.3, 0.8, 79}, {0.9, 1, 10}} {
				count := 0.0
				for _, time := range saliva {
					if window[0] <= time && time < window[1] {
						count++
					}
				}
				checkNear(t, fmt.Sprint(c.interaction, ": spikes from ", window[0], " s"), count, window[2], 1)
			}
			passes, _ := r.crossings("@nlearn[g]", 4.5e-6)
			if len(passes) == 0 {
				t.Errorf("%s: G never passes 4.5 µS", c.interaction)
			}
			for _, time := range passes { // G rises as a sawtooth
				checkNear(t, c.interaction+": G passes 4.5 µS", time, c.passes, 5e-3)
			}
			checkNear(t, c.interaction+": G at 400 ms", r.at("@nlearn[g]", 0.4), c.g400, 0.1e-6)
		}
	}
}

// Yang's row 13 (c).
func TestPavlovForgets(t *testing.T) {
	r := spikingExample(t, "stdp", "interaction=all", "interaction=nearest forget", ".tran 1m 1", ".tran 1m 2")
	saliva, _ := r.crossings("saliva", 0.5)
	checkNear(t, "G at 800 ms", r.at("@nlearn[g]", 0.8), 7e-6, 0.1e-6)
	checkNear(t, "last spike", saliva[len(saliva)-1], 1.205, 25e-3)
	checkNear(t, "final G", r.last("@nlearn[g]"), 2.82e-6, 0.1e-6)
}

// Yang's row 8: two waveforms across a memristor with a threshold.
func TestWaveformSTDP(t *testing.T) {
	for ms, want := range map[float64]float64{5: 0.8214, -5: -0.8214, 20: 0.2455, -20: -0.2455, 40: 0.04473, -40: -0.04473} {
		for _, step := range []string{"0.1m", "200m"} {
			r := runCards(t, fmt.Sprintf(`.model s spike(shape=yang)
.model m linares(unclamped w0=0)
Npre pre 0 s times=50m
Npost post 0 s times=%gm
Npair post pre m
Nlone post 0 m
.tran %s 200m`, 50+ms, step))
			checkNear(t, fmt.Sprint("Δw at ", ms, " ms"), r.last("@npair[w]"), want, 0.01*want)
			checkNear(t, "Δw of a lone spike", r.last("@nlone[w]"), 0, 1e-12)
		}
	}
}
