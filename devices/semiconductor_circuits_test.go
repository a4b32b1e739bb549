package devices_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

func TestSemiconductorClosedForms(t *testing.T) {
	const (
		mos   = "vd d 0 3 | vg g 0 2 | .model m nmos vto=1 kp=1e-4"
		ideal = "d1 a 0 d | .model d d ron=2 roff=1k vfwd=.5 vrev=3 rrev=4"
		jfet  = "vd d 0 5 | vg g 0 -1 | j1 d g 0 j 3 | .model j njf vto=-3 beta=1m"
		npn   = "vc c 0 5 | ib 0 b 10u | q1 c b 0 q | .model q npn bf=80"
	)
	cox := 3.9 * 8.854214871e-12 / 20e-9
	for _, c := range []struct {
		cards, signal string
		want          float64
	}{
		{"i1 0 a 1m | d1 a 0 d 2 | .model d d n=1.5 rs=10", "v(a)", 1.5*roomVt*math.Log(1e-3/2e-14) + 5e-3},
		{"i1 0 a 1m | d1 a 0 d", "@d1[gd]", 1e-3 / roomVt},
		{"i1 a 0 5m | d1 a 0 d | .model d d bv=6.2 ibv=5m", "v(a)", -6.2},
		{"i1 a 0 5m | d1 a 0 d temp=77 | .model d d bv=6.2 ibv=5m tbv1=1m", "v(a)", -6.2 * 1.05},
		{"v1 a 0 -3 | d1 a 0 d | .model d d cjo=2p", "@d1[cd]", 1e-12},
		{"v1 a 0 .2 | " + ideal, "@d1[id]", 0.2e-3},
		{"v1 a 0 1.5 | " + ideal, "@d1[id]", 0.5e-3 + 1./2},
		{"v1 a 0 -5 | " + ideal, "@d1[id]", -3e-3 - 2./4},
		{"v1 a 0 1.5 | " + ideal + " epsilon=.2", "@d1[id]", 0.6e-3 + 0.9/2},
		{"v1 in 0 100 | r1 in a 1k | d1 a 0 d | .model d d ron=1 vfwd=.5 ilimit=.2", "v(a)", 0.5 + 0.2*math.Atanh((100-0.60898)/200)},
		{"m1 d g 0 0 m w=4u l=1u | " + mos + " lambda=.1", "@m1[id]", 4e-4 / 2 * 1.3},
		{"m1 0 g d 0 m w=4u l=1u | " + mos + " lambda=.1", "@m1[id]", -4e-4 / 2 * 1.3},
		{"m1 d g 0 0 m w=4u l=1u m=3 | " + mos, "@m1[gm]", 12e-4},
		{"m1 d g 0 0 m w=4 l=2 | .options scale=1u | " + mos + " ld=.5u", "@m1[gm]", 4e-4},
		{"m1 d g 0 0 m | .options defw=6u defl=2u | " + mos, "@m1[gm]", 3e-4},
		{"m1 d g 0 0 m | .options defad=10p | " + mos + " cj=1m pb=1", "@m1[cbd]", 5e-15},
		{"m1 d g 0 b m | vb b 0 -3 | " + mos + " gamma=.5 phi=1", "@m1[von]", 1.5},
		{"m1 d g 0 0 m w=4u l=1u | " + mos + " tox=20n cgso=1n", "@m1[cgs]", 2./3*cox*4e-12 + 4e-15},
		{jfet, "@j1[id]", 12e-3},
		{jfet, "@j1[gm]", 12e-3},
		{npn, "@q1[ic]", 0.8e-3},
		{npn + " cje=1p", "@q1[ie]", -0.81e-3},
		{npn, "@q1[gm]", 0.8e-3 / roomVt},
		// Ebers and Moll's offset voltage does not depend on the number of copies. In ngspice it does on the area.
		{"ib 0 b 1m | q1 c b 0 q m=4 | .model q npn br=2", "v(c)", roomVt * math.Log(1.5)},
		{"ib 0 b 1m | q1 c b 0 q 4 | .model q npn br=2", "v(c)", roomVt * math.Log(4*1.5)},
	} {
		if !strings.Contains(c.cards, ".model") {
			c.cards += " | .model d d"
		}
		b := runCards(t, c.cards+" | .op | .save "+c.signal)
		b.near(c.signal, b.first(c.signal), c.want, 1e-5, 0)
	}
}

// A diode that carried If, and is then drawn on with Ir, blocks after tt·ln(1 + If/Ir).
func TestDiodeStorageTime(t *testing.T) {
	b := runCards(t, "i1 0 a pwl(0 2m 1p -1m) | d1 a 0 d | r1 a 0 1meg | .model d d tt=1u cjo=1f | .tran 1n 1.2u | .save v(a) @d1[id]")
	storage := 1e-6 * math.Log(3)
	before, after := b.at("v(a)", 0.99*storage), b.at("v(a)", 1.01*storage)
	if before < 0.3 || after > 0 {
		t.Errorf("v(a) is %g V just before the storage time and %g V just after", before, after)
	}
	b.near("the reverse current", b.at("@d1[id]", storage/2), -1e-3, 1e-3, 0)
}

