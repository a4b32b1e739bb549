package bsim

import (
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/netlist"
)

// specs describes a version's parameters, with the defaults of an n-channel transistor.
func specs(v version) (list []param.Spec) {
	defaults, err := module.Values(equations(), []netlist.Arg{number("version", float64(v))}, &netlist.Options{})
	if err != nil {
		panic(err)
	}
	for _, s := range equations().Symbols {
		if !v.has(s) {
			continue
		}
		spec := param.Spec{
			Names: append([]string{inDeck(s.Name)}, s.Aliases...), Default: fmt.Sprintf("%.6g", defaults[s.Name]),
			Range: strings.TrimPrefix(s.RangeText, "from "), Unit: s.Attributes["units"], Doc: s.Attributes["desc"],
		}
		if v.parameter(s.ValueText) != nil {
			spec.Default = s.ValueText // another parameter
		}
		if isOwn(s) {
			spec.Doc = "element: " + spec.Doc
		} else if s.Attributes["binned"] != "" {
			spec.Doc += "; has l, w and p terms"
		}
		list = append(list, spec)
	}
	return list
}
