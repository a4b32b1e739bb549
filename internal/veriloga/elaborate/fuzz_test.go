package elaborate_test

import (
	"errors"
	"testing"
	"testing/fstest"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
)

// Any text is either refused with its place, or gives equations that compile.
func FuzzModule(f *testing.F) {
	const header = "nature N; access = V; endnature nature C; access = I; endnature discipline e potential N; flow C; enddiscipline\n"
	for _, body := range []string{
		"`define A(x, y) (x + \\\n y)\n`ifdef A\nanalog I(p, n) <+ `A(V(p), 1k);\n`else\n`include \"m.va\"\n`endif",
		`(* desc="g" *) parameter real g = 1 from (0:inf) exclude 2, h[0:1] = '{2{1}}; aliasparam k = g; parameter string s = "a" from '{"a"}; analog V(p) <+ h[g > 0]*(s == "a" ? 'h1 << 2 : ~3 % 2);`,
		"real x, t; integer s; analog begin @(initial_step) x = 1; x = min(x + $rdist_normal(s, 0, 1)*($abstime - t), 1); t = $abstime; $bound_step(1n); I(p, n) <+ x*$random; end",
		"real x; analog begin @(cross(V(p), 1) or timer(1, 2), above(V(n))) x = x + 1; V(p, n) <+ transition(x, 1, 2) + slew(x, 1) + absdelay(I(p, n), 1) + last_crossing(V(p)); end",
		"e k; ground g; branch (p, k) b; real x; analog begin if (V(b) > x) V(b) <+ 0; else I(b) <+ ddt(I(<p>))*x; x = idtmod(I(b)*$arandom, 0, 1); V(k, g) : V(n) == idt(x, V(p), x); end",
		"analog function real f; input a; output b; real a, b; begin b = a; f = a; end endfunction real y[1:3]; integer i; analog begin : z for (i = 1; i < 3; i = i + 1) case (i) 1: y[i] = f(V(p), y[3]); default ; endcase while (y[1] < V(p)) y[1] = y[1] + 1; I(p) <+ ddx(y[1], V(p)); end",
		`analog begin I(p, n) <+ limexp($limit(V(p, n), "pnjlim", 1, 1)) + white_noise(1, "w") + noise_table({1, 2}) + ac_stim("ac") + laplace_zp(V(p), , {-1, 0}) + $table_model(V(p), {0, 1}, {1, 2}, "3CE"); if (analysis("dc")) $strobe("%g %m %s", V(p), "a"); end`,
		"integer s; analog begin s = I(p, n); I(p, n) <+ ddx(V(p), I(n, p)) + $random(s); end",
		"e [0:1] w; c #(.r(2)) u(w[0:1], n); endmodule module c(input e [0:1] a, output e b); parameter r = 1; analog generate j (0, 1) I(a[j], b) <+ r*$mfactor*$port_connected(b);",
	} {
		f.Add("module m(p, n); inout p, n; e p, n;\n" + body + "\nendmodule")
	}
	f.Fuzz(func(t *testing.T, text string) {
		library, err := veriloga.Load(fstest.MapFS{"m.va": {Data: []byte(header + text)}}, "m.va")
		var e *elaborate.Equations
		if err == nil && library.Modules != nil {
			m := library.Modules[0]
			e, err = elaborate.Elaborate(&elaborate.Request{
				Module: m, Connected: len(m.Ports), Multiplier: elaborate.Number{Value: 1, Varies: true}, Columns: 1, IsWatched: func(string) bool { return true },
			})
		}
		if fault, ok := errors.AsType[*veriloga.Error](err); err != nil && (!ok || fault.Pos.File() == "") {
			t.Fatalf("the error has no place: %v", err)
		}
		if e == nil {
			return
		}
		var values []elaborate.Value
		for _, term := range e.Terms {
			values = append(values, term.Value)
		}
		for _, kept := range e.Kept {
			values = append(values, kept.Next)
		}
		for _, source := range e.NoiseSources() {
			values = append(values, source.Power)
		}
		for _, v := range e.Graph.Variables(values...) {
			if v.Kind == compiler.Placeholder {
				t.Fatal("a placeholder is left")
			}
		}
		linear, outputs, _ := e.Graph.Linearize(values, len(e.Inputs))
		linear.Compile(outputs, len(e.Inputs), elaborate.OfInstance)
		e.Port()
		for _, q := range e.Quantities() {
			e.Value(&q)
		}
	})
}
