package memristor

import (
	"cmp"
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// threshold is what TEAM and VTEAM share (Kvatinsky et al.; Yang 2014, Eq. 29-30).
// The state x is the undoped width, so a positive drive s, a current or a voltage, raises R:
//
//	dx/dt = koff·(s/soff − 1)^αoff·f   above soff      kon·(s/son − 1)^αon·f   below son
type threshold struct {
	Ron        float64 `default:"50" range:">0" unit:"Ω" doc:"resistance at xon"`
	Roff       float64 `default:"1k" range:">0" unit:"Ω" doc:"resistance at xoff"`
	Xon        float64 `unit:"m" doc:"lower bound of x"`
	Xoff       float64 `name:"xoff d" default:"3n" unit:"m" doc:"upper bound of x"`
	Ivrelation bool    `doc:"make R exponential in x, not linear"`
	Window     string  `choices:"none kvatinsky joglekar biolek prodromakis" doc:"window function f"`
	P          int     `default:"2" range:"[1,200]" doc:"exponent of the joglekar, biolek and prodromakis windows"`
	J          float64 `default:"1" range:">0" doc:"factor of the prodromakis window"`
	Aon        float64 `default:"unset" unit:"m" doc:"where the kvatinsky window is 1/e for falling x; xon if not given"`
	Aoff       float64 `default:"unset" unit:"m" doc:"the same for rising x; xoff if not given"`
	Wc         float64 `default:"107p" range:">0" unit:"m" doc:"width of the kvatinsky window's edges"`
	X0         float64 `default:"unset" unit:"m" doc:"initial state; xon if not given"`
	common
}

type team struct {
	Kon      float64 `default:"-8e-13" range:"<=0" unit:"m/s" doc:"rate constant below ion"`
	Koff     float64 `default:"8e-13" range:">=0" unit:"m/s" doc:"rate constant above ioff"`
	Alphaon  float64 `default:"3" range:">0" doc:"exponent below ion"`
	Alphaoff float64 `default:"3" range:">0" doc:"exponent above ioff"`
	Ion      float64 `default:"-8.9u" range:"<0" unit:"A" doc:"current below which R falls"`
	Ioff     float64 `default:"115u" range:">0" unit:"A" doc:"current above which R rises"`
	threshold
}

type vteam struct {
	Kon      float64 `default:"-10" range:"<=0" unit:"m/s" doc:"rate constant below von"`
	Koff     float64 `default:"5e-4" range:">=0" unit:"m/s" doc:"rate constant above voff"`
	Alphaon  float64 `default:"3" range:">0" doc:"exponent below von"`
	Alphaoff float64 `default:"1" range:">0" doc:"exponent above voff"`
	Von      float64 `default:"-0.2" range:"<0" unit:"V" doc:"voltage below which R falls"`
	Voff     float64 `default:"0.02" range:">0" unit:"V" doc:"voltage above which R rises"`
	Preset   string  `choices:"memtorch technion" doc:"source of the other parameters' defaults"`
	threshold
}

var (
	teamDeclaration = declaration{name: "team", summary: "TEAM memristor, with current thresholds", states: []string{"x"}, starts: []string{"x0"}}

	teamType  = define[team](teamDeclaration)
	vteamType = define[vteam](declaration{
		name: "vteam", summary: "VTEAM memristor, with voltage thresholds", states: []string{"x"}, starts: []string{"x0"},
		presets: []preset{
			newPreset("preset=memtorch", "ron=50 roff=1k kon=-10 koff=5e-4 alphaoff=1 von=-0.2 voff=0.02"),
			newPreset("preset=technion", "ron=100 roff=200k kon=-8e-13 koff=8e-13 alphaoff=3 von=-1.78 voff=0.0115 aon=2n aoff=1.2n"),
		},
	})
)

func (p *team) equations() equations  { return p.drivenBy("i") }
func (p *vteam) equations() equations { return p.drivenBy("v") }

func (p *vteam) prepare(given cards) error {
	if p.Preset == "technion" {
		p.X0 = param.Or(p.X0, (p.Xon+p.Xoff)/2)
	}
	return p.threshold.prepare(given)
}

func (p *threshold) prepare(cards) error {
	p.Aon, p.Aoff = param.Or(p.Aon, p.Xon), param.Or(p.Aoff, p.Xoff)
	shape := linearR
	if p.Ivrelation {
		shape = exponentialR
	}
	return cmp.Or(ordered("ron", p.Ron, "roff", p.Roff), ordered("xon", p.Xon, "xoff", p.Xoff),
		p.start("x0", &p.X0, shape, end{p.Xon, p.Ron}, end{p.Xoff, p.Roff}))
}

func (p *threshold) windowedX() (x0 *float64, middle float64) { return &p.X0, (p.Xon + p.Xoff) / 2 }

func (p *threshold) variant() variant {
	v := windowVariant(p.Window, p.P, p.X0 == p.Xon || p.X0 == p.Xoff)
	v.flags[0] = p.Ivrelation
	return v
}

func (p *threshold) drivenBy(drive string) equations {
	x := state{name: "x", low: "xon", high: "xoff", rate: "rising + falling"}
	switch p.variant().name {
	case "none":
	case "stuck":
		x.rate = "0"
	case "kvatinsky":
		x.rate = "rising*exp(-exp((x-aoff)/wc)) + falling*exp(-exp((aon-x)/wc))"
	case "biolek":
		x.rate = "rising*(1 - s**(2*p)) + falling*(1 - (1-s)**(2*p))"
	default:
		x = logit("x", "xon", "xoff", "(rising + falling)/(xoff-xon)*"+reducedWindow(p.Window, "s", p.P))
		if p.Window == "prodromakis" {
			x.rate += "*j"
		}
	}
	x.unit = "m"
	eq := equations{resistance: "ron + (roff-ron)*s", states: []state{x}, where: map[string]string{
		"s":       "(x-xon)/(xoff-xon)",
		"rising":  fmt.Sprintf("%s > %[1]soff ? koff*(%[1]s/%[1]soff - 1)**alphaoff : 0", drive),
		"falling": fmt.Sprintf("%s < %[1]son ? kon*(%[1]s/%[1]son - 1)**alphaon : 0", drive),
	}}
	if p.Ivrelation {
		eq.resistance = "ron*exp(s*ln(roff/ron))"
	}
	return eq
}
