package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

func ofOutput(name string, parameters ...string) solver.SensitivityRequest {
	return solver.SensitivityRequest{Outputs: []solver.Sum{{name: 1}}, Parameters: parameters}
}

func expectSlopes(t *testing.T, got, want map[string]complex128) {
	t.Helper()
	for name, slope := range want {
		if !(cmplx.Abs(got[name]-slope) <= 1e-6*cmplx.Abs(slope)) {
			t.Errorf("the slope by %s is %.9g, want %.9g", name, got[name], slope)
		}
	}
}

func TestSlopesInClosedForm(t *testing.T) {
	const thermal = netlist.Boltzmann * 300.15 / netlist.ElectronCharge
	for name, c := range map[string]struct {
		cards string
		want  map[string]complex128
	}{
		"each diode of a model": {"i1 0 out 1m | d1 out a dm | d2 a 0 dm | .model dm d(is=1f) | .options gmin=0",
			map[string]complex128{"d1:is": -thermal / 1e-15, "model:dm:is": -2 * thermal / 1e-15, "d1_area": -thermal, "d2:rs": 1e-3, "model:dm:rs": 2e-3}},
		"an override": {"i1 0 out 1m | n1 out a mem | n2 a 0 mem roff=9k | .model mem hp(x0=0.25)",
			map[string]complex128{"n1:roff": 0.75e-3, "n2:roff": 0.75e-3, "model:mem:roff": 0.75e-3, "model:mem:ron": 0.5e-3, "n2_x": -8.9}},
		"states at their bounds": {"i1 0 out 1m | n1 out a mem x0=0 | n2 a b mem x0=1 | n3 b 0 mem r0=5k | .model mem hp",
			map[string]complex128{"n1_x": -15.9, "n2_x": -15.9, "n1:x0": -15.9, "n2:x0": -15.9, "n3:x0": -15.9, "n3:r0": 1e-3}},
		"a tiny value": {"i1 0 out 1m | n1 out 0 mem x0=1e-15 m0=1n | .model mem hp", map[string]complex128{"n1:x0": -15.9, "n1:m0": 1e-3}},
		"a short":      {"v1 in 0 1 | r0 in a 0 | r1 a out 1meg | r2 out 0 1meg", map[string]complex128{"r0": -0.25e-6, "r1": -0.25e-6, "r2": 0.25e-6}},
		"held nodes": {"v1 in 0 1 | e1 a 0 x 0 2 | e2 out a y 0 3 | cx x 0 1n | cy y 0 1n ic=0.1 | b1 z 0 v=idt(v(in), 0.3) | .param start=0.2 | .ic v(x)={2*start}",
			map[string]complex128{"ic:x": 2, "ic:y": 3, "cy_ic": 3, "param:start": 4}},
		"instances in parallel": {"i1 0 out 1m | x1 out pair m=4 | .subckt pair p r=1k | r1 p 0 {2*r} m=2 | .ends",
			map[string]complex128{"x1_r": 0.25e-3, "r.x1.r1": 0.125e-3, "r.x1.r1_m": -0.125}},
		"an .ic on a pin": {"v1 in 0 1 | e1 a 0 p 0 2 | e2 out a q 0 3 | x1 p keep | x2 q keep | .subckt keep s x0=0.5 | c1 s 0 1 | .ic v(s)={x0} | .ends",
			map[string]complex128{"x1_x0": 2, "x2_x0": 3}},
	} {
		t.Run(name, func(t *testing.T) {
			_, slopes := slopesOf(t, sensed(t, c.cards), ofOutput("v(out)"))
			expectSlopes(t, slopes, c.want)
		})
	}
}

