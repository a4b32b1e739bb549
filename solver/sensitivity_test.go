package solver_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// gapModule has a series resistance that collapses, a state, and a parameter whose default is another's.
const gapModule = "`include \"disciplines.vams\"" + `
module gap(p, n); inout p, n; electrical p, n, inner;
parameter real i0 = 1m from (0:inf); parameter real v0 = 0.4; parameter real g0 = 0.25n; parameter real gap0 = 1n from [0.5n:2n];
parameter real rs = 0 from [0:inf); parameter real leak = i0/1k; parameter real cp = 1p; parameter integer sign = 1;
real width;
analog begin
  width = idt(-1n*V(inner, n), gap0);
  if (rs > 0) I(p, inner) <+ V(p, inner)/rs; else V(p, inner) <+ 0;
  I(inner, n) <+ sign*i0*exp(-width/g0)*sinh(V(inner, n)/v0) + leak*V(inner, n) + ddt(cp*tanh(V(inner, n)));
end endmodule`

// sensed parses cards that are separated by " | ". GAP stands for the file of gapModule.
func sensed(t testing.TB, cards string) *solver.Simulation {
	t.Helper()
	if strings.Contains(cards, "GAP") {
		path := filepath.Join(t.TempDir(), "gap.va")
		check(os.WriteFile(path, []byte(gapModule), 0o600))
		cards = strings.ReplaceAll(cards, "GAP", `"`+path+`"`)
	}
	deck := must(netlist.Parse("deck.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n")+"\n.options reltol=1e-7\n")))
	return must(solver.New(deck, solver.Options{Threads: 1}))
}

