package devices_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

// hdl writes Verilog-A to m.va, with the standard includes on its first line, and returns the card that reads it.
func hdl(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "m.va")
	must(t, os.WriteFile(path, []byte("`include \"disciplines.vams\" `include \"constants.vams\" "+text), 0o666))
	return `.hdl "` + path + `" | `
}

// twoPin is hdl for a module m(p, n) with the given items.
func twoPin(t testing.TB, items string) string {
	t.Helper()
	return hdl(t, "module m(p, n); inout p, n; electrical p, n; "+items+"\nendmodule")
}

// Each snippet runs with its inputs folded, as per-instance columns, and as voltages: a = 7, b = −2.5.
func TestModuleStatements(t *testing.T) {
	const functions = `
		analog function real twice; input x; output half; real x, half; begin half = x/2; twice = 2*x; end endfunction
		analog function integer bump; inout count; integer count; begin count = count + 1; bump = count; end endfunction
		analog function real total; input [0:2] list; real list[0:2]; integer k; for (k = 0; k < 3; k = k + 1) total = total + list[k]; endfunction
		real row[0:2], grid[1:2][3:1]; parameter real fixed[0:3] = '{1, 4, 9, 16}; parameter string word = "up";`
	for snippet, want := range map[string]float64{
		"y = i/2 + 7/2.0 + (-i)/2 + i%4 + (-i)%4 + a%4":                                               6.5,
		"j = b; y = j + 10*$rtoi(b) + 100*floor(b) + 1000*ceil(b)":                                    -2323,
		"y = -2**2 + 2**3**2 + b**2 + pow(b, 3) + 2**(-i)":                                            4 + 64 + 6.25 - 15.625,
		"y = (i & 5) + (i | 8) + (i ^ 2) + (~i) + (i << 2) + (i >> 1) + 'h10":                         5 + 15 + 5 - 8 + 28 + 3 + 16,
		"y = (a > 0 && b > 0) + 2*(a > 0 || b > 0) + 4*!b + 8*(a <+ 8)":                               10,
		"y = (a > 0 ? 1 : 2.0)/2 + (a > 0 ? 1 : 2)/2":                                                 0.5,
		"y = 1k + 1M + 1m + 2_000 + 1.5e1":                                                            1003015.001,
		"y = log(100*a/7) + ln(exp(b)) + hypot(3, a - 3) + $sqrt(a + 2)":                              7.5,
		"y = expm1(1e-12*a)/1e-12 + ln1p(1e-12*a)/1e-12 + $clog2(i)":                                  17,
		"y = b > 0 ? ln(b) : 3; if (b > 0) y = sqrt(b)/0":                                             3,
		"case (i) 1, 2: y = 1; 3 + 4: y = 2; default y = 3; endcase":                                  2,
		"case (1) b > 0: y = 1; default: y = 3; endcase":                                              3,
		"y = 0; for (j = 1; j <= i; j = j + 1) y = y + j":                                             28,
		"y = 1; repeat (i) y = 2*y":                                                                   128,
		"y = a; while (abs(y*y - a) > 1e-12) y = (y + a/y)/2":                                         math.Sqrt(7),
		"y = 0; generate k (3, 1) y = 10*y + k":                                                       321,
		"y = twice(a, z) + z; j = i; y = y + bump(j) + j":                                             33.5,
		"row = '{a, b, 1}; row[i - 6] = 10; y = total(row) + fixed[i - 4]":                            34,
		"grid[2][i - 6] = a; grid[1][3] = b; y = grid[2][1] + grid[1][3]":                             4.5,
		`y = (word == "up") + 2*$param_given(word) + $simparam("none", 4)`:                            5,
		"y = $temperature + $vt(300)*`P_Q/`P_K + $mfactor":                                            601.15,
		`y = $table_model(a, '{0, 10, 4}, '{0, 0, 12}) + $table_model(b, '{0, 1}, '{5, 6}, "1C")`:     11,
		`y = $table_model(a, '{6, 8, 10}, '{0, 16, 0}, "3") + $table_model(a, '{0, 8}, '{1, 2}, "D")`: 13,
	} {
		for _, inputs := range []string{"a = 7; b = -2.5;", "a = pa; b = pb;", "a = V(p); b = V(n);"} {
			r := runCards(t, twoPin(t, functions+"parameter real pa = 1, pb = 1; real a, b, y, z; integer i, j; analog begin "+inputs+" i = a; "+snippet+"; end")+
				"v1 p 0 7 | v2 n 0 -2.5 | x1 p n m pa=7 pb=-2.5 | x2 p n m pa=7.25 pb=-2 | .op", "@x1[y]")
			r.near(inputs+snippet, r.first("@x1[y]"), want, 1e-11, 0)
		}
	}
}

