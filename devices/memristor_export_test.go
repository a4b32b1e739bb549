package devices_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// memristorInNgspice exports a deck and runs that.
func memristorInNgspice(t *testing.T, deck *netlist.Deck) *outcome {
	t.Helper()
	var text bytes.Buffer
	if err := devices.Export(&text, deck); err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	raw := filepath.Join(t.TempDir(), "out.raw")
	command := exec.CommandContext(ctx, "ngspice", "-n", "-b", "-r", raw)
	command.Stdin = bytes.NewReader(text.Bytes())
	log, err := command.CombinedOutput()
	var data []byte
	var plots []*waveform.Plot
	if err == nil {
		data, err = os.ReadFile(raw)
	}
	if err == nil {
		plots, err = waveform.ParseRaw(data)
	}
	if err != nil {
		t.Fatalf("%v\n%.600s", err, log)
	}
	return &outcome{Plot: plots[0], t: t}
}

// memristorAgree compares signals, each given as pinch's name and ngspice's, within 1% of their range.
// Two simulators never put an edge at quite the same time, so a point may be off by 0.05% of the run.
func memristorAgree(t *testing.T, deck *netlist.Deck, signals ...[2]string) {
	t.Helper()
	theirs := memristorInNgspice(t, deck)
	ours := tryDeck(t, deck, solver.Options{}).clean()
	axis := ours.Real[0]
	first, last := max(axis[0], theirs.Real[0][0]), axis[len(axis)-1]
	for _, names := range signals {
		swing, worst, slack := memristorSwing(t, ours, names[0]), 0.0, 5e-4*(last-first)
		for k, value := range ours.signal(names[0]) {
			var near []float64
			for shift := -4.0; shift <= 4; shift++ {
				near = append(near, theirs.at(names[1], min(max(axis[k]+shift*slack/4, first), last)))
			}
			worst = max(worst, value-slices.Max(near), slices.Min(near)-value)
		}
		if !(worst <= 0.01*swing) {
			t.Errorf("%s differs from ngspice by %.2g%% of its range", names[0], 100*worst/swing)
		}
	}
}

func TestExportedMemristorsAgreeInNgspice(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		t.Parallel()
		if strings.HasPrefix(c.model, "binary") || strings.Contains(c.model, "asymmetric") {
			checkError(t, c.model, devices.Export(&bytes.Buffer{}, deckOf(t, c.cards(1, 50, ""))), "n1: cannot be exported: it switches at events")
			return
		}
		cards, signals := c.cards(1, 50, "")+" | .save i(v1)", [][2]string{{"i(v1)", "i(v1)"}}
		for _, quantity := range []string{c.state, "g", "energy"} {
			cards += " " + c.probe(quantity)
			signals = append(signals, [2]string{c.probe(quantity), "v(x" + c.element() + ".out_" + quantity + ")"})
		}
		memristorAgree(t, deckOf(t, cards), signals...)
	})
}

func memristorSameNames(names ...string) (signals [][2]string) {
	for _, name := range names {
		signals = append(signals, [2]string{name, name})
	}
	return signals
}

func TestExportedAmplifiersAgreeInNgspice(t *testing.T) {
	memristorAgree(t, deckOf(t, `v1 in 0 sin(0 1 10k) | vref ref 0 0.1 | .model ideal opamp | .model sum summer(rf=20k) | .model m hp(freeze)
		.model real opamp(gain=1k gbw=1meg slew=0.1meg vmax=2 vmin=-1.5 rout=100 vos=10m)
		n1 in f1 o1 ideal | r1 o1 f1 2k | r2 f1 0 1k | n2 in f2 o2 real | r3 o2 f2 2k | r4 f2 0 1k
		n3 in s3 m r0=10k m=2 | n4 s3 o3 sum | r5 in s4 5k | n5 s4 o4 ref sum vmax=3 | .save v(o*) i(n2) | .tran 1u 250u`),
		append(memristorSameNames("v(o1)", "v(o2)", "v(o3)", "v(o4)"), [2]string{"i(n2)", "v(xn2.out_i)"})...)
}

func TestExportedDeckKeepsItsOtherElements(t *testing.T) {
	const cards = `dialect
.param load=2k
.func twice(x) {2*x}
.subckt cell in out r=1k
R1 in out {r}
C1 out 0 100n
.model clamp d(is={r*1e-17})
D1 out 0 clamp
Nmem out 0 mem r0={4*r}
.ends
.model mem hp(uv=10p)
.model key sw(vt=0.5 ron=10)
V1 in 0 pwl(0 0 0 1 1m 1 1m -1 +1m 0.5)
X1 in a cell
X2 in b cell r={load} m=2
E1 c 0 value={limit(twice(v(a)), -0.5, 0.7) + v(b)**3}
G1 0 d table {v(a)} = (-0.2,-1m) (0.3,2m)
Rd d 0 {load}
H1 e 0 V1 1k
S1 e f in 0 key
L1 f g 100m
Rg g 0 1k
Rf f 0 10k
.tran 10u 2m
`
	deck, err := netlist.Reader{Dialect: expr.LTspice}.Parse("test.cir", []byte(cards))
	if err != nil {
		t.Fatal(err)
	}
	memristorAgree(t, deck, append(memristorSameNames("v(a)", "v(b)", "v(c)", "v(d)", "v(g)"), [2]string{"@x2.nmem[x]", "v(xn_x2_nmem.out_x)"})...)
}

// Outside a transient an exported state keeps its initial value.
func TestExportedStatesHoldInASweep(t *testing.T) {
	plot := memristorInNgspice(t, deckOf(t, "v1 a 0 0 | n1 a 0 m | .model m yakopcic(b=2) | .dc v1 0 1 0.25"))
	checkNear(t, "the current", plot.at("i(v1)", 1), -0.17*0.11*math.Sinh(2), 1e-6)
}

func TestExportRefusesWhatItCannotKeep(t *testing.T) {
	for cards, want := range map[string]string{
		"n1 a b m | .model m lif":                 "the type lif is driven by events",
		"i2 b 0 1 load":                           "no load",
		"b1 b 0 v=idt(v(a),0,v(a))":               "no idt()",
		"n1 a 0 m | .model m hp | .save @n1[ron]": "@n1[ron] cannot be exported",
		".param p=1 | .dc p 0 1 1":                "does not sweep the parameter p",
	} {
		var text bytes.Buffer
		checkError(t, cards, devices.Export(&text, deckOf(t, "v1 s 0 1 | r1 s a 1k | "+cards)), want)
		if text.Len() > 0 {
			t.Errorf("%s: a part of the deck was written", cards)
		}
	}
}
