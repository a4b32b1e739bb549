package fit

import (
	"errors"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func TestBadInput(t *testing.T) {
	const (
		deck = filter + ".tran 1m 5m uic\n.param idle=1\nR2 in 0 1k\nN1 in 0 m\n.model m hp(window=joglekar)"
		good = "time,out\n0,0\n1m,0.63\n2m,0.86\n3m,0.95\n"
		fit  = "r=100:10k"
	)
	for _, c := range []struct {
		table, parameters string
		spec              Spec
		want              string
	}{
		{"", fit, Spec{}, "data1.csv: the file is empty"},
		{"time,out\n", fit, Spec{}, "has no values under it"},
		{good + "4m,nan\n", fit, Spec{}, `line 6: out: "nan" is no measured value`},
		{good + "4m,9.91e37\n", fit, Spec{}, "line 6: out"},
		{good + "4m,high\n", fit, Spec{}, "line 6: out"},
		{good + "4m,\n5m,1\n", fit, Spec{}, "line 6"},
		{good + "1m,1\n", fit, Spec{}, "line 6: the time falls"},
		{good + "4,1\n", fit, Spec{}, "the deck's transient stops at 0.005 s"},
		{"time,out\n-1,0\n0,1\n", fit, Spec{}, "a transient starts at 0"},
		{"time,out\n1m,0.6\n", fit, Spec{}, "only one time"},
		{"time,out\n1m,0.6\n2m,0.8\n", fit + " c=1n:1m", Spec{}, "too few for 2 parameters"},
		{"time,out\n0,0\n1m,0\n2m,0\n", fit, Spec{}, "zero in every row"},
		{"time,out,v(typo)\n0,0,0\n1m,1,1\n", fit, Spec{}, "v(typo) is no signal of the deck"},
		{"time,reading\n0,0\n1m,1\n", fit, Spec{}, "the columns are time, reading"},
		{"x,out\n0,0\n1m,1\n", fit, Spec{}, "there is no time among the columns x, out"},
		{"time,in,out\n0,2,0\n1m,2,1\n2m,2,2\n", fit, Spec{}, "if it is a source's voltage, give --drive"},
		{good, fit, Spec{Drives: []Binding{{Name: "v9"}}}, "no independent source v9"},
		{good, fit, Spec{Drives: []Binding{{Name: "v1"}}}, "give --drive v1=COLUMN"},
		{good, fit, Spec{Columns: []Binding{{"v(out)", "7"}}}, `no column "7"`},
		{good, fit, Spec{Dwell: 1}, "--dwell cannot"},
		{good, fit, Spec{Compliance: []float64{1, 1}}, "--compliance needs"},
		{good, "ron=1:10", Spec{}, "write a model's parameter as MODEL[ron]"},
		{good, "q[ron]=1:10", Spec{}, "none uses a model of that name"},
		{good, "m[rom]=1:10", Spec{}, `did you mean "ron"`},
		{good, "m[p]=1:10", Spec{}, "no values in the ranges can be simulated"},
		{good, "idle=1:10", Spec{}, "nothing in the deck uses it"},
		{good, "r2=1:10", Spec{}, "no parameter changes that"},
		{good, "m[ron]=1:10 m(ron)=1:10", Spec{}, "fitted twice"},
	} {
		err := fitTexts(t, deck, c.spec, c.parameters, c.table).err
		if _, isInput := errors.AsType[*netlist.Error](err); !isInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q with %s: got %v, want an input error with %q", c.table, c.parameters, err, c.want)
		}
	}
}

func TestBadRanges(t *testing.T) {
	for _, text := range []string{"r", "r=1k", "=1:2", "r=1:2:3", "r=2:1", "r=1:1", "r=a:2", "r=1:", "r=-1e308:1e308"} {
		if _, err := ParseParameter(text); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
