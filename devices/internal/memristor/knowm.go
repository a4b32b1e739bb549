package memristor

import "cmp"

// thermalVoltage is k·T/q for the temperature t.
const thermalVoltage = "8.617333262e-5*t"

// knowm is Knowm's mean metastable switch, in parallel with a Schottky diode:
//
//	τ·dx/dt = (1 − x)·σ((v − von)/VT) − x·σ(−(v + voff)/VT)
//	i = φ·(x/ron + (1 − x)/roff)·v + (1 − φ)·(sfa·e^(sfb·v) − sra·e^(−srb·v))
type knowm struct {
	Ron  float64 `default:"100" range:">0" unit:"Ω" doc:"resistance of the switches at x = 1"`
	Roff float64 `default:"16k" range:">0" unit:"Ω" doc:"resistance of the switches at x = 0"`
	Von  float64 `default:"1" unit:"V" doc:"voltage at which they turn on"`
	Voff float64 `default:"1" unit:"V" doc:"reverse voltage at which they turn off"`
	Tau  float64 `default:"10n" range:">0" unit:"s" doc:"time constant"`
	T    float64 `name:"t temp" default:"300" range:">0" unit:"K" doc:"temperature"`
	Phi  float64 `default:"1" range:"(0,1]" doc:"share of the switches in the current; the rest is the diode's"`
	Sfa  float64 `range:">=0" unit:"A" doc:"forward current of the diode"`
	Sfb  float64 `range:">=0" unit:"1/V" doc:"its steepness"`
	Sra  float64 `range:">=0" unit:"A" doc:"reverse current of the diode"`
	Srb  float64 `range:">=0" unit:"1/V" doc:"its steepness"`
	X0   float64 `range:"[0,1]" doc:"initial state"`

	Rinit float64 `name:"r_init" default:"unset" range:">0" unit:"Ω" doc:"initial resistance of the switches alone, instead of x0"`
	common
}

var knowmDeclaration = declaration{
	name: "knowm", summary: "Knowm's mean metastable switch memristor", states: []string{"x"}, starts: []string{"x0", "r_init"},
}

var knowmType = define[knowm](knowmDeclaration)

func (p *knowm) prepare(given cards) error {
	if given.latest("x0", "r_init", "r0") == "r_init" {
		p.X0 = (1/p.Rinit - 1/p.Roff) / (1/p.Ron - 1/p.Roff)
		if p.Ron < p.Roff {
			return within("r_init", p.Rinit, p.Ron, p.Roff)
		}
	}
	diode := (1 - p.Phi) * (p.Sfa*p.Sfb + p.Sra*p.Srb)
	return cmp.Or(ordered("ron", p.Ron, "roff", p.Roff),
		p.start("x0", &p.X0, linearG, end{0, 1 / (p.Phi/p.Roff + diode)}, end{1, 1 / (p.Phi/p.Ron + diode)}))
}

func (p *knowm) variant() variant { return variant{flags: [2]bool{p.Phi == 1}} }

func (p *knowm) equations() equations {
	// The equation keeps x within [0, 1] itself. Clamping its rate would hide how stiff it is.
	x := state{name: "x", scale: "0.1", value: "min(max(stored, 0), 1)", rate: "((1-stored)*turnon - stored*turnoff)/tau"}
	eq := equations{states: []state{x}, where: map[string]string{
		"switches": "x/ron + (1-x)/roff", "vt": thermalVoltage,
		"turnon": sigmoid("(v-von)/vt"), "turnoff": sigmoid("-(v+voff)/vt"),
	}}
	if p.Phi == 1 {
		eq.resistance = "1/switches"
	} else {
		eq.current, eq.steepness = "phi*switches*u + (1-phi)*(sfa*exp(sfb*u) - sra*exp(-srb*u))", "1/max(sfb, srb, 1e-3)"
	}
	return eq
}
