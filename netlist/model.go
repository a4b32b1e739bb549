package netlist

import (
	"errors"
	"fmt"
	"slices"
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
	pos              Pos
	fields           []field // parsed at first use: libraries hold many models that a deck never uses
	parsed           bool
	latest           *Model    // the values last computed
	latestFor        *instance // and the instance whose parameters gave them
}

func (c *Circuit) readModel(b *body, rest string, pos Pos) error {
	s := scanner{rest}
	m := &modelCard{name: s.word(), kind: s.positional(), text: s.rest, pos: pos}
	if m.kind == "" {
		return errors.New("expected .model NAME TYPE(parameters)")
	}
	if first := b.models[m.name]; first == nil {
		b.models[m.name] = m
	} else if first.kind != m.kind || first.text != m.text {
		c.Warn(pos, fmt.Errorf("model %s is already defined at %s; that definition is used", m.name, first.pos))
	}
	return nil
}

// findModel returns a model card, and the instance whose parameters it uses.
func (in *instance) findModel(name string) (*modelCard, *instance) {
	for at := in; at != nil; at = at.enclosing() {
		if m := at.body.models[name]; m != nil {
			return m, at
		}
	}
	return nil, nil
}

func (in *instance) hasModel(name string) bool {
	m, _ := in.findModel(name)
	return m != nil
}

func (in *instance) model(name string) (*Model, error) {
	m, owner := in.findModel(name)
	if m.latestFor == owner {
		return m.latest, nil
	}
	args, err := m.evaluate(owner)
	if err != nil {
		return nil, m.pos.Wrap(fmt.Errorf("model %s: %w", name, err))
	}
	args = in.circuit.appendChanges(args, ModelChange, func(target string) bool { return target == name })
	if m.latest == nil || !slices.Equal(args, m.latest.Args) {
		m.latest = &Model{Name: m.name, Type: m.kind, Args: args, Pos: m.pos}
	}
	m.latestFor = owner
	return m.latest, nil
}

func (m *modelCard) evaluate(owner *instance) ([]Arg, error) {
	if !m.parsed {
		fields, err := (&scanner{m.text}).fields(nil, never)
		if err == nil {
			err = owner.inlineFields(fields, ownedByModel, m.name)
		}
		if err != nil {
			return nil, err
		}
		m.fields, m.parsed = fields, true
	}
	return owner.appendArgs(nil, m.fields)
}
