package devices_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

const plainBSIM4 = ".model n nmos level=54 toxe=4n vth0=0.45 k1=0.5 k2=0 k3=0 u0=0.035 rdsw=200 cgso=0.3n cgdo=0.3n"

// recordedBSIM has transistors at 60 °C, with the currents into drain and body, and the capacitances to the gate, of ngspice 39.
var recordedBSIM = []struct {
	card, fields     string
	bias             [4]float64
	id, ib, cgg, cdg float64
}{
	{"nmos level=49 tox=8n k1=0.5 k2=0 k3=2 vth0=0.55 rdsw=500 alpha0=1u beta0=10", "l=0.4u w=3u ad=2p pd=8u",
		[4]float64{2, 1.5, 0, -0.5}, 0.000274091, -9.07221e-07, 6.6502e-15, -2.70531e-15},
	{"pmos level=8 version=3.1 tox=8n k1=0.5 k2=0 k3=2 vth0=-0.55 capmod=1", "l=0.4u w=3u m=2 pd=8u ps=8u",
		[4]float64{-0.1, -1.5, -0.4, 0}, 0.000143328, 2e-12, 1.56098e-14, -7.72537e-15},
	{"nmos level=54 version=4.5 toxe=2n vth0=0.4 lvth0=0.01 igcmod=1 igbmod=1 aigc=0.008 aigbinv=0.008 rbodymod=1", "l=0.1u w=2u nf=2",
		[4]float64{0.6, 1.2, 0, 0}, 0.000812397, -5.633e-11, 9.18493e-15, -4.14054e-15},
	{"pmos level=14 toxe=3n vth0=-0.4 capmod=0 agidl=1n bgidl=5e8 egidl=0.2", "l=0.2u w=2u",
		[4]float64{-1.8, 0.3, 0, 0.2}, -3.72086e-08, 3.72088e-08, 5.48233e-15, -2.28733e-15},
	{"nmos level=54 version=4.7 toxe=3n vth0=0.4 capmod=0 xpart=1 rdsmod=1 kvth0=5n", "l=0.2u w=8u nf=4 sa=0.4u sb=0.6u sd=0.3u",
		[4]float64{1.2, 1.0, 0, -0.3}, 0.00125655, -1.79222e-12, 3.30906e-14, -1.04084e-14},
}

// biased returns the cards of a transistor m1 between sources, with the AC signal on its gate.
func biased(card, fields string, bias [4]float64) string {
	return fmt.Sprintf(".model n %s | m1 d g s b n %s | vd d 0 %g | vg g 0 %g ac 1 | vs s 0 %g | vb b 0 %g | .temp 60 | .options reltol=1e-7",
		card, fields, bias[0], bias[1], bias[2], bias[3])
}

func TestBSIMAgreesWithRecordedNgspice(t *testing.T) {
	for _, want := range recordedBSIM {
		cards := biased(want.card, want.fields, want.bias)
		op, ac := runCards(t, cards+" | .op"), runCards(t, cards+" | .ac lin 1 1meg 1meg")
		op.near("id", -op.first("i(vd)"), want.id, 1e-5, 1e-13)
		op.near("ib", -op.first("i(vb)"), want.ib, 1e-5, 1e-13)
		ac.near("cgg", -imag(ac.phasor("i(vg)"))/benchOmega, want.cgg, 1e-4, 0)
		ac.near("cdg", -imag(ac.phasor("i(vd)"))/benchOmega, want.cdg, 1e-4, 0)
	}
}

// The gate's current is that of ngspice 46. Version 39 leaves the fringe out with these materials.
func TestBSIMHasItsDefaultFringeWithOtherMaterials(t *testing.T) {
	ac := runCards(t, ".model n nmos level=54 version=4.8 toxe=2n mtrlmod=1 | m1 d g 0 0 n w=1u l=0.1u | vg g 0 0 ac 1 | vd d 0 1 | .ac lin 1 1meg 1meg")
	ac.near("the gate's current", imag(ac.phasor("i(vg)")), -2.91701e-08, 1e-4, 0)
}

