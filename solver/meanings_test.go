package solver_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver"
)

// reading is the value that a signal should have at a place on the axis, or at the last point for NaN.
type reading struct {
	signal    string
	at, value float64
}

var atEnd = math.NaN()

// meaning is a deck and what it should give, within 0.2% or 1e-6.
type meaning struct {
	name, cards string
	want        []reading
}

func aIs(value float64) []reading { return []reading{{"v(a)", atEnd, value}} }

// aAt lists times, each with the value of v(a) then.
func aAt(pairs ...float64) (want []reading) {
	for k := 0; k < len(pairs); k += 2 {
		want = append(want, reading{"v(a)", pairs[k], pairs[k+1]})
	}
	return want
}

func checkMeanings(t *testing.T, dialect expr.Dialect, meanings []meaning) {
	for _, m := range meanings {
		t.Run(m.name, func(t *testing.T) {
			if !strings.Contains(m.cards, ".tran") && !strings.Contains(m.cards, ".dc") {
				m.cards += " | .op"
			}
			o := attemptIn(t, dialect, m.cards, solver.Options{}).succeeded()
			for _, r := range m.want {
				got := o.last(r.signal)
				if !math.IsNaN(r.at) {
					got = o.at(r.signal, r.at)
				}
				expectNear(t, r.signal, got, r.value, 2e-3*math.Abs(r.value)+1e-6)
			}
			if o.warnings != "" {
				t.Error(o.warnings)
			}
		})
	}
}

func TestLTspiceExpressions(t *testing.T) {
	x := regexp.MustCompile(`\bx\b`)
	for text, want := range map[string]float64{
		"if(x/5, 1, 2)": 2, "if(x, 1, 2)": 1, "!(x/5)": 1, "(x/5) & x": 0, "(x/5)|x": 1, "x ^ (x>1)": 0, "x > 1 ^ x > 3": 1, "xor(x, 0.4)": 1,
		"u(x-2)": 0, "pwr(-x, 3)": 8, "pwrs(-x, 3)": -8, "pow(-x, 3)": -8, "pow(-x, 0.5)": 0, "sqrt(-x)": 0, "exp(10*x)": math.Exp(20),
		"ln(-x)": math.Ln2, "log(x)": math.Ln2, "acos(-x)": math.Pi, "asin(x)": math.Pi / 2, "acosh(x/4)": 0, "atanh(x)": math.Log(3) / 2,
		"uplim(x, 5, 1)": 2, "uplim(x, 2, 1)": 2 - 1/math.E, "uplim(50*x, 5, 1)": 5, "dnlim(x, 0, 1)": 2, "dnlim(x, 3, 0.5)": 3 + math.Exp(-3)/2,
		"cbrt(-4*x)": -2, "square(x)": 4, "x*4k7": 9400, "x*2meg2": 4.4e6, "limit(x, 5, 3)": 3,
	} {
		checkMeanings(t, netlist.LTspice, []meaning{
			{text + " of a signal", "v1 x 0 2 | b1 a 0 v=" + x.ReplaceAllString(text, "v(x)"), aIs(want)},
			{text + " of a parameter", ".param x=2 | v1 a 0 {" + text + "}", aIs(want)},
		})
	}
}

