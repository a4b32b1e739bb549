package bjt

import (
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
)

// drift holds HSPICE's temperature coefficients. Each pair multiplies its parameter by 1 + t1·ΔT + t2·ΔT².
type drift struct {
	TBF1  float64 `default:"unset" unit:"1/K" doc:"linear temperature coefficient of bf, instead of xtb"`
	TBF2  float64 `default:"unset" unit:"1/K²" doc:"quadratic one"`
	TBR1  float64 `default:"unset" unit:"1/K" doc:"linear temperature coefficient of br, instead of xtb"`
	TBR2  float64 `default:"unset" unit:"1/K²" doc:"quadratic one"`
	TNF1  float64 `unit:"1/K" doc:"linear temperature coefficient of nf"`
	TNF2  float64 `unit:"1/K²" doc:"quadratic one"`
	TNR1  float64 `unit:"1/K" doc:"linear temperature coefficient of nr"`
	TNR2  float64 `unit:"1/K²" doc:"quadratic one"`
	TNE1  float64 `unit:"1/K" doc:"linear temperature coefficient of ne"`
	TNE2  float64 `unit:"1/K²" doc:"quadratic one"`
	TNC1  float64 `unit:"1/K" doc:"linear temperature coefficient of nc"`
	TNC2  float64 `unit:"1/K²" doc:"quadratic one"`
	TNS1  float64 `unit:"1/K" doc:"linear temperature coefficient of ns"`
	TNS2  float64 `unit:"1/K²" doc:"quadratic one"`
	TVAF1 float64 `unit:"1/K" doc:"linear temperature coefficient of vaf"`
	TVAF2 float64 `unit:"1/K²" doc:"quadratic one"`
	TVAR1 float64 `unit:"1/K" doc:"linear temperature coefficient of var"`
	TVAR2 float64 `unit:"1/K²" doc:"quadratic one"`
	TIKF1 float64 `unit:"1/K" doc:"linear temperature coefficient of ikf"`
	TIKF2 float64 `unit:"1/K²" doc:"quadratic one"`
	TIKR1 float64 `unit:"1/K" doc:"linear temperature coefficient of ikr"`
	TIKR2 float64 `unit:"1/K²" doc:"quadratic one"`
	TIRB1 float64 `unit:"1/K" doc:"linear temperature coefficient of irb"`
	TIRB2 float64 `unit:"1/K²" doc:"quadratic one"`
	TTF1  float64 `unit:"1/K" doc:"linear temperature coefficient of tf"`
	TTF2  float64 `unit:"1/K²" doc:"quadratic one"`
	TTR1  float64 `unit:"1/K" doc:"linear temperature coefficient of tr"`
	TTR2  float64 `unit:"1/K²" doc:"quadratic one"`
	TITF1 float64 `unit:"1/K" doc:"linear temperature coefficient of itf"`
	TITF2 float64 `unit:"1/K²" doc:"quadratic one"`
	TMJE1 float64 `unit:"1/K" doc:"linear temperature coefficient of mje"`
	TMJE2 float64 `unit:"1/K²" doc:"quadratic one"`
	TMJC1 float64 `unit:"1/K" doc:"linear temperature coefficient of mjc"`
	TMJC2 float64 `unit:"1/K²" doc:"quadratic one"`
	TMJS1 float64 `unit:"1/K" doc:"linear temperature coefficient of mjs"`
	TMJS2 float64 `unit:"1/K²" doc:"quadratic one"`
}

// idleDrift are the parameters of HSPICE's other temperature laws, which only tlev and tlevc would choose.
const idleDrift = "tlev tlevc tis1 tis2 tise1 tise2 tisc1 tisc2 tiss1 tiss2 ctc cte cts tvjc tvje tvjs gap1 gap2 dcap ibc"

// drifted returns a copy of the model with those coefficients applied.
func (m model) drifted(t junction.Thermal) *model {
	m.NF *= t.Quadratic(m.TNF1, m.TNF2)
	m.NR *= t.Quadratic(m.TNR1, m.TNR2)
	m.NE *= t.Quadratic(m.TNE1, m.TNE2)
	m.NC *= t.Quadratic(m.TNC1, m.TNC2)
	m.NS *= t.Quadratic(m.TNS1, m.TNS2)
	m.VAF *= t.Quadratic(m.TVAF1, m.TVAF2)
	m.VAR *= t.Quadratic(m.TVAR1, m.TVAR2)
	m.IKF *= t.Quadratic(m.TIKF1, m.TIKF2)
	m.IKR *= t.Quadratic(m.TIKR1, m.TIKR2)
	m.IRB *= t.Quadratic(m.TIRB1, m.TIRB2)
	m.TF *= t.Quadratic(m.TTF1, m.TTF2)
	m.TR *= t.Quadratic(m.TTR1, m.TTR2)
	m.ITF *= t.Quadratic(m.TITF1, m.TITF2)
	m.MJE *= t.Quadratic(m.TMJE1, m.TMJE2)
	m.MJC *= t.Quadratic(m.TMJC1, m.TMJC2)
	m.MJS *= t.Quadratic(m.TMJS1, m.TMJS2)
	return &m
}

// gainFactor returns the factor on a current gain: from its own coefficients, or else byXTB.
func gainFactor(t junction.Thermal, first, second, byXTB float64) float64 {
	if !param.Given(first) && !param.Given(second) {
		return byXTB
	}
	return t.Quadratic(param.Or(first, 0), param.Or(second, 0))
}
