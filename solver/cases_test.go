package solver_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

var (
	wantedValue   = regexp.MustCompile(`(?m)^\* want (\w+) = (\S+) within (\S+)%`)
	wantedDialect = regexp.MustCompile(`(?m)^\* flags --dialect (\w+)`)
	wantedWarning = regexp.MustCompile(`(?m)^\* want a warning with (.*)`)
)

// Each deck stands for a kind of circuit that is hard to step through. Its comments give the right values, and their source.
func TestHardCircuits(t *testing.T) { checkCases(t, "testdata/engine/*.cir") }

// Each deck stands for a kind of text that another simulator reads in its own way.
func TestDialectCases(t *testing.T) { checkCases(t, "testdata/dialects/*.cir") }

func checkCases(t *testing.T, pattern string) {
	for _, path := range must(filepath.Glob(pattern)) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, warnings := string(must(os.ReadFile(path))), ""
			options := solver.Options{Warn: func(warning error) { warnings += warning.Error() + "\n" }}
			var reader netlist.Reader
			flag := wantedDialect.FindStringSubmatch(text)
			if flag != nil {
				reader.Dialect = must(netlist.ParseDialect(flag[1]))
			}
			simulation := must(solver.New(must(reader.Parse("deck.cir", []byte(text))), options))
			if _, err := simulation.Run(t.Context()); err != nil {
				t.Fatal(err)
			}
			values, warning := wantedValue.FindAllStringSubmatch(text, -1), wantedWarning.FindStringSubmatch(text)
			switch {
			case warning != nil:
				expectWords(t, strings.ToLower(warnings), warning[1])
			case warnings != "" || values == nil:
				t.Errorf("the deck wants %d values and no warning, but got %q", len(values), warnings)
			}
			for _, wanted := range values {
				value, percent := must(strconv.ParseFloat(wanted[2], 64)), must(strconv.ParseFloat(wanted[3], 64))
				expectNear(t, wanted[1], measured(simulation, wanted[1]), value, math.Abs(value)*percent/100)
			}
		})
	}
}

// measured returns the result of a .meas card, or NaN.
func measured(simulation *solver.Simulation, name string) float64 {
	for _, m := range simulation.Measurements() {
		if m.Name == name {
			return m.Value
		}
	}
	return math.NaN()
}