func TestModuleMacros(t *testing.T) {
	r := runCards(t, hdl(t, "\n`define SCALE 2 // doubles\n`define SUM(a, b) ((a) + \\\n (b))\n`define BOTH(x) `SUM(x, max(x, `SCALE))\n"+
		"`ifdef NONE\n ' @ 1xy\n`elsif SCALE\n`define G `BOTH(`BOTH(1))\n`else\n`define G 0\n`endif\n"+
		"nature Gap; access = G; units = \"m\"; abstol = 1p; endnature discipline gap potential Gap; enddiscipline\n"+
		"module m(output gap o); (* desc=\"x\" *) parameter real k = `G; aliasparam kk = k; analog G(o) <+ k; endmodule")+
		"x1 a m | x2 b m kk=3 | .op")
	r.near("the default", r.first("v(a)"), 6, 1e-12, 0)
	r.near("the alias", r.first("v(b)"), 3, 1e-12, 0)
}

// Each module stands between 2 V, through 1 kΩ, and ground, where it has the given impedance at ω = 1000/s.
func TestModuleBranches(t *testing.T) {
	for items, want := range map[string]complex128{
		"analog I(p, n) <+ V(p, n)/500;":                                                                     500,
		"analog begin I(n, p) <+ V(n, p)/1k; I(p, n) <+ V(p, n)/1k; end":                                     500,
		"analog V(p, n) <+ 300*I(p, n) + ddt(0.2*I(p, n));":                                                  300 + 200i,
		"analog I(p, n) <+ idt(V(p, n))/0.5;":                                                                500i,
		"analog V(p, n) <+ idt(I(p, n))/1u;":                                                                 -1000i,
		"analog I(p, n) <+ 1u*ddt(V(p, n));":                                                                 -1000i,
		"analog I(p, n) <+ V(p, n)*ddt(1u*V(p, n));":                                                         -500i,
		"analog I(p, n) <+ (V(p, n) - 100*I(p, n))/400;":                                                     500,
		"analog V(p, n) : V(p, n) == 250*I(p, n);":                                                           250,
		"analog begin I(p, n) <+ 1; V(p, n) <+ 0; end":                                                       0,
		"analog if (V(p) > 0.01) V(p, n) <+ 200*I(p, n); else I(p, n) <+ V(p, n)/1k;":                        200,
		"analog I(p, n) <+ ddx(V(p, n)*V(p, n), V(p))/1k;":                                                   500,
		"electrical k; branch (p, k) a, b; analog begin I(a) <+ V(a)/1k; I(b) <+ V(b)/1k; V(k, n) <+ 0; end": 500,
		"electrical k; analog begin I(k, n) <+ V(k, n)/1k; I(p, n) <+ I(p, k); end":                          500,
		"electrical k; ground g; analog begin V(k, g) <+ I(<p>); I(p, n) <+ V(p, n)/1k + V(k)/2; end":        500,
		"analog I(p, n) <+ laplace_nd(V(p, n), {1}, {100, 0.3});":                                            100 + 300i,
		"analog I(p, n) <+ laplace_zp(V(p, n), , {-1000, 0})/100;":                                           100 + 100i,
		"analog I(p, n) <+ absdelay(V(p, n), `M_PI/4000)/100;":                                               cmplx.Rect(100, math.Pi/4),
	} {
		for _, copies := range []complex128{1, 4} {
			r := runCards(t, twoPin(t, items)+fmt.Sprintf("v1 a 0 2 ac 1 | r1 a b 1k | n1 b 0 m m=%g | .ac lin 1 %.15g %.15[2]g", real(copies), 1000/(2*math.Pi)))
			z := want / copies
			r.near("the error of v(b)", cmplx.Abs(r.phasor("v(b)")-z/(z+1000)), 0, 0, 1e-8)
		}
	}
}

