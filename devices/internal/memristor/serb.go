package memristor

import (
	"cmp"
	"errors"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// serb is the volatile model of Serb et al. with Haas' changes (2015, eqs. 2.9-2.22 and 4.14-4.15).
// The whole terminal voltage V drives vz and vw: m0 enters the port equation only.
//
//	M = mmax − vx·(mmax − mmin)          cx·dvx/dt = k·i − (vx − vy)/rx
//	cy·dvy/dt = φ(vz)·(g, 1 or ψ)        cz·dvz/dt = V/Mmid − vz/rz          cw·dvw/dt = |i·V| − vw/rw
type serb struct {
	Preset  string  `choices:"orig final" doc:"final is set=real variant=2fy"`
	Variant string  `choices:"orig mult no_g m0 fy 2fy" doc:"Haas' cumulative changes; m0, fy and 2fy set beta=9"`
	Set     string  `choices:"default 10cx 100cx real" doc:"named values of cx and rx"`
	Mmin    float64 `default:"1" range:">0" unit:"Ω" doc:"resistance at vx = 1"`
	Mmax    float64 `default:"100k" range:">0" unit:"Ω" doc:"resistance at vx = 0"`
	Beta    float64 `default:"unset" range:">0" doc:"sets m0 to mmax/beta"`
	K       float64 `default:"1meg" range:">=0" doc:"gain of the current into vx"`
	Cx      float64 `default:"5m" range:">0" unit:"F" doc:"capacitance of the volatile state"`
	Rx      float64 `default:"1" range:">0" unit:"Ω" doc:"resistance through which vx relaxes to vy"`
	Cy      float64 `default:"0.15" range:">0" unit:"F" doc:"capacitance of the lasting state"`
	Cz      float64 `default:"1" range:">0" unit:"F" doc:"capacitance of the filtered drive"`
	Rz      float64 `default:"3m" range:">0" unit:"Ω" doc:"its leak"`
	Cw      float64 `default:"1" range:">0" unit:"F" doc:"capacitance of the filtered power"`
	Rw      float64 `default:"0.6" range:">0" unit:"Ω" doc:"its leak"`
	Bp      float64 `default:"3.5e-10" range:">0" unit:"V" doc:"vz above which vy rises"`
	Bn      float64 `default:"-3.5e-10" range:"<0" unit:"V" doc:"vz below which vy falls"`
	Up      float64 `default:"5e-10" range:">0" unit:"V" doc:"vz at which φ reaches alpha"`
	Un      float64 `default:"-5e-10" range:"<0" unit:"V" doc:"vz below which φ jumps to +alpha"`
	Alpha   float64 `default:"0.5" range:">=0" doc:"largest φ"`
	Kp      float64 `default:"0.7" doc:"factor of g for positive vz"`
	Kn      float64 `default:"1" doc:"factor of g for negative vz"`
	P       float64 `default:"1e8" range:">0" doc:"factor of vw in g"`
	Kappa   float64 `default:"1.5" range:">0" doc:"exponent of ψ, for variant fy"`
	Kappap  float64 `default:"1.4" range:">0" doc:"exponent of ψ for positive vz, for variant 2fy"`
	Kappad  float64 `default:"1.5" range:">0" doc:"exponent of ψ for negative vz, for variant 2fy"`
	Init    string  `choices:"mid_m max_m min_g min_m max_g mid_g mid_g_m0 frac_max_g_m0" doc:"initializer of vx and vy"`
	Rho     float64 `default:"unset" range:"(0,1]" doc:"initial G over the highest, m0 included; implies frac_max_g_m0"`
	Epsilon float64 `default:"1u" range:"[0,1]" doc:"distance from the end at which max_m and min_m start"`
	Vx0     float64 `default:"unset" range:"[0,1]" doc:"initial vx; as vy if not given"`
	Vy0     float64 `default:"unset" range:"[0,1]" doc:"initial vy; vx0, or else by init, if not given"`
	Vz0     float64 `unit:"V" doc:"initial vz"`
	Vw0     float64 `range:">=0" unit:"V" doc:"initial vw, for the variants with g"`
	common
}

var serbType = define[serb](declaration{
	name: "serb", summary: "Serb's volatile memristor, with Haas' variants",
	states: []string{"vx", "vy", "vz", "vw"}, starts: []string{"vx0", "vy0", "init", "rho"},
	presets: []preset{
		newPreset("preset=orig", "variant=orig cx=5m rx=1 m0=0"), newPreset("preset=final", "variant=2fy cx=0.5 rx=0.2 beta=9"),
		newPreset("set=default", "cx=5m rx=1"), newPreset("set=10cx", "cx=50m rx=0.1"),
		newPreset("set=100cx", "cx=0.5 rx=0.01"), newPreset("set=real", "cx=0.5 rx=0.2"),
		newPreset("variant=m0", "beta=9"), newPreset("variant=fy", "beta=9"), newPreset("variant=2fy", "beta=9"),
	},
})

func (p *serb) prepare(given cards) error {
	if err := cmp.Or(ordered("mmin", p.Mmin, "mmax", p.Mmax), ordered("bp", p.Bp, "up", p.Up), ordered("un", p.Un, "bn", p.Bn)); err != nil {
		return err
	}
	if given.latest("beta", "m0") == "beta" {
		p.M0 = p.Mmax / p.Beta
	}
	if p.Variant == "fy" {
		p.Kappap, p.Kappad = p.Kappa, p.Kappa
	}
	switch given.latest("vx0", "vy0", "init", "rho", "r0") {
	case "vx0", "vy0":
		p.Vx0, p.Vy0 = param.Or(p.Vx0, p.Vy0), param.Or(p.Vy0, p.Vx0)
		return nil
	case "rho":
		p.Init = "frac_max_g_m0"
	}
	var err error
	if !param.Given(p.R0) {
		p.Vy0, err = p.initializer()
	}
	err = cmp.Or(err, p.start("vy0", &p.Vy0, linearR, end{0, p.Mmax}, end{1, p.Mmin}))
	p.Vx0 = p.Vy0
	return err
}

// initializer follows Haas' Table 3.5.
func (p *serb) initializer() (float64, error) {
	switch p.Init {
	case "mid_m":
		return 0.5, nil
	case "max_m", "min_g":
		return p.Epsilon, nil
	case "min_m", "max_g":
		return 1 - p.Epsilon, nil
	case "mid_g":
		return p.Mmax / (p.Mmax + p.Mmin), nil
	case "mid_g_m0":
		return (p.Mmax + p.M0) / (p.Mmin + p.Mmax + 2*p.M0), nil
	}
	if !param.Given(p.Rho) {
		return 0, errors.New("init=frac_max_g_m0 needs rho")
	}
	lowest, highest := p.M0+p.Mmin, p.M0+p.Mmax
	return min(max((highest-lowest/p.Rho)/(p.Mmax-p.Mmin), 0), 1), within("rho", p.Rho, lowest/highest, 1)
}

func (p *serb) variant() variant {
	switch p.Variant {
	case "orig", "mult": // mult is a way to integrate the same equations
		return variant{name: "g"}
	case "fy", "2fy":
		return variant{name: "psi"}
	}
	return variant{name: "1"}
}

func (p *serb) equations() equations {
	factor := p.variant().name
	eq := equations{
		resistance: "mmax - vx*(mmax-mmin)",
		states: []state{
			{name: "vx", low: "0", high: "1", rate: "(k*i - (vx-vy)/rx)/cx"},
			{name: "vy", low: "0", high: "1", rate: "phi*" + factor + "/cy"},
			{name: "vz", unit: "V", scale: "10*bp", rate: "(2*terminal/(mmax+mmin) - vz/rz)/cz"},
		},
		modes: []mode{
			{name: "above", sets: "vz/bp - 1", effect: mna.Stop}, {name: "below", sets: "vz/bn - 1", effect: mna.Stop},
			{name: "full", sets: "vz/up - 1", effect: mna.Stop}, {name: "reversed", sets: "vz/un - 1", effect: mna.Corner},
		},
		where: map[string]string{
			"phi":   "alpha*(full ? 1 : reversed ? 1 : (above ? vz-bp : below ? vz-bn : 0)/(up-bp))",
			"g":     "above ? kp*(1 + sqrt(p*max(vw, 0))) : kn*(1 - 2*(p*vw)**2)",
			"kappa": "above ? kappap : kappad",
			"psi":   "(above || below ? 1 - (above ? vy : below ? 1-vy : 0)**kappa : 0)**(1/kappa)", // powers of 0 cost nothing
		},
	}
	if factor == "g" {
		eq.states = append(eq.states, state{name: "vw", unit: "V", scale: "0.1/p", rate: "(abs(i*terminal) - vw/rw)/cw"})
	}
	return eq
}