func TestJacobianHasTheRequestsOrder(t *testing.T) {
	request := solver.SensitivityRequest{Outputs: []solver.Sum{{"v(out)": 1}, {"i(r2)": 1e3, "v(in,out)": -2}}, Parameters: []string{"R2", "v1", "r?"}}
	result, _ := slopesOf(t, sensed(t, "v1 in 0 8 | r1 in out 3k | r2 out 0 1k"), request)
	if !slices.Equal(result.Parameters, []string{"r2", "v1", "r1"}) || !slices.Equal(result.Values, []float64{1e3, 8, 3e3}) {
		t.Fatalf("the parameters are %v at %v", result.Parameters, result.Values)
	}
	for i, row := range [][]float64{{1.5e-3, 0.25, -0.5e-3}, {2.5e-3, -1.25, -1.5e-3}} {
		for k, want := range row {
			expectNear(t, fmt.Sprint("entry ", i, k), result.Jacobian.At(i, k), want, 1e-9*math.Abs(want))
		}
	}
}

func TestLiveSlopesFollowWhatIsSet(t *testing.T) {
	s := sensed(t, ".param load=1k | i1 0 out 1m | n1 out a mem | d1 a b dm | r1 b c {load} tc1=1m temp=127 | r2 c 0 {load} | .model mem hp | .model dm d | .op")
	live := must(s.Start(t.Context(), nil))
	defer live.Close()
	for name, value := range map[string]float64{"@i1[dc]": 2e-3, "@n1[x]": 0.5, "@n1[roff]": 10.1e3, "@r1[r]": 5e3} {
		check(live.Set(name, value))
	}
	_, err := live.Sensitivity(t.Context(), ofOutput("v(out)"))
	expectWords(t, fmt.Sprint(err), "call Solve first")
	check(live.Solve(t.Context()))
	_, slopes := slopesOf(t, live, ofOutput("v(out)"))
	expectSlopes(t, slopes, map[string]complex128{"n1_x": -20, "n1:roff": 1e-3, "n1:x0": 0, "r1": 2e-3, "r1_scale": 10, "d1:rs": 2e-3, "param:load": 2e-3})
}

func TestAStateThatTheCardsDoNotGiveIsRefused(t *testing.T) {
	live := must(sensed(t, "v1 in 0 1 | vc c 0 2 | s1 in out c 0 sw | r1 out 0 1k | .model sw sw(vt=1 vh=0.5 ron=1k) | .op").Start(t.Context(), nil))
	defer live.Close()
	check(live.Set("@vc[dc]", 1))
	check(live.Solve(t.Context()))
	_, slopes := slopesOf(t, live, ofOutput("v(out)", "r1"))
	expectSlopes(t, slopes, map[string]complex128{"r1": 0.25e-3})
	_, err := live.Sensitivity(t.Context(), ofOutput("v(out)", "s1:ron"))
	expectWords(t, fmt.Sprint(err), "s1 has no slopes here")
}

// These arrays are solved by iteration, and the second's matrix is not symmetric.
func TestSlopesOfLargeArrays(t *testing.T) {
	for _, cell := range []string{"rm%[1]s w%[1]s b%[1]s %[2]dk", "rm%[1]s w%[1]s m%[1]s %[2]dk | m%[1]s m%[1]s g b%[1]s 0 fet"} {
		cards := wiredArray(32, 2, "0.3", func(i, j int) string { return fmt.Sprintf(cell, fmt.Sprintf("%d_%d", i, j), 10+(7*i+3*j)%40) })
		const names = "rm5_3 rw9_12 v2"
		expectFiniteDifferences(t, cards+"vg g 0 1.2 | .model fet nmos(vto=0.5 kp=300u gamma=0.3) | .op", solver.Sum{"i(vout3)": 1, "i(vout30)": -2}, names, names)
	}
}

const lowPass = "v1 in 0 2 ac 1 | r1 in out 1k | r2 out 0 3k | c1 out 0 1u | "

