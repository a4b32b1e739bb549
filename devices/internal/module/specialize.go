package module

import (
	"hash/fnv"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
)

// columns collects the values in which instances differ.
type columns struct {
	members []*member
	values  [][]float64
}

// number returns a value of each member: as one number if they share it, and else as a new column.
func (c *columns) number(of func(*member) float64) elaborate.Number {
	first := of(c.members[0])
	if !slices.ContainsFunc(c.members, func(m *member) bool { return of(m) != first }) {
		return elaborate.Number{Value: first}
	}
	column := make([]float64, len(c.members))
	for k, m := range c.members {
		column[k] = of(m)
	}
	c.values = append(c.values, column)
	return elaborate.Number{Value: first, Varies: true, Column: len(c.values) - 1}
}

// request describes some members of a group, for which the first stands.
func (f *Family) request(g *group, c *columns) *elaborate.Request {
	r := &elaborate.Request{
		Module: f.module, Settings: g.shared.byParameter(), Connected: len(c.members[0].pins),
		Seed: f.Seed, Simulator: simulatorValues(f.context.Options),
		Temperature: c.number(func(m *member) float64 { return m.temperature }),
		Multiplier:  c.number(func(m *member) float64 { return m.multiplier }),
	}
	if slices.ContainsFunc(c.members, func(m *member) bool { return m.isProbed }) {
		r.IsWatched = f.IsWatched
	}
	if f.module.Library.Calls("$random") || f.module.Library.Calls("$arandom") {
		r.Stream = c.number(f.streamOf)
	}
	for _, s := range f.module.Symbols {
		own := g.own[s]
		if own == nil {
			continue
		}
		lacks := func(m *member) bool { return m.place >= len(own) || math.IsNaN(own[m.place]) }
		setting, isOnCard := r.Settings[s]
		otherwise := 0.0
		if isOnCard {
			otherwise = setting.Numbers[0].Value
		} else {
			giver := slices.IndexFunc(c.members, func(m *member) bool { return !lacks(m) })
			if giver < 0 {
				continue
			}
			otherwise = own[c.members[giver].place]
			setting.Omitted = c.number(func(m *member) float64 { return truth(lacks(m)) })
		}
		setting.Numbers = []elaborate.Number{c.number(func(m *member) float64 {
			if lacks(m) {
				return otherwise
			}
			return own[m.place]
		})}
		r.Settings[s] = setting
	}
	r.Columns = len(c.values)
	return r
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// streamOf returns a number for an instance's own random draws, which depends only on its name.
func (f *Family) streamOf(m *member) float64 {
	hash := fnv.New64a()
	hash.Write([]byte(f.context.Circuit.ElementName(m.element)))
	return float64(hash.Sum64() & (1<<53 - 1))
}

// specialize returns a batch of the first member and those whose equations have the same form, and the others.
func (f *Family) specialize(g *group, members []*member) (b *Batch, others []*member, err error) {
	c := &columns{members: members}
	equations, err := elaborate.Elaborate(f.request(g, c))
	if err != nil {
		return nil, nil, err
	}
	b = &Batch{family: f, model: g.model, equations: equations, members: members, columns: c.values}
	var assumed []compiler.Value
	for _, a := range equations.Assumptions {
		assumed = append(assumed, a.Value)
	}
	values := b.evaluate(assumed...)
	b.members = nil
	for i, m := range members {
		fits := slices.EqualFunc(equations.Assumptions, values(i), func(a elaborate.Assumption, value float64) bool { return a.Number == value })
		if !fits && i > 0 {
			others = append(others, m)
			continue
		}
		m.batch, m.instance = b, len(b.members)
		b.members = append(b.members, m)
		for _, column := range b.columns {
			column[m.instance] = column[i]
		}
	}
	for len(b.columns) < equations.Columns {
		b.columns = append(b.columns, make([]float64, len(b.members)))
	}
	return b, others, nil
}

// evaluate computes static values, and returns a function that gives those of an instance.
func (b *Batch) evaluate(values ...compiler.Value) func(instance int) []float64 {
	width := len(values)
	if !slices.ContainsFunc(values, func(v compiler.Value) bool { return !v.IsKnown() }) {
		shared := make([]float64, width)
		for k, v := range values {
			shared[k], _ = v.Number()
		}
		return func(int) []float64 { return shared }
	}
	p, out := b.equations.Graph.Compile(values, 0, 0), make([]float64, width*len(b.members))
	p.Run(&compiler.Data{Columns: b.columns}, 0, nil, out, make([]float64, p.Scratch(len(b.members))))
	return func(instance int) []float64 { return out[instance*width:][:width] }
}
