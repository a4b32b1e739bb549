package solver_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// Each deck has 2 V at the node in, and should give want at the node a.
func TestNetlistForms(t *testing.T) {
	for _, c := range []struct {
		name, behavior, cards string
		want                  float64
	}{
		{"comments and continuation", "", "* note | r1 in a ; one | * between | + 1k $ two | r2 a 0 \\\\ | 1k // three", 1},
		{"parameters in any order", "", ".param b={2*c} | v2 a 0 {b} | .param c=1 d = c + 1 | .param c=3", 6},
		{".params and commas", "", ".params p=1, q=2 | v2 a 0 {p+q}", 3},
		{".func without equals or braces", "", ".func f(x) 2*x | .func g(x)=x+1 | .func h(x,y)={f(x)*g(y)} | b1 a 0 v=h(v(in), 2)", 12},
		{".func arguments are not nodes", "", ".func f(in) {in+v(in)} | b1 a 0 v=f(10)", 12},
		{"a parameter that is a signal", "", ".param half={v(in)/2} twice={4*half} | b1 a 0 v=twice", 4},
		{"PARAMS:", "", ".subckt s p PARAMS: g=1 h={g+1} | v1 p 0 {g*h} | .ends another | x1 a s PARAMS: g=3", 12},
		{"nested scopes", "", ".param k=1 | .subckt inner p | v1 p 0 {k} | .ends | .subckt outer p k={5*k} | x1 p inner | .ends | x1 a outer", 5},
		{"local models and subcircuits", "", ".model m r r=9 | .subckt s p v=1 | .model m r r={v} | r1 p 0 m | .ends | x1 a s v=2 | x2 a s v=6 | i1 0 a 2", 3},
		{"hierarchical names", "", "e1 a 0 x1.mid 0 3 | .subckt s p | r1 p mid 1 | r2 mid 0 1 | .ends | x1 in s", 3},
		{"hierarchical currents", "", "b1 a 0 v=i(x1.r1)+i(r.x1.r2)+v(x1:mid) | .subckt s p | r1 p mid 1 | r2 mid 0 1 | .ends | x1 in s", 3},
		{".global", "", ".global in | .subckt s p | e1 p 0 in 0 2 | .ends | x1 a s", 4},
		{".if", "", ".subckt s p n=1 | .if (n==1) | v1 p 0 1 | .elseif (n = 2) | .param w=20 | v1 p 0 {w} | .else | v1 p 0 300 | .endif | .ends | x1 b s | x2 c s n=2 | x3 d s n=9 | b1 a 0 v=v(b)+v(c)+v(d)", 321},
		{"m= on an element", "", "r1 in a 3k m=3 | r2 a 0 1k", 1},
		{"m= on an instance", "", ".subckt s p n | vs p q 0 | r1 q n 8k | f1 p n vs 1 | .ends | x1 in a s m=4 | r2 a 0 1k", 1},
		{"IF, stp and limit", "", "b1 a 0 v={IF(v(in)>1, stp(v(in)), 9)+limit(v(in), 0, 1.5)}", 2.5},
		{"constants", "", "v2 a 0 {boltz/echarge*1e5}", 8.61733034},
		{"both powers", "", "b1 a 0 v=v(in)**3+v(in)^2", 12},
		{"a negative base in ngspice", "", "b1 a 0 v=(-v(in))**3", 8},
		{"a negative base in LTspice", "ltpsa", "b1 a 0 v=(-v(in))**3", -8},
		{"PSpice's vt", "psa", "b1 a 0 v=vt", 0.0258649170},
		{"a deck's own vt", "psa", ".param vt=4 | b1 a 0 v=vt", 4},
		{"a source that reads its own current", "", "e1 in a value={i(e1)*3k} | r1 a 0 1k", 0.5},
		{"VALUE without equals", "", "g1 0 a value {v(in)*1m} | r1 a 0 1k", 2},
		{"TABLE", "", "e1 a 0 table {v(in)} = (0,0) (4,1) (5,7)", 0.5},
		{"LTspice's table", "", "e1 a 0 in 0 table=(0 0 1 3)", 3},
		{"POLY", "", "v2 b 0 3 | e1 a 0 poly(2) (in,0) (b,0) 1 10 100 1k 10k 100k 1meg", 1 + 20 + 300 + 4e3 + 6e4 + 9e5 + 8e6},
		{"POLY of currents", "", "r1 in 0 1 | h1 a 0 poly(1) vin 1 0 2", 9},
		{"an implied POLY", "", "e1 a 0 in 0 1 0 2", 9},
		{"quoted expressions", "", ".param r='1k*3' | r1 in a 'r' | r2 a 0 r", 1},
		{"cur= and vol=", "", "e1 b 0 vol='2*v(in)' | g1 0 a cur='v(b)*1m' max=3m | r1 a 0 1k", 3},
		{".param as a function", "", ".param f(x,y)='x*y' z=3 | v2 a 0 'f(z,2)'", 6},
		{"i(Rname)", "", "r1 in 0 4 | b1 a 0 v=i(R1)", 0.5},
		{"gnd and gnd!", "", "r1 in a 1k | r2 a gnd! 2k | r3 a GND 2k", 1},
		{"E ... OPAMP", "", "e1 a 0 opamp 0 m | r1 in m 1k | r2 m a 3k", -6},
		{"harmless cards", "", "v2 a 0 1 | .option post | .backanno | .options plotwinsize=0 | .width out=80", 1},
		{"PSpice's node names", "", "r1 in $N_0001 1k | r2 $N_0001 a 1k | r3 a 0 2k", 1},
		{"4k7 in LTspice", "lt", "i1 0 a 1m | r1 a 0 4k7", 4.7},
		{"a gradual switch", "", "s1 in a in 0 sw | .model sw vswitch(ron=1 roff=100 von=3 voff=1) | r1 a 0 10", 1},
		{"temperature", "", "i1 0 a 1 | r1 a 0 2 tc=0.01,1m | .temp 37", 2 * (1 + 0.1 + 0.1)},
		{"temper", "", "v2 a 0 {temper} | .options temp=50", 50},
		{"model values without equals", "", "i1 0 a 1 | r1 a 0 m | .model m r r 2 tc1 {1/10} | .temp 37", 4},
		{"element values without equals", "", "i1 0 a 1 | r1 a 0 2 tc1 0.1 | .temp=37", 4},
		{"AKO:", "", "i1 0 a 1 | r1 a 0 c | .model c ako: b | .model b AKO:m r(r=3) | .model m r(r=2 tc1=0.1) | .temp 37", 6},
		{"an element's values on its model", "", "i1 0 a 1 | r1 a b m | r2 b 0 m scale=1 | .model m r(resistance=2 scale=10)", 22},
		{"PSpice's T_ABS", "", "i1 0 a 1 | r1 a 0 m 2 | .model m res(tc1=0.1 t_abs=37)", 4},
		{"R47 in LTspice", "lt", "i1 0 a 1 | r1 a b R47 | r2 b 0 r2 | .param r2=5", 5.47},
		{"an argument that uses an earlier one", "", ".subckt s p g=1 h=1 | v1 p 0 {h} | .ends | x1 a s g=3 h={2*g}", 6},
		{"the caller's name before an argument's", "", ".param g=5 | .subckt s p g=1 h=1 | v1 p 0 {h} | .ends | x1 a s g=3 h={2*g}", 10},
		{"HSPICE's PWL(1)", "", "e1 a 0 pwl(1) in 0 0,0 4,1", 0.5},
		{"Xyce's cards", "", ".global_param g=3 | v2 a 0 {max(g)} | .options timeint method=7 | .print hb v(a)", 3},
		{"reciproctc", "", "b1 a 0 v=v(in) tc1=0.1 dtemp=10 reciproctc=1", 1},
		{".nodeset for all nodes", "", "r1 a 0 1 | b1 0 a i=v(a)-(v(a)-1)*(v(a)-5)*(v(a)-9) | .nodeset all=8.5 v(in) 2", 9},
		{"LTspice's parasitics", "", "v2 a 0 3 Rser=2 | l1 a 0 1m Rser=1", 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := attempt(t, c.behavior, "vin in 0 2 | "+c.cards+" | .op", solver.Options{}).succeeded()
			expectNear(t, "v(a)", o.last("a"), c.want, 1e-8*math.Abs(c.want))
			if o.warnings != "" {
				t.Error(o.warnings)
			}
		})
	}
}

