package solver_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

const (
	roomKT         = netlist.Boltzmann * 300.15
	roomVt         = roomKT / netlist.ElectronCharge
	twoCharges     = 2 * netlist.ElectronCharge
	atOneKilohertz = " | .noise v(out) iin lin 1 1k 1k 1"
)

func TestNoiseClosedForms(t *testing.T) {
	const diodeOhms = roomVt / 1e-3
	for _, c := range []struct {
		name, cards, result string
		power               float64 // V²/Hz
	}{
		{"4kTR", "r1 out 0 1k", "onoise_spectrum", 4 * roomKT * 1e3},
		{"at the input", "r1 out 0 1k", "inoise_spectrum", 4 * roomKT / 1e3},
		{"own temperature", "r1 out 0 1k temp=327.15", "onoise_r1", 4 * netlist.Boltzmann * 600.3 * 1e3},
		{"copies", "r1 out 0 1k m=4", "onoise_r1_thermal", 4 * roomKT * 250},
		{"a share", "r1 out 0 1k | r2 out 0 1k noisy=0", "onoise_spectrum", 4 * roomKT / 1e3 * 500 * 500},
		{"flicker", "i1 0 out 1m | r1 out 0 1k m | .model m r kf=1e-12 af=2 ef=2", "onoise_r1_1overf", 1e-12 * 1e-6 / 1e6 * 1e6},
		{"shot", "i1 0 out 1m | d1 out 0 m | .model m d", "onoise_d1_id", twoCharges * 1e-3 * diodeOhms * diodeOhms},
		{"a diode's resistance", "i1 0 out 1m | d1 out 0 m area=4 | .model m d rs=100", "onoise_d1_rs", 4 * roomKT * 25},
		{"a channel", "v1 g 0 2 | v2 d 0 5 | r1 d out 1k | m1 out g 0 0 m | .model m nmos vto=1 kp=1m", "onoise_m1_id", 4 * roomKT * 2 / 3 * 1e-3 * 1e6},
		{"a closed switch", "v1 c 0 1 | s1 out 0 c 0 m | .model m sw vt=0.5 ron=50", "onoise_s1", 4 * roomKT * 50},
		{"a memristor", "n1 out 0 m r0=5k | .model m hp", "onoise_n1_thermal", 4 * roomKT * 5e3},
		{"its flicker noise", "i1 0 out 1u | n1 out 0 m r0=5k | .model m hp kf=1e-8", "onoise_n1_1overf", 1e-8 * 1e-12 / 1e3 * 25e6},
		{"an expression", "v1 c 0 2 | r1 out 0 r={1k*v(c)} noisy=1", "onoise_r1", 4 * roomKT * 2e3},
		{"an inductor's rser", "l1 out 0 1m rser=3", "onoise_l1_rser", 4 * roomKT * 3},
		{"behind a source without a branch", "r1 a 0 1k | e1 out 0 a 0 10 | r2 out 0 1", "onoise_spectrum", 100 * 4 * roomKT * 1e3},
	} {
		o := simulate(t, "iin 0 out 0 | "+c.cards+atOneKilohertz)
		expectNear(t, c.name, math.Pow(o.last(c.result), 2), c.power, 1e-5*c.power)
	}
}

func TestIntegratedNoiseIsKTOverC(t *testing.T) {
	for _, network := range []string{"r1 in out 1k", "r1 in out 100k", "r1 in a 1k | l1 a out 1u"} {
		o := simulate(t, "vin in 0 0 | c1 out 0 1n | "+network+" | .noise v(out) vin dec 40 0.1 10g")
		expectNear(t, network, o.last("onoise_total"), math.Sqrt(roomKT/1e-9), 5e-4*math.Sqrt(roomKT/1e-9))
	}
}

// TestCorrelatedPathsKeepTheirPhase sends one resistor's noise to the output directly, and through a lag.
func TestCorrelatedPathsKeepTheirPhase(t *testing.T) {
	o := simulate(t, fmt.Sprintf("iin 0 a 0 | r1 a 0 1k | e1 b 0 a 0 1 | r2 b c 1k noisy=0 | c1 c 0 %g | e2 out 0 a c 1", 1/(2*math.Pi*1e6))+atOneKilohertz)
	expectNear(t, "power", math.Pow(o.last("onoise_spectrum"), 2), 4*roomKT*1e3/2, 1e-26)
}

