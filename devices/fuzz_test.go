package devices_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
)

// FuzzDeck takes any text as far as its equations: it must get there, or give an error with a place.
func FuzzDeck(f *testing.F) {
	for _, cards := range []string{
		".param a=1 f(x)='x*a' | .func g(x) {f(x)+v(n)} | v1 n 0 dc 1 ac 1 pulse(0 1 1n) | b1 m 0 v=g(2)*i(r1) | r1 n m {a} tc=1,2 | .tran 1n 1u uic",
		".subckt s p n params: r=1 | .if (r>1) | r1 p n {r} | .else | c1 p n 1u ic=1 | .endif | .ic v(p)=1 | .ends | x1 a 0 s r=2 m=3 | .save v(x1.p) @r.x1.r1[i] v(*) | .op",
		"e1 a 0 poly(2) a 0 b 0 0 1 2 | g1 b 0 table {v(a)} = (0,0) (1,1) | h1 c 0 e1 2 | l1 a b 1m | l2 b c 1m | k1 l1 l2 .5 | .dc e1 0 1 .5 | .print dc {v(a)*2}",
		".model m hp(window=biolek p=2) | n1 a 0 m x0=.1 m0=1k | .model w sw vt=1 | s1 a b a 0 w on | i1 0 a pwl(0 0 1 1) r=0 | .options reltol=1m | .ac dec 2 1 1k",
		".global g | .model d d(is=1f) | d1 a g d 2 off | .model n nmos | m1 a g 0 0 n w=1u | .model q npn | q1 a g 0 q | c1 a 0 q=x*x | b2 g 0 i=idt(ddt(v(a))) | .end",
		"l1 a 0 1m | k1 l1 | {nameless}",
	} {
		f.Add("title\n" + strings.ReplaceAll(cards, " | ", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		lower := strings.ToLower(text)
		if strings.Contains(lower, ".inc") || strings.Contains(lower, ".lib") || strings.Contains(lower, "file") {
			t.Skip("the fuzzer reads no files")
		}
		err := buildEquations(text)
		if _, placed := errors.AsType[*netlist.Error](err); err != nil && !placed {
			t.Fatalf("an error without a place: %v", err)
		}
	})
}

func buildEquations(text string) error {
	deck, err := netlist.Parse("deck.cir", []byte(text))
	if err != nil {
		return err
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		return err
	}
	signals := circuit.Saves
	for _, table := range circuit.Prints {
		signals = append(signals, table.Signals...)
	}
	network, err := devices.Build(circuit, signals)
	for k := 0; k < len(signals) && err == nil; k++ {
		_, err = network.Probes(nil, signals[k])
	}
	return err
}