func TestModuleHierarchyAndCollapse(t *testing.T) {
	r := runCards(t, hdl(t, `
		module part(a, b); inout a, b; electrical a, b, k; parameter real r = 1, rs = 0;
			analog begin
				if (rs > 0) I(a, k) <+ V(a, k)/rs; else V(a, k) <+ 0;
				I(k, b) <+ V(k, b)/r;
			end
		endmodule
		module ladder(taps, n); inout [0:1] taps; inout n; electrical [0:1] taps; electrical n; parameter real rs = 0; genvar j; real sum;
			part #(.r(1k), .rs(rs)) upper(taps[0], taps[1]);
			part #(2k) lower(.b(n), .a(taps[1]));
			analog begin sum = 0; for (j = 0; j < 2; j = j + 1) sum = sum + V(taps[j]); end
		endmodule`)+"v1 a 0 3 | x1 a b 0 ladder | x2 a c 0 ladder rs=3k | x3 a d 0 ladder rs=1k | .op", "all", "@x2[sum]", "@x2[upper.k]")
	for name, want := range map[string]float64{"v(b)": 2, "v(c)": 1, "v(d)": 1.5, "@x2[sum]": 4, "@x2[upper.k]": 1.5} {
		r.near(name, r.first(name), want, 1e-9, 0)
	}
	got := r.simulation.Stats().Unknowns
	if got != 4+1+2 {
		t.Errorf("there are %d unknowns, want the nodes, the source's current and two inner nodes", got)
	}
}

func TestModulesShareAPinThatTheyGround(t *testing.T) {
	r := runCards(t, twoPin(t, "analog begin I(p) <+ V(p); V(n) <+ 0; end")+"v1 a 0 1 | n1 a 0 m | n2 a t m | n3 a t m | .op")
	r.near("the current", r.first("i(v1)"), -3, 1e-12, 0)
}

func TestModuleNoise(t *testing.T) {
	r := runCards(t, twoPin(t, `real w; analog begin w = white_noise(1e-20, "w"); I(p, n) <+ V(p, n) + 2*w + w + flicker_noise(V(p, n)*1e-18, 2, "f"); end`)+
		"i1 0 a 4 ac 1 | n1 a 0 m m=2 | .noise v(a) i1 lin 2 10 20")
	r.near("the density", r.first("onoise_spectrum"), math.Sqrt(2*(9e-20+2e-20))/2, 1e-9, 0)
}

func TestModuleParameters(t *testing.T) {
	r := runCards(t, twoPin(t, `parameter real a = 1, b = 2*a; parameter integer m = 1; real y;
		analog begin y = b + 100*$param_given(b) + 1000*m + $temperature; I(p, n) <+ V(p, n)*y; end`)+
		".model card m(a=2) | v1 p 0 1 | n1 p 0 card | n2 p 0 card b=7 m=2.6 | n3 p 0 card a=3 temp=0 | n4 p 0 m dtemp=1 | .temp 26.85 | .op", "@n*[y]")
	for k, want := range []float64{1304, 3407, 1279.15, 1303} {
		r.near("y", r.first(fmt.Sprintf("@n%d[y]", k+1)), want, 1e-12, 0)
	}
}

func TestModuleJunctionsConverge(t *testing.T) {
	for _, current := range []string{"limexp(V(p, n)/$vt)", `exp($limit(V(p, n), "pnjlim", $vt, 0.6)/$vt)`, "exp($limit(V(p, n), slowly, 0.1)/$vt)"} {
		r := runCards(t, twoPin(t, `analog function real slowly; input v, old, step; real v, old, step; slowly = min(v, old + step); endfunction
			analog I(p, n) <+ 1e-14*(`+current+" - 1);")+"i1 0 a 1m | n1 a 0 m | .op")
		r.near("v(a)", r.first("v(a)"), 0.025865*math.Log(1e11), 1e-4, 0)
		got := r.simulation.Stats().Iterations
		if got > 30 {
			t.Errorf("%s takes %d iterations", current, got)
		}
	}
}