func TestBSIMQuantitiesAreThoseOfNgspice(t *testing.T) {
	const card = "pmos level=54 version=4.5 toxe=2n vth0=-0.4 igcmod=1 igbmod=1 aigc=0.008 aigbinv=0.008 agidl=1n bgidl=5e8 egidl=0.1 alpha1=1 beta0=8 rgatemod=3"
	names := strings.Fields(`id vgs vds vbs vth vdsat gm gds gmbs ibd ibs gbd gbs capbd capbs qg qd qs qb
		cgg cgd cgs cgb cdg cdd cds cdb csg csd css csb cbg cbd cbs cbb isub igidl igisl igs igd igb igcs igcd qinv gcrg l w nf ad`)
	for _, bias := range [][4]float64{{-1.5, -0.9, 0, 0.2}, {-0.1, -1.2, -1.4, 0}} {
		cards := biased(card, "l=0.2u w=4u nf=2 ad=1p as=2p pd=9u ps=7u", bias)
		ours, theirs := inBoth(t, cards+" | .save @m1["+strings.Join(names, "] @m1[")+"] | .op")
		for _, name := range names {
			signal := "@m1[" + name + "]"
			want := real(firstOf(t, theirs, waveform.OperatingPoint, signal))
			checkNear(t, fmt.Sprint(signal, " at ", bias), real(firstOf(t, ours, waveform.OperatingPoint, signal)), want, 1e-3*want)
		}
	}
}

func TestBSIMQuantitiesCountEveryCopy(t *testing.T) {
	r := runCards(t, plainBSIM4+" | m1 d d 0 0 n l=1u w=2u m=3 | m2 d d 0 0 n l=1u w=2u | v1 d 0 1 | .op", "@m1[id]", "@m2[id]", "@m1[vth]", "@m2[vth]", "i(v1)")
	r.near("@m1[id]", r.first("@m1[id]"), -0.75*r.first("i(v1)"), 1e-6, 0)
	r.near("@m1[vth]", r.first("@m1[vth]"), r.first("@m2[vth]"), 1e-12, 0)
}

func TestBSIMSpellingsAgree(t *testing.T) {
	const bench = " | vd d 0 1 | vg g 0 0.9 | .op"
	current := func(cards string) float64 { return runCards(t, cards+bench).first("i(vd)") }
	want := current(".model n nmos level=54 version=4.5 ndep=2e17 vth0=0.5 kvth0=9n | m1 d g 0 0 n l=0.5u w=2u sa=1u sb=2u")
	for _, cards := range []string{
		".model n bsim4 type=n version=4.0 ndep=2e23 vtho=0.5 kvth0=9n | m1 d g 0 0 n l=0.5u w=2u sa=1u sb=2u",
		".model n nmos level=14 version=4.5.0 ndep=2e17 vth0=0.5 kvth0=9n | m1 d g 0 0 n l=0.5 w=2 sa=1 sb=2 | .option scale=1u",
		".model n nmos level=54 version={4+0.5} ndep=2e17 vth0=0.2 lvth0=0.05 wvth0=0.2 pvth0=0.1 kvth0=9n | m1 d g 0 0 n l=0.5u w=2u sa=1u sb=2u",
		".model n.1 nmos level=54 lmin=1u lmax=2u wmin=0 wmax=1 | m1 d g 0 0 n l=0.5u w=2u sa=1u sb=2u" +
			" | .model n.2 nmos level=54 version=4.5 lmin=0 lmax=1u wmin=0 wmax=1 binunit=2 ndep=2e17 vth0=0.4 lvth0=0.05u kvth0=9n",
	} {
		checkNear(t, cards, current(cards), want, 1e-9*want)
	}
}

