package devices_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

var memristorUpdate = flag.Bool("update", false, "write the parameter tables of docs/models.md anew")

const memristorTablesMark = "<!-- The rest is generated: go test ./devices -run ModelTables -update -->\n"

// memristorTables describes every built-in device from its declarations.
func memristorTables() string {
	var text strings.Builder
	cell := strings.NewReplacer("|", `\|`, "<", "&lt;", "*", `\*`).Replace
	for _, m := range devices.Models() {
		if !strings.ContainsAny(m.Letters, "ny") {
			continue
		}
		fmt.Fprintf(&text, "\n### %s\n\n%s%s. Pins: `%s`.", strings.Join(m.Names, ", "), strings.ToUpper(m.Summary[:1]), m.Summary[1:], m.Pins)
		if len(m.Quantities) > 0 {
			fmt.Fprintf(&text, " Quantities: `%s`.", strings.Join(m.Quantities, "`, `"))
		}
		text.WriteString("\n\n| Parameter | Default | Unit | Range | Meaning |\n|---|---|---|---|---|\n")
		for _, p := range m.Parameters {
			fmt.Fprintf(&text, "| `%s` | %s | %s | %s | %s |\n",
				strings.Join(p.Names, "`, `"), p.Default, p.Unit, cell(cmp.Or(strings.Join(p.Choices, ", "), p.Range)), cell(p.Doc))
		}
	}
	return text.String()
}

func TestModelTablesAreCurrent(t *testing.T) {
	const path = "../docs/models.md"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, tables, found := strings.Cut(string(page), memristorTablesMark)
	switch current := memristorTables(); {
	case !found:
		t.Fatalf("%s lacks the line %q", path, memristorTablesMark)
	case *memristorUpdate:
		if err := os.WriteFile(path, []byte(prose+memristorTablesMark+current), 0o666); err != nil {
			t.Fatal(err)
		}
	case tables != current:
		t.Errorf("%s is stale; run go test ./devices -run ModelTables -update", path)
	}
}

func TestMemristorExamplesRun(t *testing.T) {
	for _, name := range append(memristorTypes(), "antiseries") {
		t.Run(name, func(t *testing.T) {
			deck, err := netlist.Load("../circuits/models/" + name + ".cir")
			if err != nil {
				t.Fatal(err)
			}
			plot := tryDeck(t, deck, solver.Options{}).clean()
			for _, variable := range plot.Variables {
				values := plot.signal(variable.Name)
				if slices.Min(values) == slices.Max(values) {
					t.Errorf("%s never moves", variable.Name)
				}
			}
		})
	}
}