func slopesOf(t *testing.T, s interface {
	Sensitivity(ctx context.Context, request solver.SensitivityRequest) (*solver.Sensitivity, error)
}, request solver.SensitivityRequest) (*solver.Sensitivity, map[string]complex128) {
	t.Helper()
	result, err := s.Sensitivity(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	slopes := map[string]complex128{}
	for k, name := range result.Parameters {
		if result.Jacobian != nil {
			slopes[name] = complex(result.Jacobian.At(0, k), 0)
		} else {
			slopes[name] = complex(result.Real[0].At(0, k), result.Imag[0].At(0, k))
		}
	}
	return result, slopes
}

// changeOf returns the change to a deck that gives a parameter a value, or false if there is none for that element alone.
func changeOf(circuit *netlist.Circuit, name string, value float64) (netlist.Change, bool) {
	change := netlist.Change{Kind: netlist.ElementChange, Target: name, Values: []float64{value}}
	cut := strings.LastIndexAny(name, ":_")
	if _, isElement := circuit.Element(name); isElement || cut < 0 {
		return change, true
	}
	for cut = strings.IndexAny(name, ":_"); name[cut] == '_'; cut += 1 + strings.IndexAny(name[cut+1:], ":_") {
		if _, isElement := circuit.Element(name[:cut]); isElement {
			break
		}
	}
	change.Target, change.Key = name[:cut], name[cut+1:]
	switch {
	case change.Target == "param":
		change.Kind, change.Target = netlist.ParameterChange, ""
	case change.Target == "model":
		change.Kind = netlist.ModelChange
		change.Target, change.Key, _ = strings.Cut(change.Key, ":")
	case change.Target == "ic", name[cut] == ':' && name[0] != 'n', name[cut] == '_' && name[0] == 'n' && change.Key != "m":
		return change, false
	}
	return change, true
}

// sumAt solves the whole circuit with some changes.
func sumAt(t *testing.T, s *solver.Simulation, sum solver.Sum, changes ...netlist.Change) (total complex128, err error) {
	changed, err := s.With(changes...)
	if err != nil {
		return 0, err
	}
	plots, err := changed.Run(t.Context())
	if err != nil {
		return 0, err
	}
	for name, weight := range sum {
		k := must(plots[0].Index(name))
		total += complex(weight*plots[0].Real[k][0], 0)
		if plots[0].Complex {
			total += complex(0, weight*plots[0].Imag[k][0])
		}
	}
	return total, nil
}

// expectFiniteDifferences holds each slope to 1e-5 against solutions of the whole deck, whose one analysis is .op or .ac.
// The parameters in notZero must be among those tried, and have an effect.
func expectFiniteDifferences(t *testing.T, cards string, sum solver.Sum, filters, notZero string) {
	t.Helper()
	s := sensed(t, cards)
	result, slopes := slopesOf(t, s, solver.SensitivityRequest{Outputs: []solver.Sum{sum}, Parameters: strings.Fields(filters), Frequencies: s.Circuit().Analyses[0].Frequencies})
	nominal, tried := must(sumAt(t, s, sum)), map[string]bool{}
	for k, name := range result.Parameters {
		value, got := result.Values[k], slopes[name]
		step := 1e-3 * cmp.Or(math.Abs(value), 1)
		if value == 0 && strings.Contains(name, ":r") && got != 0 { // a smaller resistance would round its current away
			step = 1
		}
		step = min(step, 1e-4*cmplx.Abs(nominal)/cmplx.Abs(got))
		if _, ok := changeOf(s.Circuit(), name, value); !ok {
			continue
		}
		want, err := oneSidedSlope(nominal, step, func(step float64) (complex128, error) {
			change, _ := changeOf(s.Circuit(), name, value+step)
			return sumAt(t, s, sum, change)
		})
		const rounding = 1e-11 // of a solution
		if err != nil || cmplx.Abs(got-want) > 1e-5*cmplx.Abs(want)+rounding*cmplx.Abs(nominal)/step {
			t.Errorf("the slope by %s at %g is %.9g, want %.9g (%v)", name, value, got, want, err)
		}
		tried[name] = got != 0
	}
	for _, name := range strings.Fields(notZero) {
		if !tried[name] {
			t.Errorf("%s has not been tried, or has the slope 0", name)
		}
	}
}

// oneSidedSlope uses the formula of fourth order, upwards if that is allowed.
func oneSidedSlope(nominal complex128, step float64, at func(step float64) (complex128, error)) (slope complex128, err error) {
	for _, step := range []float64{step, -step} {
		slope = 0
		for k, weight := range []complex128{48, -36, 16, -3} {
			var value complex128
			if value, err = at(float64(k+1) * step); err != nil {
				break
			}
			slope += weight * (value - nominal) / complex(12*step, 0)
		}
		if err == nil {
			break
		}
	}
	return slope, err
}

// cellArray is a crossbar of three rows and two columns, with wires. In cell, # is the cell's place, and @ a number from 1 to 6.
func cellArray(cell string) (cards string, sum solver.Sum) {
	for i := range 3 {
		cards += fmt.Sprintf("vin%d r%d-1 0 %g | ", i, i, 0.3+0.2*float64(i))
		for j := range 2 {
			place := fmt.Sprintf("%d%d", i, j)
			cards += fmt.Sprintf("rr%s r%d%d r%s 20 | rc%s c%s c%d%d 35 | ", place, i, j-1, place, place, place, i+1, j)
			cards += strings.NewReplacer("#", place, "@", fmt.Sprint(1+2*i+j)).Replace(cell) + " | "
		}
	}
	return cards + "vcol0 c30 0 0 | vcol1 c31 0 0 | ", solver.Sum{"i(vcol0)": 1, "i(vcol1)": -0.4, "v(r21)": 1e-4}
}

func TestGradientsOfArrays(t *testing.T) {
	for name, c := range map[string]struct{ cell, more, filters, notZero string }{
		"linear":    {"rm# r# c# @k", "", "", "rm00 rm21 rr10 rc01 vin1 vcol0 rm00_m rm00_scale"},
		"selector":  {"rm# r# m# @k | da# m# c# sel | db# c# m# sel", ".model sel d(is=1n n=2)", "rm* d*_m d*_temp model:*", "rm11 da20_m model:sel:is model:sel:n model:sel:rs model:sel:isr"},
		"1T1R":      {"nm# r# m# mem x0=0.@ | m# m# g c# 0 fet w=@u l=1u", ".model mem hp | .model fet nmos(vto=0.5 kp=200u) | vg g 0 2", "nm?1* m?0_* model:* vg", "nm01:x0 nm11:roff nm21:m0 m10_w m20_l vg model:fet:vto model:fet:gamma model:fet:rd model:mem:ron"},
		"frozen":    {"nm# r# c# mem r0=@k", ".model mem hp(freeze=1)", "nm*:r0 nm*:m0 nm*:ron model:mem:roff", "nm00:r0 nm21:r0"},
		"Verilog-A": {"nm# r# c# mem gap0=0.@5n", ".hdl GAP | .model mem gap", "", "nm20:gap0 nm01:v0 nm11:rs nm00:leak model:mem:i0 model:mem:rs nm10_m"},
		"behavioural": {"x# r# c# cell x0=0.@", ".param v0=0.5 roff=20k | .subckt cell p n ron=1k x0=0.5 offset=0 | bm p n i=v0*sinh((v(p,n)-offset)/v0)/(roff+(ron-roff)*v(x)) | cx x 0 1 | .ic v(x)={x0} | .ends",
			"x* param:*", "x00_ron x21_x0 x10_offset param:v0 param:roff"},
	} {
		t.Run(name, func(t *testing.T) {
			cards, sum := cellArray(c.cell)
			if name == "Verilog-A" {
				cards = strings.ReplaceAll(cards, "gap0=0.", "gap0=1.")
			}
			expectFiniteDifferences(t, cards+c.more+" | .op", sum, c.filters, c.notZero)
		})
	}
}

const (
	bipolarStage = "vcc vcc 0 9 | vin in 0 1.1 ac 1 30 | rb in b 22k | rc vcc out 3k tc1=2m temp=50 | q1 out b e qm | re e 0 100 | ce e 0 1n | " +
		".model qm npn(is=1f bf=120 vaf=60 ikf=20m ise=10f rb=40 cje=2p cjc=1p tf=0.2n)"
	fetStage = "vdd vdd 0 3 | vin in 0 1.1 ac 1 | rg in g 5k | rd vdd out 8k | m1 out g s 0 fet w=9u l=2u ad=9p as=9p | rs s 0 500 | "
)

func TestSlopesOfDevices(t *testing.T) {
	for name, c := range map[string]struct{ cards, filters, atDC, atAC string }{
		"diode":   {"v1 in 0 1 ac 1 | r1 in out 2k | d1 out 0 dm 3 | .model dm d(is=2f n=1.3 tt=30n cjo=5p)", "", "d1_area model:dm:rs", "v1 v1_acmag v1_acphase model:dm:tt model:dm:cjo model:dm:rs"},
		"bipolar": {bipolarStage, "", "model:qm:bf model:qm:isc model:qm:re model:qm:rc q1_area rc_tc1 rc_temp", "ce vcc model:qm:cjc model:qm:re"},
		"level 1": {fetStage + ".model fet nmos(vto=0.6 kp=90u gamma=0.4 lambda=0.03 tox=20n cj=0.3m)", "", "m1_w model:fet:rs", "model:fet:tox model:fet:cgdo m1_ad"},
		"level 3": {fetStage + ".model fet nmos(level=3 vto=0.6 gamma=0.4 phi=0.7 kp=90u tox=20n theta=0.1 eta=0.05 vmax=1e5)", "r? v* m1_? model:fet:vto model:fet:theta model:fet:eta", "model:fet:theta", "model:fet:eta vin"},
		"BSIM4":   {fetStage + ".model fet nmos(level=54 toxe=4n vth0=0.45 lvth0=0.01 k1=0.5 k2=0 u0=0.035 cgdo=0.3n)", "m1_w model:fet:*vth0 model:fet:k2 model:fet:cgdo", "m1_w model:fet:lvth0 model:fet:k2", "model:fet:cgdo model:fet:vth0"},
		"JFET":    {"vdd vdd 0 9 | vin in 0 -0.7 ac 1 | rd vdd out 3k | j1 out in 0 jm | .model jm njf(beta=0.5m lambda=0.01 cgd=2p)", "", "model:jm:vto model:jm:rs", "model:jm:cgd"},
		"controlled": {"v1 in 0 2 ac 1 | i1 0 a 1m ac 2m | r1 in a 1k | e1 b 0 a 0 3 | r2 b c 2k | vm c 0 0 | f1 0 out vm 2 | h1 d 0 vm 500 | g1 0 out d 0 1m m=2 | r3 out 0 1k | b1 out 0 i=1m*tanh(i(r1)*1k)*v(b)",
			"", "i1 e1_gain f1_gain h1_gain g1_gain g1_m b1_scale r1", "i1_acmag i1 r1"},
		"coupled":    {"v1 in 0 1 ac 1 | r1 in a 50 | l1 a 0 10u | l2 out b 40u | k1 l1 l2 0.8 | r2 out 0 200 | v2 b 0 1 | r3 b out 1k", "", "v2", "l1 l2 k1 l2_m"},
		"line":       {"v1 in 0 1 ac 1 | r1 in a 30 | t1 a 0 out 0 z0=75 td=130n | r2 out 0 200", "", "r2", "t1_z0 t1_td"},
		"switch":     {"v1 in 0 1 ac 1 | s1 in out in 0 sw | r1 out 0 1k | c1 out 0 1n | .model sw sw(vt=0.5 ron=300)", "", "model:sw:ron", "model:sw:ron model:sw:lser"},
		"op-amp":     {"v1 in 0 0.1 ac 1 | r1 in a 1k | r2 a out 10k | n1 0 a out amp | r3 out 0 2k | .model amp opamp(gain=500 gbw=20meg)", "", "n1:gain", "n1:gbw"},
		"Verilog-A":  {"v1 in 0 0.8 ac 1 | r1 in out 9k | n1 out 0 mem gap0=2n | n2 out 0 mem rs=2k | .hdl GAP | .model mem gap", "", "n1:gap0 n1:rs n2:rs", "n1:cp n1:rs n2:v0 v1"},
		"memristors": {"v1 in 0 0.3 ac 1 | r1 in out 900 | n1 out 0 a x0=1 | n2 out 0 a x0=0 | n3 out 0 a x0=1e-12 | n4 out 0 b | .model a hp | .model b yakopcic", "n?:x0 n?:m0 n4:*", "n1:x0 n2:x0 n4:m0 n4:b", "n2:x0 n4:m0"},
	} {
		t.Run(name, func(t *testing.T) {
			expectFiniteDifferences(t, c.cards+" | .op", solver.Sum{"v(out)": 1}, c.filters, c.atDC)
			expectFiniteDifferences(t, c.cards+" | .ac lin 1 2meg 2meg", solver.Sum{"v(out)": 1, "v(in)": 0.1}, c.filters, c.atAC)
		})
	}
}