func TestLTspiceElements(t *testing.T) {
	checkMeanings(t, netlist.LTspice, []meaning{
		{"a grounded capacitor's ic", "c1 0 a 1 ic=2 | r1 a 0 1 | .tran 1", aAt(0, -2, 1, -2/math.E)},
		{"a floating capacitor's ic", "v1 in 0 1 | c1 a in 1u ic=2 | r1 a 0 1meg | .tran 1", aAt(0, 3, 1, 3/math.E)},
		{"ic behind Rser", "c1 a 0 1 ic=2 rser=1 | r1 a 0 1 | .tran 2", aAt(0, 1, 2, 1/math.E)},
		{"ic of a charge", "c1 a 0 q=2*x ic=2 | r1 a 0 1 | .tran 2", aAt(0, 2, 2, 2/math.E)},
		{".ic wins over ic", "c1 a 0 1 ic=2 | r1 a 0 1 | .ic v(a)=1 | .tran 1", aAt(0, 1)},
		{"an inductor's ic", "l1 0 a 1 ic=2 rser=0 | r1 a 0 1 | .tran 1", aAt(0, 2, 1, 2/math.E)},
		{".ic of an inner inductor", ".subckt s p | l1 0 p 1 | .ic v(p)=5 i(l1)=2 | .ends | x1 a s | r1 a 0 1 | .tran 1 uic", aAt(1, 2/math.E)},
		{"an inductor has 1 mΩ", "i1 0 a 1 | l1 a 0 1", aIs(1e-3)},
		{"unless it is coupled", "i1 0 a 1 | l1 a 0 1 | l2 b 0 1 | r2 b 0 1 | k1 l1 l2 0.5", aIs(0)},
		{"Lser", "c1 a 0 1 lser=1 rlshunt=1g | i1 0 a pwl(0 0 1 1) | .ic v(a)=0 | .tran 1", aAt(0.5, 1.125)},
		{"a part's ratings", `i1 0 a 1 | r1 a 0 2 tol=1% pwr=0.1 | c1 a 0 1u v=6.3 irms=0 mfg="A B" pn="c-1" type="X5R" | l1 a b 1 ipk=2 | r2 b 0 1t`, aIs(2)},
		{"edges of 0", "v1 a 0 pulse(0 1 0 0 0 8 10) | .tran 20", aAt(0.1, 0.5, 8.3, 0.5)},
		{"a step", "v1 a 0 pulse(0 1 1 1m) | .tran 20", aAt(19, 1)},
		{"an empty waveform", "v1 a 0 sine() ac 1", aIs(0)},
		{"scaled points", "v1 a 0 pwl time_scale_factor=2 value_scale_factor=3 (0 0 1 1) | .tran 2", aAt(1, 1.5)},
		{"startup of a waveform", "v1 a 0 pwl(0 2 20u 4) | .tran 0 1m 0 startup", aAt(0, 0, 10e-6, 1.5, 1e-4, 4)},
		{"a load of constant power", "v1 in 0 5 | r1 in a 1 | b1 a 0 p=4 vprx=3", aIs(4)},
		{"a load below its knee", "v1 in 0 1 | r1 in a 1 | i1 a 0 1 load", aIs(0.25)},
		{"a load above it", "v1 in 0 3 | r1 in a 1 | i1 a 0 pwl(0 1) load", aIs(2)},
		{"a table of currents", "v1 in 0 3 | r1 in a 1 | i1 a 0 tbl=(0 0 1 0 3 2) | i2 a 0 r=1", aIs(4.0 / 3)},
		{"a switch's Vser", "v1 in 0 3 | s1 in a in 0 m | r1 a 0 1 | .model m sw(vt=1 vser=1)", aIs(1)},
		{"its Lser", "v1 in 0 pwl(0 0 1n 2) | s1 in a 0 0 m | r1 a 0 1 | .model m sw(vt=-1 lser=2) | .tran 1", aIs(1 - 1/math.E)},
		{"its Ilimit", "v1 in 0 30 | s1 in a in 0 m | r1 a 0 1 | .model m sw(vt=1 vh=-0.1 ron=1m ilimit=2)", aIs(2)},
		{"its level 2", "v1 c 0 3 | i1 0 a 1 | s1 a 0 c 0 m | .model m sw(level=2 vt=2 vh=1 ron=1 roff=16)", aIs(2)},
		{"the parameter temp", ".param temp=37 | i1 0 a 1 | r1 a 0 1 tc=0.1", aIs(2)},
		{"a repeated exp", "v1 a 0 exp(0 1 0 1 1 1 2 2) | .tran 6", aAt(1, 1-1/math.E, 3, (1-1/math.E)*(1+math.Exp(-2)), 6, (1-1/math.E)*(math.Exp(-5)+math.Exp(-3)))},
		{"a step of either sign", "v1 a 0 0 | .dc v1 5 1 2", aIs(1)},
		{"a floating part", "v1 p n 2 | r1 p n 1 | e1 a 0 p n 1", aIs(2)},
		{"default models", "i1 0 a 1m | d1 a 0 d", aIs(0.6551)},
		{"a list of values", "v1 a 0 0 | .dc v1 list 1 2 5", aIs(5)},
		{"a sweep reaches its end", "v1 a 0 0 | .dc v1 0 1 0.3", aIs(1)},
		{"a sweep by decades", "v1 a 0 0 | .dc dec v1 1 100 3", aIs(100)},
	})
}

