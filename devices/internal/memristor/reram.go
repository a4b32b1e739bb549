package memristor

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// reram is what the two fitted models of Messaris et al. share (Ahmetovic 2018). Their state is the
// resistance r, which nears a limit that is linear in v. Beyond the fitted voltages that limit turns negative.
type reram struct {
	Rmin float64 `default:"1" range:">0" unit:"Ω" doc:"lower bound of r"`
	common
}

// reramExp has an exponential window (Tables 1 and 6):
//
//	i = (a/r)·sinh(b·v)      dr/dt = A·(exp(t·|v|) − 1)·(exp(k·|limit − r|) − 1)
type reramExp struct {
	Ap  float64 `default:"0.12" range:">=0" unit:"Ω/s" doc:"rate constant for v > 0"`
	An  float64 `default:"-79.03" range:"<=0" unit:"Ω/s" doc:"rate constant for v < 0"`
	Tp  float64 `default:"0.59" range:">0" unit:"1/V" doc:"steepness in v, for v > 0"`
	Tn  float64 `default:"1.12" range:">0" unit:"1/V" doc:"steepness in v, for v < 0"`
	Kp  float64 `default:"8.1m" range:">0" unit:"1/Ω" doc:"steepness in r, for v > 0"`
	Kn  float64 `default:"9.43m" range:">0" unit:"1/Ω" doc:"steepness in r, for v < 0"`
	A0p float64 `default:"3085" unit:"Ω" doc:"for v > 0, r rises towards a0p + a1p·v"`
	A1p float64 `default:"1862" unit:"Ω/V" doc:"see a0p"`
	A0n float64 `default:"5193" unit:"Ω" doc:"for v < 0, r falls towards a0n + a1n·v"`
	A1n float64 `default:"378" unit:"Ω/V" doc:"see a0n"`
	A   float64 `default:"0.24" range:">0" unit:"V" doc:"factor of the current"`
	B   float64 `name:"b bi" default:"2.81" range:">0" unit:"1/V" doc:"steepness of the current"`
	reram
}

// reramQuad has a quadratic window (Tables 2, 21 and 22). It moves only towards its limit:
//
//	i = v/r      dr/dt = A·(exp(|v|/t) − 1)·(limit − r)²
type reramQuad struct {
	Device int     `default:"5" range:"[1,12]" doc:"the fitted device that gives the next eight values"`
	Ap     float64 `default:"0.197" unit:"1/(Ω·s)" doc:"rate constant for v > 0"`
	An     float64 `default:"-0.126" unit:"1/(Ω·s)" doc:"rate constant for v < 0"`
	Tp     float64 `default:"1.731" range:">0" unit:"V" doc:"voltage scale for v > 0"`
	Tn     float64 `default:"1.731" range:">0" unit:"V" doc:"voltage scale for v < 0"`
	A0p    float64 `default:"2731.854" unit:"Ω" doc:"for v > 0, r nears a0p + a1p·v"`
	A0n    float64 `default:"6568.330" unit:"Ω" doc:"for v < 0, r nears a0n + a1n·v"`
	A1p    float64 `default:"3393.513" unit:"Ω/V" doc:"see a0p"`
	A1n    float64 `default:"636.491" unit:"Ω/V" doc:"see a0n"`
	reram
}

var (
	reramExpType  = define[reramExp](declaration{name: "reram_exp", summary: "fitted ReRAM with an exponential window; r starts at 4900 Ω"})
	reramQuadType = define[reramQuad](declaration{name: "reram_quad", summary: "fitted ReRAM with a quadratic window; r starts at 6000 Ω", presets: fittedDevices()})
)

func fittedDevices() (presets []preset) {
	for k, d := range [...][8]float64{
		{0.057, -15.734, 2.596, 2.596, -54210.50, 34965.853, 63549.984, -544.459},
		{1.958, -3.038, 1.875, 1.875, 1752.045, 10275.769, 10743.670, -228.823},
		{0.043, -0.405, 1.442, 1.442, 5848.479, 14903.227, 10731.767, -329.116},
		{0.0116, -0.059, 2.452, 2.308, 16367.18, 72784.951, 23896.231, 15913.471},
		{0.197, -0.126, 1.731, 1.731, 2731.854, 6568.330, 3393.513, 636.491},
		{0.0365, -0.648, 4.039, 4.039, 519.336, 8376.799, 4100.118, -884.598},
		{0.0713, -0.197, 2.452, 2.164, -458.574, 15399.756, 7822.382, 4752.090},
		{0.299, -0.163, 3.318, 3.173, 7800.857, 11637.933, 1911.918, 49.856},
		{-0.161, 0.0306, 1.586, 1.586, 15872.892, 9876.268, -5196.629, -2975.463},
		{-7.154, 1.995, 2.596, 2.452, 8710.499, 7932.314, -770.313, 13.757},
		{1.357, -4.681, 5.049, 5.049, 5809.417, 6662.820, 111.667, 256.923},
		{1.1438, -1.1483, 1.731, 1.731, 9000, 5000, 500, 500},
	} {
		values := fmt.Sprintf("ap=%g an=%g tp=%g tn=%g a0p=%g a0n=%g a1p=%g a1n=%g", d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7])
		presets = append(presets, newPreset(fmt.Sprint("device=", k+1), values))
	}
	return presets
}

func (p *reramExp) prepare(cards) error  { return p.startAt(4900) }
func (p *reramQuad) prepare(cards) error { return p.startAt(6000) }

func (p *reram) startAt(usual float64) error {
	p.R0 = param.Or(p.R0, usual+p.M0)
	_, err := p.ownR0(p.Rmin, math.Inf(1))
	return err
}

func reramState(rate string) []state {
	return []state{{name: "r", unit: "Ω", initial: "r0 - m0", low: "rmin", high: "1e30", scale: "1000", rate: rate}}
}

func (p *reramExp) equations() equations {
	return equations{
		current: "a/r*sinh(b*u)", steepness: "1/b", reported: "r", states: reramState(capped("speed", "1000")),
		where: map[string]string{
			"speed": "(v > 0 ? ap : an)*" + expm1("drive") + "*(exp(reach) - 1)",
			"drive": "(v > 0 ? tp : -tn)*v",
			"reach": "v > 0 ? kp*max(a0p + a1p*v - r, 0) : kn*max(r - a0n - a1n*v, 0)",
		},
	}
}

func (p *reramQuad) equations() equations {
	return equations{
		resistance: "r", states: reramState("s*gap > 0 ? s*gap*gap : 0"),
		where: map[string]string{
			"s":   "(v > 0 ? ap : an)*(exp(v > 0 ? v/tp : -v/tn) - 1)",
			"gap": "(v > 0 ? a0p + a1p*v : a0n + a1n*v) - r",
		},
	}
}
