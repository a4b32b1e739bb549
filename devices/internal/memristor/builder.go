package memristor

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/netlist"
)

// builder adds the instances of one model to one circuit.
type builder[P any, M model[P]] struct {
	*declaration
	models   *kit.Models[P]
	expanded map[*netlist.Model]*netlist.Model // with their presets
	families map[form]*family
	params   P // of the instance being added
	values   parameters
}

// form is equal for instances that can share a program.
type form struct {
	variant
	hasM0, frozen, metered, multirate bool
}

func newBuilder[P any, M model[P]](d *declaration) *builder[P, M] {
	b := &builder[P, M]{declaration: d, models: kit.NewModels[P](), expanded: map[*netlist.Model]*netlist.Model{}, families: map[form]*family{}}
	if err := b.models.Apply(&b.models.Defaults, d.defaults); err != nil {
		panic("memristor: " + err.Error())
	}
	b.values = parameters{find: b.getter, getters: map[string]func() float64{}}
	return b
}

// read sets params for an element. If it resumes, its states are any that are being loaded.
func (b *builder[P, M]) read(d *kit.Device, resumes bool) (form, error) {
	p, written := M(&b.params), d.Model
	if b.expanded[written] == nil {
		model := *written
		model.Args = withPresets(b.presets, model.Args)
		b.expanded[written] = &model
	}
	d.Model = b.expanded[written]
	given := cards{withPresets(b.presets, d.Args), d.Model.Args}
	shared, err := b.models.Shared(d)
	d.Model = written
	if err != nil {
		return form{}, err
	}
	b.params = *shared
	if err := b.models.Apply(&b.params, given.instance); err != nil {
		return form{}, err
	}
	c := p.shared()
	if byState, err := given.startsByState(b.starts); err != nil {
		return form{}, err
	} else if byState {
		c.R0 = math.NaN()
	}
	if err := p.prepare(given); err != nil {
		return form{}, err
	}
	if param.Given(c.R0) && !c.usedR0 {
		return form{}, fmt.Errorf("%s cannot start from a resistance r0; give %s", b.name, strings.Join(b.starts, " or "))
	}
	x0, middle := p.windowedX()
	if x0 != nil && resumes && d.Memory != nil && d.Memory.Lookup != nil {
		fitToSaved(d, x0, middle)
	}
	return form{p.variant(), c.M0 > 0, c.Freeze, d.Metered, d.Separated[d.ID]}, nil
}

func (b *builder[P, M]) add(d *kit.Device) error {
	key, err := b.read(d, true)
	if err != nil {
		return err
	}
	kit.OfferParams(d, b.models.Schema, &b.params)
	f := b.families[key]
	if f == nil {
		f = newFamily(d.Context, reflect.TypeFor[P]().Name(), M(&b.params).equations(), key, &b.values)
		b.families[key] = f
	}
	if err := f.add(d); err != nil {
		return err
	}
	if d.Noisy {
		f.offerNoise(d, M(&b.params).shared())
	}
	if d.Live != nil {
		d.Allow(b.control(f))
	}
	return nil
}

// getter returns a function that reads a parameter, or an element of a list, of the instance being added.
func (b *builder[P, M]) getter(name string) func() float64 {
	get := b.models.Getter(name)
	if get != nil {
		return func() float64 { return get(&b.params) }
	}
	list, place, _ := strings.Cut(name, "_")
	k, err := strconv.Atoi(place)
	if err != nil {
		panic("memristor: " + b.name + " has no parameter " + name)
	}
	return func() float64 { return M(&b.params).list(list)[k] }
}

// parameters gives the values of the instance being added.
type parameters struct {
	find    func(name string) func() float64
	getters map[string]func() float64
}

func (p *parameters) getter(name string) func() float64 {
	get := p.getters[name]
	if get == nil {
		get = p.find(name)
		p.getters[name] = get
	}
	return get
}

// Value implements expr.Scope.
func (p *parameters) Value(name string) (float64, error) { return p.getter(name)(), nil }
