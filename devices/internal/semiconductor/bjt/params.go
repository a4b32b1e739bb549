package bjt

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"

type model struct {
	IS  float64 `default:"1e-16" range:">=0" unit:"A" doc:"transport saturation current"`
	BF  float64 `default:"100" range:">0" doc:"ideal forward current gain"`
	NF  float64 `default:"1" range:">0" doc:"forward emission coefficient"`
	VAF float64 `name:"vaf va" unit:"V" doc:"forward Early voltage; 0 for none"`
	IKF float64 `name:"ikf ik" range:">=0" unit:"A" doc:"forward knee current of high injection; 0 for none"`
	ISE float64 `default:"unset" range:">=0" unit:"A" doc:"base-emitter leakage saturation current; c2·is if not given, and above 1e-4 a multiple of is"`
	C2  float64 `range:">=0" doc:"ise as a multiple of is"`
	NE  float64 `default:"1.5" range:">0" doc:"base-emitter leakage emission coefficient"`
	BR  float64 `default:"1" range:">0" doc:"ideal reverse current gain"`
	NR  float64 `default:"1" range:">0" doc:"reverse emission coefficient"`
	VAR float64 `name:"var vb" unit:"V" doc:"reverse Early voltage; 0 for none"`
	IKR float64 `range:">=0" unit:"A" doc:"reverse knee current; 0 for none"`
	ISC float64 `default:"unset" range:">=0" unit:"A" doc:"base-collector leakage saturation current; c4·is if not given, and above 1e-4 a multiple of is"`
	C4  float64 `range:">=0" doc:"isc as a multiple of is"`
	NC  float64 `default:"2" range:">0" doc:"base-collector leakage emission coefficient"`
	NK  float64 `name:"nkf nk" default:"0.5" range:">=0" doc:"exponent of high injection"`

	RB  float64 `range:">=0" unit:"Ω" doc:"zero-bias base resistance"`
	RBM float64 `default:"unset" range:">=0" unit:"Ω" doc:"base resistance at high currents; rb if not given"`
	IRB float64 `range:">=0" unit:"A" doc:"base current at which the resistance is halfway to rbm; 0 to follow the base charge"`
	RE  float64 `range:">=0" unit:"Ω" doc:"emitter resistance"`
	RC  float64 `range:">=0" unit:"Ω" doc:"collector resistance"`

	CJE  float64 `range:">=0" unit:"F" doc:"zero-bias base-emitter capacitance"`
	VJE  float64 `name:"vje pe" default:"0.75" range:">0" unit:"V" doc:"base-emitter potential"`
	MJE  float64 `name:"mje me" default:"0.33" range:">=0" doc:"base-emitter grading coefficient"`
	CJC  float64 `range:">=0" unit:"F" doc:"zero-bias base-collector capacitance"`
	VJC  float64 `name:"vjc pc" default:"0.75" range:">0" unit:"V" doc:"base-collector potential"`
	MJC  float64 `name:"mjc mc" default:"0.33" range:">=0" doc:"base-collector grading coefficient"`
	XCJC float64 `default:"1" range:"[0,1]" doc:"share of cjc that lies behind rb"`
	FC   float64 `default:"0.5" range:"[0,1]" doc:"fraction of the potential above which a capacitance grows linearly"`
	TF   float64 `range:">=0" unit:"s" doc:"forward transit time"`
	XTF  float64 `range:">=0" doc:"growth of tf with bias"`
	VTF  float64 `unit:"V" doc:"scale of that growth in vbc; 0 for none"`
	ITF  float64 `range:">=0" unit:"A" doc:"current at which that growth sets in"`
	PTF  float64 `range:">=0" unit:"°" doc:"excess phase at the frequency 1/(2π·tf)"`
	TR   float64 `range:">=0" unit:"s" doc:"reverse transit time"`

	Subs float64 `default:"unset" range:"[-1,1]" doc:"the substrate meets the collector if 1, the base if -1; if not given, 1 for npn and -1 for pnp"`
	ISS  float64 `range:">=0" unit:"A" doc:"substrate saturation current"`
	NS   float64 `default:"1" range:">0" doc:"substrate emission coefficient"`
	CJS  float64 `name:"cjs ccs csub" range:">=0" unit:"F" doc:"zero-bias substrate capacitance"`
	VJS  float64 `name:"vjs ps" default:"0.75" range:">0" unit:"V" doc:"substrate potential"`
	MJS  float64 `name:"mjs ms" range:">=0" doc:"substrate grading coefficient"`

	EG   float64 `default:"1.11" range:">=0" unit:"eV" doc:"activation energy"`
	XTI  float64 `name:"xti pt" default:"3" doc:"temperature exponent of is"`
	XTB  float64 `doc:"temperature exponent of bf and br"`
	TRB1 float64 `name:"trb1 trb" unit:"1/K" doc:"linear temperature coefficient of rb"`
	TRB2 float64 `unit:"1/K²" doc:"quadratic temperature coefficient of rb"`
	TRM1 float64 `unit:"1/K" doc:"linear temperature coefficient of rbm"`
	TRM2 float64 `unit:"1/K²" doc:"quadratic temperature coefficient of rbm"`
	TRE1 float64 `name:"tre1 tre" unit:"1/K" doc:"linear temperature coefficient of re"`
	TRE2 float64 `unit:"1/K²" doc:"quadratic temperature coefficient of re"`
	TRC1 float64 `name:"trc1 trc" unit:"1/K" doc:"linear temperature coefficient of rc"`
	TRC2 float64 `unit:"1/K²" doc:"quadratic temperature coefficient of rc"`
	drift
	terminal.Model
}

type instance struct {
	Area  float64 `default:"1" range:">0" doc:"element: area factor, which may follow the model's name"`
	AreaB float64 `default:"unset" range:">0" doc:"element: area factor of the base; area if not given"`
	AreaC float64 `default:"unset" range:">0" doc:"element: area factor of the collector; area if not given"`
	VBE   float64 `name:"icvbe ic" default:"unset" unit:"V" doc:"element: ic=vbe,vce gives the charges to start from with uic"`
	VCE   float64 `name:"icvce ic2" default:"unset" unit:"V" doc:"element: second value of ic"`
	terminal.Instance
}

// ratings are parameters that only describe a part.
const ratings = "vceo icrating vbe_max vbc_max vce_max ic_max ib_max pd_max te_max"
