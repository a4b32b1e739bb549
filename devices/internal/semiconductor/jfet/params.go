package jfet

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"

type model struct {
	VTO    float64 `name:"vto vt0" default:"-2" unit:"V" doc:"threshold voltage, negative for a depletion device of either type"`
	Beta   float64 `default:"1e-4" range:">=0" unit:"A/V²" doc:"transconductance"`
	Lambda float64 `unit:"1/V" doc:"channel-length modulation"`
	B      float64 `default:"1" doc:"doping tail; 1 gives the square law"`
	RD     float64 `range:">=0" unit:"Ω" doc:"drain resistance"`
	RS     float64 `range:">=0" unit:"Ω" doc:"source resistance"`
	IS     float64 `default:"1e-14" range:">=0" unit:"A" doc:"saturation current of the gate junctions"`
	N      float64 `default:"1" range:">0" doc:"emission coefficient of the gate junctions"`
	CGS    float64 `range:">=0" unit:"F" doc:"zero-bias gate-source capacitance"`
	CGD    float64 `range:">=0" unit:"F" doc:"zero-bias gate-drain capacitance"`
	PB     float64 `default:"1" range:">0" unit:"V" doc:"gate junction potential"`
	FC     float64 `default:"0.5" range:"[0,1)" doc:"fraction of pb above which the capacitance grows linearly"`

	EG      float64 `default:"1.11" range:">=0" unit:"eV" doc:"activation energy"`
	XTI     float64 `doc:"temperature exponent of is"`
	TCV     float64 `unit:"V/K" doc:"fall of vto with temperature"`
	VtoTC   float64 `default:"unset" unit:"V/K" doc:"rise of vto with temperature, instead of tcv"`
	BEX     float64 `doc:"temperature exponent of beta"`
	BetaTCE float64 `default:"unset" unit:"%/K" doc:"exponential temperature coefficient of beta, instead of bex"`
	terminal.Model
}

type instance struct {
	Area float64 `default:"1" range:">0" doc:"element: area factor, which may follow the model's name"`
	VDS  float64 `name:"icvds ic" default:"unset" unit:"V" doc:"element: ic=vds,vgs gives the charges to start from with uic"`
	VGS  float64 `name:"icvgs ic2" default:"unset" unit:"V" doc:"element: second value of ic"`
	terminal.Instance
}
