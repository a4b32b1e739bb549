package devices_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/mna"
)

// spikingSteps returns the function that takes each level until its end, given in pairs.
func spikingSteps(pairs ...float64) func(float64) float64 {
	return func(age float64) float64 {
		for k := 0; k < len(pairs) && age > 0; k += 2 {
			if age <= pairs[k+1] {
				return pairs[k]
			}
		}
		return 0
	}
}

// spikingTail is an exponential that falls from 1 at age 0 to 0 at length.
func spikingTail(age, tau, length float64) float64 {
	if age <= 0 || age >= length {
		return 0
	}
	return (math.Exp(-age/tau) - math.Exp(-length/tau)) / (1 - math.Exp(-length/tau))
}

func spikingYang(age float64) float64 {
	return spikingTail(5e-3-age, 3e-3, 5e-3) - 0.25*spikingTail(age-5e-3, 40e-3, 75e-3)
}

func TestSpikeShapes(t *testing.T) {
	for _, c := range []struct {
		shape  string
		length float64
		want   func(age float64) float64
	}{
		{"", 1e-3, spikingSteps(1, 1e-3)},
		{"shape=haas_pre", 10e-3, spikingSteps(-5.83e-3, 10e-3)},
		{"shape=haas_d", 2e-3, spikingSteps(37e-3, 0.5e-3, -43e-3, 1.5e-3)},
		{"shape=haas_t", 2e-3, spikingSteps(37e-3, 0.5e-3, -43e-3, 1.5e-3, 44.7e-3, 2e-3)},
		{"shape=haas_tstar", 2e-3, spikingSteps(34.5e-3, 0.5e-3, -41e-3, 1.5e-3, 43.15e-3, 2e-3)},
		{"shape=haas_s", 1e-3, spikingSteps(-29e-3, 1e-3)},
		{"shape=haas_spre", 10e-3, spikingSteps(5.83e-3, 10e-3)},
		{"shape=serb gain=-1", 12e-6, func(age float64) float64 { return -2 * max(min(age/1e-6, 1, 12-age/1e-6), 0) }},
		{"shape=marrone_pre", 1e-6, spikingSteps(2, 20e-9, -0.8, 1.02e-6)},
		{"shape=marrone_post", 1e-6, spikingSteps(-2, 20e-9, 0.8, 1.02e-6)},
		{"shape=marrone_post levels=(-1.97 -0.5)", 1e-6, spikingSteps(-1.97, 20e-9, -0.5, 1.02e-6)},
		{"shape=yang", 80e-3, spikingYang},
		{"shape=merrikh", 21e-3, func(age float64) float64 {
			return spikingSteps(1, 1e-3)(age) + spikingSteps(0, 1e-3, 0.5*(age-21e-3)/20e-3, 21e-3)(age)
		}},
		{"widths=1 {1+1} levels=3,{-1} ends=(0, -1) taus=(0.5 0) vbase=2", 3, func(age float64) float64 {
			return 2 + 3*spikingTail(age, 0.5, 1) + spikingSteps(0, 1, -1, 3)(age)
		}},
	} {
		t.Run(c.shape, func(t *testing.T) {
			r := runCards(t, fmt.Sprintf(".model s spike(%s)\nN1 a b s times=0,%g\nV1 b 0 1\nR1 a b 2\n.save v(a,b) i(n1)\n.tran %g %g",
				c.shape, 1.5*c.length, c.length/100, 3*c.length))
			want := func(time float64) float64 { return c.want(time) + c.want(time-1.5*c.length) - c.want(-1) }
			r.follows("v(a,b)", func(time float64) float64 { return want(time * math.Copysign(1, time-1e-12*c.length)) }, 1e-9)
			checkNear(t, "current", r.at("i(n1)", c.length/4), -want(c.length/4)/2, 1e-3)
		})
	}
}

// A capacitor integrates pulses that are 50,000 times shorter than the .tran step.
func TestSpikeEdgesAreIdeal(t *testing.T) {
	for _, firing := range []string{"N1 a 0 s times=0,0.3", "N1 a 0 t s\nN2 t 0 s times=0,0.3 widths=0.1 levels=1"} {
		for _, start := range []string{"", "uic"} {
			r := runCards(t, ".model s spike(shape=marrone_pre)\nG1 0 q a 0 1\nC1 q 0 1u\n.ic v(q)=0\n"+firing+"\n.tran 1m 1 "+start)
			checkNear(t, firing+": area in V·µs", r.last("q"), 2*(2*0.02-0.8*1), 1e-6)
		}
	}
}

