package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// liveRun is a Live whose errors end the test.
type liveRun struct {
	*solver.Live
	simulation *solver.Simulation
	t          *testing.T
}

func newLiveRun(t *testing.T, text string, sink waveform.Sink) liveRun {
	t.Helper()
	s := liveRun{t: t}
	deck, err := netlist.Parse("deck.cir", []byte("t\n"+text))
	s.check(err)
	s.simulation, err = solver.New(deck, solver.Options{})
	s.check(err)
	s.Live, err = s.simulation.Start(t.Context(), sink)
	s.check(err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func (s liveRun) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s liveRun) set(name string, value float64) { s.t.Helper(); s.check(s.Set(name, value)) }
func (s liveRun) advance(until float64)          { s.t.Helper(); s.check(s.Advance(s.t.Context(), until)) }

func (s liveRun) expect(name string, want, relative float64) {
	s.t.Helper()
	got, err := s.Value(name)
	s.check(err)
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		s.t.Errorf("%s at %g s is %g, want %g", name, s.Time(), got, want)
	}
}

func (s liveRun) expectSpike(at float64, neurons ...string) {
	s.t.Helper()
	spikes, err := s.AdvanceToSpike(s.t.Context(), 100)
	s.check(err)
	if !slices.EqualFunc(spikes, neurons, func(spike solver.Spike, neuron string) bool {
		return spike.Neuron == neuron && math.Abs(spike.Time-at) < 3e-4*at && math.Abs(spike.Time-s.Time()) < 1e-5*at
	}) {
		s.t.Errorf("spikes %v at %g s, want %v at %g s", spikes, s.Time(), neurons, at)
	}
}

func TestAdvanceToSpike(t *testing.T) {
	s := newLiveRun(t, "i1 0 a 1u\ni2 0 b 1u\ni3 0 c 0\nN1 a 0 cell\nn2 b 0 cell\nn3 c 0 cell\n.model cell lif\n.tran 0.1m 1", nil)
	charging := func(from, to float64) float64 { return 10e-3 * math.Log((1-from)/(1-to)) }
	if spikes, err := s.AdvanceToSpike(t.Context(), 5e-3); err != nil || spikes != nil || s.Time() != 5e-3 {
		t.Fatalf("before any spike: %v, %v at %g s", spikes, err, s.Time())
	}
	first := charging(0, 0.5)
	s.expectSpike(first, "n1", "n2")
	s.set("@n2[vth]", 0.25)
	s.set("@i1[dc]", 0)
	s.expectSpike(first+4e-3+charging(0, 0.25), "n2")
	s.expect("@n2[vth]", 0.25, 0)
	s.expect("@n1[vth]", 0.5, 0)
	s.set("@i2[dc]", 0)
	s.set("@i3[dc]", 1e-6)
	s.set("@n3[u]", 0.4)
	s.expectSpike(s.Time()+charging(0.4, 0.5), "n3")
}

func TestFirstSpikeNeuronFiresAgainOnceSet(t *testing.T) {
	s := newLiveRun(t, "i1 0 e 0.9\nn1 e 0 out cell\n.model cell firstspike\n.tran 0.1 10", nil)
	s.expectSpike(1, "n1")
	s.advance(2)
	s.set("@n1[v]", 0)
	s.set("@n1[theta]", 3)
	s.expectSpike(5, "n1")
}

func TestFire(t *testing.T) {
	s := newLiveRun(t, "n1 a 0 pulse\ng1 0 q a 0 1\nc1 q 0 1 ic=0\n.model pulse spike\n.tran 1m 1 uic", nil)
	s.check(s.Fire("N1", 0))
	s.check(s.Fire("n1", 7e-3))
	s.advance(5e-3)
	s.expect("q", 1e-3, 1e-4)
	s.check(s.Fire("n1", s.Time()))
	s.advance(5.5e-3)
	s.expect("q", 1.5e-3, 1e-4)
	s.set("@n1[gain]", 3)
	s.advance(20e-3)
	s.expect("q", 1.5e-3+3*1.5e-3, 1e-4)
	s.expect("@n1[spikes]", 3, 0)

	s.set("@n1[rate]", 400)
	s.advance(1.02)
	s.expect("@n1[spikes]", 403, 4.0/20) // four standard deviations
}

func TestSetResistorsAndGains(t *testing.T) {
	s := newLiveRun(t, "v1 in 0 1\nr1 in a 1k\nr2 0 a 1k\nr3 0 a 1k\ne1 b 0 a 0 2\ng1 0 c b 0 1m\nr4 c 0 1k\n.op", nil)
	for _, ohms := range []float64{1e-9, 3e9, 500} {
		s.set("@r1[r]", ohms)
		s.set("@r2[g]", 0)
		s.set("@e1[gain]", 3)
		s.set("@g1[gain]", 2e-3)
		s.check(s.Solve(t.Context()))
		s.expect("c", 6*1e3/(1e3+ohms), 1e-12)
		s.expect("@r1[r]", ohms, 0)
		s.expect("@r3[i]", -1/(1e3+ohms), 1e-12)
	}
}