func TestVanishingResistanceKeepsItsCurrent(t *testing.T) {
	o := simulate(t, "v1 in 0 2 | r1 in a 1e-100 | r2 a 0 1 | .op")
	expectNear(t, "the current", o.last("i(v1)"), -2, 1e-5)
	expectWords(t, o.warnings, "taken as 1 nΩ")
}

func TestValuesFromGeometry(t *testing.T) {
	o := simulate(t, `v1 a 0 1 | r1 a b 1 | c1 b 0 c l=2m w=1m | l1 b 0 l nt=10 | .op | .save @c1[c] @l1[l]
		.model c c(thick=1u di=2) | .model l l(csect=1m length=0.1 mu=5)`)
	expectNear(t, "the plate capacitor", o.last("@c1[c]"), 2*8.854188e-12*2e-6/1e-6, 1e-16)
	expectNear(t, "the coil", o.last("v(@l1[l])"), 5*4e-7*math.Pi*100*1e-3/0.1, 1e-12)
}

// A memristor in the style of PSpice libraries: a port that reads its own current, and SDT() for charge and flux.
func TestPSpiceMemristor(t *testing.T) {
	for _, tran := range []string{".tran 0.5", ".tran 0 0.5", ".tran 1m 0.5 uic"} {
		o := simulate(t, `.subckt mem p n PARAMS: Ron=100 Roff=16K x0=0.1
			Eport p inner value={I(Eport)*V(x)*(Ron-Roff)}
			Rport inner n {Roff}
			Gx 0 x value={1e4*I(Eport)}
			Cx x 0 1
			.ic V(x)={x0}
			Eq q 0 value={SDT(I(Eport))}
			Ephi phi 0 value={SDT(V(p,n))}
			.ends
			V1 in 0 SIN(0 1 1)
			X1 in 0 mem
			`+tran)
		x := (16e3 - math.Sqrt(14410*14410-2*15900*1e4/math.Pi)) / 15900
		expectNear(t, "x", o.last("x1.x"), x, 2e-5)
		expectNear(t, "the charge", o.last("x1.q"), (x-0.1)/1e4, 2e-9)
		expectNear(t, "the flux", o.last("x1.phi"), 1/math.Pi, 2e-5)
	}
}

