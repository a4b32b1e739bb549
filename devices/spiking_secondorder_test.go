package devices_test

import (
	"fmt"
	"strings"
	"testing"
)

// spikingProtocol returns G after repeats of a group of spikes, in which "a" is pre and "b"
// post. Gaps are in µs, from the end of a heating pulse. The spike pins see the real waveforms.
func spikingProtocol(t *testing.T, parameters, group string, inside, between float64, repeats int) float64 {
	times, start := map[rune]string{}, 0.0
	for _, side := range group {
		times[side] += fmt.Sprintf(" %gu", start)
		start += 1.02 + inside
	}
	period := start - inside + between
	return runCards(t, fmt.Sprintf(`.model syn marrone_spike(vtpre=1 vtpost=-1 %s)
.model s spike(period=%gu)
N1 pre 0 s shape=marrone_pre times=%s count=%d
N2 post 0 s shape=marrone_post times=%s count=%d
N3 pre 0 pre post syn
.save @n3[g]
.tran 10u %gu`, parameters, period, times['a'], repeats*strings.Count(group, "a"), times['b'], repeats*strings.Count(group, "b"),
		period*float64(repeats))).last("@n3[g]")
}

// Marrone's row B6 of the acceptance values.
func TestSecondOrderWindow(t *testing.T) {
	for gap, percent := range map[float64][2]float64{0: {0.13010, -0.05062}, 0.1: {0.10579, -0.04116}, 5: {0.07871, -0.03063}} {
		for k, pair := range []string{"ab", "ba"} {
			got := 100 * (spikingProtocol(t, "pairing=alternate", pair, gap, 1, 1)/1e-3 - 1)
			checkNear(t, fmt.Sprint(pair, " with a gap of ", gap), got, percent[k], 0.001*percent[k])
		}
	}
}

// Row B8.
func TestSecondOrderProtocols(t *testing.T) {
	for group, final := range map[string][2]float64{
		"ab": {1.09118, 1.10945}, "bab": {1.40571, 1.29929}, "baab": {1.21674, 1.16063}, "aba": {1.02661, 1.03896}, "abba": {1.21937, 1.25092},
	} {
		for k, between := range []float64{0.1, 5} {
			got := 1e3 * spikingProtocol(t, "vpre=2.2 vpost=2.2", group, 0.1, between, 30)
			checkNear(t, fmt.Sprint(group, " every ", between), got, final[k], 0.0005*final[k])
		}
	}
}

// spikingColumn runs 240 rounds of Marrone's network, whose 60 inputs fire in turn. The sources
// give the heating pulse alone, after a mark of 20 ns that the neuron does not notice.
func spikingColumn(t testing.TB, spacing float64, initial func(input int) float64) *outcome {
	var deck strings.Builder
	for k := 1; k <= 60; k++ {
		fmt.Fprintf(&deck, "Nin%d in%[1]d 0 s delay={%d*tp}\nN%[1]d in%[1]d sum in%[1]d out syn g0=%[3]gm\n", k, k-1, initial(k))
	}
	return runCards(t, fmt.Sprintf(`.param taub={1/5.4meg} th={2*taub} tp={%g*th}
.model s spike(widths=20n,{th} levels=1u,0.8 period={60*tp})
.model syn marrone_spike(pairing=alternate vpost=1.97 th={th} vtpre=1n)
.model cell lif(taum={taub} r=1k vth=1.24 tref=0 irelease=1u tspike=20n)
Nout sum out cell
.options vntol=1n
.save @n5?[g] @n60[g] @nout[spikes]
.tran 1u {240*60*tp}
`, spacing)+deck.String())
}

// Rows B9 and B10, which are checked here since each takes a million steps.
func BenchmarkSecondOrderNetwork(b *testing.B) {
	const most = 1.785
	for _, c := range []struct {
		spacing, others float64
		last            []float64 // in mS; as many as there are inputs for each post spike
	}{
		{1.25, most, []float64{1.4457, most}},
		{1.25, 1.2, []float64{1.2708, most}},
		{1.30, 1.2, []float64{1.2445, 1.3139, most}},
		{1.40, 1.2, []float64{1.2364, 1.3028, 1.3452, most}},
		{1.45, 1.2, []float64{1.2328, 1.3058, 1.3285, 1.3444, most}},
	} {
		b.Run(fmt.Sprintf("spacing %g from %g mS", c.spacing, c.others), func(b *testing.B) {
			group := len(c.last)
			for b.Loop() {
				r := spikingColumn(b, c.spacing, func(input int) float64 {
					if input%group == 0 {
						return most
					}
					return c.others
				})
				checkNear(b, "post spikes", r.last("@nout[spikes]"), float64(240*60/group), 0)
				for k, want := range c.last {
					name := fmt.Sprintf("@n%d[g]", 61-group+k)
					checkNear(b, name, 1e3*r.last(name), want, 0.001*want)
				}
				b.ReportMetric(float64(r.simulation.Stats().Steps), "steps")
			}
		})
	}
}
