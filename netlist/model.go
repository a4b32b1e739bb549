package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Model is a .model card with its values. Elements that share a *Model share
// all its parameters, so it can be the key of a cache.
type Model struct {
	Name, Type string
	Args       []Arg
	Pos        Pos
}

type modelCard struct {
	name, kind, text string
	base             string // the model whose values this one starts from
	pos              Pos
	fields           []field // parsed at first use: libraries hold many models that a deck never uses
	parsed           bool
	latest           *Model    // the values last computed
	latestFor        *instance // and the instance whose parameters gave them

	bins   []*modelCard     // set if this stands for the cards NAME.1, NAME.2 and so on
	limits map[string]field // of a bin, read at first use
}

func (c *Circuit) readModel(b *body, rest string, pos Pos) error {
	s := scanner{rest}
	m := &modelCard{name: s.word(), kind: s.positional(), text: s.rest, pos: pos}
	if base, ok := strings.CutPrefix(m.kind, "ako:"); ok { // PSpice's "a kind of"; LTspice lets the type go
		m.base = base
		if base == "" {
			m.base = s.word()
		}
		m.kind, m.text = s.positional(), s.rest
	}
	if m.kind == "" && m.base == "" {
		return errors.New("expected .model NAME TYPE(parameters)")
	}
	first := b.models[m.name]
	if first == nil || first.bins != nil {
		b.models[m.name] = m
		b.addBin(m)
	} else if first.kind != m.kind || first.text != m.text {
		c.Warn(pos, fmt.Errorf("model %s is already defined at %s; that definition is used", m.name, first.pos))
	}
	return nil
}

// findModel returns a model card, and the instance whose parameters it uses.
func (in *instance) findModel(name string) (*modelCard, *instance) {
	for at := in; at != nil; at = at.enclosing() {
		m := at.body.models[name]
		if m != nil {
			return m, at
		}
	}
	return nil, nil
}

func (in *instance) hasModel(name string) bool {
	m, _ := in.findModel(name)
	return m != nil
}

// model returns the model of an element with the given args.
func (in *instance) model(name string, elementArgs []Arg) (_ *Model, err error) {
	m, owner := in.findModel(name)
	if m.bins != nil {
		if m, err = m.chooseBin(owner, elementArgs); err != nil {
			return nil, err
		}
	}
	if m.latestFor == owner {
		return m.latest, nil
	}
	kind, args, err := m.inherit(owner, nil)
	if err != nil {
		return nil, err
	}
	args = in.circuit.appendChanges(args, ModelChange, name, m.name)
	if m.latest == nil || !slices.Equal(args, m.latest.Args) {
		m.latest = &Model{Name: m.name, Type: kind, Args: args, Pos: m.pos}
	}
	m.latestFor = owner
	return m.latest, nil
}

// inherit returns a model's type and values, those of its base first.
func (m *modelCard) inherit(owner *instance, heirs []*modelCard) (kind string, args []Arg, err error) {
	args, err = m.evaluate(owner)
	base, baseOwner := owner.findModel(m.base)
	switch {
	case err != nil:
	case m.base == "":
		return m.kind, args, nil
	case base == nil:
		err = owner.unknownModel(m.base)
	case base.bins != nil:
		err = fmt.Errorf("model %s is binned; AKO: needs the name of one bin", m.base)
	case slices.Contains(heirs, m) || len(heirs) > maxNesting:
		err = fmt.Errorf("its chain of AKO: models is circular or longer than %d", maxNesting)
	default:
		kind, inherited, err := base.inherit(baseOwner, append(heirs, m))
		return cmp.Or(m.kind, kind), append(inherited, args...), err
	}
	return "", nil, m.pos.Wrap(fmt.Errorf("model %s: %w", m.name, err))
}

func (in *instance) unknownModel(name string) error {
	return fmt.Errorf("unknown model %q: no .model card defines it", name)
}

func (m *modelCard) evaluate(owner *instance) ([]Arg, error) {
	if !m.parsed {
		fields, err := (&scanner{m.text}).fields(nil, never)
		if err == nil {
			defer owner.circuit.readAt(owner.circuit.readAt(m.pos))
			err = owner.inlineFields(fields, ownedByModel, m.name)
		}
		if err != nil {
			return nil, err
		}
		m.fields, m.parsed = owner.pairUp(fields, 0), true
	}
	return owner.appendArgs(nil, m.fields)
}
