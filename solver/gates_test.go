package solver_test

import (
	"math"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func TestSpecialFunctions(t *testing.T) {
	// p and q count from 0 to 3, one number each second; clk rises at 0.5, 1.5 and so on.
	const counter = "v1 p 0 pulse(0 1 1 1m 1m 0.999 2) | v2 q 0 pulse(0 1 2 1m 1m 1.999 4) | v3 clk 0 pulse(0 1 0.5 1m 1m 0.2 1) | .tran 4 | "
	truthTable := func(values ...float64) []reading {
		return aAt(0.8, values[0], 1.8, values[1], 2.8, values[2], 3.8, values[3])
	}
	checkMeanings(t, netlist.LTspice, []meaning{
		{"AND", counter + "a1 p 0 q 0 0 0 a 0 and", truthTable(0, 0, 0, 1)},
		{"NAND", counter + "a1 p 0 q 0 0 a nc 0 and", truthTable(1, 1, 1, 0)},
		{"OR", counter + "a1 p 0 0 0 q 0 a 0 or vhigh=5 vlow=-1 ref=0.5", truthTable(-1, 5, 5, 5)},
		{"XOR", counter + "a1 p q 0 0 0 0 a 0 xor", truthTable(0, 1, 1, 0)},
		{"an inverter under load", counter + "a1 p 0 0 0 0 a 0 0 buf rout=1k | r1 a 0 1k", truthTable(0.5, 0, 0.5, 0)},
		{"delay and slopes", counter + "a1 q 0 0 0 0 0 a 0 buf td=0.4995 trise=0.5", aAt(2.5, 0, 2.75, 0.5, 3, 1)},
		{"a slope that is cut short", counter + "a1 p 0 0 0 0 0 a 0 buf trise=2 tfall=1", aAt(2.0005, 0.5, 2.2505, 0.25, 2.8, 0)},
		{"a D flip-flop", counter + "a1 p 0 clk 0 0 0 a 0 dflop", aAt(1.4, 0, 1.6, 1, 2.4, 1, 2.6, 0)},
		{"a divider", counter + "a1 d 0 clk 0 0 d a 0 dflop td=1m", truthTable(1, 0, 1, 0)},
		{"a shift register", counter + "a1 p 0 clk 0 0 0 m 0 dflop | a2 m 0 clk 0 0 0 a 0 dflop", truthTable(0, 0, 1, 0)},
		{"clear", counter + "a1 p 0 clk 0 q 0 a 0 dflop", truthTable(0, 1, 0, 0)},
		{"set and reset", counter + "a1 clk q 0 0 0 0 a 0 srflop", truthTable(1, 1, 0, 0)},
		{"a Schmitt trigger", "v1 p 0 pwl(0 0 1 1 2 0) | a1 p 0 0 0 0 0 a 0 schmitt vt=0.5 vh=0.2 | .tran 2", aAt(0.699, 0, 0.701, 1, 1.699, 1, 1.701, 0)},
		{"a differential one", "v1 p 0 3 | v2 q 0 2.9 | a1 p q 0 0 0 0 a 0 schmitt vt=0.2", aIs(0)},
		{"a common pin that is not ground", "v1 m 0 10 | v2 p m 1 | a1 p m m m m m a m and", aIs(11)},
		{"a sample at the clock", counter + "b1 x 0 v=time | a1 x 0 clk 0 0 0 a 0 samplehold", truthTable(0.5005, 1.5005, 2.5005, 3.5005)},
		{"track and hold", counter + "b1 x 0 v=time | a1 x 0 0 p 0 0 a 0 samplehold", truthTable(0, 1.8, 2.0005, 3.8)},
		{"an OTA", "v1 p 0 1m | a1 0 p 0 0 0 0 a 0 ota g=10m rout=100k", aIs(math.Tanh(1))},
		{"an OTA as a follower", "v1 p 0 1.5 | a1 a p 0 0 0 0 a 0 ota g=1 iout=1m cout=1n", aIs(1.5)},
		{"an OTA at its clamp", "v1 p 0 1m | a1 0 p 0 0 0 0 a 0 ota linear", aIs(2.001)},
	})
}

// The period of a Schmitt inverter with an RC is 2·RC·ln((1 + 2h)/(1 − 2h)).
func TestSchmittOscillator(t *testing.T) {
	o := simulate(t, "a1 c 0 0 0 0 a 0 0 schmitt vt=0.5 vh=0.25 | r1 a c 1meg | c1 c 0 1u | .tran 0.1 20 uic")
	rises := o.crossings("v(a)", 0.5)
	expectNear(t, "the period", (rises[6]-rises[1])/5, 2*math.Log(3), 3e-3)
}
