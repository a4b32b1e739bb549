// Package signal finds the signals of a plot under any simulator's names, and computes with them.
package signal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/waveform"
)

// Signal is a list of values. Im is nil unless they are complex. They may be a plot's own, and are never changed.
type Signal struct {
	Name, Unit string
	Re, Im     []float64
}

// At returns a value.
func (s Signal) At(i int) complex128 {
	if s.Im == nil {
		return complex(s.Re[i], 0)
	}
	return complex(s.Re[i], s.Im[i])
}

// Of returns a plot's variable without its padding.
func Of(p *waveform.Plot, k int) Signal {
	v, length := p.Variables[k], p.Len()
	if v.Points > 0 {
		length = min(length, v.Points)
	}
	s := Signal{Name: v.Name, Unit: v.Unit, Re: p.Real[k][:length]}
	if p.Complex && (k > 0 || !p.HasAxis()) {
		s.Im = p.Imag[k][:length]
	}
	return s
}

// First returns the number of a plot's first variable that is not its axis.
func First(p *waveform.Plot) int {
	if p.HasAxis() {
		return 1
	}
	return 0
}

// Key gives one spelling to the names that simulators have for a signal. The current of
// r1 within x1 is @r.x1.r1[i], i(@r.x1.r1[i]), I(X1:R1) or x1.r1#branch; its key is i(x1.r1).
func Key(name string) string {
	name = strings.ReplaceAll(strings.ReplaceAll(strings.ToLower(name), " ", ""), ":", ".")
	kind, inner := "v", name
	if len(name) > 3 && name[1] == '(' && strings.IndexByte(name, ')') == len(name)-1 {
		kind, inner = name[:1], name[2:len(name)-1]
	} else if strings.Contains(name, "(") {
		return name
	}
	if element, ok := strings.CutSuffix(inner, "#branch"); ok {
		kind, inner = "i", element
	} else if quantity, ok := strings.CutPrefix(inner, "@"); ok {
		kind, inner = "@", quantity
		if strings.HasSuffix(inner, "[i]") {
			kind, inner = "i", strings.TrimSuffix(inner, "[i]")
		}
	}
	leaf := inner[strings.LastIndexByte(inner, '.')+1:]
	if kind != "v" && strings.Count(inner, ".") > 1 && inner[1] == '.' && strings.HasPrefix(leaf, inner[:1]) {
		inner = inner[2:]
	}
	if kind == "@" {
		return "@" + inner
	}
	return kind + "(" + inner + ")"
}

// Matches reports whether a name is a pattern's, in which * and ? are wildcards.
func Matches(pattern, name string) bool { return wildcard.Match(Key(pattern), Key(name)) }

// Select returns the signals that a name, a pattern or an expression stands for.
func Select(p *waveform.Plot, text string) (list []Signal, err error) {
	if s, err := find(p, text); err == nil {
		return []Signal{s}, nil
	}
	for k := First(p); k < len(p.Variables) && wildcard.In(text); k++ {
		if Matches(text, p.Variables[k].Name) {
			list = append(list, Of(p, k))
		}
	}
	if len(list) > 0 {
		return list, nil
	}
	s, err := Evaluate(p, text)
	return []Signal{s}, err
}

func find(p *waveform.Plot, name string) (Signal, error) {
	if k, err := p.Index(name); err == nil {
		return Of(p, k), nil
	}
	key, names := Key(name), []string{}
	for k, v := range p.Variables {
		if Key(v.Name) == key {
			return Of(p, k), nil
		}
		names = append(names, v.Name)
	}
	advice := ""
	switch {
	case p.Name == waveform.SweepTable && plotname.IsSignal(name):
		advice = "; a sweep's table holds the results of .meas cards, and its waveforms the signals of .save"
	case p.Name != waveform.SweepTable && (plotname.IsSignal(name) || slices.ContainsFunc(names, plotname.IsSignal)):
		advice = "; " + plotname.HowToSave(name)
	}
	return Signal{}, fmt.Errorf("%s has no signal %s; it has %s%s", p.Name, name, List(names, 12), advice)
}

// List joins the first few names, and counts the rest.
func List(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
