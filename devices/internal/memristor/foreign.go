package memristor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
)

// The type "memristor" is that of ngspice's A lines and of Xyce's YMEMRISTOR
// lines. Each is one of our models under the other simulator's defaults.

// xyceLevel chooses among Xyce's models.
type xyceLevel struct {
	Level int `default:"2" range:"[2,5]" doc:"on a YMEMRISTOR line: 2 takes the parameters of team, 3 of yakopcic and 5 of knowm; an A line has no level, and takes those of pershin"`
}

// xyceOwn are the parameters that only Xyce's TEAM has.
type xyceOwn struct {
	Wt       int     `range:"[0,4]" doc:"level 2's window: 0 none, 1 Joglekar's, 4 Kvatinsky's"`
	Xscaling float64 `default:"1" range:">0" doc:"level 2's factor from metres to the unit in which x is shown"`
}

type xyceTEAM struct {
	xyceLevel
	xyceOwn
	team
	// These hide team's: in Xyce they belong to the window alone.
	D float64 `default:"1.15e-4" range:">0"`
	P float64 `default:"1.15e-4" range:">0"`
}

type xyceYakopcic struct {
	xyceLevel
	yakopcic
}

type xyceKnowm struct {
	xyceLevel
	knowm
}

// foreignModel is a model and the defaults that another simulator gives it.
type foreignModel struct {
	kind string // "a", or the level
	kit.Type
}

func foreignModels() []foreignModel {
	with := func(d declaration, defaults string) declaration {
		d.defaults = argsOf(defaults)
		return d
	}
	return []foreignModel{
		{"a", define[pershin](with(pershinDeclaration, "rmin=10 rmax=10k rinit=7k alpha=0 beta=1 vt=0"))},
		{"2", define[xyceTEAM](with(teamDeclaration, "aon=0 aoff=3n wc=1.07p"))},
		{"3", define[xyceYakopcic](with(yakopcicDeclaration, "a1=1 a2=1 b=1 vp=0.01 vn=0.01 ap=1 an=1 xp=1 xn=1 alphap=1 alphan=1 xo=0"))},
		{"5", define[xyceKnowm](knowmDeclaration)},
	}
}

var foreignType = kit.Type{
	Names: []string{"memristor"}, Letters: "ay", Pins: "p n",
	Summary:    "ngspice's A-line memristor and Xyce's YMEMRISTOR, with their defaults",
	Params:     func() []param.Spec { return slices.Concat(kit.SpecsOf[xyceLevel](), kit.SpecsOf[xyceOwn]()) },
	Quantities: slices.Concat([]string{"x"}, portQuantities),
	New: func(c *kit.Context) kit.Builder {
		choose := chooser(func(t *kit.Type) kit.Builder { return t.New(c) })
		return func(d *kit.Device) error {
			add, err := choose(d)
			if err != nil {
				return err
			}
			return add(d)
		}
	},
	NewExporter: func() kit.Exporter {
		choose := chooser(func(t *kit.Type) kit.Exporter { return t.NewExporter() })
		return func(d *kit.Device, wanted []string) (*kit.Subcircuit, error) {
			export, err := choose(d)
			if err != nil {
				return nil, err
			}
			return export(d, wanted)
		}
	},
}

// chooser makes a T for each foreign model, and returns the function that picks an element's.
func chooser[T any](makeFor func(*kit.Type) T) func(*kit.Device) (T, error) {
	made := map[string]T{}
	for _, model := range foreignModels() {
		made[model.kind] = makeFor(&model.Type)
	}
	return func(d *kit.Device) (chosen T, err error) {
		kind := "a"
		if d.Kind == 'y' {
			if !strings.Contains(d.Circuit.ElementName(d.ID), "ymemristor!") {
				return chosen, errors.New("of Xyce's Y devices, only YMEMRISTOR is supported")
			}
			kind = "missing"
			if lastOf(d.Model.Args, "level") >= 0 {
				kind = fmt.Sprint(d.Model.Args[lastOf(d.Model.Args, "level")].Value)
			}
		}
		chosen, ok := made[kind]
		if !ok {
			err = d.Model.Pos.Wrap(fmt.Errorf("model %s: the level is %s, but must be 2 (TEAM), 3 (Yakopcic) or 5 (Knowm)", d.Model.Name, kind))
		}
		return chosen, err
	}
}

func (p *xyceTEAM) prepare(given cards) error {
	switch p.Wt {
	case 2, 3:
		return fmt.Errorf("wt=%d is not supported, since Xyce's window is not the published one; the type team has window=biolek and prodromakis", p.Wt)
	case 4:
		p.Window = "kvatinsky"
	}
	for _, length := range [...]*float64{&p.Xon, &p.Xoff, &p.Aon, &p.Aoff, &p.Wc, &p.Kon, &p.Koff, &p.X0, &p.D} {
		*length *= p.Xscaling
	}
	return p.team.prepare(given)
}

func (p *xyceTEAM) variant() variant {
	v := p.team.variant()
	v.flags[1] = p.Wt == 1
	return v
}

func (p *xyceTEAM) equations() equations {
	eq := p.team.equations()
	eq.states[0].unit = ""
	if p.Wt == 1 {
		eq.states[0].rate = "(" + eq.states[0].rate + ")*(1 - (2*x/d - 1)**(2*p))"
	}
	return eq
}

// equations report the resistance as Xyce does, as dv/di.
func (p *xyceYakopcic) equations() equations {
	eq := p.yakopcic.equations()
	eq.reported = "1/(a*x*b*cosh(b*u))"
	return eq
}