func TestFunctionsWithMemory(t *testing.T) {
	checkMeanings(t, 0, []meaning{
		{"a reset", "v1 r 0 pwl(0 0 1 0 2 1 3 0) | b1 a 0 v=idt(2, 1, v(r)) | .tran 0.1 4", aAt(0, 1, 1.49, 3.98, 1.51, 1, 2.5, 1, 4, 4)},
		{"a reset by time", "b1 a 0 v=idt(1, 0, time>1 && time<2) | .tran 0.1 4", aAt(0.9, 0.9, 1.5, 0, 4, 2)},
		{"a reset that samples", "v1 r 0 pwl(0 1 2 0) | b1 a 0 v=idt(0, time, v(r)) | .tran 0.1 4", aAt(0.5, 0.5, 4, 1)},
		{"an initial value that is a signal", "v1 x 0 pwl(0 3 1 9) | b1 a 0 v=idt(1, v(x)) | .tran 0.1 1", aAt(0, 3, 1, 4)},
		{"idtmod", "b1 a 0 v=idtmod(1) | .tran 0.3 100", aAt(0.999, 0.999, 1.25, 0.25, 99.5, 0.5)},
		{"idtmod downwards", "b1 a 0 v=idtmod(-2, 7, 3, -1) | .tran 0.1 3", aAt(0, 1, 0.9, -0.8, 1.5, 1, 2.75, 1.5)},
		{"a delay", "v1 x 0 pwl(0 1 1 1 1.001 2) | b1 a 0 v=delay(2*v(x), 3) | .tran 1 10", aAt(0, 2, 4, 2, 4.0005, 3, 4.001, 4)},
		{"a delay far below the step", "b1 a 0 v=absdelay(time, 1n) | .tran 1 10", aAt(5, 5)},
		{"a delay that varies", "b1 a 0 v=delay(time*time, time/2, 2) | .tran 0.05 10", aAt(2, 1, 3, 2.25, 10, 64)},
		{"a delay in a loop", "b1 a 0 v=1-idt(delay(v(a), 1)) | .tran 0.01 2", aAt(0.5, 0.5, 2, -0.5)},
		{"a delay with uic", "v1 x 0 3 | b1 a 0 v=delay(v(x), 1) | .tran 0.1 2 uic", aAt(0.5, 3, 2, 3)},
	})
}

func TestRandomWaveforms(t *testing.T) {
	const count = 2000
	o := simulate(t, "b1 a 0 v=rand(time) | b2 b 0 v=random(time) | b3 c 0 v=white(time) | .tran 0.25 2000 | .options interp")
	var sum, squares, products, previous float64
	for k := range count {
		value := o.at("v(a)", float64(k)+0.5)
		expectNear(t, "rand within an interval", o.at("v(a)", float64(k)+0.25), value, 1e-9)
		expectNear(t, "random at a whole number", o.at("v(b)", float64(k)), value, 1e-4)
		expectNear(t, "white", o.at("v(c)", float64(k)+0.5), o.at("v(b)", float64(k)+0.5)-0.5, 1e-4)
		value -= 0.5
		sum, squares, products, previous = sum+value, squares+value*value, products+value*previous, value
	}
	expectNear(t, "the mean", sum/count, 0, 0.02)
	expectNear(t, "the variance", squares/count, 1.0/12, 0.005)
	expectNear(t, "the correlation of neighbours", products/squares, 0, 0.07)
}

func TestHSPICE(t *testing.T) {
	const controls = "v1 c 0 2 | v2 d 0 3 | "
	checkMeanings(t, netlist.HSPICE, []meaning{
		{"the suffix x", ".param r=2x | v1 a 0 'r/1x + 1x/1meg'", aIs(3)},
		{"functions", "v1 a 0 'pow(2,3.7) + sqrt(-4) + pwr(-2,2) + log(-1/exp(1)) + db(10)'", aIs(8 - 2 - 4 + 1 + 20)},
		{"currents into pins", ".subckt s n | r1 n 0 2 | .ends | v1 b 0 4 | x1 b s | r2 b 0 1 | .probe isub(x1.n) i1(r2)", []reading{{"isub(x1.n)", atEnd, 2}, {"i1(r2)", atEnd, 4}}},
		{"a remark after a card", ".subckt s n p=1 | v1 n 0 p | .ends | x1 a s p=3   **p=4, or more", aIs(3)},
		{"a sample that is chosen", ".option sample=2 | v1 a 0 'abs(limit(0,3))'", aIs(3)},
		{"25 °C", "v1 a 0 'temper'", aIs(25)},
		{"nominal values", "v1 a 0 'agauss(1,1,1)'", aIs(1)},
		{"the outer parameter wins", ".param p=2 | .subckt s n p=1 | v1 n 0 p | .ends | x1 a s", aIs(2)},
		{"unless parhier is local", ".option parhier=local | .param p=2 | .subckt s n p=1 | v1 n 0 p | .ends | x1 a s", aIs(1)},
		{"intervals", "v1 a 0 pwl(0 0 9 9) | .tran 0.1 1 0.5 3 1 6 start=-1", aIs(6)},
		{"VCR", controls + "i1 0 a 1m | g1 a 0 vcr c 0 1k scale=2", aIs(4)},
		{"VCR with limits", controls + "i1 0 a 1m | g1 a 0 vcr c 0 1k max=1.5k min=1", aIs(1.5)},
		{"VCR POLY", controls + "i1 0 a 1 | g1 a 0 vcr poly(2) c 0 d 0 1 10 100", aIs(321)},
		{"VCR NPWL", controls + "i1 0 a 1 | g1 a 0 vcr npwl(1) c 0 delta=0.1 0,1 4,5", aIs(3)},
		{"VCCAP", controls + "i1 0 a 1 | g1 a 0 vccap c 0 2 | .tran 0.1 1 uic", aIs(0.25)},
		{"AND", controls + "e1 a 0 and(2) c 0 d 0 0,0 10,100", aIs(20)},
		{"NOR", controls + "e1 a 0 nor(2) c 0 d 0 0,100 10,0", aIs(70)},
		{"a transformer", "v1 in 0 8 | r1 in c 4 | e1 a 0 transformer c 0 2 | r2 a 0 1", aIs(2)},
		{"ABS", controls + "e1 a 0 vcvs c 0 -2 abs=1", aIs(4)},
		{"DELAY", "v1 c 0 pwl(0 0 1 1) | e1 a 0 delay c 0 td=2 scale=3 npdelay=25 | .tran 1 5", aAt(2, 0, 2.5, 1.5, 3, 3)},
		{"DELAY of a current", "v1 c 0 pwl(0 0 1 1) | r1 c 0 1 | h1 a 0 ccvs delay v1 td=2 | .tran 1 5", aAt(2.5, -0.5)},
		{"nodes named like keywords", "v1 delay 0 1 | v2 vcr 0 2 | v3 pole 0 4 | g1 0 a delay 0 1 | g2 0 a vcr 0 1 | g3 0 a pole 0 1 | r1 a 0 1", aIs(7)},
		{"points of a sweep", "v1 a 0 0 | v2 b 0 0 | .dc v1 poi 2 1 7 v2 lin 3 0 1", aIs(7)},
		{"a sweep by keys", "v1 a 0 0 | .dc v1 start=0 step=1 stop=4", aIs(4)},
	})
}

