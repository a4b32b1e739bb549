package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pinch-sim/pinch/devices"
)

// models lists the types of .model, or describes one.
func (c *console) models(args []string) error {
	if len(args) > 1 {
		return usageError{errors.New("models takes at most one name")}
	}
	models, table := devices.Models(), tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	if len(args) == 0 || args[0] == "--help" || args[0] == "-h" {
		for _, m := range models {
			fmt.Fprintf(table, "%s\t%s\n", strings.Join(m.Names, ", "), m.Summary)
		}
		fmt.Fprintln(table, "\nRun 'pinch models NAME' for a model's pins and parameters, or 'pinch models FILE.va' for a Verilog-A module's.")
		return table.Flush()
	}
	if strings.ContainsAny(args[0], `./\`) {
		return cmp.Or(describeModules(table, args[0]), table.Flush())
	}
	k := slices.IndexFunc(models, func(m devices.Model) bool { return slices.Contains(m.Names, strings.ToLower(args[0])) })
	if k < 0 {
		return usageError{fmt.Errorf("there is no model type %q; 'pinch models' lists them", args[0])}
	}
	describeModel(table, strings.ToLower(args[0]), models[k])
	return table.Flush()
}

func describeModel(table io.Writer, name string, m devices.Model) {
	letter := m.Letters[max(strings.IndexByte(m.Letters, name[0]), 0)] + 'A' - 'a'
	fmt.Fprintf(table, "%s: %s\n\n  .model NAME %s(parameters)\n  %c1 %s NAME\n\n", name, m.Summary, name, letter, m.Pins)
	fmt.Fprintln(table, "parameter\tdefault\tunit\trange\tmeaning")
	for _, p := range m.Parameters {
		doc := p.Doc
		if len(p.Choices) > 0 {
			doc += ": " + strings.Join(p.Choices, ", ")
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", strings.Join(p.Names, ", "), p.Default, cmp.Or(p.Unit, "-"), cmp.Or(p.Range, "-"), doc)
	}
	if len(m.Quantities) > 0 {
		fmt.Fprintf(table, "\nSave as @device[quantity]: %s\n", strings.Join(m.Quantities, ", "))
	}
}
