package memristor

import (
	"cmp"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// berdan is the volatile model of Berdan et al. (Haas 2015, eqs. 2.1-2.8). The state x sets R and
// relaxes to y, which moves only while the leaky charge z is beyond a threshold:
//
//	cx·dx/dt = I0(x) − (x − y)/rx      cy·dy/dt = gate·I0(y)      cz·dz/dt = i − z/rz
//	I0(s) = (ron·uv/d²)·i·(1 − ((s − ½)² + ¾)^p)
type berdan struct {
	Ron    float64 `default:"1" range:">0" unit:"Ω" doc:"resistance at x = 1"`
	Roff   float64 `default:"100k" range:">0" unit:"Ω" doc:"resistance at x = 0"`
	Uv     float64 `name:"uv mu muv" default:"1n" range:">=0" unit:"m²/(V·s)" doc:"mobility of the dopants"`
	D      float64 `default:"20n" range:">0" unit:"m" doc:"thickness of the film"`
	P      int     `default:"10" range:"[1,200]" doc:"exponent of the window"`
	Cx     float64 `default:"0.32" range:">0" unit:"F" doc:"capacitance of the volatile state"`
	Rx     float64 `default:"20" range:">0" unit:"Ω" doc:"resistance through which x relaxes to y"`
	Cy     float64 `default:"1" range:">0" unit:"F" doc:"capacitance of the lasting state"`
	Cz     float64 `default:"1" range:">0" unit:"F" doc:"capacitance of the charge"`
	Rz     float64 `default:"2" range:">0" unit:"Ω" doc:"its leak"`
	Thetap float64 `default:"1.65n" range:">0" unit:"V" doc:"z above which positive current raises y"`
	Thetan float64 `default:"-1.65n" range:"<0" unit:"V" doc:"z below which negative current lowers y"`
	X0     float64 `default:"unset" range:"(0,1)" doc:"initial x; y0 if not given"`
	Y0     float64 `default:"unset" range:"(0,1)" doc:"initial y; x0, or else 0.5, if not given"`
	Z0     float64 `unit:"V" doc:"initial z"`
	common
}

var berdanType = define[berdan](declaration{
	name: "berdan", summary: "Berdan's volatile memristor, with a threshold in charge", states: []string{"x", "y", "z"}, starts: []string{"x0", "y0"},
})

func (p *berdan) prepare(cards) error {
	p.X0 = param.Or(p.X0, param.Or(p.Y0, 0.5))
	err := cmp.Or(ordered("ron", p.Ron, "roff", p.Roff), p.start("x0", &p.X0, linearR, end{0, p.Roff}, end{1, p.Ron}))
	if param.Given(p.R0) || !param.Given(p.Y0) {
		p.Y0 = p.X0
	}
	return cmp.Or(err, p.insideEnds(p.X0))
}

func (p *berdan) variant() variant { return variant{number: p.P} }

func (p *berdan) equations() equations {
	// The leak (x − y)/(x·(1 − x)) is (1 − y)/(1 − x) − y/x, which the logits give without cancellation.
	ratio := func(sign string) string {
		return "exp(" + softplus(sign+"logit_x") + " - " + softplus(sign+"logit_y") + ")"
	}
	x := logit("x", "0", "1", "(k*i*"+reducedWindow("prodromakis", "x", p.P)+" - leak/rx)/cx")
	y := logit("y", "0", "1", "k*((above ? max(i, 0) : 0) + (below ? min(i, 0) : 0))/cy*"+reducedWindow("prodromakis", "y", p.P))
	return equations{
		resistance: "roff + (ron-roff)*x",
		states:     []state{x, y, {name: "z", unit: "V", scale: "min(thetap, -thetan)", rate: "(i - z/rz)/cz"}},
		modes:      []mode{{name: "above", sets: "z/thetap - 1", effect: mna.Corner}, {name: "below", sets: "z/thetan - 1", effect: mna.Corner}},
		where:      map[string]string{"k": "ron*uv/(d*d)", "leak": ratio("") + " - " + ratio("-")},
	}
}