func TestSetInATransient(t *testing.T) {
	s := newLiveRun(t, "r1 a 0 1k\nc1 a 0 1u ic=1\n.tran 10u 1 uic", nil)
	s.advance(1e-3)
	s.set("@r1[r]", 500)
	s.advance(2e-3)
	s.expect("a", math.Exp(-3), 1e-3)
	s.set("v(a)", 2)
	s.advance(2.5e-3)
	s.expect("a", 2*math.Exp(-1), 1e-3)
}

func TestSetMemristors(t *testing.T) {
	// dx/dt = uv·ron/d²·i = 1/s, times x(1 − x) with Strukov's window.
	s := newLiveRun(t, `i1 0 a 100u
n1 a b m x0=0.9
n2 b c m r0=8050
n3 c 0 m window=strukov x0=0.1
.model m hp(ron=100 roff=16k d=10n uv=10f window=none)
.tran 10m 1`, nil)
	s.advance(0.2)
	s.expect("@n1[x]", 1, 0)
	s.set("@n1[x]", 0.1)
	s.set("@n2[x]", 0.2)
	s.set("@n2[uv]", 20e-15)
	s.set("@n3[r]", 8050)
	s.expect("@n3[x]", 0.5, 1e-12)
	s.advance(0.5)
	s.expect("@n1[x]", 0.4, 1e-5)
	s.expect("@n2[x]", 0.8, 1e-5)
	s.expect("@n3[x]", 1/(1+math.Exp(-0.3)), 1e-5)
	s.set("@n1[roff]", 1100)
	s.advance(0.6)
	s.expect("v(a,b)", 600*100e-6, 1e-4)
	s.expect("@n1[r]", 600, 1e-4)
}

func TestSetStatesAtAnOperatingPoint(t *testing.T) {
	s := newLiveRun(t, `v1 a 0 0.1
n1 a 0 two
n2 a 0 0 0 trace m0=1k
n3 a 0 0 0 heat
.model two binary(ron=100 roff=1k)
.model trace stdp
.model heat marrone_spike
.op`, nil)
	s.set("@n1[x]", 1)
	s.set("@n2[g]", 4e-6)
	s.set("@n3[gs]", 1.2e-3)
	s.check(s.Solve(t.Context()))
	s.expect("i(v1)", -0.1*(1e-2+4e-6+1.2e-3), 1e-9)
	s.set("@n2[phi]", 7)
	s.set("@n2[gon]", 10e-6)
	s.expect("@n2[r]", 1e3+1/6e-6, 1e-12)
}

func TestSetRefuses(t *testing.T) {
	s := newLiveRun(t, `v1 a 0 1
r1 a b 1k
c1 b 0 1u
g1 b 0 a 0 0
n1 a 0 m
n2 a 0 m freeze
n3 b 0 cell
n4 s 0 pulse period=5m
n5 a 0 p
.model m hp
.model p pershin
.model cell lif
.model pulse spike
.tran 1m 1`, nil)
	for _, c := range []struct {
		name  string
		value float64
		want  string
	}{
		{"a", 1, "expected a name"}, {"@x[r]", 1, "no element x"}, {"v(z)", 1, "no node z"}, {"v(a)", 1, "only a node with a capacitor"},
		{"@r1[r]", 0, "cannot be set to 0"}, {"@r1[r]", math.NaN(), "finite"}, {"@r1[tc1]", 1, "only r and g"},
		{"@c1[c]", 1, "cannot be changed in place"}, {"@g1[gain]", 1, "no place in the matrix"}, {"@v1[acmag]", 1, "only dc"},
		{"@n1[x]", 2, "x0 is 2"}, {"@n1[r]", 1, "runs from"}, {"@n1[g]", 0, "r0"}, {"@n1[x0]", 0.5, "only at time zero"},
		{"@n1[rof]", 1, `did you mean "ro`}, {"@n1[ron]", -1, "must be"}, {"@n1[m0]", 1, "form of"}, {"@n1[i]", 1, "computed"},
		{"@n1[window]", 1, "must be one of"}, {"@n2[x]", 0.5, "frozen"}, {"@n5[r2]", 1e6, "range of x"},
		{"@n3[vth]", -1, "below vth"}, {"@n4[period]", 1, "only rate and prob"},
	} {
		if err := s.Set(c.name, c.value); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Set(%s, %g) = %v, want %q", c.name, c.value, err, c.want)
		}
	}
	s.expect("@n3[vth]", 0.5, 0)
	s.advance(1e-3)
	for k, err := range []error{s.Fire("v1", 1), s.Fire("n4", 0), s.Advance(t.Context(), math.Inf(1)), s.Restore(nil), s.Restore(&solver.Snapshot{})} {
		if err == nil {
			t.Errorf("call %d gives no error", k)
		}
	}
}

