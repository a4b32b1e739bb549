package devices_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// memristorTimeTo integrates dt = dx/rate(x).
func memristorTimeTo(from, to float64, rate func(x float64) float64) float64 {
	return math.Abs(quad.Fixed(func(x float64) float64 { return 1 / rate(x) }, min(from, to), max(from, to), 400, nil, 0))
}

func TestVTEAM(t *testing.T) {
	const rising, falling = 5e-4 * (0.5/0.02 - 1), -10 * 0.5 * 0.5 * 0.5 // at 0.5 and -0.3 V
	memristorCheck(t, "v1 a 0 0.5 | n1 a 0 m | n2 a 0 m ivrelation | v2 b 0 -0.3 | n3 b 0 m x0=3n | v3 c 0 -0.19 | n4 c 0 m x0=1n | .model m vteam",
		memristorPercent("@n1[r]", 1.5e-9/rising, 525, 0.01), memristorPercent("@n2[r]", 1.5e-9/rising, math.Sqrt(50*1000), 0.01),
		memristorPercent("@n3[x]", -1e-9/falling, 2e-9, 0.01), memristorPercent("@n4[x]", 1e-6, 1e-9, 1e-9))
	for window, f := range map[string]func(u float64) float64{
		"joglekar":    func(u float64) float64 { return 1 - math.Pow(2*u-1, 4) },
		"biolek":      func(u float64) float64 { return 1 - math.Pow(u, 4) },
		"prodromakis": func(u float64) float64 { return 1.5 * (1 - math.Pow((u-0.5)*(u-0.5)+0.75, 2)) },
	} {
		time := memristorTimeTo(0.3e-9, 2.7e-9, func(x float64) float64 { return rising * f(x/3e-9) })
		memristorCheck(t, "v1 a 0 0.5 | n1 a 0 m x0=0.3n | .model m vteam(j=1.5 window="+window+")", memristorPercent("@n1[x]", time, 2.7e-9, 0.02))
	}
}

func TestYakopcic(t *testing.T) {
	up, down := 4000*(math.Exp(0.5)-math.Exp(0.16)), 4000*(math.Exp(0.5)-math.Exp(0.15))
	rise := (0.3-0.11)/up + memristorTimeTo(0.3, 0.8, func(x float64) float64 { return up * math.Exp(0.3-x) * (1 - x) / 0.7 })
	fall := (0.9-0.5)/down + memristorTimeTo(0.5, 0.2, func(x float64) float64 { return down * math.Exp(5*(x-0.5)) * x / 0.5 })
	memristorCheck(t, "v1 a 0 0.5 | n1 a 0 m | n2 0 a m x0=0.9 a2=0.1 | .model m yakopcic",
		memristorPercent("@n1[x]", rise, 0.8, 0.02), memristorPercent("@n1[i]", rise, 0.17*0.8*math.Sinh(0.025), 0.02),
		memristorPercent("@n2[x]", fall, 0.2, 0.02), memristorPercent("@n2[i]", fall, -0.1*0.2*math.Sinh(0.025), 0.02))
}

func TestKnowm(t *testing.T) { // at a constant voltage x relaxes exponentially
	const vt = 1.380649e-23 * 298.5 / 1.602176634e-19
	on, off := 1/(1+math.Exp(-(0.28-0.27)/vt)), 1/(1+math.Exp((0.28+0.27)/vt))
	x := on / (on + off) * -math.Expm1(-(on + off))
	current := 0.8*(x/500+(1-x)/1500)*0.28 + 0.2*8e-4*2*math.Sinh(4*0.28)
	memristorCheck(t, `v1 a 0 0.28 | n1 a 0 m | n2 0 a m x0=1
		.model m knowm(ron=500 roff=1500 von=0.27 voff=0.27 tau=1e-4 t=298.5 phi=0.8 sfa=8e-4 sra=8e-4 sfb=4 srb=4)`,
		memristorPercent("@n1[x]", 1e-4, x, 0.02), memristorPercent("@n1[i]", 1e-4, current, 0.02), memristorPercent("@n2[x]", 1e-4, 1-x, 0.02))
}

const memristorKOverQ = 1.380649e-23 / 1.602176634e-19

func TestStanford(t *testing.T) {
	gamma := func(gap float64) float64 { return 16 - 0.8*math.Pow(gap/1e-9, 3) }
	time := memristorTimeTo(0.2e-9, 1e-9, func(gap float64) float64 {
		vt := memristorKOverQ * (298 + 1.3*1e-3*math.Exp(-gap/0.25e-9)*math.Sinh(1.3/0.25)*2100)
		return 10 * math.Exp(-0.6/vt) * math.Sinh(gamma(gap)*0.25e-9*1.3/(12e-9*vt))
	})
	// The gap stops where its field falls to fmin.
	memristorCheck(t, "v1 a 0 -1.3 | n1 a 0 m | v2 b 0 0.1 | n2 b 0 m | n3 b 0 m gap0=1.7n | .model m stanford",
		memristorPercent("@n1[gap]", time, 1e-9, 0.05), memristorPercent("@n1[gap]", 1e4*time, 1e-9*math.Cbrt((16-1.4e9*12e-9/1.3)/0.8), 0.2),
		memristorPercent("@n2[r]", time, 542, 0.1), memristorPercent("@n3[r]", time, 218586, 0.1))
}