func TestSpikeTrains(t *testing.T) {
	for train, want := range map[string][]float64{
		"":                                     nil,
		"rate=0":                               nil,
		"period=1 prob=0":                      nil,
		"times=(0.5 2 7.25 30)":                {0.5, 2, 7.25},
		"period=3":                             {0, 3, 6, 9},
		"period=1 delay=2.5 count=3":           {2.5, 3.5, 4.5},
		"period=0.7 until=2.1":                 {0, 0.7, 1.4},
		"times=1,1.5 period=4 delay=0.25":      {1.25, 1.75, 5.25, 5.75, 9.25, 9.75},
		"times=1,2,5 widths=1":                 {1, 5}, // back to back
		"times=1,1.5,2.2 widths=1":             {1},
		"period=1 widths=2.5 retrigger=ignore": {0, 3, 6, 9},
	} {
		up, _ := runCards(t, ".model s spike\nN1 a 0 s "+train+"\n.tran 1 10").crossings("a", 0.5)
		spikingTimes(t, train, up, want, 2e-6)
	}
}

func TestSpikeRetriggering(t *testing.T) {
	for mode, want := range map[string]func(float64) float64{
		"restart": spikingSteps(0, 1, 1, 2, -1, 2.5, 1, 3.5, -1, 4.5),
		"ignore":  spikingSteps(0, 1, 1, 2, -1, 3),
		"add":     spikingSteps(0, 1, 1, 2, -1, 2.5, 0, 3, 1, 3.5, -1, 4.5),
	} {
		r := runCards(t, ".model s spike(widths=1,1 levels=1,-1 retrigger="+mode+`)
N1 listed 0 s times=1,2.5
N2 triggered 0 t s
V1 t 0 pwl(0 0 1 0 1 1 2 1 2.2 0 2.5 0 2.5 1)
.tran 0.1 6`)
		r.follows("listed", want, 0)
		r.follows("triggered", want, 0)
	}
}

// Yang: eight spikes 3 ms apart reach −1.48 V when their tails add.
func TestSpikeTailsAdd(t *testing.T) {
	r := runCards(t, ".model s spike(shape=yang retrigger=add)\nN1 a 0 s period=3m count=8\n.tran 1m 120m")
	checkNear(t, "lowest voltage", slices.Min(r.signal("a")), -1.48, 0.005)
}

func TestSpikeTriggerIsLocated(t *testing.T) {
	r := runCards(t, `.model s spike
V1 t 0 sin(0 1 10)
N1 rising 0 t s
N2 falling 0 t s vth=-0.5
V2 high 0 1
N3 never 0 high s
.model cell lif
I1 0 in 5u
N4 in out cell tref=90m
N5 fired 0 out s
.tran 10m 0.2`)
	rise := spikingRise(10e-3, 5, 0, 0.5)
	for node, want := range map[string][]float64{
		"rising": {0.1 / 12, 1.3 / 12}, "falling": {0.7 / 12, 1.9 / 12}, "never": nil, "fired": {rise, 2*rise + 0.09, 3*rise + 0.18},
	} {
		up, _ := r.crossings(node, 0.5)
		spikingTimes(t, node, up, want, 1e-6)
	}
}

func TestPoissonTrains(t *testing.T) {
	const rate, length = 1000.0, 3.0
	run := func(cards string) *outcome {
		return runCards(t, fmt.Sprintf(".model s spike(rate=%g widths=1n)\n%s\n.tran 1 %g", rate, cards, length))
	}
	times := func(r *outcome, node string) []float64 {
		up, _ := r.crossings(node, 0.5)
		return up
	}
	intervals := func(times []float64) (gaps []float64) {
		for k := 1; k < len(times); k++ {
			gaps = append(gaps, times[k]-times[k-1])
		}
		return gaps
	}
	both := run("N2 b 0 s\nN1 a 0 s")
	a, b := times(both, "a"), times(both, "b")
	spikingTimes(t, "the same element in another deck", times(run("N1 a 0 s"), "a"), a, 1e-7)

	for name, other := range map[string][]float64{"another element": b, "another seed": times(run("N1 a 0 s seed=2"), "a")} {
		gaps, n := intervals(other), min(len(a), len(other))-1
		checkNear(t, name+": count", float64(len(other)), rate*length, 4*math.Sqrt(rate*length))
		checkNear(t, name+": correlation", stat.Correlation(intervals(a)[:n], gaps[:n], nil), 0, 4/math.Sqrt(float64(n)))
		checkNear(t, name+": serial correlation", stat.Correlation(gaps[1:], gaps[:len(gaps)-1], nil), 0, 4/math.Sqrt(float64(n)))
		slices.Sort(gaps)
		for k, gap := range gaps { // Kolmogorov and Smirnov's bound, at the 0.1 % level
			checkNear(t, name+": distribution", float64(k)/float64(len(gaps)), -math.Expm1(-rate*gap), 1.95/math.Sqrt(float64(len(gaps))))
		}
	}
}