// The manual multiplies the mobility by (1 + ku0·x)/(1 + ku0·xref), where x = 1/(sa + L/2) + 1/(sb + L/2). ngspice does not.
func TestStressChangesTheMobilityInHSPICE(t *testing.T) {
	const cards = "stress\n" + plainBSIM4 + " ku0=50n\nm1 d g 0 0 n l=1u w=2u sa=0.5u sb=0.5u\nm2 e g 0 0 n l=1u w=2u mulu0={1.1/(1+0.1/1.5)}\nvd d 0 1\nve e 0 1\nvg g 0 1\n.op\n"
	deck, err := netlist.Reader{Dialect: netlist.HSPICE}.Parse("stress.cir", []byte(cards))
	must(t, err)
	r := tryDeck(t, deck, solver.Options{}).clean()
	r.near("i(vd)", r.first("i(vd)"), r.first("i(ve)"), 1e-7, 0)
}

func TestBSIMWarnings(t *testing.T) {
	for cards, want := range map[string]string{
		"m1 a a 0 0 n | .model n nmos level=54 version=4.5 tox=2n mtrlmod=1": "test.cir:3: model n: ignoring tox=2n mtrlmod=1, which BSIM 4.5 does not have",
		"m1 a a 0 0 n sa=1u sb=2u | .model n nmos level=54 ku0=10n":          "do not change the mobility",
		"m1 a a 0 0 n ic=1,1 | .model n nmos level=49":                       "only a first guess",
	} {
		r := tryCards(t, cards+" | v1 a 0 1 | .op", solver.Options{})
		if r.err != nil || len(r.warnings) != 1 || !strings.Contains(r.warnings[0], want) {
			t.Errorf("%s\ngot the error %v and the warnings %q, want one with %q", cards, r.err, r.warnings, want)
		}
	}
}

func TestBSIMRefusals(t *testing.T) {
	for cards, cause := range map[string]string{
		"| .model n nmos level=54 trnqsmod=1":                           "trnqsmod=1, the non-quasi-static model, is not supported",
		"acnqsmod=1 | .model n nmos level=54":                           "acnqsmod=1",
		"| .model n nmos level=49 nqsmod=1":                             "nqsmod=1",
		"| .model n nmos level=49 acm=10":                               "acm=10 is not supported",
		"| .model n nmos level=54 tnoimod=2 | .noise v(a) v1 lin 1 1 1": "tnoimod=2 is not supported",
		"| .model n nmos level=54 version=4.5 mobmod=3":                 "version 4.5 has no mobmod=3",
		"| .model n nmos level=54 capmod=3":                             "has no capmod=3",
		"| .model n nmos level=49 version=3.0":                          "version 3.0 is not supported",
		"| .model n nmos level=54 version=3.3":                          "version 3.3 is not supported",
		"| .model n nmos level=54 toxe=-1n":                             "toxe is -1e-09",
		"| .model n nmos level=54 lvth0=abc":                            `lvth0: "abc" is neither`,
		"| .model n nmos level=54 at=1e7 | .temp 100":                   "saturation velocity",
		"| .model n bsim4 type=q":                                       "must be n or p",
		"l=0.1u | .model n nmos level=54 lint=50n lvth0=0.1":            "l = 1e-07 leaves the channel no length",
		"nf=2 | .model n nmos level=49":                                 `BSIM 3.3 has no field "nf"`,
		"1u | .model n nmos level=49":                                   "has no name",
		"| .model n nmos level=54 | .save @m1[abulk]":                   `no quantity "abulk"`,
	} {
		checkRefused(t, "m1 a a 0 0 n "+cards+" | v1 a 0 1 ac 1 | .op", cause)
	}
}

func TestOffChoosesTheStateOfABSIMLatch(t *testing.T) {
	const latch = plainBSIM4 + " | v1 dd 0 1.8 | ra dd a 50k | rb dd b 50k | ma a b 0 0 n l=1u w=4u %s | mb b a 0 0 n l=1u w=4u %s | .op"
	first, second := runCards(t, fmt.Sprintf(latch, "off", "")), runCards(t, fmt.Sprintf(latch, "", "off"))
	first.near("v(a)", first.first("v(a)"), 1.8, 0.01, 0)
	second.near("v(b)", second.first("v(b)"), 1.8, 0.01, 0)
}

