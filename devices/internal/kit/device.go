package kit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Device is the element being added. It and its slices are reused for the next.
type Device struct {
	*Context
	*netlist.Element
	// Pins are the unknowns of the element's nodes.
	Pins []mna.Index
	// Probed is set if any of the element's quantities may be saved. Only then
	// need it call Offer.
	Probed bool
	// Metered is set if its energy is among them, which costs a state.
	Metered bool
	// NeedsCurrent is set if the element's current may be saved or read.
	NeedsCurrent bool
	// Offers collects those quantities.
	Offers []Offer
}

// Reading computes a quantity from the time and the unknowns.
type Reading func(time float64, x []float64) float64

// Offer is a quantity that can be saved as @device[name].
type Offer struct {
	Name, Unit string
	Read       Reading
	// IsState marks what is saved when the deck has no .save.
	IsState bool
	// IsParameter marks a value that only a program changes.
	IsParameter bool
	// Parameters, if set, replaces all the other fields.
	Parameters Parameters
}

// Offer makes a quantity available.
func (d *Device) Offer(name, unit string, read Reading) {
	d.Offers = append(d.Offers, Offer{Name: name, Unit: unit, Read: read})
}

// OfferState makes a state available.
func (d *Device) OfferState(name, unit string, read Reading) {
	d.Offers = append(d.Offers, Offer{Name: name, Unit: unit, Read: read, IsState: true})
}

// OfferValue makes a fixed value available under each of its names.
func (d *Device) OfferValue(value float64, unit string, names ...string) {
	if d.Probed {
		for _, name := range names {
			d.Offers = append(d.Offers, Offer{Name: name, Unit: unit, Read: func(float64, []float64) float64 { return value }, IsParameter: true})
		}
	}
}

// Across returns the pair of two of the element's pins.
func (d *Device) Across(p, n int) mna.Pair { return mna.Pair{P: d.Pins[p], N: d.Pins[n]} }

// Internal adds an unknown that belongs to the element.
func (d *Device) Internal(kind mna.Kind, label string) mna.Index {
	return d.own(d.Unknown(kind), d.ID, label)
}

// InternalState adds a state that belongs to the element; see mna.Builder.State.
func (d *Device) InternalState(label string, initial, scale float64) mna.Index {
	return d.own(d.State(initial, scale), d.ID, label)
}

// OwnBranch makes the element's current an unknown, which flows through across
// and whose equation starts with that voltage; see mna.Builder.Branch.
func (d *Device) OwnBranch(across mna.Pair) mna.Index {
	branch := d.BranchOf(d.ID)
	branch.Defined = true
	d.Branch(branch.Index, across)
	return branch.Index
}

// VoltageEquation starts an equation with the voltage across a pair, as OwnBranch
// does, and returns where its other terms go. That is no unknown if the current is not needed.
func (d *Device) VoltageEquation(across mna.Pair) mna.Index {
	if across.N == mna.Ground && !d.NeedsCurrent {
		if equation, ok := d.Impose(across.P); ok {
			return equation
		}
	}
	return d.OwnBranch(across)
}

// Join adds the element to a group, and returns its instance number.
func (d *Device) Join(group *mna.Group, pins ...mna.Index) int {
	return group.Add(int32(d.ID), pins...)
}

// Builder adds one element to the equations.
type Builder func(d *Device) error

// Type is a kind of .model.
type Type struct {
	// Names are the words that select it on a .model card.
	Names []string
	// Letters are the first letters of the elements that may use it.
	Letters string
	// Pins names the pins, with optional ones in brackets: "in out [ref]". If it is empty, the Builder checks them.
	Pins    string
	Summary string
	Params  func() []param.Spec
	// Quantities lists what instances Offer. Without "i", a saved current is
	// measured by a source in series with the first pin.
	Quantities []string
	// New is called once for each circuit that uses the type.
	New func(c *Context) Builder
	// NewExporter is like New. It is nil for a type that ngspice has, or cannot imitate.
	NewExporter func() Exporter
}

// CheckPins returns an error unless an element has a fitting letter and number of pins.
func (t *Type) CheckPins(e *netlist.Element) error {
	if strings.IndexByte(t.Letters, e.Kind) < 0 {
		return fmt.Errorf("model %s has the type %s, whose elements' names start with %c", e.Model.Name, e.Model.Type, t.Letters[0]+'A'-'a')
	}
	if t.Pins == "" {
		return nil
	}
	most := strings.Count(t.Pins, " ") + 1
	least := most - strings.Count(t.Pins, "[")
	count := len(e.Nodes)
	if count < least || count > most {
		expected := fmt.Sprint(least)
		if most > least {
			expected += fmt.Sprint(" to ", most)
		}
		return fmt.Errorf("has %d pins, but model %s of type %s has %s (%s)", count, e.Model.Name, e.Model.Type, expected, t.Pins)
	}
	return nil
}

