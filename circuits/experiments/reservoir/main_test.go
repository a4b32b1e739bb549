package main

import (
	"io"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// Until t = 17 the delayed term is constant, so m relaxes exponentially.
func TestSeriesStartsOnItsClosedForm(t *testing.T) {
	limit := 2 * 1.2 / (1 + math.Pow(1.2, 10))
	for n, m := range integrateMackeyGlass(18) {
		want := limit + (1.2-limit)*math.Exp(-0.1*float64(n))
		if math.Abs(m-want) > 1e-5 {
			t.Errorf("m(%d) = %v, want %v", n, m, want)
		}
	}
	u := mackeyGlass(4000)
	if math.Abs(floats.Max(u)-floats.Min(u)-0.83) > 0.01 {
		t.Errorf("u spans %v to %v, want a range of 0.83", floats.Min(u), floats.Max(u))
	}
}

func drawn(t *testing.T, side int, full bool) *network {
	random, err := lab.NewRandom(1)
	if err != nil {
		t.Fatal(err)
	}
	return newNetwork(side, full, random)
}

func TestGridHasOpenBorders(t *testing.T) {
	count := 0
	for _, links := range drawn(t, 32, false).nodes {
		count += len(links) - 2
	}
	if count != 7812 {
		t.Errorf("%d links, want 7812", count)
	}
}

// Eight weights that are uniform within ±0.5 have squares that sum to 8/12.
func TestFullReservoirIsAsStrongAsTheGrid(t *testing.T) {
	const nodes = 100
	squares := 0.0
	for k, links := range drawn(t, 10, true).nodes {
		heard := map[string]bool{}
		for _, l := range links[2:] {
			heard[l.rail] = true
			squares += l.weight * l.weight / nodes
		}
		if len(heard) != nodes-1 || heard[nodeRail(k)] {
			t.Fatalf("node %d hears %v", k, heard)
		}
	}
	if math.Abs(squares-8.0/12) > 0.02 {
		t.Errorf("a node's squared weights sum to %v", squares)
	}
}

func TestBothCircuitsFollowTheEquations(t *testing.T) {
	t.Run("grid", func(t *testing.T) { followEquations(t, drawn(t, 4, false)) })
	t.Run("full", func(t *testing.T) { followEquations(t, drawn(t, 4, true)) })
}

func followEquations(t *testing.T, n *network) {
	rails := map[string]float64{biasRail: 1}
	var start, want []float64
	for k, rail := range n.registers() {
		rails[rail] = 0.5 * math.Sin(float64(k+1))
		start, n.readout = append(start, rails[rail]), append(n.readout, link{rail, math.Cos(float64(3 * k))})
	}
	sum := func(links []link) (total float64) {
		for _, l := range links {
			total += l.weight * rails[l.rail]
		}
		return total
	}
	for range 10 {
		rails[inputRail] = sum(n.readout)
		next := []float64{rails[inputRail]}
		for k, links := range n.nodes {
			next = append(next, 0.6*rails[nodeRail(k)]+0.4*math.Tanh(sum(links)))
		}
		for k, rail := range n.registers() {
			rails[rail] = next[k]
		}
		want = append(want, next[0])
	}
	if got, err := runFree(t.Context(), n.startStepped, start, len(want)); err != nil || !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("ideal holds give %v, %v; want %v", got, err, want)
	}
	if got, err := runFree(t.Context(), n.startEquations, start, len(want)); err != nil || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("the matrices give %v, %v; want %v", got, err, want)
	}
	if got, err := n.runClocked(t.Context(), start, len(want)); err != nil || !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("clocked holds give %v, %v; want %v", got, err, want)
	}
}

func TestOneReservoirContinuesTheSeries(t *testing.T) {
	report, err := settings{side: 20, trials: 1, steps: earlySteps, clocked: 5, seed: 1}.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := report.Figures.Missed(); err != nil {
		t.Error(err)
	}
	if err := report.Picture.Write(io.Discard, chart.SVG); err != nil {
		t.Error(err)
	}
}

func TestFullReservoirContinuesTheSeriesInItsCircuit(t *testing.T) {
	const steps = 20
	n, series := drawn(t, 10, true), mackeyGlass(trainingSamples+steps)
	end, err := n.train(t.Context(), n.startEquations, series[:trainingSamples+1])
	if err != nil {
		t.Fatal(err)
	}
	outputs, err := settings{full: true, checked: steps}.repeat(t.Context(), n, end)
	if err != nil || len(outputs) != steps || !(meanSquare(outputs, series[trainingSamples:]) < 1e-4) {
		t.Errorf("it gives %v, want %v: %v", outputs, series[trainingSamples:], err)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, spoil := range []func(*settings){
		func(s *settings) { s.side = 0 }, func(s *settings) { s.trials = 0 }, func(s *settings) { s.steps = 99 },
		func(s *settings) { s.clocked = 101 }, func(s *settings) { s.checked = 101 }, func(s *settings) { s.seed = 0 },
		func(s *settings) { s.side, s.full = 41, true },
	} {
		s := settings{side: 4, trials: 1, steps: 100, seed: 1}
		spoil(&s)
		if _, err := s.run(t.Context()); err == nil {
			t.Errorf("%+v is accepted", s)
		}
	}
}

// BenchmarkReservoir trains and runs one reservoir of the published size.
func BenchmarkReservoir(b *testing.B) {
	for b.Loop() {
		if _, err := (settings{side: 32, trials: 1, steps: testSamples, seed: 1}).run(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