// A gate that is taken round a loop of biases must give back all the charge that it took.
func TestBSIMConservesCharge(t *testing.T) {
	r := runCards(t, plainBSIM4+" | m1 d g 0 0 n l=2u w=10u | vg in 0 pulse(-1 1.8 1n 1n 1n 2n 10n) | vd d 0 pulse(0 1.8 2.5n 1n 1n 2n 10n)"+
		" | vm in g 0 | f1 0 q vm 1 | c1 q 0 1p | .ic v(q)=0 | .tran 20p 49n")
	swing := r.at("v(q)", 2.4e-9)
	if swing < 0.1 {
		t.Errorf("the gate takes only %g pC", swing)
	}
	r.near("the charge after five loops", r.last("v(q)"), 0, 0, 1e-4*swing)
}

func TestBSIMJacobians(t *testing.T) {
	for _, device := range recordedBSIM {
		// Version 4.5 and BSIM3 have ngspice's small-signal slopes outside a transient.
		cards := "m1 d g s b n " + device.fields + " | .model n " + strings.Replace(device.card, "version=4.5", "version=4.8", 1)
		if strings.Contains(cards, "level=49") {
			cards += " capmod=2"
		}
		s, random := networkOf(t, deckOf(t, cards)).System, rand.New(rand.NewPCG(1, 2))
		x := make([]float64, s.Size())
		for range 30 {
			for i := 1; i < len(x); i++ {
				x[i] = 0.7 * random.Float64()
			}
			checkBenchJacobians(t, s, x)
		}
	}
}

// A cell is set until the voltage that the transistor leaves it is too small to set it further.
func TestOneTransistorOneResistorExample(t *testing.T) {
	deck, err := netlist.Load("../circuits/1t1r/array.cir")
	must(t, err)
	r := tryDeck(t, deck, solver.Options{}).clean()
	const pristine, reset = 10e6, 1 / (1/10e6 + 1/200e3)
	resistance := func(cell string, time float64) float64 { return r.at("@x"+cell+".ncell[r]", time) }
	r.near("an unselected cell while row 0 is formed", resistance("10", 1e-6), pristine, 0.02, 0)
	for _, cell := range []string{"00", "01", "10", "11"} {
		r.near(cell+" after its reset", resistance(cell, 4e-6), reset, 0.02, 0)
		r.near(cell+" after reading", resistance(cell, 8e-6), resistance(cell, 6e-6), 1e-3, 0)
	}
	r.near("the current of an unset cell", r.at("i(xsl1.vdrive)", 6.8e-6), 0.2/reset, 0.03, 0)
	strong, weak := resistance("00", 6e-6), resistance("11", 6e-6)
	if !(2*strong < weak && weak < reset/10) || math.Abs(resistance("10", 6e-6)/reset-1) > 0.02 {
		t.Errorf("the cells that were set have %g and %g Ω, and one that was not %g Ω", strong, weak, resistance("10", 6e-6))
	}
}

// BenchmarkBSIMSetUp compiles one card.
func BenchmarkBSIMSetUp(b *testing.B) {
	deck := deckOf(b, "m1 d g 0 0 n l=0.5u w=1u | "+plainBSIM4)
	for b.Loop() {
		networkOf(b, deck)
	}
}

func BenchmarkBSIM(b *testing.B) {
	for _, count := range []int{1, 5, 512} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			cards := "r1 d g 1 | r2 g s 1 | " + plainBSIM4
			for k := range count {
				cards += fmt.Sprintf(" | m%d d g s 0 n l=0.5u w=2u", k)
			}
			s, at := networkOf(b, deckOf(b, cards)).System, &mna.Point{Step: 1, Transient: true}
			s.Rewind([]float64{0, 1.8, 1.5, 0.3})
			for b.Loop() {
				s.Evaluate(at, true)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/transistor")
		})
	}
}
