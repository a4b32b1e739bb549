package solver_test

import "testing"

// X1 takes 3 mA at in. Of that, 1 mA leaves at out and 2 mA, through two copies of a nested resistor, at com.
const pinBench = `V1 a 0 2 | X1 a b 0 box | Vb b 0 1
.subckt box in out com | Vm in m 0 | R1 out m 1k | X2 m com leg m=2 | E1 e 0 in com 1 | .ends
.subckt leg p n | R1 p m 2k | V1 m n 0 | .ends | .op | `

func TestCurrentsAtTheSubcircuitsPins(t *testing.T) {
	o := simulate(t, pinBench+".save ix(x1:in) i(x1:out) i(x1,3) ix(x1:x2:n) ix(x1:x2:p) p(x1) {2*ix(x1:in)}")
	for name, want := range map[string]float64{
		"ix(x1:in)": 3e-3, "i(x1:out)": -1e-3, "i(x1,3)": -2e-3, "ix(x1:x2:n)": -2e-3, "ix(x1:x2:p)": 2e-3, "p(x1)": 5e-3, "{2*ix(x1:in)}": 6e-3,
	} {
		expectNear(t, name, o.last(name), want, 1e-12)
	}
}

// The names and values are those of ngspice 39.
func TestProbesHaveNgspicesNamesToo(t *testing.T) {
	o := simulate(t, pinBench+"Ib 0 base 1u | Q1 a base 0 q | .model q npn(bf=50) | R9 a 0 4 | .probe alli | .probe p(r9) p(x1)")
	for name, want := range map[string]float64{
		"i(q1:c)": 50e-6, "i(q1)": 50e-6, "i(q1:b)": 1e-6, "i(q1:e)": -51e-6, "r9:power": 1, "p(r9)": 1, "x1:power": 5e-3, "i(x1:out)": -1e-3,
	} {
		expectNear(t, name, o.last(name), want, 1e-10)
	}
}

func TestSaveWithinASubcircuit(t *testing.T) {
	o := simulate(t, `V1 a 0 2 | X1 a b ammeter | X2 b 0 pair | .save v(a) | .op
.subckt ammeter p n | Vmeas p m 0 | R1 m n 1k | .save i(vmeas) v(m) v(n) | .ends
.subckt pair p n | X3 p n ammeter | X4 p n ammeter | .ends`)
	for name, want := range map[string]float64{"i(v.x1.vmeas)": 2 / 1500.0, "i(v.x2.x4.vmeas)": 1 / 1500.0, "v(x1.m)": 2, "v(b)": 2 / 3.0} {
		expectNear(t, name, o.last(name), want, 1e-9)
	}
	if o.warnings != "" {
		t.Error(o.warnings)
	}
}

func TestLTspicesNamesOfParts(t *testing.T) {
	o := simulate(t, `V§in a 0 0 | R§Shunt a b 1k | X§U1 b 0 cell cell | B1 c 0 v=i(shunt)*1k+v(u1:m) | L§pri d 0 1 | L§sec e 0 1 | K1 pri sec 0.5
R2 d 0 1 | R3 e 0 1 | .subckt cell p n | R1 p m 1k | R2 m n 1k | .ends | .save v(c) ix(u1:p) i(u1:r2) v(xu1.m) | .dc in 0 3 3 | .backanno`)
	for name, want := range map[string]float64{"v(c)": 2, "ix(u1:p)": 1e-3, "i(r.x§u1.r2)": 1e-3, "v(xu1.m)": 1} {
		expectNear(t, name, o.last(name), want, 1e-9)
	}
}
