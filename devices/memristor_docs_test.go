package devices_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

var updateTables = flag.Bool("update", false, "write the manual's tables of model parameters anew")

// parameterTable matches the place of a model's table in a page of the manual.
var parameterTable = regexp.MustCompile(`(?s)<!-- parameters of (\w+) -->\n.*?<!-- end -->`)

// everyMemristorHas lists the parameters that docs/models.md gives once for all.
var everyMemristorHas = []string{"r0", "m0", "freeze", "kf", "af", "ef"}

// parameterTableOf describes a built-in device from its declaration.
func parameterTableOf(m devices.Model) string {
	var text strings.Builder
	cell := strings.NewReplacer("|", `\|`, "<", "&lt;", "*", `\*`).Replace
	isMemristor := slices.Contains(memristorTypes(), m.Names[0])
	fmt.Fprintf(&text, "<!-- parameters of %s -->\n\n| Parameter | Default | Unit | Range | Meaning |\n|---|---|---|---|---|\n", m.Names[0])
	for _, p := range m.Parameters {
		if isMemristor && slices.Contains(everyMemristorHas, p.Names[0]) {
			continue
		}
		fmt.Fprintf(&text, "| `%s` | %s | %s | %s | %s |\n",
			strings.Join(p.Names, "`, `"), p.Default, p.Unit, cell(cmp.Or(strings.Join(p.Choices, ", "), p.Range)), cell(p.Doc))
	}
	fmt.Fprintf(&text, "\nPins: `%s`. Signals: `%s`.\n<!-- end -->", m.Pins, strings.Join(m.Quantities, "`, `"))
	return text.String()
}

// modelPages returns the text of each page that describes built-in devices, by its path.
func modelPages(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../docs/models/*.md")
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, path := range append(paths, "../docs/spikes.md") {
		page, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(page)
	}
	return pages
}

func TestModelTablesAreCurrent(t *testing.T) {
	unplaced := map[string]string{}
	for _, m := range devices.Models() {
		if strings.ContainsAny(m.Letters, "ny") {
			unplaced[m.Names[0]] = parameterTableOf(m)
		}
	}
	for path, page := range modelPages(t) {
		current := parameterTable.ReplaceAllStringFunc(page, func(old string) string {
			name := parameterTable.FindStringSubmatch(old)[1]
			table, ok := unplaced[name]
			if !ok {
				t.Fatalf("%s has a table for %s, which is no model or has another", path, name)
			}
			delete(unplaced, name)
			return table
		})
		switch {
		case current == page:
		case *updateTables:
			if err := os.WriteFile(path, []byte(current), 0o666); err != nil {
				t.Fatal(err)
			}
		default:
			t.Errorf("%s is stale; run go test ./devices -run ModelTables -update", path)
		}
	}
	for name := range unplaced {
		t.Errorf("no page in docs/models describes %s; add its equations, and the lines <!-- parameters of %[1]s --> and <!-- end -->", name)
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
