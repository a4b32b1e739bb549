package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// describeModules describes each module of a Verilog-A file, as describeModel does a built-in model.
func describeModules(table io.Writer, path string) error {
	library, _, err := veriloga.ReadFile(path)
	if err == nil && library.Modules == nil {
		err = fmt.Errorf("%s holds no module", path)
	}
	if err != nil {
		return usageError{err}
	}
	for k, module := range library.Modules {
		if k > 0 {
			fmt.Fprintln(table)
		}
		describeModel(table, plain(module.Name), modelOf(module))
	}
	return nil
}

func plain(text string) string { return printable.Line(text, " ") }

func modelOf(module *veriloga.Module) devices.Model {
	m := devices.Model{Letters: "n", Summary: plain(strings.TrimSpace(fmt.Sprintf("%s (Verilog-A, %s)", module.Doc, module.Pos)))}
	var pins, described []string
	for _, port := range module.Ports {
		pins = append(pins, plain(port.Name)+strings.Repeat("...", len(port.Dimensions)))
	}
	m.Pins = strings.Join(pins, " ")
	for _, s := range module.Symbols {
		name := plain(strings.ToLower(s.Name))
		switch {
		case s.Kind == veriloga.Parameter && !s.IsLocal:
			m.Parameters = append(m.Parameters, devices.Parameter{
				Names: strings.Fields(plain(strings.ToLower(strings.Join(slices.Insert(slices.Clone(s.Aliases), 0, s.Name), " ")))), Default: plain(s.ValueText),
				Range: plain(strings.TrimPrefix(s.RangeText, "from ")), Unit: plain(s.Attributes["units"]), Doc: plain(s.Attributes["desc"]),
			})
		case s.Kind == veriloga.Variable && s.Owner == nil && s.Block == "" && s.Dimensions == nil:
			m.Quantities = append(m.Quantities, name)
			if s.Attributes != nil {
				described = append(described, name)
			}
		}
	}
	if described != nil { // the author has picked them from among many
		m.Quantities = described
	}
	return m
}
