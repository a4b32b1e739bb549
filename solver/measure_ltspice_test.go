package solver_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func TestMeasurementsOfLTspice(t *testing.T) {
	const (
		ramps    = ".param t=2 | v1 a 0 pwl(0 0 4 8) | v2 b 0 pwl(0 1 4 5) | .tran 4 | .meas top max v(a) | .meas "
		lowPass  = "v1 in 0 ac 2 | r1 in a 1 | c1 a 0 {0.5/pi} | .ac dec 500 1m 100 | .meas ac top max mag(v(a)) | .meas ac "
		divider  = "v1 in 0 6 | r1 in a 2 | r2 a 0 1 | .op | .meas "
		halfGain = -3.0103
	)
	for cards, want := range map[string]float64{
		ramps + "m max v(a) - v(b)":                                3,
		ramps + "m max v(a) * v(b) / 2 from 0 to 1":                2,
		ramps + "m min -v(a) to = t + 1":                           -6,
		ramps + "m find v(a) at 1.5 * t":                           6,
		ramps + "m find time when v(a) = 1.5 * v(b)":               3,
		ramps + "m find 2*time when v(a)=top/2":                    4,
		ramps + "m find v(a)/top at 1":                             0.25,
		ramps + "m when v(a)=v(b)*top/6":                           2,
		ramps + "m avg v(a) trig v(b)=2 targ v(b) val=4":           4,
		ramps + "m integ v(a) trig v(b)=4 rise=last":               7,
		ramps + "m pp v(a) targ at=1":                              2,
		ramps + "m trig v(b)=2":                                    3,
		ramps + "m param v(a) + top":                               16,
		ramps + "m param top / t goal=1":                           4,
		lowPass + "m find v(a) at 1":                               math.Sqrt2,
		lowPass + "m find ph(v(a)) at 1":                           -45,
		lowPass + "m find im(v(a)) at 1":                           -1,
		lowPass + "m find db(v(a)/v(in)) at 1":                     halfGain,
		lowPass + "m find vdb(a) - vdb(in) at 1":                   halfGain,
		lowPass + "m find frequency*re(v(a)) at 2":                 0.8,
		lowPass + "m when mag(v(a))=top/sqrt(2)":                   1,
		lowPass + "m trig mag(v(a))=top/sqrt(2) fall=last":         99,
		lowPass + "m trig ph(v(a))=-45 targ mag(v(a))=top/sqrt(5)": 1,
		divider + "op m find v(a)":                                 2,
		divider + "m param v(a)*i(r2)":                             4,
	} {
		deck := must(netlist.Reader{Dialect: netlist.LTspice}.Parse("deck.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n"))))
		simulation := must(solver.New(deck, solver.Options{}))
		must(simulation.Run(t.Context()))
		got, err := simulation.Measured("m")
		if err != nil {
			t.Error(err)
		}
		expectNear(t, cards[strings.LastIndex(cards, "|"):], got, want, 1e-4*math.Abs(want))
	}
}
