package fit

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var seeds = flag.Int("seeds", 1, "the number of noisy tables that each model is fitted to")

// device is a memristor whose equations the test integrates itself, under one period of a sine of 1 Hz.
type device struct {
	name, card string // the card lacks its fitted parameters and its closing bracket
	volts, x0  float64
	names      []string
	truth      []float64
	equations  func(p []float64, v, x float64) (current, rate float64)
}

const module = "`" + `include "disciplines.vams"
module cell(p, n);
  inout p, n;
  electrical p, n;
  parameter real i0 = 1, v0 = 1, rate = 1, vs = 1;
  analog I(p, n) <+ i0*exp(2*tanh(idt(rate*sinh(V(p, n)/vs), -1)))*sinh(V(p, n)/v0);
endmodule
`

var testDevices = []device{
	{"hp", "hp(window=joglekar x0=0.3", 1, 0.3, []string{"ron", "roff", "uv"}, []float64{500, 16e3, 6e-15},
		func(p []float64, v, x float64) (float64, float64) {
			i := v / (p[0]*x + p[1]*(1-x))
			return i, p[2] * p[0] / 1e-16 * i * 4 * x * (1 - x)
		}},
	{"yakopcic", "yakopcic(", 0.45, 0.11, []string{"a1", "a2", "vp", "vn", "ap", "an"}, []float64{0.17, 0.12, 0.16, 0.15, 20, 30},
		func(p []float64, v, x float64) (float64, float64) {
			if v >= 0 {
				return p[0] * x * math.Sinh(0.05*v), p[4] * max(math.Exp(v)-math.Exp(p[2]), 0) * min(math.Exp(0.3-x)*(1-x)/0.7, 1)
			}
			return p[1] * x * math.Sinh(0.05*v), -p[5] * max(math.Exp(-v)-math.Exp(p[3]), 0) * min(math.Exp(5*(x-0.5))*x/0.5, 1)
		}},
	{"verilog-a", "cell(", 1, -1, []string{"i0", "v0", "rate", "vs"}, []float64{1e-4, 0.3, 0.15, 0.2},
		func(p []float64, v, x float64) (float64, float64) {
			return p[0] * math.Exp(2*math.Tanh(x)) * math.Sinh(v/p[1]), p[2] * math.Sinh(v/p[3])
		}},
}

// measure integrates by the midpoint rule, and adds noise of 1 % of each value, or of the peak.
func (d device) measure(random *rand.Rand, isAdditive bool) string {
	const rows, steps = 200, 100
	at := func(t, x float64) (float64, float64) { return d.equations(d.truth, d.volts*math.Sin(2*math.Pi*t), x) }
	currents, peak, x := make([]float64, rows), 0.0, d.x0
	for row := range currents {
		currents[row], _ = at(float64(row)/rows, x)
		peak = max(peak, math.Abs(currents[row]))
		for step := range steps {
			const h = 1.0 / rows / steps
			t := float64(row*steps+step) * h
			_, rate := at(t, x)
			_, rate = at(t+h/2, x+h/2*rate)
			x += h * rate
		}
	}
	text := "time,i(v1)\n"
	for row, current := range currents {
		size := current
		if isAdditive {
			size = peak
		}
		text += fmt.Sprintf("%g,%g\n", float64(row)/rows, -current+0.01*size*random.NormFloat64())
	}
	return text
}

// TestRecovery starts each parameter a factor of 5 off. With -seeds it measures how often the errors hold the truth.
func TestRecovery(t *testing.T) {
	source := filepath.Join(t.TempDir(), "cell.va")
	if err := os.WriteFile(source, []byte(module), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, d := range testDevices {
		t.Run(d.name, func(t *testing.T) {
			t.Parallel()
			var within [3]float64
			for seed := range *seeds {
				random := rand.New(rand.NewPCG(uint64(seed), 19))
				card, ranges := []string{d.card}, ""
				for k, value := range d.truth {
					card = append(card, fmt.Sprintf("%s=%g", d.names[k], value*math.Pow(5, float64(2*random.IntN(2)-1))))
					ranges += fmt.Sprintf("m[%s]=%g:%g ", d.names[k], value/(6+20*random.Float64()), value*(6+20*random.Float64()))
				}
				deck := fmt.Sprintf(".hdl %q\nV1 a 0 sin(0 %g 1)\nN1 a 0 m\n.model m %s)\n.tran 5m 1", source, d.volts, strings.Join(card, " "))
				o := fitTexts(t, deck, Spec{}, ranges, d.measure(random, seed%2 == 1))
				if seed == 0 || o.err != nil {
					o.finds(t, 0.05, d.truth...)
				}
				for k, e := range o.Estimates {
					for n := range within {
						if math.Abs(e.Value-d.truth[k]) <= float64(n+1)*e.Error {
							within[n] += 100 / float64(*seeds*len(d.truth))
						}
					}
				}
			}
			t.Logf("within 1, 2 and 3 errors: %.1f %%", within)
			if *seeds >= 20 && (within[0] < 55 || within[0] > 85 || within[2] < 97) {
				t.Error("the errors are too small or too large")
			}
		})
	}
}
