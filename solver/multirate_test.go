package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// Devices between ideal sources take their own time steps.

const driftModel = ".model drift hp(ron=100 roff=16k d=10n uv=10f window=none)\n"

// driftR is that model's resistance after a flux: R² = R₀² − 2·(roff − ron)·(uv·ron/d²)·φ.
func driftR(r0, flux float64) float64 { return math.Sqrt(r0*r0 - 2*15900*1e4*flux) }

func (s liveRun) expectMultirate(taken bool) {
	s.t.Helper()
	steps := s.simulation.Stats().OwnSteps
	if steps > 0 != taken {
		s.t.Errorf("devices took %d multirate steps", steps)
	}
}

func runWith(t *testing.T, text string, options solver.Options) (*solver.Simulation, *waveform.Plot) {
	t.Helper()
	check := liveRun{t: t}.check
	deck, err := netlist.Parse("deck.cir", []byte("t\n"+text))
	check(err)
	simulation, err := solver.New(deck, options)
	check(err)
	plots, err := simulation.Run(t.Context())
	check(err)
	return simulation, plots[0]
}

func TestMultirateDevicesAndTheirSourcesCurrents(t *testing.T) {
	s := newLiveRun(t, `v1 a 0 pulse(0.25 1 0.1 0.02 0.02 0.1 0.2)
v2 0 b 0.5
r1 a 0 1k
n1 a b drift r0=15k m=2
n2 0 a drift r0=5k
`+driftModel+".tran 1 1", nil)
	for _, c := range []struct{ time, volts, flux float64 }{{0, 0.25, 0}, {0.11, 0.625, 0.029375}, {0.2, 1, 0.1175}, {0.28, 0.25, 0.16}} {
		s.advance(c.time)
		r1, r2 := driftR(15e3, c.flux+0.5*c.time), driftR(5e3, -c.flux)
		s.expect("@n1[r]", r1/2, 1e-5)
		s.expect("@n2[r]", r2, 1e-5)
		s.expect("i(v2)", -2*(c.volts+0.5)/r1, 1e-5)
		s.expect("i(v1)", -c.volts/1e3-2*(c.volts+0.5)/r1-c.volts/r2, 1e-5)
	}
	s.expectMultirate(true)
}

func TestMultirateStepsAreOfFourthOrder(t *testing.T) {
	measure := func(reltol float64) (steps, miss float64) {
		s := newLiveRun(t, fmt.Sprintf("v1 a 0 pwl(0 0.5 1 1.2)\nn1 a 0 drift r0=15k\n%s.options reltol=%g\n.tran 1 1", driftModel, reltol), nil)
		s.advance(0.8)
		r, err := s.Value("@n1[r]")
		s.check(err)
		return float64(s.simulation.Stats().OwnSteps), math.Abs(r - driftR(15e3, 0.5*0.8+0.35*0.8*0.8))
	}
	fewer, larger := measure(1e-5)
	more, smaller := measure(1e-8)
	order := math.Log(larger/smaller) / math.Log(more/fewer)
	if !(order > 3.6 && order < 4.6) {
		t.Errorf("%g steps miss by %g, and %g by %g: the order is %.2f", fewer, larger, more, smaller, order)
	}
}

// At ron the equation is 10⁴ times as stiff as where the first long step would end.
func TestMultirateDeviceLeavesAStiffStart(t *testing.T) {
	s := newLiveRun(t, "v1 a 0 -1\nn1 a 0 drift x0=1\n"+driftModel+".tran 1 1", nil)
	s.advance(0.3)
	s.expect("@n1[r]", driftR(100, -0.3), 1e-4)
}

func TestMultirateDeviceRestsAtABoundWithoutWindUp(t *testing.T) {
	s := newLiveRun(t, "v1 a 0 pwl(0 -1 5 -1 5 1)\nn1 a 0 drift r0=15k\n"+driftModel+".tran 1 100", nil)
	s.advance(5)
	s.expect("@n1[r]", 16e3, 0)
	s.advance(5.5)
	s.expect("@n1[r]", driftR(16e3, 0.5), 1e-4)
}

func TestMultirateDeviceSeesAThresholdAnywhereInAStep(t *testing.T) {
	const slope, count = 2000.0, 400
	var cards strings.Builder
	volts := func(k int) float64 { return 1 + 0.0005*float64(k+1) }
	for k := range count {
		fmt.Fprintf(&cards, "v%d a%[1]d 0 pwl(0 %g %g 0)\nn%[1]d a%[1]d 0 cell\n", k, volts(k), volts(k)/slope)
	}
	s := newLiveRun(t, cards.String()+".model cell linares(v0=0.125 w0=0.1)\n.tran 1 1", nil)
	s.advance(1)
	for k := range count {
		s.expect(fmt.Sprintf("@n%d[w]", k), 0.1+rampMove(volts(k), slope), 1e-3)
	}
	s.expectMultirate(true)
}