func TestSpikeProbabilityThinsATrain(t *testing.T) {
	r := runCards(t, ".model s spike\nN1 a 0 s period=2m prob=0.3\n.save @n1[spikes]\n.tran 1 4")
	checkNear(t, "spikes", r.last("@n1[spikes]"), 600, 4*math.Sqrt(2000*0.3*0.7))
}

// A program that steps the equations itself fires a source between two steps.
func TestSpikeFiredFromOutside(t *testing.T) {
	network := networkOf(t, deckOf(t, ".model s spike(levels=3)\nN1 a 0 s times=5\nR1 a 0 1"))
	resistor, _ := network.Circuit.Element("r1")
	if network.SpikeFirer(resistor) != nil {
		t.Error("a resistor can be fired")
	}
	source, _ := network.Circuit.Element("n1")
	network.SpikeFirer(source)(2)
	network.SpikeFirer(source)(1)
	system, at, guards := network.System, &mna.Point{Step: 1, Sources: 1, Transient: true}, make([]float64, 1)
	var edges []float64
	for at.Time, _ = system.NextBreak(0); at.Time < 10; at.Time, _ = system.NextBreak(at.Time) {
		system.Commit(at)
		system.Guards(at, guards)
		effect, _ := system.Switch(at, guards, nil)
		if effect == mna.Jump {
			edges = append(edges, at.Time)
		}
	}
	spikingTimes(t, "edge", edges, []float64{1, 1.001, 2, 2.001, 5, 5.001}, 1e-12)
}

func TestSpikeRefusesBadInput(t *testing.T) {
	for parameters, cause := range map[string]string{
		"times=2,1":          "times must rise, but 1 comes after 2",
		"times=1,-2":         "times is -2, but must be at least 0",
		"times=soon":         `times: "soon" is neither`,
		"times=1,soon":       `found "soon"`,
		"times=0,2 period=2": "less than the period",
		"rate=5 period=1":    "neither times nor a period",
		"widths=1,2":         "levels has 1 values and widths has 2",
		"widths=0":           "widths is 0, but must be above 0",
		"shape=yang taus=1":  "taus has 1 values",
		"shape=round":        "must be one of rect",
		"rate=1e300":         "too short to resolve",
		"period=1e-20":       "too short to resolve",
		"gain=1,2":           "the value 2 has no name",
	} {
		checkRefused(t, ".model s spike\nN1 a 0 s "+parameters+"\n.tran 1 10", cause)
		checkRefused(t, ".model s spike("+parameters+")\nN1 a 0 s\n.tran 1 10", cause)
	}
}

func BenchmarkSpikeSources(b *testing.B) {
	var listed, many strings.Builder
	for k := range 20000 {
		fmt.Fprint(&listed, " ", 50*k, "m")
	}
	for k := range 2000 {
		fmt.Fprintf(&many, "N%d a%[1]d 0 s rate=1\nR%[1]d a%[1]d 0 1k\n", k+1)
	}
	for _, c := range [][2]string{
		{"20000 listed spikes", "N1 a1 0 s times=" + listed.String() + "\nR1 a1 0 1k\n.tran 1 1000"},
		{"2000 Poisson sources", many.String() + ".tran 1 1"},
	} {
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				r := runCards(b, ".model s spike(shape=haas_tstar)\n.save v(a1)\n"+c[1])
				b.ReportMetric(float64(r.simulation.Stats().Steps), "steps")
			}
		})
	}
}

// The times were computed apart from pinch, with big integers, from the
// definitions of SHA-256, PCG-DXSM and von Neumann's method. Every bit must agree.
func TestPoissonTrainIsTheSameEverywhere(t *testing.T) {
	r := runCards(t, ".model s spike(rate=3 count=4)\nN1 a 0 s\n.tran 1 20")
	for _, time := range []float64{0.24889694074578084, 0.8909500171419348, 1.4798779155883404, 1.647175329634972} {
		if !slices.Contains(r.signal("time"), time) {
			t.Errorf("no spike starts at %v", time)
		}
	}
}

// Every link of a short chain of triggers fires at the first one's time, and so ends with it.
func TestSpikeChainHasNoDelay(t *testing.T) {
	cards := ".model s spike\nN0 a0 0 s times=1m\n.tran 1m 5m\n"
	for k := 1; k <= 6; k++ {
		cards += fmt.Sprintf("N%d a%[1]d 0 a%d s\n", k, k-1)
	}
	runCards(t, cards).follows("a6", spikingSteps(0, 1e-3, 1, 2e-3), 0)
}