func TestNoiseCardsAndScripts(t *testing.T) {
	const filter = "vin in 0 0 | r1 in out 1k | c1 out 0 1u"
	var printed strings.Builder
	attempt(t, "", filter+" | .noise v(out) vin dec 10 1 100 | .print noise onoise_spectrum onoise_total | .meas noise low find inoise_spectrum at=10",
		solver.Options{Tables: &printed, Output: &printed}).succeeded()
	expectWords(t, printed.String(), "Index   frequency       onoise_spectrum", "Integrated Noise\nIndex   onoise_total", "low ", "4.07137")

	o, words := runScript(t, filter, "set sqrnoise | noise v(out) vin dec 100 1 100 1 | meas noise top max onoise_r1 | echo $plots $&noise1.inoise_spectrum[0]")
	o.succeeded()
	expectWords(t, words, "top = 1.65754", "const noise1 noise2 1.65761E-17")

	for cards, words := range map[string]string{
		".noise v(out) r1 dec 1 1 10":                        "no independent source r1",
		".noise v(nowhere) vin dec 1 1 10":                   "no node nowhere",
		".noise v(out) vin lin 3 0 10":                       "above 0",
		".noise v(out)":                                      "input source",
		".tf vdb(out) vin":                                   "one voltage or current",
		".noise v(out) vin dec 1 1 10 | .print noise v(out)": "no result v(out)",
	} {
		o := attempt(t, "", filter+" | "+cards, solver.Options{Tables: &printed})
		expectWords(t, fmt.Sprint(o.err), "deck.cir:", words)
	}
	expectWords(t, simulate(t, filter+" | .noise v(out) vin dec 2 1 1meg").warnings, "inoise_total differs")
	expectWords(t, simulate(t, filter+" | r2 out 0 r={1k+v(in)} | .noise v(out) vin lin 1 1 1").warnings, "noisy=1")
}

func TestNoiseTakesTheFrequenciesOfAC(t *testing.T) {
	o := simulate(t, "vin in 0 ac 1 | r1 in out 1k | r2 out 0 1k | .noise v(out) vin 10 | .ac lin 3 1 101")
	expectNear(t, "r1's share", must(o.plots[1].Signal("onoise_total_r1"))[0], math.Sqrt(roomKT*1e3*100), 1e-15)
}

func TestLTspiceNoiseMeasurements(t *testing.T) {
	var printed strings.Builder
	attemptIn(t, netlist.LTspice, "v1 in 0 0 | r1 in out 1k | r2 out 0 1k | .noise v(out) v1 lin 11 1 101 | .meas noise total integ v(onoise)"+
		" | .meas noise part find v(r1)**2/v(onoise)**2 at 50", solver.Options{Output: &printed}).succeeded()
	var total, part float64
	fmt.Sscanf(strings.Join(strings.Fields(printed.String()), " "), "Measurements for Noise Analysis total = %g part = %g", &total, &part)
	expectNear(t, "total", total, math.Sqrt(4*roomKT*500*100), 1e-13)
	expectNear(t, "part", part, 0.5, 1e-6)
}

func TestTransferFunction(t *testing.T) {
	const divider = "vin in 0 1 | r1 in out 3k ac=1 | r2 out x 1k | vx x 0 0 | c1 out 0 1u | iin 0 out 0 m=2 | "
	for card, want := range map[string]map[string]float64{
		".tf v(out) vin":    {"transfer_function": 0.25, "vin#input_impedance": 4e3, "output_impedance_at_v(out)": 750},
		".tf v(in,out) iin": {"transfer_function": -1500, "iin#input_impedance": 750, "output_impedance_at_v(in,out)": 750},
		".tf i(vx) vin":     {"transfer_function": 0.25e-3, "vx#output_impedance": 4e3},
	} {
		o := simulate(t, divider+card)
		for name, value := range want {
			expectNear(t, card+" "+name, o.last(name), value, 1e-9*math.Abs(value))
		}
	}
}

func TestFourierCard(t *testing.T) {
	var printed strings.Builder
	o := attempt(t, "", "v1 a 0 sin(0.5 2 1k) | v2 b a sin(0 0.2 3k 0 0 30) | r1 b 0 1 | .tran 0.5u 2.25m | .four 1k 4 -1 v(b) v(nowhere) | .four 10 v(a)", solver.Options{Output: &printed})
	o.succeeded()
	var thd, mean, third, phase float64
	words := strings.Join(strings.Fields(printed.String()), " ")
	fmt.Sscanf(words[strings.Index(words, "THD:"):], "THD: %g", &thd)
	fmt.Sscanf(words[strings.Index(words, "- 0 0 "):], "- 0 0 %g", &mean)
	fmt.Sscanf(words[strings.Index(words, " 3 3000 "):], " 3 3000 %g %g", &third, &phase)
	expectNear(t, "distortion", thd, 10, 1e-3)
	expectNear(t, "mean", mean, 0.5, 1e-4)
	expectNear(t, "third harmonic", third, 0.2, 1e-4)
	expectNear(t, "its phase, at the start of the last two periods", phase, 30-90, 1e-2)
	expectWords(t, words, "No. Harmonics: 5")
	expectWords(t, o.warnings, "shorter than the 0.1 s", "no node nowhere")
}