// The window is e¹⁹⁶ as the voltage passes 0, so r falls at once. It ends at the limit a0n + a1n·v, or a little above.
func TestMultirateDeviceSurvivesAVastRateAtZeroVolts(t *testing.T) {
	s := newLiveRun(t, "v1 a 0 pwl(0 1 1 -1)\nn1 a 0 cell r0=26k\n.model cell reram_exp\n.tran 1 1000", nil)
	s.advance(1000)
	s.expect("@n1[r]", 5193-378, 1e-4)
	steps := s.simulation.Stats().OwnSteps
	if steps == 0 || steps > 10_000 {
		t.Errorf("the device took %d multirate steps", steps)
	}
}

// Haas' synapse under 2000 pulses with a PRE before every other one, by a fixed-step integration of his equations.
func TestMultirateDeviceLearnsHaasLevel(t *testing.T) {
	s := newLiveRun(t, `n1 post pre synapse
npre pre 0 pre
npost post 0 post
.model synapse serb(preset=final)
.model pre spike(shape=haas_pre period=100m)
.model post spike(shape=haas_tstar period=50m delay=4m)
.tran 1 1000`, nil)
	s.advance(100)
	s.expect("@n1[g]", 38.53e-6, 1e-3)
	s.expectMultirate(true)
}

func TestOnlyIdealUnreadSourcesSeparateADevice(t *testing.T) {
	for cards, multirate := range map[string]bool{
		"v1 a 0 1":                                           true,
		"v1 a 0 1\nr1 a b 1\nc1 b 0 1m":                      true,
		"i1 0 in 1u\nn2 in a cell\n.model cell lif":          true,
		"v1 a 0 1 rser=1":                                    false,
		"v1 a 0 sin(0 1 1)":                                  false,
		"v1 b 0 1\nr1 b a 1":                                 false,
		"v1 a b 1\nr1 b 0 1":                                 false,
		"v1 a 0 1\nf1 b 0 v1 1\nr1 b 0 1":                    false,
		"v1 a 0 1\nb1 b 0 v=i(n1)":                           false,
		"v1 a 0 1\nw1 a 0 v1 w\n.model w csw(it=1)":          false,
		"n2 a 0 tail\n.model tail spike(shape=yang times=0)": false,
	} {
		t.Run(cards, func(t *testing.T) {
			s := newLiveRun(t, cards+"\nn1 a 0 drift\n"+driftModel+".tran 1m 1", nil)
			s.advance(0.01)
			s.expectMultirate(multirate)
		})
	}
}

func TestWatchedDevicesStayInTheCircuit(t *testing.T) {
	for save, multirate := range map[string]bool{"v(a)": true, "i(v2)": true, "@n1[r]": false, "@n*[x]": false, "i(v1)": false, "all": false} {
		s := newLiveRun(t, "v1 a 0 1\nv2 b 0 1\nn1 a 0 drift r0=15k\n"+driftModel+".tran 1m 1\n.save "+save, &waveform.Recorder{})
		s.advance(0.3)
		s.expect("@n1[r]", driftR(15e3, 0.3), 1e-5)
		s.expectMultirate(multirate)
	}
}

// asking is a sink that calls a function at each point.
type asking struct {
	waveform.Recorder
	ask func()
}

func (a *asking) Point([]float64) error {
	if a.ask != nil {
		a.ask()
	}
	return nil
}

func TestASinkCanReadMultirateDevicesThatAreNotSaved(t *testing.T) {
	sink, points := &asking{}, 0
	s := newLiveRun(t, "v1 a 0 1\nv2 b 0 pulse(0 1 0.1 0.01 0.01 0.05 0.1)\nc1 b 0 1m\nn1 a 0 drift r0=15k\n"+driftModel+".tran 10m 1\n.save v(a)", sink)
	sink.ask = func() {
		s.expect("i(v1)", -1/driftR(15e3, s.Time()), 1e-5)
		s.expect("@n1[r]", driftR(15e3, s.Time()), 1e-5)
		points++
	}
	s.advance(0.3)
	if points < 30 {
		t.Errorf("the sink got %d points", points)
	}
	s.expectMultirate(true)
}

func TestMultirateDevicesCanBeSetAndRestored(t *testing.T) {
	s := newLiveRun(t, "v1 a 0 1\nn1 a 0 drift r0=15k\nn2 a 0 drift r0=15k\n"+driftModel+".tran 1 100", nil)
	s.advance(0.1)
	snapshot, err := s.Snapshot()
	s.check(err)
	var ends [2]float64
	for k := range ends {
		s.expect("@n1[r]", driftR(15e3, 0.1), 1e-5)
		s.set("@n1[r]", 10e3)
		s.set("@n2[uv]", 20e-15)
		s.set("@v1[dc]", 0.5)
		s.advance(0.3)
		s.expect("@n1[r]", driftR(10e3, 0.1), 1e-5)
		s.expect("@n2[r]", driftR(15e3, 0.3), 1e-5)
		ends[k], _ = s.Value("i(v1)")
		s.check(s.Restore(snapshot))
	}
	if ends[0] != ends[1] {
		t.Errorf("the runs from one snapshot end with the currents %v", ends)
	}
	s.expectMultirate(true)
}

