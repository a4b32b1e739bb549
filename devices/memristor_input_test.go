package devices_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

func TestMemristorsRefuseBadValuesByName(t *testing.T) {
	for model, want := range map[string]string{
		"hp(ron=20k)":                 "ron (20000) must be below roff",
		"hp(r0=16.5k m0=100)":         "runs from 200 to 16100",
		"hp(r0=1k x0=0.5)":            "r0 and x0 both",
		"hp(eta=0)":                   "eta is 0",
		"team(ion=1u)":                "ion is 1e-06, but must be below 0",
		"vteam(x0=0.5)":               "x0 is 0.5, but must be at least 0 and at most 3e-09",
		"pershin(rinit=20k)":          "rinit is 20000",
		"binary(r0=5k)":               "one of [16000 100]",
		"multistate":                  "rj must list",
		"multistate(rj=3,2,1 qj=2,1)": "qj must rise",
		"staircase(w=0.5,0.4)":        "sum to 0.9",
		"staircase(theta=0,1)":        "theta must have a value for each step",
		"logistic(r0=500k)":           "only approaches",
		"serb(preset=last)":           "orig, final",
		"serb(init=frac_max_g_m0)":    "needs rho",
		"serb(preset=final rho=0.05)": "rho is 0.05",
		"reram_quad(device=13)":       "device is 13",
		"knowm(r_init=50)":            "r_init is 50",
		"stanford(gap0=2n)":           "gap0 is 2e-09",
		"marrone(radius0=3n)":         "radius0 is 3e-09",
		"marrone_simple(g0=2m)":       "g0 is 0.002",
		"hp | ymemristor y a 0 x | .model x memristor level=4":      "level is 4",
		"hp | ymemristor y a 0 x | .model x memristor level=2 wt=2": "wt=2 is not supported",
		"hp | ydelay y a 0 x | .model x memristor level=2 wt=2":     "only YMEMRISTOR",
	} {
		err := tryCards(t, "v1 a 0 1 | n1 a 0 m | .op | .model m "+model, solver.Options{}).err
		checkError(t, model, err, want)
	}
}

func TestMemristorOverrides(t *testing.T) {
	memristorCheck(t, `v1 a 0 0 | .model m serb(cx=1 preset=final r0=50k)
		n1 a 0 m | n2 a 0 m vy0=0.25 | n3 a 0 m set=10cx | n4 a 0 m m0=1k | n5 a 0 m mmax=180k`,
		memristorWithin("@n1[cx]", 1, 1, 0), memristorWithin("@n1[rx]", 1, 0.2, 0), memristorPercent("@n1[r]", 1, 50e3, 1e-9),
		memristorWithin("@n2[vx]", 1, 0.25, 1e-12), memristorWithin("@n3[cx]", 1, 0.05, 1e-15), memristorWithin("@n4[m0]", 1, 1e3, 0), memristorWithin("@n5[m0]", 1, 20e3, 0))
}

func TestMemristorEnergy(t *testing.T) {
	// At 1 V the energy is the charge, which is Δx/K.
	x := (16e3 - math.Sqrt(14410*14410-2*15900*1e4*0.3)) / 15900
	memristorCheck(t, "v1 a 0 1 | n1 a 0 m | n2 a 0 m r0=2k m0=1k m=2 freeze | .model m hp",
		memristorPercent("@n1[energy]", 0.3, (x-0.1)/1e4, 0.05), memristorPercent("@n2[energy]", 0.3, 0.3/1e3, 1e-6))
}

func TestMemristorsAddOnlyTheUnknownsThatTheyNeed(t *testing.T) {
	for cards, own := range map[string]int{
		"hp(m0=1k)": 1, "hp | .save @n1[energy]": 2, "hp(freeze) | .save @n1[r] @n1[x]": 0, "serb(preset=final freeze)": 0,
		"binary(freeze)": 0, "multistate(rj=2,1 qj=1 freeze)": 0, "yakopcic": 1, "yakopcic(m0=1k)": 2,
	} {
		system := networkOf(t, deckOf(t, "i1 0 a 1u | n1 a 0 m | .model m "+cards)).System
		got := system.Size() - 2
		if got != own || system.IsLinear() != (own == 0) {
			t.Errorf("%s has %d unknowns of its own, want %d; linear: %v", cards, got, own, system.IsLinear())
		}
	}
}

// Instances are evaluated in blocks, each with its own parameters and modes.
func TestManyMemristorsKeepApart(t *testing.T) {
	cards, wants := "v1 a 0 pwl(0 0 1 1) | .model m binary", []memristorWant(nil)
	for k := range 150 {
		cards += fmt.Sprintf(" | n%d a 0 m vtp=%g ron=%d", k, 0.5+float64(k%3)*0.3, 100+k)
		r := float64(100 + k)
		if k%3 == 2 {
			r = 16e3
		}
		wants = append(wants, memristorPercent(fmt.Sprintf("@n%d[i]", k), 1, 1/r, 1e-9))
	}
	total := 0.0
	for _, want := range wants {
		total += want.value
	}
	memristorCheck(t, cards, append(wants, memristorPercent("-i(v1)", 1, total, 1e-9))...)
}

func BenchmarkBuildFrozenMemristors(b *testing.B) {
	var cards strings.Builder
	for k := range 100_000 {
		fmt.Fprintf(&cards, "n%d r%d c%d m r0=%d\n", k, k/300, k%300, 1000+k%9000)
	}
	deck := deckOf(b, cards.String()+".model m hp(freeze)")
	for b.Loop() {
		networkOf(b, deck)
	}
}