func TestASU(t *testing.T) { // on this time scale the temperature follows the power at once
	temperature := func(gap float64) float64 {
		return 298 + 1.3*6.14e-5*math.Exp(-gap/2.7505e-10)*math.Sinh(1.3/0.43)*2.3e-10/3.1825e-16
	}
	time := memristorTimeTo(1.5e-9, 1.2e-9, func(gap float64) float64 {
		vt := memristorKOverQ * temperature(gap)
		z := (16.5 - 1.25*math.Pow(gap/1e-9, 3)) * 0.25e-9 * 1.3 / (5e-9 * vt)
		return 150 * (math.Exp(z-1.501/vt) - math.Exp(-z-1.5/vt))
	})
	memristorCheck(t, "v1 a 0 1.3 | n1 a 0 m gap0=1.5n | .model m asu",
		memristorWithin("@n1[t]", 1e-8, temperature(1.5e-9), 0.01), memristorPercent("@n1[gap]", 0.9*time, 1.5e-9, 10), memristorPercent("@n1[gap]", 1.01*time, 0.1e-9, 1e-6))
	midway := memristorTimeTo(1.5e-9, 1.45e-9, func(gap float64) float64 {
		vt := memristorKOverQ * temperature(gap)
		return 150 * math.Exp((16.5-1.25*math.Pow(gap/1e-9, 3))*0.25e-9*1.3/(5e-9*vt)-1.501/vt)
	})
	memristorCheck(t, "v1 a 0 1.3 | n1 a 0 m gap0=1.5n | .model m asu", memristorPercent("@n1[gap]", midway, 1.45e-9, 0.05))
}

// An exponential port converges from a cold start, whether a source or a resistor sets its voltage.
func TestNonlinearPortsConverge(t *testing.T) {
	const scale = 1e-3 * 0.44932896411722156 // i0·exp(−gmin/g0)
	memristorCheck(t, "i1 0 a 1 | n1 a 0 m | i2 0 b -1 | n2 b 0 m m0=1k | v3 c 0 pwl(0 0 1 0 1 -15) | n3 c 0 m | .model m stanford(freeze)",
		memristorPercent("v(a)", 0, 0.25*math.Asinh(1/scale), 1e-3), memristorPercent("v(b)", 0, -1000-0.25*math.Asinh(1/scale), 1e-5),
		memristorPercent("i(v3)", 2, scale*math.Sinh(60), 1e-3))
}

func TestXyceLines(t *testing.T) {
	on, off := 4.68e-22*math.Pow(0.9/1000/8.9e-6-1, 10), 1.46e-18*math.Pow(0.045/50/115e-6-1, 10)
	memristorCheck(t, `i1 0 a 0.9m | YMEMRISTOR mr1 a 0 mrm2
		.model mrm2 memristor level=2 ron=50 roff=1000 koff=1.46e-18 kon=-4.68e-22
		+ alphaoff=10 alphaon=10 wc=1.0e-12 ioff=115e-6 ion=-8.9e-6 xscaling=1.0e9 wt=4
		YMEMRISTOR mr2 b 0 mrm2 ivrelation=1 x0=2n | i2 b 0 0.9m`,
		memristorPercent("n(ymemristor!mr1_x)", 1e-9/off, 1, 0.01), memristorPercent("n(ymemristor!mr1:r)", 1e-9/off, 50+950.0/3, 0.01),
		memristorPercent("i(ymemristor!mr1)", 1, 0.9e-3, 1e-6), memristorPercent("n(ymemristor!mr2:r)", 1e-9/on, 50*math.Cbrt(20), 0.1))
	memristorCheck(t, `v1 a 0 0.1 | ymemristor mr2 a 0 mrm3 xo=0.11
		.MODEL mrm3 memristor level=3 a1=0.17 a2=0.17 b=5 vp=0.16 vn=0.15 ap=4000 an=4000 xp=0.3 xn=0.5 alphap=1 alphan=5 eta=1
		ymemristor mr3 a 0 mrm5 r_init=500 temp=298 | .model mrm5 memristor level=5 ron=100 roff=1500 tau=1`,
		memristorPercent("n(ymemristor!mr2:r)", 1, 1/(0.17*0.11*5*math.Cosh(0.5)), 1e-6), memristorPercent("n(ymemristor!mr3:r)", 1, 500, 1e-6))
}

func TestNgspiceALine(t *testing.T) {
	memristorCheck(t, "v1 a 0 2 | a1 a 0 m | .model m memristor", memristorPercent("@a1[r]", 100, 7200, 1e-6))
	plot := runCards(t, "v1 a 0 sin(0 3 100meg) | amen a 0 memr | .model memr memristor (rmin=1k rmax=10k rinit=7k alpha=0 beta=2e13 vt=1.6) | .tran 0.1n 20n uic", "@amen[r]")
	r := plot.signal("@amen[r]")
	got := fmt.Sprint(r[0], slices.Min(r), slices.Max(r))
	if got != "7000 1000 10000" || len(r) > 2000 {
		t.Errorf("the first, least and greatest r are %s, in %d points", got, len(r))
	}
}
