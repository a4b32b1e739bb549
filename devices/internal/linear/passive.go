// Package linear has the elements whose stamps are constant: R, C, L, K, E, F, G and H.
package linear

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// passive holds the fields of an R, C or L card.
type passive struct {
	Value     float64 `name:"value r resistance c cap capacitance inductance" default:"unset"`
	IC        float64 `default:"unset"`
	AC        float64 `default:"unset"`
	Scale     float64 `default:"1"`
	L         float64 `default:"unset"` // a length, or an inductor's value
	W         float64 `default:"unset"`
	NT        float64 `default:"unset"`
	Temp      float64 `name:"temp t_abs" default:"unset"`
	DTemp     float64
	TC1       float64 `name:"tc1 tc" default:"unset"`
	TC2       float64 `default:"unset"`
	TCE       float64 `default:"unset"`
	Noisy     bool    `name:"noisy noise" default:"1"`
	Noiseless bool
	// CardIC is an inductor's current on an .ic card.
	CardIC float64 `name:".ic" default:"unset"`
	parasitics
}

// passiveModel holds a .model of type R, C or L.
type passiveModel struct {
	Value  float64 `name:"r res c cap ind" default:"unset" doc:"value of an element that gives none; for PSpice's types RES, CAP and IND, a factor on its value"`
	TC1    float64 `name:"tc1 tc1r" unit:"1/K" doc:"linear temperature coefficient"`
	TC2    float64 `name:"tc2 tc2r" unit:"1/K²" doc:"quadratic temperature coefficient"`
	TCE    float64 `default:"unset" unit:"%/K" doc:"exponential temperature coefficient, instead of tc1 and tc2"`
	TNom   float64 `name:"tnom t_measured" default:"unset" unit:"°C" doc:"temperature at which the value holds"`
	Rsh    float64 `unit:"Ω" doc:"sheet resistance"`
	Cj     float64 `name:"cj cox" unit:"F/m²" doc:"capacitance per area"`
	Cjsw   float64 `name:"cjsw capsw" unit:"F/m" doc:"capacitance per perimeter"`
	DefW   float64 `name:"defw w" default:"10u" unit:"m" doc:"default width"`
	L      float64 `name:"l defl" default:"unset" unit:"m" doc:"default length; for PSpice's type IND, the factor"`
	Narrow float64 `name:"narrow dw" unit:"m" doc:"loss of width: at each edge of a resistor, in all for a capacitor"`
	Short  float64 `name:"short dlr" unit:"m" doc:"loss of length, likewise"`
	Del    float64 `unit:"m" doc:"loss at each edge of a capacitor, instead of narrow and short"`
	KF     float64 `range:">=0" doc:"a resistor's flicker noise is kf·I^af/(length^lf·width^wf·f^ef)"`
	AF     float64 `default:"1" doc:"exponent of the current in that noise"`
	EF     float64 `default:"1" doc:"exponent of the frequency"`
	LF     float64 `default:"1" doc:"exponent of the length"`
	WF     float64 `default:"1" doc:"exponent of the width"`
	Thick  float64 `range:">=0" unit:"m" doc:"thickness of a capacitor's dielectric, which gives cj"`
	Di     float64 `default:"3.9" doc:"relative permittivity of that dielectric"`
	CSect  float64 `range:">=0" unit:"m²" doc:"cross-section of an inductor's coil"`
	Length float64 `range:">=0" unit:"m" doc:"length of that coil"`
	NT     float64 `doc:"its number of turns"`
	Mu     float64 `default:"1" doc:"relative permeability of its core"`
}

// Passives builds the R, C, L and K elements of one circuit.
type Passives struct {
	schema      *param.Schema[passive]
	models      *kit.Models[passiveModel]
	inductances map[netlist.ElementID]float64
	mutuals     float64 // the matrix entries of the K elements so far
	coupled     map[netlist.ElementID]bool
}

// PassiveType describes the models of R, C and L, which Passives reads itself.
var PassiveType = kit.Type{
	Names: []string{"r", "c", "l", "res", "cap", "ind"}, Letters: "rcl", Pins: "p n",
	Summary: "temperature and geometry of a resistor, capacitor or inductor", Params: kit.SpecsOf[passiveModel],
}

