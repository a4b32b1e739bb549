package module

import (
	"math"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
)

// IsReal reports whether a symbol is a parameter that a card can set to any one number.
func IsReal(s *veriloga.Symbol) bool {
	return s.Kind == veriloga.Parameter && !s.IsLocal && s.Owner == nil && s.Block == "" && isNumber(s) && s.Type != veriloga.Integer
}

// Settings implements kit.Settable.
func (q quantities) Settings(*netlist.Element) (list []kit.Setting) {
	b := q.batch
	if b.settings == nil {
		b.settings = map[*veriloga.Symbol][]float64{}
		for _, s := range q.module.Symbols {
			if IsReal(s) && len(q.module.Parameters(strings.ToLower(s.Name))) == 1 {
				b.settings[s] = b.parameterValues(s)
			}
		}
	}
	for _, s := range q.module.Symbols {
		values := b.settings[s]
		if values == nil {
			continue
		}
		setting := kit.Setting{Names: []string{strings.ToLower(s.Name)}, Value: values[q.instance], Cards: kit.EitherCard}
		for _, alias := range s.Aliases {
			setting.Names = append(setting.Names, strings.ToLower(alias))
		}
		if !math.IsInf(setting.Value, 0) {
			list = append(list, setting)
		}
	}
	return list
}

// parameterValues is like Static, but is not misled by a variable whose name differs only in its letter case.
func (b *Batch) parameterValues(s *veriloga.Symbol) []float64 {
	b.quantity("")
	for k := range b.quantities {
		q := &b.quantities[k]
		if q.IsParameter && strings.EqualFold(q.Name, s.Name) {
			return b.staticValues(q)
		}
	}
	return nil
}
