package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// pulseTrain is some equal pulses from 0 V. A threshold memristor moves by β·∫(|v| − 1 V)dt while |v| is above 1 V.
type pulseTrain struct {
	height, delay, rise, width, fall, period float64
	count                                    int
}

// trapezoidArea is the integral of what the pulses exceed the threshold by.
func (p pulseTrain) trapezoidArea() float64 {
	excess := math.Abs(p.height) - 1
	return float64(p.count) * excess * (p.width + (p.rise+p.fall)/2*excess/math.Abs(p.height))
}

func (p pulseTrain) rectangleArea() float64 {
	return float64(p.count) * (math.Abs(p.height) - 1) * p.width
}

// sineArea is the same for the half waves of one sign of a sine with that height and period.
func (p pulseTrain) sineArea() float64 {
	height := math.Abs(p.height)
	return float64(p.count) * p.period / math.Pi * (math.Sqrt(height*height-1) - math.Acos(1/height))
}

func (p pulseTrain) end() float64 { return p.delay + float64(p.count)*p.period }

func (p pulseTrain) points(separator string) string {
	points := []string{"0", "0"}
	for k := range p.count {
		t := p.delay + float64(k)*p.period
		for _, point := range [...][2]float64{{t, 0}, {t + p.rise, p.height}, {t + p.rise + p.width, p.height}, {t + p.rise + p.width + p.fall, 0}} {
			points = append(points, fmt.Sprint(point[0]), fmt.Sprint(point[1]))
		}
	}
	return strings.Join(points, separator)
}

// sum adds a formula for each pulse, of its start and the end of its width.
func (p pulseTrain) sum(format string) string {
	var terms []string
	for k := range p.count {
		t := p.delay + float64(k)*p.period
		terms = append(terms, fmt.Sprintf(format, t, t+p.width))
	}
	return fmt.Sprintf("b1 a 0 v=%g*(%s)", p.height, strings.Join(terms, "+"))
}

// gated gives a formula of the time since the delay, while the train lasts.
func (p pulseTrain) gated(formula string) string {
	return fmt.Sprintf("b1 a 0 v=time>%g && time<%g ? %g*(%s) : 0", p.delay, p.end(), p.height, strings.ReplaceAll(formula, "since", fmt.Sprintf("(time-%g)", p.delay)))
}

// pulseForms give a source of the train, and its area above the threshold.
var pulseForms = map[string]func(p pulseTrain) (string, float64){
	"PULSE": func(p pulseTrain) (string, float64) {
		return fmt.Sprintf("v1 a 0 pulse(0 %g %g %g %g %g %g %d)", p.height, p.delay, p.rise, p.fall, p.width, p.period, p.count), p.trapezoidArea()
	},
	"PWL": func(p pulseTrain) (string, float64) { return "v1 a 0 pwl(" + p.points(" ") + ")", p.trapezoidArea() },
	"table": func(p pulseTrain) (string, float64) {
		return "b1 a 0 v=table(time," + p.points(",") + ")", p.trapezoidArea()
	},
	"u": func(p pulseTrain) (string, float64) { return p.sum("u(time-%g)-u(time-%g)"), p.rectangleArea() },
	"choice": func(p pulseTrain) (string, float64) {
		return p.sum("(time<%g ? 0 : time<%g ? 1 : 0)"), p.rectangleArea()
	},
	"parabola": func(p pulseTrain) (string, float64) { return p.sum("((time-%g)*(%g-time)>0)"), p.rectangleArea() },
	"tanh": func(p pulseTrain) (string, float64) {
		return p.sum(fmt.Sprintf("(tanh((time-%%g)/%g)-tanh((time-%%g)/%[1]g))/2", p.width*1e-4)), p.rectangleArea()
	},
	"mod": func(p pulseTrain) (string, float64) {
		return p.gated(fmt.Sprintf("mod(since,%g)<%g", p.period, p.width)), p.rectangleArea()
	},
	"mod with edges": func(p pulseTrain) (string, float64) {
		return p.gated(fmt.Sprintf("limit(min(mod(since,%g)/%g,(%g-mod(since,%[1]g))/%[4]g),0,1)", p.period, p.rise, p.rise+p.width+p.fall, p.fall)), p.trapezoidArea()
	},
	"clipped sine": func(p pulseTrain) (string, float64) {
		return p.gated(fmt.Sprintf("u(sin(2*pi*since/%g)-%g)", p.period, math.Cos(math.Pi*p.width/p.period))), p.rectangleArea()
	},
	"half waves": func(p pulseTrain) (string, float64) {
		return p.gated(fmt.Sprintf("max(sin(2*pi*since/%g),0)", p.period)), p.sineArea()
	},
}

// thresholdMemristors start at 5 kΩ. Their cards take β, and their state is measured as r.
var thresholdMemristors = map[string]string{
	"built in":    "n1 a 0 m | .model m pershin(alpha=0 beta=%g vt=1) | .save @n1[r] | .meas tran r find @n1[r] at=%g",
	"multirate":   "n1 a 0 m | .model m pershin(alpha=0 beta=%g vt=1) | .options interp | .meas tran r find @n1[r] at=%g",
	"behavioural": "bx 0 x i=%g*(v(a)-limit(v(a),-1,1)) | cx x 0 1 | .ic v(x)=5k | bm a 0 i=v(a)/v(x) | .meas tran r find v(x) at=%g",
}

func TestPulseTrainsMoveAThresholdMemristorByTheirArea(t *testing.T) {
	const move = 3000       // Ω
	const maxFormula = 2000 // a sum of more pulses only takes longer
	for seed := *randomFirst; seed < *randomFirst+*randomCount/10; seed++ {
		random := rand.New(rand.NewPCG(uint64(seed), 3))
		between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
		width := between(1e-9, 1)
		p := pulseTrain{
			height: math.Copysign(1+between(0.003, 4), random.NormFloat64()), delay: width * between(0.1, 1e9), count: int(between(1, 200)),
			rise: width * between(1e-3, 1), width: width, fall: width * between(1e-3, 1), period: width * between(3.1, 1e3),
		}
		stop := p.end() * between(1.01, 1e9)
		step := stop / between(1, 1000)
		for form, write := range pulseForms {
			source, area := write(p)
			if len(source) > maxFormula && strings.Contains(source, ")+") {
				continue
			}
			for kind, cards := range thresholdMemristors {
				deck := fmt.Sprintf("%s | "+cards+" | .tran %g %[3]g", source, move/area, stop, step)
				want := 5000 + math.Copysign(move, p.height)
				got := measured(measure(t, deck), "r")
				if !(math.Abs(got-want) <= 0.005*want) {
					t.Errorf("train %d as %s, %s: r = %g, want %g\n%s", seed, form, kind, got, want, deck)
				}
			}
		}
	}
}
