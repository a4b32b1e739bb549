package memristor

import (
	"cmp"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// delayed switches only after a charge has passed (Yang 2014, Eq. 15-17). Between q1 and q2, R is linear in q.
type delayed struct {
	Ron  float64 `default:"100" range:">0" unit:"Ω" doc:"resistance above q2"`
	Roff float64 `default:"16k" range:">0" unit:"Ω" doc:"resistance below q1"`
	Q1   float64 `default:"50u" unit:"C" doc:"charge at which the switch starts"`
	Q2   float64 `default:"100u" unit:"C" doc:"charge at which it ends"`
	Q0   float64 `unit:"C" doc:"initial charge"`
	common
}

var delayedType = define[delayed](declaration{name: "delayed", summary: "memristor that switches after a delay in charge", states: []string{"q"}, starts: []string{"q0"}})

func (p *delayed) prepare(cards) error {
	err := cmp.Or(ordered("ron", p.Ron, "roff", p.Roff), ordered("q1", p.Q1, "q2", p.Q2))
	if err != nil || !param.Given(p.R0) {
		return err
	}
	err = p.start("q0", &p.Q0, linearR, end{p.Q1, p.Roff}, end{p.Q2, p.Ron})
	if p.Q0 == p.Q1 {
		p.Q0 = min(p.Q1, 0) // with all its delay ahead
	}
	return err
}

func (p *delayed) equations() equations {
	return equations{
		resistance: "ended ? ron : started ? roff + (ron-roff)*min(s, 1) : roff",
		states:     []state{{name: "q", unit: "C", scale: "q2-q1", rate: "i"}},
		modes:      []mode{{name: "started", sets: "s", effect: mna.Stop}, {name: "ended", sets: "s - 1", effect: mna.Corner}},
		where:      map[string]string{"s": "(q-q1)/(q2-q1)"},
	}
}