func TestDifferencesAreWarnedOf(t *testing.T) {
	for cards, word := range map[string]string{
		"c1 a 0 1 ic=2 | .tran 1 2":                 "without uic",
		"r2 a b 1 | l1 b 0 1 ic=2 | .tran 1 2":      "l1 starts from",
		"v2 b 0 pulse(0 1 0 1 1) | .tran 1 2":       "never falls",
		"r2 a 0 1x | .op":                           "x means meg",
		".param p={2x} | r2 a 0 p | .op":            "deck.cir:4: 2x",
		"c1 a 0 1\ufffd | .op":                      "lost its encoding",
		".tran 0.1 1 0.2 3":                         "second interval",
		".param n=0 z={unif(n,1)} | v2 b 0 z | .op": "unif()",
		".tran 1 2 steady":                          "steady",
		".wave out.wav 16 44.1k v(a) | .tran 1 2":   "passed over",
		"c1 a 0 1 ic=1 | r2 a 0 1tΩ | .tran 1 2":    "",
		"c1 a 0 1 ic=2 | r2 a 0 1Ω | .tran 1 2 uic": "",
	} {
		warnings := simulate(t, "i1 0 a 1m | r1 a 0 1k | "+cards).warnings
		expectWords(t, warnings, word)
		if word == "" && warnings != "" {
			t.Errorf("%s: %s", cards, warnings)
		}
	}
	expectWords(t, attemptIn(t, netlist.LTspice, ".param p=3^2 | v1 a 0 {p} | .op", solver.Options{}).warnings, "exclusive or")
	expectWords(t, attemptIn(t, netlist.HSPICE, ".param p=2 | .subckt s n p=1 | v1 n 0 p | .ends | x1 a s p=3 | .op", solver.Options{}).warnings, "parhier")
}

func TestNetlistsOfLTspiceChooseTheirDialect(t *testing.T) {
	for _, c := range []struct {
		text        string
		asked, want expr.Dialect
	}{
		{"* C:\\work\\Cell.asc\r\nr1 a 0 1\r\n", 0, netlist.LTspice},
		{"cell\n* Generated by LTspice 24.1.9 for Windows.\nr1 a 0 1", 0, netlist.LTspice},
		{"cell\nr1 a 0 1\n.backanno\n.end", 0, netlist.LTspice},
		{"cell\nr1 a 0 1\n.backanno\n.end", netlist.Ngspice, 0},
		{"cell\nr1 a 0 1\n.backanno\n.end", expr.PSpice, expr.PSpice},
		{"* after cell.asc, by hand\nr1 a 0 1", 0, 0},
	} {
		deck, err := netlist.Reader{Dialect: c.asked}.Parse("deck.cir", []byte(c.text))
		if err != nil || deck.Dialect() != c.want {
			t.Errorf("%q: got %v, want the dialect %d", c.text, err, c.want)
		}
	}
}
