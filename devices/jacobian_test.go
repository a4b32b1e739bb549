package devices_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/mna"
)

// The assembled matrix must be the derivative of the assembled residual, in
// every mode that a random solution leads the devices into.
func TestJacobiansOfGeneralElements(t *testing.T) {
	for name, cards := range map[string]string{
		"linear":      "r1 a b 2 | c1 a b 3 | l1 b 0 4 rser=1 | l2 c a 1 | k1 l1 l2 0.3 | v1 d 0 1 | e1 e 0 a b 2 | f1 a c v1 3 | g1 b c d e 4 | h1 f 0 v1 5",
		"behavioural": "b1 a b i=v(a,b)*exp(v(c))+i(r1)**2 m=2 | b2 c 0 v=tanh(v(a))*i(b2) | r1 b c 3 | r2 a 0 r={2+v(b)**2}",
		"dynamic":     "b1 a 0 i=ddt(v(a)*v(b))*idt(sin(v(a))) | c1 a b q=x**3 | c2 b 0 c={2+v(a)} | l1 a c l={1+v(b)} | l2 c 0 flux=tanh(x)",
		"polynomial":  "g1 a b poly(2) a 0 b c 1 2 3 4 5 6 7 | e1 c 0 table {v(a)} (-2,0) (0.1,1) (2,-1)",
		"switches":    "s1 a b c 0 sharp | s2 a 0 b c soft | v1 c 0 1 | w1 a c v1 w | .model sharp sw(roff=5) | .model soft vswitch(von=2 voff=-2 roff=50) | .model w iswitch(ion=2 ioff=-2 roff=9)",
		"op-amps":     "n1 a b c m | n2 a d m2 | n3 b c e m gbw=1 slew=2 | .model m opamp(gain=2 rout=0.5 vmin=-0.4 vmax=0.4 vos=0.1) | .model m2 summer(rf=2 gain=3 gbw=1 rout=1)",
	} {
		t.Run(name, func(t *testing.T) {
			network, random := networkOf(t, deckOf(t, cards)), rand.New(rand.NewPCG(3, 4))
			for range 30 {
				compareWithDifferences(t, network, random)
			}
		})
	}
}

func compareWithDifferences(t *testing.T, network *devices.Network, random *rand.Rand) {
	const rate, h = 1.7, 1e-6
	system, at := network.System, &mna.Point{Time: 0.5, Step: 1, Sources: 1, Transient: true}
	x, pattern := make([]float64, system.Size()), system.Pattern()
	for i := range x[1:] {
		x[1+i] = 2*random.Float64() - 1
	}
	guards, jacobian := make([]float64, system.GuardCount()), make([]float64, len(pattern.Col))
	system.Observe(x)
	system.Guards(at, guards)
	system.Switch(at, guards, func(mna.Index, float64) {})
	residualAt := func(col int, offset float64, jacobian []float64) []float64 {
		moved, residual := append([]float64(nil), x...), make([]float64, len(x))
		moved[col] += offset
		system.Observe(moved)
		system.Evaluate(at, false)
		system.Assemble(moved, rate, residual, jacobian)
		return residual
	}
	residualAt(0, 0, jacobian)
	for col := 1; col < len(x); col++ {
		above, below := residualAt(col, h, nil), residualAt(col, -h, nil)
		for row := 1; row < len(x); row++ {
			got, want := 0.0, (above[row]-below[row])/(2*h)
			slot := pattern.Slot(mna.Index(row), mna.Index(col))
			if slot >= 0 {
				got = jacobian[slot]
			}
			if !(math.Abs(got-want) <= 1e-6*(1+math.Abs(want))) {
				t.Fatalf("∂%s/∂%s is %g, but differences give %g", network.Name(mna.Index(row)), network.Name(mna.Index(col)), got, want)
			}
		}
	}
}