// SpecsOf returns the parameters declared by T, for Type.Params.
func SpecsOf[T any]() []param.Spec { return param.NewSchema[T]().Specs }

// Models reads each .model card once into a T.
type Models[T any] struct {
	*param.Schema[T]
	// Lenient turns an unknown parameter into a warning. SPICE's own model types
	// are lenient, as in ngspice: vendors' cards carry extras for other simulators.
	Lenient bool
	// Unused lists parameters that are accepted in silence, since no analysis here depends on them.
	Unused []string
	// OfInstance, if set, tells the parameters that are left to ApplyInstance.
	OfInstance func(name string) bool
	read       map[*netlist.Model]*T
}

// NewModels returns a strict, empty cache.
func NewModels[T any]() *Models[T] {
	return &Models[T]{Schema: param.NewSchema[T](), read: map[*netlist.Model]*T{}}
}

// Shared returns the parameters of the element's model, which must not be changed.
func (m *Models[T]) Shared(d *Device) (*T, error) {
	known := m.read[d.Model]
	if known != nil {
		return known, nil
	}
	values := new(T)
	*values = m.Defaults
	for args := d.Model.Args; len(args) > 0; {
		arg, more := args[0], m.Further(args)
		args = args[1+len(more):]
		if slices.Contains(m.Unused, arg.Key) || m.OfInstance != nil && !m.Has(arg.Key) && m.OfInstance(arg.Key) {
			continue
		}
		err := m.Set(values, arg, more...)
		if _, unknown := errors.AsType[*param.UnknownError](err); unknown && m.Lenient {
			d.Circuit.Warn(d.Model.Pos, fmt.Errorf("model %s: ignoring the %w", d.Model.Name, err))
		} else if err != nil && arg.Key == "" && m.Lenient {
			d.Circuit.Warn(d.Model.Pos, fmt.Errorf("model %s: ignoring a stray value: %w", d.Model.Name, err))
		} else if err != nil {
			return nil, d.Model.Pos.Wrap(fmt.Errorf("model %s: %w", d.Model.Name, err))
		}
	}
	m.read[d.Model] = values
	return values, nil
}

// Instance sets into to the model's parameters, overridden by the element's own.
func (m *Models[T]) Instance(d *Device, into *T) error {
	shared, err := m.Shared(d)
	if err != nil {
		return err
	}
	*into = *shared
	if err := m.Apply(into, d.Args); err != nil {
		return err
	}
	OfferParams(d, m.Schema, into)
	return nil
}

// ApplyInstance stores an element's own parameters, after the defaults that its model's card gives them.
func ApplyInstance[M, I any](d *Device, models *Models[M], schema *param.Schema[I], into *I, positional ...string) error {
	if d.Model != nil {
		for _, arg := range d.Model.Args {
			if !schema.Has(arg.Key) || models.Has(arg.Key) {
				continue
			}
			if err := schema.Set(into, arg); err != nil {
				return d.Model.Pos.Wrap(fmt.Errorf("model %s: %w", d.Model.Name, err))
			}
		}
	}
	return schema.Apply(into, d.Args, positional...)
}

// OfferParams makes the numeric parameters in values available as they are now.
func OfferParams[T any](d *Device, schema *param.Schema[T], values *T) {
	OfferParamsOf(EitherCard, d, schema, values)
}

// Parameters stands for an offer of each parameter, which is made only when it is asked for.
type Parameters interface {
	// Find returns nil unless the parameter is a number and has a value.
	Find(name string) *Offer
	Names() []string
}

type parameters[T any] struct {
	schema *param.Schema[T]
	values T
	cards  Cards
}

func (p *parameters[T]) Find(name string) *Offer {
	get := p.schema.Getter(name)
	if get == nil || !param.Given(get(&p.values)) {
		return nil
	}
	k := slices.IndexFunc(p.schema.Specs, func(spec param.Spec) bool { return slices.Contains(spec.Names, name) })
	return &Offer{Name: name, Unit: p.schema.Specs[k].Unit, Read: func(float64, []float64) float64 { return get(&p.values) }, IsParameter: true}
}

func (p *parameters[T]) Names() (names []string) {
	for _, spec := range p.schema.Specs {
		if p.Find(spec.Names[0]) != nil {
			names = append(names, spec.Names...)
		}
	}
	return names
}