func TestModuleJacobian(t *testing.T) {
	network, random := networkOf(t, deckOf(t, hdl(t, `
		module m(a, b, c); inout a, b, c; electrical a, b, c, k; parameter real g = 1; real x, y; integer j;
			analog begin
				x = V(a, b)*tanh(V(k));
				if (x > 0) y = sqrt(x + 0.1)*ln(1 + x); else y = pow(1 - x, V(c) + g) - 1;
				for (j = 0; j < 3; j = j + 1) y = y + atan2(y, 2 + V(b, c))/g;
				I(a, b) <+ y + ddt(g*x*x) + V(k)*ddt(sin(V(c))) + ddx(x*x*x, V(a));
				V(k, c) <+ idt(y*I(a, b), 0.1)*I(k, c) + $table_model(x, '{-1, 0, 0.5, 1}, '{0, 1, 3, 2}, "3");
				if (V(c) > 0) V(c, b) <+ I(c, b)*I(<a>); else I(c, b) <+ limexp(V(b));
			end
		endmodule`)+"x1 a b c m | x2 b c a m g=2 m=3 | x3 c a 0 m g=0.5")), rand.New(rand.NewPCG(3, 4))
	for range 10 {
		compareWithDifferences(t, network, random)
	}
}

func TestModuleFaults(t *testing.T) {
	for items, cause := range map[string]string{
		"\nanalog I(p, n) <+ gg;":                               "m.va:2: gg is not declared",
		"\n`define BAD(x) x + gg\n\nanalog I(p, n) <+ `BAD(1);": "m.va:4: gg is not declared (in `BAD at ",
		"\n`define LOOP `LOOP\nanalog I(p, n) <+ `LOOP;":        "nested more than 100 deep",
		"`include \"m.va\"":                                     "m.va:1",
		"analog I(p, n) <+ " + strings.Repeat("(", 1000) + "1;": "nested more than 500 deep",
		"analog I(p, n) <+ 1uA;":                                "1uA is no number",
		"analog I(p, n) <+ zi_nd(V(p), {1}, {1}, 1);":           "zi_nd is not supported",
		"analog Temp(p) <+ 1;":                                  "no access function Temp",
		"always @(p) x = 1;":                                    "digital Verilog",
		"analog while (1) ;":                                    "is a loop endless?",
		"real x[0:1]; analog x[2] = 1;":                         "an index of x is outside [0:1]",
		"real x[0:1e9]; analog x[2] = 1;":                       "more than 100000 elements",
		"m again(p, n);":                                        "contain itself",
		"analog function real f; input x; f = f(x); endfunction analog I(p) <+ f(1);": "calls itself",
		"parameter real a = b, b = a;":            "in terms of itself",
		"parameter real r = 1 from (0:2);":        "r is 2, but its range is (0:2)",
		"parameter real r = 1 exclude 2;":         "r is 2, but",
		"parameter real r = 1, x = 1 from [r:3];": "x is 1, but its range is [r:3]",
		"parameter real rr = 1;":                  `no parameter "r"; did you mean "rr"?`,
		`parameter real r = 1; analog if (r > 1) $error("r = %g is too much for %m", r);`: "r = 2 is too much for n2",
		`parameter real r = 1; analog if (r > 1) begin $strobe("too much"); $finish; end`: "too much",
	} {
		settings := ""
		if strings.Contains(items, "real r") {
			settings = " r=2"
		}
		checkRefused(t, twoPin(t, items)+"v1 a 0 1 | n1 a 0 m | n2 a 0 m"+settings+" | .op", cause)
	}
	checkRefused(t, twoPin(t, "")+"v1 a 0 1 | x1 a m | .op", "also needs n")
	checkRefused(t, twoPin(t, "")+"v1 a 0 1 | x1 a 0 0 m | .op", "has 2 pins, but is given 3")
	r := tryCards(t, twoPin(t, `integer f; analog begin f = $fopen("out"); $fstrobe(f, "text"); end`)+"v1 a 0 1 | n1 a 0 m | .op", solver.Options{})
	if r.err != nil || len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "opens no files") {
		t.Errorf("writing a file gives the error %v and the warnings %q", r.err, r.warnings)
	}
}
