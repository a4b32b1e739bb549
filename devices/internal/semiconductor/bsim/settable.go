package bsim

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/netlist"
)

// Settings implements kit.Settable. It leaves out what the cards do not give: hundreds
// of parameters, many of which select other equations by being given at all.
func (q quantities) Settings(card *netlist.Element) []kit.Setting {
	return slices.DeleteFunc(kit.WrittenSettings(card), func(setting kit.Setting) bool {
		key := inModule(setting.Names[0])
		s := q.version.parameter(key)
		if s == nil && setting.Cards == kit.ModelCard && strings.Contains(termPrefixes, key[:1]) {
			s = q.version.parameter(key[1:])
		}
		isTemperature := setting.Cards == kit.ElementCard && (key == "temp" || key == "dtemp")
		return !isTemperature && (s == nil || !module.IsReal(s) || slices.Contains(passedOver, key))
	})
}
