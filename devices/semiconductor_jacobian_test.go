package devices_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

// benchTerms returns F and Q at x, and G and C.
func benchTerms(s *mna.System, at *mna.Point, x []float64) (values, jacobians [2][]float64) {
	for k := range values {
		values[k], jacobians[k] = make([]float64, s.Size()), make([]float64, len(s.Pattern().Col))
	}
	s.Observe(x)
	s.Evaluate(at, false)
	s.Assemble(x, 0, values[0], jacobians[0])
	s.Charges(x, values[1])
	s.Capacitances(jacobians[1])
	return values, jacobians
}

// checkBenchJacobians compares G and C at x with central differences, in a time step that starts at x.
func checkBenchJacobians(t *testing.T, s *mna.System, x []float64) {
	t.Helper()
	const h = 1e-7
	start, step := &mna.Point{}, &mna.Point{Time: 1, Step: 1}
	benchTerms(s, start, x)
	s.Commit(start)
	values, jacobians := benchTerms(s, step, x)
	for col := 1; col < len(x); col++ {
		x[col] += h
		above, _ := benchTerms(s, step, x)
		x[col] -= 2 * h
		below, _ := benchTerms(s, step, x)
		x[col] += h
		for k, name := range []string{"G", "C"} {
			largest := 0.0 // the terms of a row cancel, so any of them can set its rounding error
			for _, value := range values[k] {
				largest = max(largest, math.Abs(value))
			}
			for row := 1; row < len(x); row++ {
				got, want := 0.0, (above[k][row]-below[k][row])/(2*h)
				slot := s.Pattern().Slot(mna.Index(row), mna.Index(col))
				if slot >= 0 {
					got = jacobians[k][slot]
				}
				if !(math.Abs(got-want) <= 1e-4*math.Abs(want)+1e-6*largest+1e-20) {
					t.Fatalf("at %v, %s[%d,%d] is %.8g, but differences give %.8g", x, name, row, col, got, want)
				}
			}
		}
	}
}

func TestSemiconductorJacobians(t *testing.T) {
	all := []string{
		"d1 a b d | .model d d ron=2 roff=1k vfwd=.3 vrev=.4 rrev=5 epsilon=.2 revepsilon=.1 ilimit=.1 revilimit=.2 cjo=1p m=1",
		"d1 a b d pj=2 | .model d d bv=.5 ikr=1m jsw=1e-13 ns=1.4 isr=1n ikf=1u tt=1n",
		"m1 d g s s m | .model m nmos vto=.1 gamma=.5 lambda=.1 is=1e-25",
		"m1 d g s s m | .model m pmos vto=-.1 gamma=.5 phi=.3 lambda=.1 is=1e-25",
		"m1 d g s b m l=1u | .model m nmos level=2 vto=.1 tox=20n nsub=1e16 vmax=5e4 uexp=.3 is=0",
		"m1 d g s b m l=.8u | .model m nmos level=2 vto=.1 tox=50n nsub=2e14 xj=1u vmax=5e4 is=0",
		"m1 d g s b m l=.3u | .model m nmos level=3 vto=.1 tox=20n nsub=1e15 kappa=3 is=0",
		"q1 c b e q | .model q lpnp vaf=20 var=5 ikf=1m rb=10 rbm=1 tf=1n ptf=30 xtf=2 vtf=1",
	}
	for _, device := range recordedDevices(t) {
		all = append(all, device.cards)
		if strings.Contains(device.cards, "is=1e-18") {
			all = append(all, strings.Replace(device.cards, "is=1e-18", "is=0", 1)) // lets the channel show under forward bias
		}
	}
	for _, cards := range all {
		t.Run(cards, func(t *testing.T) {
			s, random := networkOf(t, deckOf(t, cards)).System, rand.New(rand.NewPCG(1, 2))
			x := make([]float64, s.Size())
			for trial := range 300 {
				for i := 1; i < len(x); i++ {
					x[i] = []float64{0.3, 1, 3}[trial%3] * random.Float64()
				}
				checkBenchJacobians(t, s, x)
			}
		})
	}
}

func BenchmarkSemiconductors(b *testing.B) {
	const count, short = 500, " tox=20n nsub=1e16 xj=.3u nfs=1e11 vmax=5e4"
	for _, c := range []struct{ name, element, model string }{
		{"diode", "d%d 0 d x", "d"},
		{"mos1 tied", "m%d d g 0 0 x", "nmos"},
		{"mos1", "m%d d g s 0 x", "nmos gamma=.4"},
		{"mos1 meyer", "m%d d g s 0 x", "nmos gamma=.4 tox=20n"},
		{"mos2", "m%d d g s 0 x", "nmos level=2" + short},
		{"mos3", "m%d d g s 0 x", "nmos level=3" + short},
		{"bjt", "q%d d s 0 x", "npn vaf=50 ikf=.1 cje=1p cjc=1p tf=1n"},
		{"jfet", "j%d d 0 s x", "njf"},
	} {
		b.Run(c.name, func(b *testing.B) {
			cards := "r1 d g 1 | r2 g s 1 | .model x " + c.model
			for k := range count {
				cards += " | " + fmt.Sprintf(c.element, k)
			}
			s, at := networkOf(b, deckOf(b, cards)).System, &mna.Point{Step: 1}
			s.Rewind([]float64{0, 3, 2, 0.7})
			for b.Loop() {
				s.Evaluate(at, true)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/device")
		})
	}
}
