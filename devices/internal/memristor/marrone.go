package memristor

import (
	"cmp"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// filament is what the two second-order devices of Marrone et al. (2022) share: a
// filament whose radius r drifts at a rate set by its own temperature t and the bulk's, tb.
//
//	dr/dt = ∓A·β·a²·f/(r − rm), times (rb/r)² for v < 0      A = ½·exp(−Ea/(kB·t))
//	τT·dt/dt = v·i/kth1 − (t − tb)      τb·dtb/dt = v·i/kth2 − (tb − tamb)
type filament struct {
	L0      float64 `default:"2.5n" range:">0" unit:"m" doc:"length of the base filament"`
	Rb      float64 `default:"2.5n" range:">0" unit:"m" doc:"its radius, the paper's r0, which bounds the radius"`
	Rm      float64 `default:"0.8n" range:">0" unit:"m" doc:"smallest radius"`
	Rho     float64 `default:"2.2u" range:">0" unit:"Ω·m" doc:"resistivity"`
	Ea      float64 `default:"1.36e-19" range:">=0" unit:"J" doc:"activation energy"`
	A       float64 `default:"0.1n" range:">0" unit:"m" doc:"hopping distance"`
	F       float64 `default:"1e12" range:">=0" unit:"Hz" doc:"attempt frequency"`
	Beta    float64 `default:"8k" range:">=0" doc:"factor of the radius' rate"`
	Kth1    float64 `default:"28u" range:">0" unit:"W/K" doc:"thermal conductance from the filament to the bulk"`
	Kth2    float64 `default:"54u" range:">0" unit:"W/K" doc:"thermal conductance of the bulk"`
	Taut    float64 `default:"0.325n" range:">0" unit:"s" doc:"thermal time constant of the filament"`
	Taub    float64 `default:"185.185185n" range:">0" unit:"s" doc:"thermal time constant of the bulk"`
	Tamb    float64 `default:"300" range:">0" unit:"K" doc:"ambient and initial temperature"`
	Radius0 float64 `default:"unset" range:">0" unit:"m" doc:"initial radius; if not given, 1.5 nm, or for the simplified device that of g0"`
	common
}

// marrone is the full device, with a gap in series with the filament:
//
//	v = Rs·(1 + ((l − l0 − gap)/l0)·(rb/r)²)·i + v0·asinh((i/i0)·exp(gap/gm))
type marrone struct {
	L      float64 `default:"5n" range:">0" unit:"m" doc:"thickness of the oxide"`
	I0     float64 `default:"15m" range:">0" unit:"A" doc:"factor of the current through the gap"`
	V0     float64 `default:"0.2" range:">0" unit:"V" doc:"its voltage scale"`
	Gm     float64 `default:"0.2n" range:">0" unit:"m" doc:"gap in which it falls e-fold"`
	Alpha  float64 `default:"30k" range:">=0" doc:"factor of the gap's diffusion"`
	Gapmin float64 `default:"0.1n" range:">0" unit:"m" doc:"smallest gap"`
	Gap0   float64 `default:"0.2n" range:">0" unit:"m" doc:"initial gap"`
	filament
}

// marroneSimple drops the gap: R = Rs·(1 + (rb/r)²). The paper's dG/dt is dr/dt in other terms.
type marroneSimple struct {
	G0 float64 `default:"1m" range:">0" unit:"S" doc:"initial conductance, without m0"`
	filament
}

var (
	marroneType = define[marrone](declaration{
		name: "marrone", summary: "second-order memristor with a gap, a filament and two temperatures",
		states: []string{"gap", "radius", "t", "tb"}, starts: []string{"radius0"},
	})
	marroneSimpleType = define[marroneSimple](declaration{
		name: "marrone_simple", summary: "second-order memristor without the gap",
		states: []string{"radius", "t", "tb"}, starts: []string{"radius0", "g0"},
	})
)

func (p *filament) rs() float64 { return p.Rho * p.L0 / (math.Pi * p.Rb * p.Rb) }

// startRadius is start for the resistance fixed + narrow·(rb/r)².
func (p *filament) startRadius(fixed, narrow float64) error {
	if err := ordered("rm", p.Rm, "rb", p.Rb); err != nil || !param.Given(p.R0) {
		return cmp.Or(err, within("radius0", p.Radius0, p.Rm, p.Rb))
	}
	r, err := p.ownR0(fixed+narrow, fixed+narrow*math.Pow(p.Rb/p.Rm, 2))
	p.Radius0 = p.Rb * math.Sqrt(narrow/(r-fixed))
	return err
}

func (p *marrone) prepare(cards) error {
	p.Radius0 = param.Or(p.Radius0, 1.5e-9)
	return cmp.Or(ordered("l0", p.L0, "l", p.L), within("gap0", p.Gap0, p.Gapmin, 0.99*min(p.L0, p.L-p.L0)),
		p.startRadius(p.rs()+p.V0/p.I0*math.Exp(p.Gap0/p.Gm), p.rs()*(p.L-p.L0-p.Gap0)/p.L0))
}

func (p *marroneSimple) prepare(given cards) error {
	rs := p.rs()
	key := given.latest("radius0", "g0", "r0")
	if key == "" || key == "g0" {
		if err := cmp.Or(ordered("rm", p.Rm, "rb", p.Rb), within("g0", p.G0, 1/(rs+rs*math.Pow(p.Rb/p.Rm, 2)), 1/(2*rs))); err != nil {
			return err
		}
		p.R0 = 1/p.G0 + p.M0
	}
	return p.startRadius(rs, rs)
}

func filamentEquations() equations {
	return equations{
		states: []state{
			// The rate of r is singular at rm, but that of (r − rm)² is not.
			{
				name: "radius", label: "squared_radius", unit: "m", low: "1e-8", high: "1", scale: "0.01",
				value: "rm + (rb-rm)*sqrt(stored)", initial: "((radius0-rm)/(rb-rm))**2",
				rate: "(negative ? narrowing : -1)*exp(-barrier)*beta*f*(a/(rb-rm))**2",
			},
			temperature("t", "tamb", "(v*i/kth1 - (stored - tb))/taut"),
			temperature("tb", "tamb", "(v*i/kth2 - (stored - tamb))/taub"),
		},
		modes: []mode{{name: "negative", sets: "-terminal - 1n", effect: mna.Corner}},
		where: map[string]string{
			"barrier":   "ea/1.38e-23/t", // the paper's rounded constants, in which the rates are exponential
			"rs":        "rho*l0/(3.141592653589793*rb*rb)",
			"narrowing": "(rb/radius)**2",
		},
	}
}

func (p *marroneSimple) equations() equations {
	eq := filamentEquations()
	eq.resistance = "rs*(1 + narrowing)"
	return eq
}

func (p *marrone) equations() equations {
	eq := filamentEquations()
	eq.current, eq.steepness, eq.series = "i0*exp(-gap/gm)*sinh(u/v0)", "v0", "rs*(1 + (l-l0-gap)/l0*narrowing)"
	eq.states = append(eq.states, state{name: "gap", unit: "m", low: "gapmin", high: "0.99*min(l0, l-l0)", scale: "gm", rate: capped("speed", "l0")})
	eq.where["speed"] = "(negative ? narrowing : 1)*a*f/2*(exp(field-barrier) - exp(-field-barrier) - alpha*a/(l0-gap)*exp(-barrier))"
	eq.where["field"] = "1.6e-19/1.38e-23*a*v/(gap*t)"
	return eq
}