func TestSensCards(t *testing.T) {
	const cards = lowPass + ".sens v(out) i(v1) r? | .sens v(out) c1 ac dec 2 10 1k"
	o := simulate(t, cards)
	if len(o.plots) != 3 || o.plots[0].Name != "Sensitivity Analysis" || len(o.plots[0].Variables) != 2 || o.plots[2].Len() != 5 {
		t.Fatalf("there are %d plots, the first of which is %v", len(o.plots), o.plots[0].Header)
	}
	for _, extension := range []string{".raw", ".npz"} {
		path := filepath.Join(t.TempDir(), "sens"+extension)
		file := waveform.NewFile(path, waveform.FormatOf(path))
		check(sensed(t, cards).Stream(t.Context(), file))
		check(file.Close())
		plots := must(waveform.ReadFile(path))
		expectNear(t, "r1", must(plots[0].Signal("r1"))[0], -2*3e3/16e6, 1e-12)
		expectNear(t, "r2 in the current", must(plots[1].Signal("r2"))[0], 2/16e6, 1e-15)
		for k, frequency := range must(plots[2].Signal("frequency")) {
			s := complex(0, 2*math.Pi*frequency)
			gain := 1 / (4./3 + s*1e-3)
			expectSlopes(t, map[string]complex128{"c1": must(plots[2].Phasors("c1"))[k]}, map[string]complex128{"c1": -s * 1e3 * gain * gain})
		}
	}
}

func TestSensInScriptsAndTables(t *testing.T) {
	const cards = "i1 0 out 1m ac 1 | d1 out a dm | r1 a 0 1k | .model dm d(rs=5)"
	_, printed := runScript(t, cards, "sens v(out) dc | let twice = 2*d1:rs | let pick = twice > 0 ? r1:twice | print twice pick model:dm:rs | echo $curplot")
	expectWords(t, printed, "twice = 2.000000e-03", "pick = 1.000000e-03", "model:dm:rs = 1.000000e-03", "sens1")
	var table strings.Builder
	attempt(t, "", cards+" | .sens v(out) ac lin 1 1 1 | .print sens d1:rs r1", solver.Options{Tables: &table})
	expectWords(t, table.String(), "d1:rs", "1.000000e+00\t1.000000e+00,\t0.000000e+00\t1.000000e+00,")
}

func TestAJumpInASmallSignalModelIsWarnedOf(t *testing.T) {
	o := simulate(t, "v1 in 0 0 ac 1 | r1 in out 1k | b1 out 0 i=v(out) > 0 ? 3m*v(out) : v(out) < 0 ? 2m*v(out) : 1m*v(out) | .sens v(out) r1 ac lin 1 1 1")
	expectWords(t, o.warnings, "small-signal model of b1 jumps")
	expectSlopes(t, map[string]complex128{"r1": must(o.plots[0].Phasors("r1"))[0]}, map[string]complex128{"r1": -0.25e-3})
}

func TestBadSensitivities(t *testing.T) {
	for card, words := range map[string]string{
		".sens":                      "expected an output",
		".sens v(nowhere)":           "no node nowhere",
		".sens v(out) r7":            "no parameter matches r7",
		".sens v(out) r1 q*":         "no parameter matches q*",
		".sens v(out) dc r1":         "filters stand before it",
		".sens v(out) ac dec 0 1 10": "at least one point",
		".sens v(out)*2":             "must be one voltage or current",
		".sens @d1[gd]":              "must be a voltage",
		".sens v(out) d1:ikf":        "no slope by d1:ikf at its value 0",
		".param n=2 | .if (n==2) | r9 out 0 {n} | .endif | .sens v(out) param:n": "no slope by param:n",
	} {
		expectWords(t, fmt.Sprint(attempt(t, "", lowPass+"d1 out 0 dm | .model dm d | "+card, solver.Options{}).err), "deck.cir:", words)
	}
	s := sensed(t, lowPass+".tran 1m 1")
	for words, request := range map[string]solver.SensitivityRequest{
		"needs an output": {},
		"must be finite":  {Outputs: []solver.Sum{{"v(out)": math.NaN()}}},
		"not negative":    {Outputs: []solver.Sum{{"v(out)": 1}}, Frequencies: []float64{-1}},
	} {
		_, err := s.Sensitivity(t.Context(), request)
		expectWords(t, fmt.Sprint(err), words)
	}
	live := must(s.Start(t.Context(), nil))
	defer live.Close()
	_, err := live.Sensitivity(t.Context(), ofOutput("v(out)"))
	expectWords(t, fmt.Sprint(err), "not in a transient")
}

