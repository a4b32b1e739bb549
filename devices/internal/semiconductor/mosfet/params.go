package mosfet

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"

type model struct {
	terminal.Model
	VTO    float64 `name:"vto vt0" default:"unset" unit:"V" doc:"zero-bias threshold voltage; from nsub, or 0, if not given"`
	KP     float64 `default:"unset" range:">=0" unit:"A/V²" doc:"transconductance; from uo and tox, or 2e-5, if not given"`
	Gamma  float64 `default:"unset" range:">=0" unit:"√V" doc:"body effect; from nsub, or 0, if not given"`
	Phi    float64 `default:"unset" range:">0" unit:"V" doc:"surface potential; from nsub, or 0.6, if not given"`
	Lambda float64 `unit:"1/V" doc:"channel-length modulation (levels 1 and 2)"`
	LD     float64 `unit:"m" doc:"lateral diffusion"`
	L      float64 `default:"unset" range:">0" unit:"m" doc:"length of elements that give none; the option defl if not given"`
	W      float64 `default:"unset" range:">0" unit:"m" doc:"width of elements that give none; the option defw if not given"`

	RD  float64 `default:"unset" range:">=0" unit:"Ω" doc:"drain resistance; rsh·nrd if not given"`
	RS  float64 `default:"unset" range:">=0" unit:"Ω" doc:"source resistance; rsh·nrs if not given"`
	RSH float64 `range:">=0" unit:"Ω" doc:"sheet resistance of drain and source"`

	IS   float64 `default:"1e-14" range:">=0" unit:"A" doc:"saturation current of the bulk junctions"`
	JS   float64 `range:">=0" unit:"A/m²" doc:"saturation current density, which replaces is where ad and as are given"`
	CBD  float64 `default:"unset" range:">=0" unit:"F" doc:"zero-bias bulk-drain capacitance; cj·ad if not given"`
	CBS  float64 `default:"unset" range:">=0" unit:"F" doc:"zero-bias bulk-source capacitance; cj·as if not given"`
	CJ   float64 `range:">=0" unit:"F/m²" doc:"zero-bias bottom capacitance of the junctions"`
	MJ   float64 `default:"0.5" range:">=0" doc:"bottom grading coefficient"`
	CJSW float64 `range:">=0" unit:"F/m" doc:"zero-bias sidewall capacitance"`
	MJSW float64 `default:"unset" range:">=0" doc:"sidewall grading coefficient; 0.5 at level 1, else 0.33, if not given"`
	PB   float64 `default:"0.8" range:">0" unit:"V" doc:"junction potential"`
	FC   float64 `default:"0.5" range:"[0,1)" doc:"fraction of pb above which the capacitance grows linearly"`
	CGSO float64 `unit:"F/m" doc:"gate-source overlap capacitance for each metre of width"`
	CGDO float64 `unit:"F/m" doc:"gate-drain overlap capacitance for each metre of width"`
	CGBO float64 `unit:"F/m" doc:"gate-bulk overlap capacitance for each metre of length"`

	Tox  float64 `default:"unset" range:">=0" unit:"m" doc:"oxide thickness; if not given, level 1 has no gate capacitance and the others take 1e-7"`
	UO   float64 `name:"uo u0" default:"600" range:">0" unit:"cm²/Vs" doc:"surface mobility"`
	NSub float64 `range:">=0" unit:"1/cm³" doc:"substrate doping"`
	NSS  float64 `unit:"1/cm²" doc:"surface state density"`
	TPG  int     `default:"1" range:"[-1,1]" doc:"gate material: 1 doped opposite to the substrate, -1 like it, 0 aluminium"`

	NFS   float64 `range:">=0" unit:"1/cm²" doc:"fast surface state density, which turns on weak inversion (levels 2 and 3)"`
	XJ    float64 `range:">=0" unit:"m" doc:"junction depth (levels 2 and 3)"`
	VMax  float64 `range:">=0" unit:"m/s" doc:"greatest drift velocity; 0 for no limit (levels 2 and 3)"`
	Delta float64 `doc:"effect of width on the threshold (levels 2 and 3)"`
	UCrit float64 `default:"1e4" range:">=0" unit:"V/cm" doc:"critical field of mobility degradation (level 2)"`
	UExp  float64 `doc:"exponent of mobility degradation (level 2)"`
	NEff  float64 `default:"1" range:">0" doc:"total channel charge coefficient (level 2)"`
	Theta float64 `unit:"1/V" doc:"mobility modulation (level 3)"`
	Eta   float64 `doc:"static feedback (level 3)"`
	Kappa float64 `default:"0.2" range:">=0" doc:"saturation field factor (level 3)"`
	XL    float64 `unit:"m" doc:"addition to the length (level 3)"`
	XW    float64 `unit:"m" doc:"addition to the width (level 3)"`
	WD    float64 `unit:"m" doc:"narrowing on each side (level 3)"`
	DVto  float64 `name:"delvto delvt0" unit:"V" doc:"shift of the threshold (level 3)"`
}

// idleParams lists, for each level, the parameters that only other levels have.
var idleParams = [...]string{
	1: "nfs xj vmax delta ucrit uexp neff theta eta kappa xl xw wd delvto delvt0",
	2: "theta eta kappa xl xw wd delvto delvt0",
	3: "lambda ucrit uexp neff",
}

type instance struct {
	L   float64 `default:"unset" range:">0" unit:"m" doc:"element: channel length"`
	W   float64 `default:"unset" range:">0" unit:"m" doc:"element: channel width"`
	AD  float64 `default:"unset" range:">=0" unit:"m²" doc:"element: drain area; the option defad if not given"`
	AS  float64 `default:"unset" range:">=0" unit:"m²" doc:"element: source area; the option defas if not given"`
	PD  float64 `range:">=0" unit:"m" doc:"element: drain perimeter"`
	PS  float64 `range:">=0" unit:"m" doc:"element: source perimeter"`
	NRD float64 `default:"1" range:">=0" doc:"element: squares of drain diffusion"`
	NRS float64 `default:"1" range:">=0" doc:"element: squares of source diffusion"`
	VDS float64 `name:"icvds ic" default:"unset" unit:"V" doc:"element: ic=vds,vgs,vbs gives the first guess, and the charges to start from with uic"`
	VGS float64 `name:"icvgs ic2" default:"unset" unit:"V" doc:"element: second value of ic"`
	VBS float64 `name:"icvbs ic3" default:"unset" unit:"V" doc:"element: third value of ic"`
	terminal.Instance
}