// spikingArray has a Poisson source on each line.
func spikingArray(rows, columns int) string {
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "npre%d r%[1]d 0 pre\n", i)
		for k := range columns {
			fmt.Fprintf(&text, "n%d_%d c%[2]d r%[1]d synapse\n", i, k)
		}
	}
	for k := range columns {
		fmt.Fprintf(&text, "npost%d c%[1]d 0 post\n", k)
	}
	return text.String() + ".model synapse serb(preset=final)\n.model pre spike(shape=haas_pre rate=40)\n.model post spike(shape=haas_tstar rate=10 retrigger=ignore)\n"
}

func TestMultirateDevicesGiveTheSameBitsOnAnyThreads(t *testing.T) {
	text := spikingArray(40, 8) + ".options interp\n.tran 0.1 0.3"
	_, one := runWith(t, text, solver.Options{Threads: 1})
	_, all := runWith(t, text, solver.Options{})
	expectSamePlot(t, all, one)
}

// stopping is a context that has ended whenever it is asked for the second time.
type stopping struct {
	context.Context
	asked int
}

func (c *stopping) Err() error {
	c.asked++
	if c.asked%2 == 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingLeavesMultirateDevicesInStep(t *testing.T) {
	text := spikingArray(8, 2) + "v1 a 0 0.1\nn1 a 0 drift r0=15k\n" + driftModel + ".tran 1 100"
	whole, stopped, stops := newLiveRun(t, text, nil), newLiveRun(t, text, nil), 0
	whole.advance(3)
	for ctx := (&stopping{Context: t.Context()}); errors.Is(stopped.Advance(ctx, 3), context.Canceled); stops++ {
		stopped.expect("@n1[r]", driftR(15e3, 0.1*stopped.Time()), 1e-5)
	}
	want, err := whole.Value("@n3_1[vy]")
	stopped.expect("@n3_1[vy]", want, 0)
	if err != nil || stops < 2 {
		t.Errorf("%d stops, error %v", stops, err)
	}
}

func TestMultirateDevicesStatesAreSaved(t *testing.T) {
	const device = "n1 a 0 drift r0=15k\n" + driftModel
	writer, _ := runWith(t, "v1 a 0 1\n"+device+".save v(a)\n.tran 0.1 0.4", solver.Options{Memory: devices.Memory{Keep: true}})
	states, err := writer.States()
	if err != nil || writer.Stats().OwnSteps == 0 {
		t.Fatal(err, writer.Stats())
	}
	_, plot := runWith(t, "v1 a 0 -1\n"+device+".save @n1[r]\n.options interp\n.tran 0.1 0.1", solver.Options{Memory: devices.Memory{From: states}})
	got, _ := plot.At("@n1[r]", 0.1)
	if math.Abs(got/driftR(15e3, 0.3)-1) > 1e-5 {
		t.Errorf("r is %g, want %g", got, driftR(15e3, 0.3))
	}
}

func TestAMultirateDeviceThatFailsIsNamedAndStaysFailed(t *testing.T) {
	s := newLiveRun(t, "v1 a 0 pwl(0 0 1 0 1 1e200)\nn1 a 0 drift\n"+driftModel+"n2 a 0 cube\n.model cube vteam(alphaoff=3)\n.tran 1 100", nil)
	for range 2 {
		failure, ok := errors.AsType[*solver.ConvergenceError](s.Advance(t.Context(), s.Time()+2))
		if !ok || !strings.HasPrefix(failure.Culprit, "n") || math.Abs(failure.Time-1) > 1e-3 {
			t.Fatalf("the error is %v", failure)
		}
	}
}

// The times are those that ngspice gives, with the start time added.
func TestInterpGivesPointsOnTheGrid(t *testing.T) {
	for card, want := range map[string][]float64{
		"0.3 1": {0, 0.3, 0.6, 0.9, 1}, "0.3 1.1 0.5": {0.5, 0.8, 1.1}, "0.1 0.3 0 1m uic": {0, 0.1, 0.2, 0.3},
	} {
		_, plot := runWith(t, "v1 a 0 pwl(0 0 2 2)\nr1 a b 1\nc1 b 0 1\n.options interp\n.tran "+card, solver.Options{})
		times, _ := plot.Signal("time")
		if !slices.EqualFunc(times, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf(".tran %s gives the times %v, want %v", card, times, want)
		}
		for _, time := range want {
			got, _ := plot.At("v(b)", time)
			if math.Abs(got-(time-1+math.Exp(-time))) > 1e-4 {
				t.Errorf(".tran %s: v(b) at %g s is %g", card, time, got)
			}
		}
	}
}

func BenchmarkSpikingArray(b *testing.B) {
	for name, options := range map[string]string{"in the circuit": "", "multirate": ".options interp\n"} {
		b.Run(name, func(b *testing.B) {
			deck, err := netlist.Parse("deck.cir", []byte("t\n"+spikingArray(32, 8)+options+".save @n*_*[g]\n.tran 0.1 5"))
			for err == nil && b.Loop() {
				var simulation *solver.Simulation
				if simulation, err = solver.New(deck, solver.Options{Threads: 1}); err == nil {
					err = simulation.Summarize(b.Context())
				}
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