const classicAmplifier = `vcc vcc 0 10 | vin in 0 dc 0 ac 1 | rs in a 600 | c1 a b 1u
rb1 vcc b 100k film | rb2 b 0 18k film w=2u l=10u m=2 | q1 c b e qn area=2 m=3 | re e 0 220 | rc vcc c 4.7k
q2 0 c f qp | rf vcc f 2k | d1 f d dm | rd d 0 10k | j1 f 0 js jm area=2 m=2 | rj js 0 10k
m1 out d s1 0 m1 w=10u l=2u | rs1 s1 0 1k | ro vcc out 1k | m2 out js 0 0 m2 w=10u l=2u | m3 out d vcc vcc m3 w=3u l=2u | c2 out 0 1n
.model film r kf=1e-20 af=1.8 ef=0.9 lf=0.9 wf=1.1 narrow=0.1u
.model qn npn rb=100 rbm=10 re=1 rc=10 kf=1e-14 af=1.2 vaf=50 cje=1p cjc=1p tf=1n ise=1e-14 ikf=10m tbf1=5m tnf1=4e-5
.model qp pnp rb=50 kf=1e-13 af=1.1 bf=50 | .model dm d level=3 rs=10 kf=1e-14 af=1.1 cj=1p tlevc=1 cta=1m tpb=2m
.model jm njf rd=10 rs=20 kf=1e-15 af=1.3 | .model m1 nmos level=1 vto=1 kf=1e-28 af=1.1 rd=10 rs=20 ld=0.1u
.model m2 nmos level=2 vto=1 kf=1e-28 af=0.9 ld=0.1u tox=20n rsh=10 | .model m3 pmos level=3 vto=-1 kf=1e-28 af=1.2 tox=30n wd=0.2u
.temp 50 | .noise v(out) vin dec 5 10 15meg 1 | .tf v(out,d) vcc`

const bsimAmplifier = `vdd vdd 0 1.8 | vin in 0 dc 0.7 ac 1 | rg in g 1k | m1 a g 0 0 n4 w=10u l=0.5u nrd=2 nrs=2 m=2 | r1 vdd a 5k
m2 out a vdd vdd p3 w=10u l=1u nrd=2 nrs=2 | r2 out 0 2k | c1 out 0 1p
.model n4 nmos level=54 version=4.8 rsh=10 rgatemod=1 rbodymod=1 igcmod=1 tnoimod=1
.model p3 pmos level=8 version=3.3.0 rsh=10 noimod=2 | .noise v(out) vin dec 3 1 10g 1`

const memristorDivider = `vin in 0 dc 0.1 ac 1 | n1 in out cell r0=5k m=2 | r1 out 0 3k | c1 out 0 1n
.model cell hp kf=1e-9 ef=1.1 | .noise v(out) vin dec 5 1 1meg`

// TestNoiseAgainstNgspice runs each deck as it is exported, and compares every result that is not negligible.
func TestNoiseAgainstNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("needs ngspice")
	}
	for name, cards := range map[string]string{"classic devices": classicAmplifier, "BSIM": bsimAmplifier, "memristor": memristorDivider} {
		t.Run(name, func(t *testing.T) {
			got := map[string]*waveform.Plot{}
			for _, plot := range simulate(t, cards).plots {
				got[plot.Name] = plot
			}
			reference := exportedToNgspice(t, cards)
			if len(reference) != len(got) {
				t.Fatalf("ngspice has %d plots, and pinch %d", len(reference), len(got))
			}
			for _, want := range reference {
				expectSameResults(t, got[want.Name], want)
			}
		})
	}
}

func exportedToNgspice(t *testing.T, cards string) []*waveform.Plot {
	var plain strings.Builder
	check(devices.Export(&plain, must(netlist.Parse("deck.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n"))))))
	folder := t.TempDir()
	deck, raw := filepath.Join(folder, "deck.cir"), filepath.Join(folder, "out.raw")
	check(os.WriteFile(deck, []byte(plain.String()), 0o666))
	command := exec.CommandContext(t.Context(), "ngspice", "-n", "-b", "-r", raw, deck)
	command.Dir, command.Env = folder, append(os.Environ(), "OMP_THREAD_LIMIT=1") // BSIM writes logs, and its threads spin
	if said, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	return must(waveform.ReadFile(raw))
}

func expectSameResults(t *testing.T, got, want *waveform.Plot) {
	t.Helper()
	if len(got.Variables) != len(want.Variables) || got.Len() != want.Len() {
		t.Fatalf("%s has %d×%d values, want %d×%d", got.Name, len(got.Variables), got.Len(), len(want.Variables), want.Len())
	}
	for k, v := range want.Variables {
		whole := k // that of which a share is a part
		for j, other := range want.Variables {
			if other.Name[0] == v.Name[0] && strings.Contains(v.Name, "noise") {
				whole = j
			}
		}
		for i, value := range must(got.Signal(v.Name)) {
			negligible := 1e-9 * want.Real[whole][i] // ngspice gives every density a floor
			expectNear(t, v.Name, value, want.Real[k][i], 2e-3*math.Abs(want.Real[k][i])+math.Abs(negligible))
		}
	}
}
