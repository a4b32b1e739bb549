package memristor

import (
	"cmp"
	"math"
)

// In the Stanford and ASU models a tunnelling gap sets the current, and positive voltage closes it:
//
//	i = i0·exp(−gap/g0)·sinh(v/v0)      γ = γ0 − β·(gap/1 nm)³      z = γ·a0·v/(l·VT)

// stanford has d(gap)/dt = −vel0·exp(−ea/VT)·sinh(z) while γ·|v|/l exceeds fmin, and T = t0 + |v·i|·rth.
type stanford struct {
	I0     float64 `default:"1m" range:">0" unit:"A" doc:"factor of the current"`
	G0     float64 `default:"0.25n" range:">0" unit:"m" doc:"gap in which the current falls e-fold"`
	V0     float64 `default:"0.25" range:">0" unit:"V" doc:"voltage scale of the current"`
	Vel0   float64 `default:"10" range:">=0" unit:"m/s" doc:"velocity constant"`
	Ea     float64 `default:"0.6" range:">=0" unit:"eV" doc:"activation energy"`
	A0     float64 `default:"0.25n" range:">0" unit:"m" doc:"hopping distance"`
	L      float64 `default:"12n" range:">0" unit:"m" doc:"thickness of the oxide"`
	Gamma0 float64 `default:"16" range:">0" doc:"field enhancement at no gap"`
	Beta   float64 `default:"0.8" range:">=0" doc:"its fall with the gap"`
	Fmin   float64 `default:"1.4g" range:">=0" unit:"V/m" doc:"field below which the gap holds"`
	T0     float64 `default:"298" range:">0" unit:"K" doc:"ambient temperature"`
	Rth    float64 `default:"2100" range:">=0" unit:"K/W" doc:"thermal resistance"`
	Gmin   float64 `default:"0.2n" range:">=0" unit:"m" doc:"smallest gap"`
	Gmax   float64 `default:"1.7n" range:">0" unit:"m" doc:"largest gap"`
	Gap0   float64 `default:"unset" unit:"m" doc:"initial gap; gmin if not given"`
	common
}

// asu has d(gap)/dt = −vel0·(exp(z − eag/VT) − exp(−z − ear/VT)) and dT/dt = |v·i|/cth − (T − t0)/tauth.
type asu struct {
	I0     float64 `default:"61.4u" range:">0" unit:"A" doc:"factor of the current"`
	G0     float64 `default:"0.27505n" range:">0" unit:"m" doc:"gap in which the current falls e-fold"`
	V0     float64 `default:"0.43" range:">0" unit:"V" doc:"voltage scale of the current"`
	Vel0   float64 `default:"150" range:">=0" unit:"m/s" doc:"velocity constant"`
	Eag    float64 `default:"1.501" range:">=0" unit:"eV" doc:"activation energy of generating vacancies"`
	Ear    float64 `default:"1.5" range:">=0" unit:"eV" doc:"activation energy of their recombination"`
	A0     float64 `default:"0.25n" range:">0" unit:"m" doc:"hopping distance"`
	L      float64 `default:"5n" range:">0" unit:"m" doc:"thickness of the oxide"`
	Gamma0 float64 `default:"16.5" range:">0" doc:"field enhancement at no gap"`
	Beta   float64 `default:"1.25" range:">=0" doc:"its fall with the gap"`
	T0     float64 `default:"298" range:">0" unit:"K" doc:"ambient and initial temperature"`
	Cth    float64 `default:"3.1825e-16" range:">0" unit:"J/K" doc:"heat capacity"`
	Tauth  float64 `default:"0.23n" range:">0" unit:"s" doc:"thermal time constant"`
	Gmin   float64 `default:"0.1n" range:">=0" unit:"m" doc:"smallest gap"`
	Gmax   float64 `default:"1.7n" range:">0" unit:"m" doc:"largest gap"`
	Gap0   float64 `default:"unset" unit:"m" doc:"initial gap; gmin if not given"`
	common
}

var (
	stanfordType = define[stanford](declaration{name: "stanford", summary: "Stanford RRAM gap model", states: []string{"gap"}, starts: []string{"gap0"}})
	asuType      = define[asu](declaration{name: "asu", summary: "ASU RRAM gap model, with a thermal state", states: []string{"gap", "t"}, starts: []string{"gap0"}})
)

func (p *stanford) prepare(cards) error { return p.startGap(&p.Gap0, p.Gmin, p.Gmax, p.G0, p.V0/p.I0) }
func (p *asu) prepare(cards) error      { return p.startGap(&p.Gap0, p.Gmin, p.Gmax, p.G0, p.V0/p.I0) }

// startGap is start for the resistance closed·exp(gap/g0) at zero volts.
func (c *common) startGap(gap *float64, gmin, gmax, g0, closed float64) error {
	return cmp.Or(ordered("gmin", gmin, "gmax", gmax),
		c.start("gap0", gap, exponentialR, end{gmin, closed * math.Exp(gmin/g0)}, end{gmax, closed * math.Exp(gmax/g0)}))
}

func gapEquations(speed string) equations {
	return equations{
		current: "i0*exp(-gap/g0)*sinh(u/v0)", steepness: "v0",
		states: []state{{name: "gap", unit: "m", low: "gmin", high: "gmax", scale: "g0", rate: capped("speed", "gmax-gmin")}},
		where: map[string]string{
			"speed": speed, "vt": thermalVoltage, "gamma": "gamma0 - beta*(gap*1e9)**3", "z": "gamma*a0/l*v/vt",
		},
	}
}

func (p *stanford) equations() equations {
	eq := gapEquations("-vel0/2*(exp(z - ea/vt) - exp(-z - ea/vt))")
	// An opening gap weakens its own field and so rides on fmin, which a switch would
	// cross without end. The rate sets in smoothly over the first thousandth above it.
	eq.where["t"], eq.where["excess"] = "t0 + abs(v*i)*rth", "min(max(1000*(gamma*abs(v)/l/max(fmin, 1) - 1), 0), 1)"
	eq.states[0].rate += "*excess*excess*(3 - 2*excess)"
	return eq
}

func (p *asu) equations() equations {
	eq := gapEquations("-vel0*(exp(z - eag/vt) - exp(-z - ear/vt))")
	eq.states = append(eq.states, temperature("t", "t0", "abs(v*i)/cth - (stored - t0)/tauth"))
	return eq
}

// temperature is a state that heating raises from an ambient value. Its
// equations see it above 1 K, however far Newton's method strays.
func temperature(name, ambient, rate string) state {
	return state{name: name, unit: "K", initial: ambient, scale: "100", value: "max(stored, 1)", rate: rate}
}