// ngspice 39 takes forward differences. Its AC slopes hold only for linear circuits, and those by resistors at the first frequency.
func TestSensAgainstNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("needs ngspice")
	}
	const linear = "v1 in 0 2 ac 1 | i1 0 a 1m | r1 in a 1k | e1 b 0 a 0 3 | r2 b c 2k | vm c 0 0 | f1 0 out vm 2 | h1 d 0 vm 500 | g1 0 out d 0 1m | r3 out 0 1k | c1 out 0 1u | l1 out e 0.1 | r4 e 0 300 | "
	for name, c := range map[string]struct{ cards, only string }{
		"linear":  {linear + ".sens v(out)", ""},
		"current": {linear + ".sens i(v1)", ""},
		"AC":      {linear + ".sens v(out,a) ac lin 1 200 200", ""},
		"diode":   {"v1 in 0 2 | r1 in out 1k | d1 out 0 dm | .model dm d(is=1f n=1.2) | .sens v(out)", "v1 r1 r1_m d1:is d1:n"},
		"MOSFET":  {"vdd vdd 0 5 | vg g 0 1 | rd vdd out 9k | m1 out g 0 0 fet w=10u l=2u | .model fet nmos(vto=0.5 kp=100u lambda=0.02) | .sens v(out)", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got, want, compared := simulate(t, c.cards).plots[0], exportedToNgspice(t, c.cards)[0], 0
			valueOf := func(p *waveform.Plot, k int) complex128 {
				if p.Complex {
					return complex(p.Real[k][0], p.Imag[k][0])
				}
				return complex(p.Real[k][0], 0)
			}
			for k, v := range want.Variables {
				theirs := valueOf(want, k)
				if cmplx.Abs(theirs) < 1e-12 || c.only != "" && !slices.Contains(strings.Fields(c.only), v.Name) {
					continue
				}
				compared++
				own, err := got.Index(v.Name)
				if err != nil {
					t.Error(err)
				} else if cmplx.Abs(valueOf(got, own)-theirs) > 2e-4*cmplx.Abs(theirs) {
					t.Errorf("%s is %g, and in ngspice %g", v.Name, valueOf(got, own), theirs)
				}
			}
			if got.Name != want.Name || compared < 2 {
				t.Errorf("%d values of %q were compared with those of %q", compared, got.Name, want.Name)
			}
		})
	}
}

// BenchmarkSensitivity reads 256 x 256 cells, and then finds the slopes by all 65,536 of their
// resistances or states. reads-more is what these cost, as a part of the read.
func BenchmarkSensitivity(b *testing.B) {
	const n = 256
	for _, c := range []struct{ name, cell, parameter string }{
		{"resistances", "rm%[1]s w%[1]s b%[1]s %[2]dk", "rm%s"},
		{"states", "nm%[1]s w%[1]s b%[1]s mem r0=%[2]dk", "nm%s_x"},
	} {
		b.Run(c.name, func(b *testing.B) {
			request := solver.SensitivityRequest{Outputs: []solver.Sum{{"i(vout0)": 1, "i(vout255)": -1}}}
			text := "read\n.model mem hp(roff=100k)\n.op\n" + wiredArray(n, 1, "0.3", func(i, j int) string {
				place := fmt.Sprintf("%d_%d", i, j)
				request.Parameters = append(request.Parameters, fmt.Sprintf(c.parameter, place))
				return fmt.Sprintf(c.cell, place, 10+(7*i+3*j)%80)
			})
			var read, slopes time.Duration
			for b.Loop() {
				started := time.Now()
				live := must(must(solver.New(must(netlist.Parse("read.cir", []byte(text))), solver.Options{})).Start(b.Context(), nil))
				solved := time.Now()
				must(live.Sensitivity(b.Context(), request))
				read, slopes = read+solved.Sub(started), slopes+time.Since(solved)
				check(live.Close())
			}
			b.ReportMetric(slopes.Seconds()/read.Seconds(), "reads-more")
		})
	}
}