// smallestResistance stands in for less, whose conductance would round its neighbours' away.
const smallestResistance = 1e-9

func notTooSmall(ohms float64) float64 {
	if math.Abs(ohms) < smallestResistance {
		return smallestResistance
	}
	return ohms
}

// Add adds an R, C or L.
func (ps *Passives) Add(d *kit.Device) error {
	if d.Kind == 'r' && hasOnlyValue(d) && !d.Probed && !d.Noisy && d.Args[0].Value >= smallestResistance { // as nearly all of a large deck
		d.AddStamp(kit.Stamp{IsResistor: true, Out: d.Across(0, 1), In: d.Across(0, 1), Factor: d.Multiplier, Value: d.Args[0].Value})
		return nil
	}
	p, err := ps.read(d)
	if err != nil {
		return err
	}
	across := p.addParasitics(d)
	switch d.Kind {
	case 'r':
		addResistor(d, across, &p)
		if p.isNoisy(d) {
			return ps.offerResistorNoise(d, across, &p)
		}
	case 'c':
		d.OfferValue(p.Value, "F", "c", "cap", "capacitance")
		d.Capacitance(across, across, d.Multiplier*p.Value)
		if param.Given(p.IC) {
			d.InitialCharge(across, across, d.Multiplier*p.Value, p.IC)
			d.StartVoltage(across, p.IC)
		}
	default:
		ps.addInductor(d, across, &p)
	}
	return nil
}

func addResistor(d *kit.Device, across mna.Pair, p *passive) {
	d.OfferValue(p.Value, "Ω", "r", "resistance")
	if p.Value != 0 && notTooSmall(p.Value) != p.Value {
		d.Circuit.Warn(d.Pos, errors.New("a resistance below 1 nΩ is taken as 1 nΩ"))
	}
	conductance := func(ohms float64) float64 {
		return d.Multiplier / notTooSmall(ohms)
	}
	d.AddStamp(kit.Stamp{IsResistor: true, Out: across, In: across, Factor: d.Multiplier, Value: notTooSmall(p.Value)})
	if param.Given(p.AC) {
		d.SmallSignalConductance(across, across, conductance(p.AC)-conductance(p.Value))
	}
}

// addInductor adds v − Rser·i − d(L·i)/dt = 0.
func (ps *Passives) addInductor(d *kit.Device, across mna.Pair, p *passive) {
	d.OfferValue(p.Value, "H", "l", "inductance")
	current, henries := mna.Only(d.OwnBranch(across)), p.Value/d.Multiplier
	d.Capacitance(current, current, -henries)
	ps.addWinding(d, current, p.Rser)
	if p.Rser > 0 { // a voltage, 4kTR
		p.offerThermalNoise(d, "rser", current, p.Rser/d.Multiplier)
	}
	d.StartCurrent(current.P, p.IC, p.CardIC)
	if ps.inductances == nil {
		ps.inductances = map[netlist.ElementID]float64{}
	}
	ps.inductances[d.ID] = henries
}

func hasOnlyValue(d *kit.Device) bool {
	return len(d.Args) == 1 && d.Model == nil && d.Args[0].Key == "" && d.Args[0].IsNumber
}

// read returns an element's fields, with its value at its temperature.
func (ps *Passives) read(d *kit.Device) (passive, error) {
	if hasOnlyValue(d) {
		return passive{Value: d.Args[0].Value, Noisy: true, Temp: math.NaN(), IC: math.NaN(), CardIC: math.NaN(), AC: math.NaN(), parasitics: parasitics{Rser: math.NaN()}}, nil
	}
	if ps.schema == nil {
		ps.schema, ps.models = param.NewSchema[passive](), kit.NewModels[passiveModel]()
		ps.models.Lenient, ps.models.OfInstance = true, ps.schema.Has
	}
	p, model := ps.schema.Defaults, &ps.models.Defaults
	err := kit.ApplyInstance(d, ps.models, ps.schema, &p, "value")
	if err == nil && d.Model != nil {
		model, err = ps.models.Shared(d)
		if d.Model.Type[0] != d.Kind && (d.Kind != 'l' || d.Model.Type != "ind") {
			err = fmt.Errorf("model %s has the type %s, which is for another kind of element", d.Model.Name, d.Model.Type)
		}
	}
	if err != nil {
		return p, err
	}
	p.Value = nominalValue(d, &p, model)
	if !param.Given(p.Value) {
		return p, errors.New("the value is missing")
	}
	rise := param.Or(p.Temp, d.Options.Temp+p.DTemp) - param.Or(model.TNom, d.Options.TNom)
	factor := 1 + rise*(param.Or(p.TC1, model.TC1)+rise*param.Or(p.TC2, model.TC2))
	tce := param.Or(p.TCE, model.TCE)
	if param.Given(tce) {
		factor = math.Pow(1.01, tce*rise)
	}
	p.Value *= factor * p.Scale
	p.AC *= factor * p.Scale
	return p, nil
}