func TestDiodeStartsFromInitialVoltage(t *testing.T) {
	for _, start := range []string{"d1 a 0 d ic=-3", "d1 a 0 d | .ic v(a)=-3"} {
		b := runCards(t, start+" | r1 a 0 1k | .model d d cjo=1n m=0 rs=1 | .tran 5n 1.1u uic")
		b.near("v(a)", b.at("v(a)", 1.001e-6), -3/math.E/1.001, 2e-3, 0)
	}
}

// In accumulation the gate is a capacitor of Cox·W·L, and in inversion with vds = 0 it is that again.
func TestMeyerGateCurrent(t *testing.T) {
	b := runCards(t, "vg g 0 pwl(0 -4 8u 4) | m1 0 g 0 0 m w=10u l=10u | .model m nmos tox=20n | .tran 10n 8u | .save @m1[ig]")
	for _, time := range []float64{1e-6, 7e-6} {
		b.near("the gate current", b.at("@m1[ig]", time), 3.9*8.854214871e-12/20e-9*1e-10*1e6, 1e-3, 0)
	}
}

func TestExcessPhase(t *testing.T) {
	b := runCards(t, fmt.Sprintf("vc c 0 5 | vb b 0 .7 ac 1 | q1 c b 0 q | .model q npn tf=1n ptf=25 | .ac lin 1 %g %[1]g", 1e9/(2*math.Pi)))
	b.near("the phase in degrees", cmplx.Phase(-b.phasor("i(vc)"))*180/math.Pi, -25, 1e-3, 0)
}

func TestOffChoosesTheStateOfALatch(t *testing.T) {
	for _, latch := range []string{
		"q1 a y 0 q %s | q2 b x 0 q %s | r3 a x 100k | r4 b y 100k | .model q npn",
		"m1 a b 0 0 m %s | m2 b a 0 0 m %s | .model m nmos vto=1 kp=1m",
		"m1 a b 0 0 m %s | m2 b a 0 0 m %s | .model m nmos level=3 vto=1 kp=1m",
	} {
		const loads = "v1 dd 0 5 | r1 dd a 10k | r2 dd b 10k | .op | "
		b := runCards(t, loads+fmt.Sprintf(latch, "off", ""))
		if b.first("v(a)") < 4 || b.first("v(b)") > 0.5 {
			t.Errorf("%s: the first transistor is not off", b.cards)
		}
		second := runCards(t, loads+fmt.Sprintf(latch, "", "off"))
		if second.first("v(b)") < 4 || second.first("v(a)") > 0.5 {
			t.Errorf("%s: the second transistor is not off", second.cards)
		}
	}
}

func TestSemiconductorMessages(t *testing.T) {
	const supply = "v1 a 0 1 | .op | "
	for cards, cause := range map[string]string{
		"m1 a a 0 0 m | .model m nmos level=73 vth0=.4":     "level 73 is not supported; MOSFETs have the types nmos and pmos, at levels 1, 2 and 3",
		"m1 a a 0 m | .model m vdmos(pchan vto=-2)":         "the type vdmos is not supported",
		"q1 a a 0 q | .model q npn level=4":                 "level 4 is not supported",
		"j1 a a 0 j | .model j njf level=2":                 "level 2 is not supported",
		"d1 a 0 d | .model d d level=4":                     "level 4 is not supported",
		"m1 a a 0 0 m l=1u | .model m nmos ld=.5u":          "the effective channel is 0 m long",
		"m1 a a 0 0 m | .model m nmos level=2 tox=0":        "tox must be above 0",
		"m1 a a 0 0 m | .model m nmos tox=20n nsub=1e9":     "above the intrinsic density",
		"m1 a a 0 0 m temp=500 | .model m nmos":             "phi is no longer positive",
		"m1 a a 0 0 m wide=2 | .model m nmos":               `unknown parameter "wide"`,
		"d1 a 0 d dtemp=-400 | .model d d":                  "below absolute zero",
		"d1 a 0 d temp=400 | .model d d cjo=1p vj=.5":       "no longer positive",
		"d1 a 0 d -1 | .model d d":                          "area is -1, but must be above 0",
		"q1 a a 0 q | .model q npn bf=0":                    "bf is 0, but must be above 0",
		"j1 a a 0 j | .model j njf b=.5 vto=1":              "pb and vto must differ",
		"d1 a 0 d | .model d d rs=1 trs=-.1 | .temp 50":     "series resistance",
		"q1 a a 0 q | .model q npn rb=9 trb1=-1 | .temp 50": "series resistance",
	} {
		checkRefused(t, supply+cards, cause)
	}
	for cards, cause := range map[string]string{
		"q1 a a 0 q | .model q npn rco=10":               `"rco"`,
		"m1 a a 0 0 m | .model m nmos level=3 lambda=.1": `"lambda" has no effect at level 3`,
		"d1 a 0 d | .model d d ron=1 rs=5":               `"rs" has no effect in an ideal diode`,
		"d1 a 0 d | .model d d ilimit=1":                 `"ilimit" has no effect without ron`,
	} {
		b := tryCards(t, supply+cards, solver.Options{})
		if b.err != nil || len(b.warnings) != 1 || !strings.Contains(b.warnings[0], cause) {
			t.Errorf("%s\ngot the error %v and the warnings %q, want one warning with %q", cards, b.err, b.warnings, cause)
		}
	}
	runCards(t, supply+"d1 0 a d | .model d d iave=1 vpk=75 mfg=acme type=silicon kf=1e-16 | q1 a 0 0 q | .model q npn vceo=40 icrating=.2")
}
