package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestGroupsSettleAtTheirSteadyStates(t *testing.T) {
	trials := settlingTrials(false)
	outcomes, err := runAll(t.Context(), trials, defaultReltol)
	if err != nil {
		t.Fatal(err)
	}
	for k, trial := range trials {
		if err := trial.figures(outcomes[k]).Missed(); err != nil {
			t.Error(err)
		}
	}
}

// mapped is the paper's change of G, in mS, by a pulse that starts an interval after the spike before it.
func mapped(g, volts, interval float64, potentiates bool) float64 {
	const rs, kth1, kth2 = 280.113, 2.8e-5, 5.4e-5
	gamma := (interval - programming) / heating
	left := math.Exp(-(programming+max(gamma-1, 0)*heating)/bulkTau) * (1 - math.Exp(-min(gamma, 1)*heating/bulkTau))
	kelvin := 300 + 1e-3*g*(volts*volts/kth1+volts*volts/kth2*(1-math.Exp(-programming/bulkTau))+left*0.8*0.8/kth2)
	x, sign := 1e-3*g*rs, -1.0
	if potentiates {
		sign = (1 - x) / x
	}
	eta := math.Sqrt(math.Pow(1-x, 3)/x) / (math.Sqrt(x/(1-x)) - 0.8/2.5) * math.Pow(0.1/2.5, 2) * 8e3 * 1e12 * sign
	return min(g+programming*g*math.Exp(-9855.07/kelvin)*eta, 1e3/(2*rs))
}

// solveExactly follows a network from spike to spike, with the membrane in mS and in closed form.
func solveExactly(n network) (g []float64, spikes float64) {
	const threshold = 1.55
	for j := range n.inputs {
		g = append(g, n.start(j))
	}
	u, lastPost, waiting := 0.0, 0.0, map[int]float64{}
	for k := range n.rounds * n.inputs {
		j, now := k%n.inputs, float64(k)*n.spacing*heating
		if spikes > 0 {
			g[j] = mapped(g[j], 2, now-lastPost, false)
		}
		waiting[j] = now
		end := g[j] + (u-g[j])*math.Exp(-heating/bulkTau)
		if end < threshold {
			u = end * math.Exp(-(n.spacing-1)*heating/bulkTau)
			continue
		}
		u, lastPost, spikes = 0, now+programming+bulkTau*math.Log((g[j]-u)/(g[j]-threshold)), spikes+1
		for i, pre := range waiting {
			g[i] = mapped(g[i], 1.97, lastPost-pre, true)
		}
		clear(waiting)
	}
	return g, spikes
}

func TestAllSynapsesFollowTheExactSolution(t *testing.T) {
	for _, trial := range append(paperTrials(), uniformTrial()) {
		trial.rounds = 5
		got, err := trial.run(t.Context(), defaultReltol)
		if err != nil {
			t.Fatal(err)
		}
		want, spikes := solveExactly(trial.network)
		moved := math.Abs(want[0] - trial.start(0))
		if got.spikes != spikes || floats.Distance(got.final(), want, math.Inf(1)) > 0.01*moved {
			t.Errorf("%+v: %g spikes and G = %.6f, want %g and %.6f", trial.network, got.spikes, got.final(), spikes, want)
		}
	}
}

func TestRefusesBadTolerance(t *testing.T) {
	for _, reltol := range []float64{0, -1, 1, math.NaN()} {
		if _, err := (settings{reltol: reltol}).run(t.Context()); err == nil || !strings.Contains(err.Error(), "--reltol") {
			t.Errorf("reltol %g gives %v", reltol, err)
		}
	}
}