func TestSavedSignals(t *testing.T) {
	const cards = ".subckt s p | r1 p mid 1 | r2 mid 0 3 | .ends | v1 in 0 4 | x1 in s | r3 in 0 2 | .op | "
	for card, want := range map[string]string{
		"":                                         "v(in)=4 v(x1.mid)=3 i(v1)=-3",
		".save in v1#branch":                       "v(in)=4 i(v1)=-3",
		".save v(in,x1.mid) i(r3) i(x1.r1)":        "v(in,x1.mid)=1 i(r3)=2 i(r.x1.r1)=1",
		".save @r3[p] @r3[resistance] v(x*)":       "@r3[p]=8 @r3[resistance]=2 v(x1.mid)=3",
		".save in | .probe i(x1.*) v(in)":          "v(in)=4 i(r.x1.r1)=1 i(r.x1.r2)=1",
		".save in | .probe vd(r3) i(r3,2) v(r3:1)": "v(in)=4 v(vd_r3)=4 i(r3,2)=-2 v(r3:1)=4",
		".save in | .probe vd(in, x1.mid)":         "v(in)=4 v(vd_in:x1.mid)=1",
		".save in twice=par('2*v(in)')":            "v(in)=4 v(twice)=8",
		".meas dc a max par('2*v(in)') | .meas dc b max par('-v(in)')": "v(in)=4 v(x1.mid)=3 i(v1)=-3 v(pa_00)=8 v(pa_01)=-4",
		".save in | .print op {2*v(in)}":                               "v(in)=4 {2*v(in)}=8",
	} {
		var got []string
		plot := simulate(t, cards+card).plots[0]
		for k, v := range plot.Variables {
			got = append(got, fmt.Sprintf("%s=%.6g", v.Name, plot.Real[k][0]))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q gives %v, want %s", card, got, want)
		}
	}
}

