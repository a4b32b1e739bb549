package solver_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// Whatever ran before, With must give the plots, warnings and errors of New.
func TestWithGivesWhatNewDoes(t *testing.T) {
	const common = "t\n.param p=1\nv1 in 0 sin(0 1 1)\n.tran 20m 1\n"
	for name, cards := range map[string]string{
		"built-in devices":  "r1 in a {1k*p}\nn1 a 0 m\nn2 a 0 m ron={100+p}\nn3 in a s\n.model m hp(uv={p*10f} x0=0.3)\n.model s serb(beta={9+p})",
		"variants":          "r1 in a 1k\nn1 a 0 m m0={p>1 ? 100 : 0} x0={p>2 ? 1 : 0.3}\n.model m hp(window=joglekar)",
		"remarks":           "r1 in a 4k7\nx1 a cell k={p}\nx2 a cell\n.subckt cell n k=2\nr1 n 0 {k*1k}\nb1 o 0 v=i(r1)*k\n.model d d\n.model d d(n=2)\n.ends",
		"conditions":        ".if (p>1)\n.model m hp\nr1 in a 1k\n.else\n.model m pershin\nc1 in a 1m\n.endif\nx1 a cell\n.subckt cell n\nn1 n 0 m\n.ends",
		"a changing matrix": "r1 in a {1/p}\nc1 a 0 {p>2 ? 1m : 0}\ng1 b 0 a 0 {p-1}\nd1 a b d\nr2 b 0 1k\n.model d d\n.op\n.ac dec 2 1 100",
		"random values":     ".param r={gauss(1k,0.1)}\n.options sample=3\nr1 in a {r*p}\nr2 a 0 {unif(1k,0.2)}",
		"a script":          "r1 in a {1k+p}\nr2 a 0 1k\n.control\nrun\nalter r2=2k\nrun\n.endc",
	} {
		t.Run(name, func(t *testing.T) {
			deck, err := netlist.Parse("deck.cir", []byte(common+cards))
			if err != nil {
				t.Fatal(err)
			}
			var warnings []string
			options := solver.Options{Warn: func(warning error) { warnings = append(warnings, warning.Error()) }}
			outcome := func(s *solver.Simulation, err error) (plots []*waveform.Plot, messages string) {
				if err == nil {
					plots, err = s.Run(t.Context())
				}
				messages, warnings = fmt.Sprint(err, warnings), nil
				return plots, messages
			}
			latest, err := solver.New(deck, options)
			outcome(latest, err)
			if err != nil {
				t.Fatal(err)
			}
			succeeded := 0
			for _, p := range []float64{0, 1, 2, 3, 0, 3, 3, 1} {
				options.Changes = []netlist.Change{{Kind: netlist.ParameterChange, Key: "p", Values: []float64{p}}}
				want, wantMessages := outcome(solver.New(deck, options))
				if latest, err = latest.With(options.Changes...); err != nil {
					t.Fatal(err)
				}
				got, messages := outcome(latest, nil)
				succeeded += min(len(got), 1)
				if !reflect.DeepEqual(got, want) || messages != wantMessages {
					t.Errorf("p=%g gives other plots, or %s in place of %s", p, messages, wantMessages)
				}
			}
			if succeeded < 6 {
				t.Errorf("only %d runs gave results", succeeded)
			}
		})
	}
}