const (
	vacuumPermittivity = 8.8541878128e-12 // F/m
	vacuumPermeability = 4e-7 * math.Pi   // H/m
)

// nominalValue takes the value from the element, its geometry or its model, or returns NaN.
func nominalValue(d *kit.Device, p *passive, m *passiveModel) float64 {
	value, fromModel := p.Value, m.Value
	if d.Kind == 'l' {
		value, fromModel = param.Or(value, p.L), param.Or(fromModel, m.L)
	}
	length, width := param.Or(p.L*d.Options.Scale, m.L), param.Or(p.W*d.Options.Scale, m.DefW)
	switch {
	case param.Given(value) && d.Model != nil && len(d.Model.Type) > 1:
		return value * param.Or(fromModel, 1)
	case param.Given(value):
		return value
	case d.Kind == 'r' && m.Rsh != 0 && param.Given(length) && width > 2*m.Narrow:
		return m.Rsh * (length - 2*m.Short) / (width - 2*m.Narrow)
	case d.Kind == 'r' && m.Rsh != 0 && param.Given(length):
		d.Circuit.Warn(d.Pos, errors.New("narrow leaves this resistor no width, so it is an open circuit"))
		return math.Inf(1)
	case d.Kind == 'c' && (m.Cj != 0 || m.Cjsw != 0 || m.Thick > 0) && param.Given(length):
		perArea := m.Cj
		if perArea == 0 && m.Thick > 0 {
			perArea = m.Di * vacuumPermittivity / m.Thick
		}
		length, width = length-cmp.Or(m.Short, 2*m.Del), width-cmp.Or(m.Narrow, 2*m.Del)
		return perArea*length*width + 2*m.Cjsw*(length+width)
	case d.Kind == 'l' && m.Length > 0 && !param.Given(fromModel):
		turns := param.Or(p.NT, m.NT)
		return m.Mu * vacuumPermeability * turns * turns * m.CSect / m.Length
	}
	return fromModel
}

// bytesPerMutual is about what one matrix entry takes, from its stamp to its factors.
const bytesPerMutual = 200

// Couple adds a K element: the mutual inductance k·√(L₁L₂) between each two of its inductors.
func (ps *Passives) Couple(d *kit.Device) error {
	k, err := gainOf(d.Args)
	if err != nil {
		return err
	}
	if math.Abs(k) > 1 {
		return fmt.Errorf("the coupling coefficient is %g, but must lie between -1 and 1", k)
	}
	ps.mutuals += float64(len(d.Controls)) * float64(len(d.Controls)-1)
	if err := memory.Check(bytesPerMutual * ps.mutuals); err != nil {
		return fmt.Errorf("with these %d inductors the circuit has %.3g mutual inductances, and %w", len(d.Controls), ps.mutuals/2, err)
	}
	ps.markCoupled(d.Controls)
	c, pos, coupled := d.Context, d.Pos, append([]netlist.ElementID(nil), d.Controls...)
	c.Later(func() error {
		for _, a := range coupled {
			if l, ok := ps.inductances[a]; !ok || l < 0 {
				return pos.Wrap(fmt.Errorf("%s is not an inductor with a fixed, positive value", c.Circuit.ElementName(a)))
			}
			for _, b := range coupled {
				if a != b {
					mutual := k * math.Sqrt(ps.inductances[a]*ps.inductances[b])
					c.Capacitance(mna.Only(c.BranchOf(a).Index), mna.Only(c.BranchOf(b).Index), -mutual)
				}
			}
		}
		return nil
	})
	return nil
}