// everyMode has each kind of device that remembers more than its unknowns.
const everyMode = `n1 pre 0 pulse rate=300 prob=0.8 retrigger=add
n2 pre in pre out trace
n3 in out ypre ypost cell
n4 pre 0 pre out heat
v1 s 0 sin(0 2 100)
r1 s a 1k
n5 a 0 drift
n6 s 0 turn
n7 a 0 steep
s1 a 0 s 0 relay
n8 s 0 b amp
m1 d b 0 0 fet w=10u l=1u
r2 s d 10k
r3 out e 1
n9 e 0 late once
.model pulse spike
.model trace stdp(weight=linear gon=20u)
.model cell lif
.model heat marrone_spike
.model drift hp(uv=10p)
.model turn binary_slope
.model steep yakopcic
.model relay sw(vt=1 vh=0.5 ron=1k)
.model amp opamp(gain=3 vmax=2 vmin=-0.1)
.model fet nmos(vto=0.7 tox=20n)
.model once firstspike(tau=3m)
.save all
.tran 0.1m 1`

func expectSamePlot(t *testing.T, got, want *waveform.Plot) {
	t.Helper()
	if fmt.Sprint(*got) != fmt.Sprint(*want) {
		t.Error("the waveforms differ")
	}
}

func TestRestoreRepeatsEveryBit(t *testing.T) {
	var recorder waveform.Recorder
	s := newLiveRun(t, everyMode, &recorder)
	s.advance(12.3e-3)
	s.check(s.Fire("n1", 20e-3))
	s.set("@r2[r]", 12e3)
	snapshot, err := s.Snapshot()
	s.check(err)
	ends := func() (values []float64) {
		for _, name := range []string{"d", "@n2[w]", "@n3[u]", "@n3[spikes]", "@n4[gs]", "@n5[x]", "@n7[x]", "@n9[tlast]", "@n5[uv]", "@r1[r]"} {
			value, err := s.Value(name)
			s.check(err)
			values = append(values, value)
		}
		return values
	}
	future := func() []float64 {
		s.advance(25e-3)
		s.set("@n5[roff]", 20e3)
		s.advance(40e-3)
		return ends()
	}
	want := future()
	if want[3] == 0 {
		t.Error("the neuron never fired")
	}
	for round := range 3 {
		s.check(s.Restore(snapshot))
		got := future()
		if !slices.Equal(got, want) {
			t.Errorf("round %d ends at %v, want %v", round, got, want)
		}
		for name, value := range map[string]float64{"@r1[r]": 1e-3, "@r2[r]": 5, "@n5[uv]": 1e-12, "@n7[b]": 0.1, "@n3[taupre]": 1e-4, "@n2[km]": -9, "@n1[rate]": 50, "@v1[dc]": 1} {
			s.set(name, value)
		}
		s.advance(45e-3)
	}
	for range 2 {
		s.check(s.Restore(snapshot))
		future()
	}
	s.check(s.Close())
	if len(recorder.Plots) != 6 {
		t.Fatalf("%d plots, want one and another for each Restore", len(recorder.Plots))
	}
	expectSamePlot(t, recorder.Plots[5], recorder.Plots[4])
}

// cancelling ends a context at every so many points.
type cancelling struct {
	waveform.Recorder
	points int
	cancel func()
}

func (c *cancelling) Point(values []float64) error {
	c.points++
	if c.points%37 == 0 {
		c.cancel()
	}
	return c.Recorder.Point(values)
}

func TestNeitherCancellingNorASnapshotChangesARun(t *testing.T) {
	var plain waveform.Recorder
	s := newLiveRun(t, everyMode, &plain)
	s.advance(15e-3)
	s.check(s.Close())

	sink, stops := &cancelling{}, 0
	for s = newLiveRun(t, everyMode, sink); s.Time() < 15e-3; stops++ {
		var ctx context.Context
		ctx, sink.cancel = context.WithCancel(t.Context())
		if err := s.Advance(ctx, 15e-3); !errors.Is(err, context.Canceled) {
			s.check(err)
		}
		_, err := s.Snapshot()
		s.check(err)
	}
	s.check(s.Close())
	if stops < 5 {
		t.Errorf("stopped only %d times", stops)
	}
	expectSamePlot(t, sink.Plots[0], plain.Plots[0])
}