func TestAnACTableTakesFunctionsOfAPhasor(t *testing.T) {
	const lowPassAtItsCorner = "v1 a 0 0 ac 1 | r1 a b 1 | c1 b 0 {0.5/3.14159265358979} | .ac lin 1 1 1 | .print ac "
	for signal, want := range map[string]string{
		"db(v(b))": "-3.010300e+00", "ph(v(b))": "-7.853982e-01", "mag(v(a,b))": "7.071068e-01", "real(i(v1))": "-5.000000e-01", "imag(v(b))": "-5.000000e-01",
	} {
		var printed strings.Builder
		attempt(t, "", lowPassAtItsCorner+signal, solver.Options{Tables: &printed}).succeeded()
		expectWords(t, printed.String(), signal, want)
	}
}

// doubling defines subcircuits s0 to sN, each of which calls the next the given number of times.
func doubling(levels, calls int) (cards string) {
	for level := range levels {
		cards += fmt.Sprintf(".subckt s%d p | ", level)
		for call := range calls {
			cards += fmt.Sprintf("x%d p s%d | ", call, level+1)
		}
		cards += ".ends | "
	}
	return cards + fmt.Sprintf(".subckt s%d p | r1 p 0 1 | .ends | x1 a s0", levels)
}

func TestBadInputIsRefused(t *testing.T) {
	for cards, words := range map[string][]string{
		"r1 a 0":                              {"deck.cir:2: r1: the value is missing\n    r1 a 0"},
		"R1 a 0 | + 1x2":                      {`"1x2" is neither`, "\n    R1 a 0\n    + 1x2"},
		"r1 a 0 {nosuch}":                     {`parameter "nosuch" is not defined`},
		"r1 a 0 1 2":                          {"r1", "2 has no name"},
		"r1 a 0 1 | r1 a 0 2":                 {"deck.cir:3", "already used at deck.cir:2"},
		"r1 a 0 {1/0}":                        {"no finite value"},
		"d1 a 0 nosuch":                       {"d1", `unknown model "nosuch"`},
		"m1 a b c d n | .model n.1 nmos":      {"deck.cir:3", "lmin is missing"},
		"d1 a 0 m | .model m ako:n d":         {"deck.cir:3", `unknown model "n"`},
		"d1 a 0 m | .model m ako:m d":         {"circular"},
		"n1 a 0 m | .model m hp(ron=1 2)":     {"2 has no name"},
		"r1 a 0 {hertz}":                      {"frequency", "not supported"},
		"e1 a 0 nand(x) b 0 c 0":              {"NAND needs the number"},
		"n1 a 0 m | .model m hp(rof=1k)":      {"deck.cir:3", `unknown parameter "rof"`, "did you mean"},
		"n1 a 0 m windw=biolek | .model m hp": {"deck.cir:2", `did you mean "window"`},
		"n1 a 0 m x0=2 | .model m hp":         {"x0 is 2", "at most 1"},
		"n1 a b c m | .model m hp":            {"has 3 pins", "has 2"},
		"m1 a b c m | .model m nmos":          {"has 3 pins", "has 4"},
		"n1 a 0 m | .model m opam":            {`unknown type "opam"`, `did you mean "opamp"`},
		"d1 a 0 m | .model m hp":              {"type hp", "start with N"},
		"x1 a b s | .subckt s p q r | .ends":  {"x1: has 2 pins", "s has 3"},
		"x1 a nosuch":                         {`unknown subcircuit "nosuch"`},
		".subckt s p | x1 p t | .ends | .subckt t p | x1 p s | .ends | x1 a s":     {"recursive subcircuit: s -> t -> s"},
		".subckt s p | r1 p 0 {q} | .ends | x7 a s":                                {"deck.cir:3", "x7.r1", `"q"`},
		".subckt s p | r1 p 0 1":                                                   {"deck.cir:2", "no .ends"},
		".param a={b+1} b={a} | r1 a 0 {a}":                                        {"circular parameters: a -> b -> a"},
		".func f(x) {g(x)} | .func g(x) {f(x)} | r1 a 0 {f(1)}":                    {"calls itself"},
		".func f(x) {x*x*x*x} | b1 a 0 v=f(f(f(f(f(f(f(f(f(f(f(f(time))))))))))))": {"more than 2000000 terms"},
		doubling(40, 2):                      {"more than 50000000 elements"},
		doubling(300, 1):                     {"nested more than 200 deep"},
		".hdl \"memristor.va\"":              {"cannot find memristor.va"},
		"b1 a 0 v=v(typo)":                   {"deck.cir:2", "no node typo"},
		"b1 a 0 v=i(vtypo)":                  {"no element vtypo"},
		"b1 a 0 v=sinn(time)":                {"b1", `unknown function "sinn"`},
		"b1 a 0 v=(1+":                       {"expected a value"},
		"v1 a 0 pwl(0 0 2 1 1 1)":            {"times cannot fall"},
		"v1 a 0 pulse(0 1 0 -1)":             {"negative"},
		"v1 a 0 1 | .ic v(b)=1":              {"deck.cir:3", "no node b"},
		"v1 a 0 1 | .save v(b)":              {"deck.cir:3", "no node b"},
		"v1 a 0 1 | .save @v1[x]":            {`no quantity "x"`, "dc"},
		"v1 a 0 1 | .tran 1 -1":              {"negative"},
		"v1 a 0 1 | .tran 1e-300 1":          {"too small"},
		"v1 a 0 1 | .trna 1 2":               {"unknown card .trna"},
		"v1 a 0 1 | .options reltol=0":       {"reltol cannot be 0"},
		"v1 a 0 1 | .dc v2 0 1 1":            {"cannot sweep v2"},
		"v1 a 0 1 | .dc v1 0 1 -1":           {"do not lead"},
		"l1 a 0 1 | r1 a 0 1 | k1 l1 r1 0.5": {"r1 is not an inductor"},
		"t1 a 0 b 0 z0=50":                   {"needs a delay"},
		"e1 a 0 laplace {v(a)} = {time/s}":   {"only on s"},
		".if (1) | r1 a 0 1":                 {"no .endif"},
		".control | op":                      {"no .endc"},
		"* only a comment":                   {"no circuit"},
	} {
		o := attempt(t, "", cards+" | .op", solver.Options{})
		if _, ok := errors.AsType[*netlist.Error](o.err); !ok {
			t.Errorf("%.60s: got %v", cards, o.err)
			continue
		}
		expectWords(t, o.err.Error(), words...)
	}
}

func TestDoubtfulInputIsWarnedOf(t *testing.T) {
	for cards, word := range map[string]string{
		"r2 a 0 4k7":                          "read as 4k",
		".options retlol=1m":                  `"retlol"`,
		"d1 a 0 d | .model d d(is=1f .00)":    "stray value",
		".subckt s p p | .ends | x1 a a s":    "pin p twice",
		".func f(x) = 2*(x+1":                 "not closed",
		".nodeset v(typo)=1":                  "no node typo",
		".temp 0 50":                          ".step",
		".pz a 0 a 0 vol pz":                  "not run",
		".subckt s p | .ends | x1 a s typo=1": "no parameter typo",
		"d1 a 0 d | .model d d(iss=1f)":       `"iss"`,
		".end | Notes on the design":          "not read",
		".end | r2 a 0 1k":                    "part of the circuit",
	} {
		expectWords(t, simulate(t, "i1 0 a 1m | r1 a 0 1k | .op | "+cards).warnings, word)
	}
}
