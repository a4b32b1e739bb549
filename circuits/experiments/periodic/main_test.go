package main

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSteadyStatesAreTheComputedOnes(t *testing.T) {
	for k, want := range computedSteady() {
		got, err := solveSteady(publishedSpacings()[k], len(want))
		if err != nil || !floats.EqualApprox(got.g, want, steadyTolerance) {
			t.Errorf("G = %v, want %v: %v", got.g, want, err)
		}
	}
}

// Inputs this far apart leave nothing on the membrane, so an input fires the neuron alone or never.
func TestPatternThatCannotExistIsRefused(t *testing.T) {
	if got, err := solveSteady(10, 3); err == nil {
		t.Errorf("it has the steady state %v", got)
	}
}

// Two published patterns, and two whose period is that of another spacing.
func TestGroupsSettleAtTheirSteadyStates(t *testing.T) {
	trials, err := crossedTrials(false)
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range []int{0, 3, 5, 12} {
		o, err := trials[k].run(t.Context(), defaultReltol)
		if err == nil {
			err = trials[k].figures(o).Missed()
		}
		if err != nil {
			t.Error(err)
		}
	}
}

// solveExactly follows a network from spike to spike, with the membrane in mS and in closed form.
func solveExactly(n network) (g []float64, spikes float64) {
	for j := range n.inputs {
		g = append(g, n.start(j))
	}
	u, lastPost, waiting := 0.0, 0.0, map[int]float64{}
	for k := range n.rounds * n.inputs {
		j, now := k%n.inputs, float64(k)*n.spacing*heating
		if spikes > 0 {
			g[j] = afterPre(g[j], now-lastPost)
		}
		waiting[j] = now
		end := g[j] + (u-g[j])*math.Exp(-heating/bulkTau)
		if end < threshold {
			u = end * math.Exp(-(n.spacing-1)*heating/bulkTau)
			continue
		}
		u, lastPost, spikes = 0, now+programming+bulkTau*math.Log((g[j]-u)/(g[j]-threshold)), spikes+1
		for i, pre := range waiting {
			g[i] = afterPost(g[i], lastPost-pre)
		}
		clear(waiting)
	}
	return g, spikes
}

func TestAllSynapsesFollowTheExactSolution(t *testing.T) {
	for _, trial := range append(presetTrials(), equalTrials()[0], equalTrials()[3]) {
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
