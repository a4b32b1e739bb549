package diode

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"

type model struct {
	IS  float64 `name:"is js" default:"1e-14" range:">=0" unit:"A" doc:"saturation current"`
	N   float64 `default:"1" range:">0" doc:"emission coefficient"`
	RS  float64 `range:">=0" unit:"Ω" doc:"series resistance"`
	JSW float64 `name:"jsw isw" range:">=0" unit:"A" doc:"sidewall saturation current for each unit of pj"`
	NS  float64 `default:"unset" range:">0" doc:"sidewall emission coefficient; n if not given"`
	ISR float64 `range:">=0" unit:"A" doc:"recombination saturation current"`
	NR  float64 `default:"2" range:">0" doc:"recombination emission coefficient"`
	IKF float64 `name:"ikf ik" range:">=0" unit:"A" doc:"forward knee current of high injection; 0 for none"`
	IKR float64 `range:">=0" unit:"A" doc:"reverse knee current; 0 for none"`
	BV  float64 `name:"bv vb vrb var" default:"unset" unit:"V" doc:"reverse breakdown voltage; no breakdown if not given"`
	IBV float64 `name:"ibv ib" default:"1e-3" unit:"A" doc:"current at bv"`
	NBV float64 `name:"nbv nz" default:"unset" range:">0" doc:"breakdown emission coefficient; n if not given"`

	TT   float64 `range:">=0" unit:"s" doc:"transit time"`
	CJO  float64 `name:"cjo cj0 cj" range:">=0" unit:"F" doc:"zero-bias junction capacitance"`
	VJ   float64 `name:"vj pb" default:"1" range:">0" unit:"V" doc:"junction potential"`
	M    float64 `name:"m mj" default:"0.5" range:">=0" doc:"grading coefficient"`
	FC   float64 `default:"0.5" range:"[0,1)" doc:"fraction of vj above which the capacitance grows linearly"`
	CJP  float64 `name:"cjp cjsw" range:">=0" unit:"F" doc:"zero-bias sidewall capacitance for each unit of pj"`
	PHP  float64 `name:"php vjsw" default:"1" range:">0" unit:"V" doc:"sidewall potential"`
	MJSW float64 `default:"0.33" range:">=0" doc:"sidewall grading coefficient"`
	FCS  float64 `default:"0.5" range:"[0,1)" doc:"fc of the sidewall"`

	EG    float64 `default:"1.11" range:">=0" unit:"eV" doc:"activation energy"`
	XTI   float64 `default:"3" doc:"temperature exponent of the saturation currents"`
	TRS1  float64 `name:"trs1 trs" unit:"1/K" doc:"linear temperature coefficient of rs"`
	TRS2  float64 `unit:"1/K²" doc:"quadratic temperature coefficient of rs"`
	TTT1  float64 `unit:"1/K" doc:"linear temperature coefficient of tt"`
	TTT2  float64 `unit:"1/K²" doc:"quadratic temperature coefficient of tt"`
	TM1   float64 `unit:"1/K" doc:"linear temperature coefficient of m"`
	TM2   float64 `unit:"1/K²" doc:"quadratic temperature coefficient of m"`
	TCV   float64 `unit:"V/K" doc:"fall of bv with temperature"`
	TBV1  float64 `unit:"1/K" doc:"linear temperature coefficient of bv"`
	TBV2  float64 `unit:"1/K²" doc:"quadratic temperature coefficient of bv"`
	TLev  int     `range:"[0,1]" doc:"1 makes tcv a fraction of bv"`
	TLevC int     `range:"[0,1]" doc:"1 moves the capacitances and potentials by the next four, from 27 °C"`
	CTA   float64 `name:"cta ctc" unit:"1/K" doc:"temperature coefficient of cjo"`
	CTP   float64 `unit:"1/K" doc:"temperature coefficient of cjp"`
	TPB   float64 `name:"tpb tvj" unit:"V/K" doc:"fall of vj with temperature"`
	TPHP  float64 `unit:"V/K" doc:"fall of php with temperature"`

	layout
	XM  float64 `unit:"m" doc:"addition to lm and wm"`
	XP  float64 `unit:"m" doc:"addition to lp and wp"`
	XOM float64 `default:"1e4" range:">0" unit:"Å" doc:"thickness of the oxide under the metal"`
	XOI float64 `default:"1e4" range:">0" unit:"Å" doc:"thickness of the oxide under the polysilicon"`

	Area float64 `default:"1" range:">0" doc:"area factor of elements that give none"`
	PJ   float64 `range:">=0" doc:"perimeter factor of elements that give none"`

	terminal.Model
	idealParams
}

type instance struct {
	Area float64 `default:"unset" range:">0" doc:"element: area factor, which may follow the model's name"`
	PJ   float64 `name:"pj perim" default:"unset" range:">=0" doc:"element: perimeter factor"`
	L    float64 `default:"unset" range:">0" unit:"m" doc:"element: length, which with w replaces area and pj (level 3)"`
	W    float64 `default:"unset" range:">0" unit:"m" doc:"element: width (level 3)"`
	layout
	IC float64 `default:"unset" unit:"V" doc:"element: voltage that the charge starts from with uic"`
	terminal.Instance
}

// ratings are parameters that only describe a part.
const ratings = "iave vpk ipk irms diss fv_max bv_max id_max te_max pd_max"
