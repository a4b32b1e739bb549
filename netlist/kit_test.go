package netlist_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/netlist"
)

// kit is a library with the habits of one that was converted from Spectre's language.
const kit = `include "another.pm3"
.param slope = 0.0 sheet = 100
+ unused = {1 +* 2} also_unused = 'nothing(' ratio = 1
* STATISTICS {
*   process {
*     vary sheet dist=gauss std=5 percent=yes
*   }
*   mismatch {
*     vary  Slope dist=gauss std = 2.0
*   }
* }
.subckt res a b
.param l = 1 extra = '10' dev/gauss='3*l'
r1 a b {sheet + slope}
r2 a b {extra}
.ends
`

func kitDeck(t *testing.T, cards string) *netlist.Deck {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "kit.lib"), []byte(kit), 0o666); err != nil {
		t.Fatal(err)
	}
	deck, err := netlist.Parse(filepath.Join(folder, "deck.cir"), []byte("title\n.include kit.lib\nx1 a 0 res\nx2 a 0 res l=2\n"+cards))
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

// resistances returns those of x1.r1, x1.r2, x2.r1 and x2.r2.
func resistances(t *testing.T, deck *netlist.Deck, changes ...netlist.Change) (values []float64) {
	t.Helper()
	circuit, err := deck.Elaborate(changes...)
	if err == nil {
		err = circuit.Walk(func(e *netlist.Element) error {
			values = append(values, e.Args[0].Value)
			return nil
		})
	}
	if err != nil || len(deck.Warnings)+len(circuit.Warnings) > 0 {
		t.Fatal(err, deck.Warnings, circuit.Warnings)
	}
	return values
}

func sampleNumber(number int) netlist.Change {
	return netlist.Change{Kind: netlist.OptionChange, Key: "sample", Values: []float64{float64(number)}}
}

func TestKitIsNominalUnlessASampleIsAskedFor(t *testing.T) {
	for _, cards := range []string{"", ".options sample=0", ".options sample=3 process=0 mismatch=0"} {
		got := resistances(t, kitDeck(t, cards))
		if !slices.Equal(got, []float64{100, 10, 100, 10}) {
			t.Errorf("with %q: %v", cards, got)
		}
	}
	got := resistances(t, kitDeck(t, ".param sheet=7 slope=1"), sampleNumber(1))
	if got[0] != 8 || got[2] != 8 {
		t.Errorf("the deck's own definitions vary: %v", got)
	}
}

func TestKitVariations(t *testing.T) {
	const samples = 1500
	deck := kitDeck(t, "")
	var common, difference, small, large []float64
	for sample := range samples {
		r := resistances(t, deck, sampleNumber(sample+1))
		common, difference = append(common, (r[0]+r[2])/2), append(difference, r[0]-r[2])
		small, large = append(small, r[1]), append(large, r[3])
	}
	for name, c := range map[string]struct {
		values      []float64
		mean, sigma float64
	}{
		"process": {common, 100, math.Sqrt(25 + 4.0/2)}, "mismatch": {difference, 0, 2 * math.Sqrt2},
		"dev/gauss": {small, 10, 3}, "dev/gauss of another size": {large, 10, 6},
	} {
		mean, sigma := stat.MeanStdDev(c.values, nil)
		limit := 4 * c.sigma / math.Sqrt(samples)
		if math.Abs(mean-c.mean) > limit || math.Abs(sigma-c.sigma) > limit {
			t.Errorf("%s: %g ± %g, want %g ± %g", name, mean, sigma, c.mean, c.sigma)
		}
	}
}

func TestKitDrawsAreListedOnce(t *testing.T) {
	circuit, err := kitDeck(t, "").Elaborate(sampleNumber(1))
	if err != nil {
		t.Fatal(err)
	}
	draws, isRandom, err := circuit.Draws()
	var names []string
	for _, draw := range draws {
		names = append(names, draw.Name)
	}
	got := strings.Join(names, " ")
	if err != nil || !isRandom || got != "sheet x1.slope x1.extra x2.slope x2.extra" {
		t.Error(got, isRandom, err)
	}
}

func TestFaultInAKitsParameterShowsAtItsUse(t *testing.T) {
	circuit, err := kitDeck(t, "").Elaborate()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := circuit.Evaluate("unused"); err == nil || !strings.Contains(err.Error(), "kit.lib:2: parameter unused: expected a value") {
		t.Error(err)
	}
}

// BenchmarkSky130 reads the typical corner of the library in the folder $SKY130.
func BenchmarkSky130(b *testing.B) {
	folder := os.Getenv("SKY130")
	if folder == "" {
		b.Skip("SKY130 is not set")
	}
	text := []byte("title\n.lib " + filepath.Join(folder, "models", "sky130.lib.spice") + " tt\n")
	for b.Loop() {
		deck, err := netlist.Parse("deck.cir", text)
		if err == nil {
			_, err = deck.Elaborate()
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
