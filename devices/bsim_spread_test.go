package devices_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

var (
	spreadRounds = flag.Int("bsim-rounds", 1, "how many decks of transistors to draw for each BSIM version, card or kit")
	spreadCards  = flag.String("bsim-cards", "", "a folder whose files hold further BSIM cards to hold against ngspice")
	spreadKit    = flag.String("sky130", "", "the path of sky130.lib.spice, to hold each of its MOSFETs against ngspice")
)

const transistorsInADeck = 8

func between(r *rand.Rand, low, high float64) float64 { return low + (high-low)*r.Float64() }

func logBetween(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

// drawBias covers accumulation to strong inversion, both directions of the channel, and a body from reverse to forward bias.
func drawBias(r *rand.Rand, kind string, supply float64) (bias [4]float64) {
	source := between(r, 0, supply/2) * float64(r.IntN(2))
	drain := []float64{between(r, 0, supply), between(r, 0, supply), source + between(r, -0.05, 0.05)}[r.IntN(3)]
	gate := []float64{between(r, -supply/2, supply), between(r, 0.2, supply)}[r.IntN(2)]
	body := min(source, drain) + []float64{between(r, -supply, 0), between(r, -0.4, 0.4)}[r.IntN(2)]
	for k, v := range [...]float64{drain, gate, source, body} {
		bias[k] = math.Round(1e3*v) / 1e3
		if kind == "pmos" {
			bias[k] = -bias[k]
		}
	}
	return bias
}

// drawFields gives each field of a section of testdata/bsim_ranges.txt a value, with the given chance.
func drawFields(t *testing.T, r *rand.Rand, chance float64, sections ...string) map[string]string {
	text, err := os.ReadFile("testdata/bsim_ranges.txt")
	must(t, err)
	fields := map[string]string{}
	for line := range strings.Lines(string(text)) {
		section, ranges, _ := strings.Cut(line, " ")
		if !slices.Contains(sections, section) {
			continue
		}
		for field := range strings.FieldsSeq(ranges) {
			name, values, _ := strings.Cut(field, "=")
			var low, high float64
			_, err := fmt.Sscanf(values, "%g:%g", &low, &high)
			choices := strings.Split(values, ",")
			switch {
			case r.Float64() >= chance:
			case err == nil:
				fields[name] = fmt.Sprintf("%.3g", between(r, low, high))
			default:
				fields[name] = choices[r.IntN(len(choices))]
			}
		}
	}
	return fields
}

func spell(fields map[string]string) (text string) {
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		text += " " + name + "=" + fields[name]
	}
	return text
}

// drawCard returns a card of the model n that turns on a random choice of effects, and the sections for its elements.
func drawCard(t *testing.T, r *rand.Rand, kind, version string) (card string, elementSections []string) {
	level, sections := 54, []string{"all", "3.2+", "4"}
	switch version[:3] {
	case "3.1":
		level, sections = 49, []string{"all", "3"}
	case "3.2", "3.3":
		level, sections = 49, []string{"all", "3", "3.2+", "3.2-3.3"}
	case "4.6":
		sections = append(sections, "4.6+")
	case "4.7":
		sections = append(sections, "4.6+", "4.7+")
	case "4.8":
		sections = append(sections, "4.6+", "4.7+", "4.8")
	}
	fields := drawFields(t, r, between(r, 0.2, 0.9), sections...)
	if r.IntN(5) > 0 {
		fields["vth0"] = fmt.Sprintf("%.3g", between(r, 0.3, 0.6)*map[string]float64{"nmos": 1, "pmos": -1}[kind])
	}
	// Some modes give their parameters other units, or need several of them.
	for _, mode := range []string{"tempmod", "mobmod", "geomod"} {
		maps.Copy(fields, drawFields(t, r, 1, fmt.Sprint(version[:1], ":", mode, "=", fields[mode])))
	}
	if level == 49 {
		maps.Copy(fields, drawFields(t, r, 1, "3:always"))
	}
	if fields["acm"] != "" {
		fields["ijth"] = "0" // which ngspice would apply to a junction of another size
	}
	if version == "4.8" && fields["mtrlmod"] == "1" && fields["cf"] == "" {
		fields["cf"] = "0" // ngspice 39 lacks the default
	}
	if version[:3] == "3.2" {
		delete(fields, "xpart") // with another partition, ngspice's capacitances are not the slopes of its charges
	}
	for _, section := range sections {
		elementSections = append(elementSections, "element:"+section)
	}
	return fmt.Sprintf(".model n %s level=%d version=%s%s", kind, level, version, spell(fields)), elementSections
}

func TestBSIMAgreesWithNgspiceOnRandomCards(t *testing.T) {
	for k, version := range []string{"3.1", "3.2.4", "3.3.0", "4.5", "4.6.5", "4.7", "4.8"} {
		t.Run(version, func(t *testing.T) {
			var worst benchErrors
			for round := range *spreadRounds {
				r := rand.New(rand.NewPCG(uint64(k), uint64(round)))
				kind := []string{"nmos", "pmos"}[(k+round)%2]
				card, sections := drawCard(t, r, kind, version)
				bench := transistorBench{head: card, temperature: between(r, -40, 125)}
				count := transistorsInADeck
				if strings.Contains(card, "mtrlmod=1") || strings.Contains(card, "mobmod=3") {
					count = 1 // ngspice then lets one transistor's size affect the others
				}
				for range count {
					size := fmt.Sprintf("n l=%.3g w=%.3g", logBetween(r, 0.15e-6, 3e-6), logBetween(r, 1e-6, 10e-6))
					fields := drawFields(t, r, 0.5, sections...)
					bias := drawBias(r, kind, 1.8)
					// docs/transistors.md lists the differences that these avoid.
					if version == "3.1" || strings.Contains(card, " acm=") {
						fields["pd"], fields["ps"] = "15u", "12u"
					}
					if version == "3.1" {
						bias[3] = map[string]float64{"nmos": -0.1, "pmos": 0.1}[kind]
					}
					bench.add("m", size+spell(fields), bias)
				}
				bench.compare(t, &worst)
			}
			t.Log(worst)
		})
	}
}

var (
	continuation = regexp.MustCompile(`\s*\n(\*.*\n|\s*\n)*\s*\+`)
	bsimCard     = regexp.MustCompile(`(?m)^\.model\s+\S+\s+([np]mos)\b(.*level\s*=\s*(?:8|49|14|54)\b.*)`)
	subcircuit   = regexp.MustCompile(`(?ms)^\.subckt\s+(\S+)\s+d g s b( sub)?\s.*?^\.ends`)
	binLimits    = regexp.MustCompile(`\.model\s+\S+\s+([np]mos)\s.*?lmin *= *(\S+) +lmax *= *(\S+) +wmin *= *(\S+) +wmax *= *(\S+)`)
)

// joinedText returns a file in lower case, with each card on one line.
func joinedText(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	must(t, err)
	return continuation.ReplaceAllString(strings.ToLower(string(text)), " ")
}

func TestBSIMAgreesWithNgspiceOnGivenCards(t *testing.T) {
	if *spreadCards == "" {
		t.Skip("no folder is named with -bsim-cards")
	}
	var worst benchErrors
	seen := map[string]bool{}
	must(t, filepath.WalkDir(*spreadCards, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		for _, found := range bsimCard.FindAllStringSubmatch(joinedText(t, path), -1) {
			kind, card := found[1], ".model n "+found[1]+found[2]
			if seen[card] {
				continue
			}
			seen[card] = true
			for round := range *spreadRounds {
				r := rand.New(rand.NewPCG(uint64(len(seen)), uint64(round)))
				bench := transistorBench{head: card, temperature: between(r, -40, 125)}
				for range transistorsInADeck {
					width := logBetween(r, 1e-6, 20e-6)
					bench.add("m", fmt.Sprintf("n l=%.3g w=%.3g ad=%.3g pd=%.3g", logBetween(r, 0.3e-6, 5e-6), width, 0.5e-6*width, 2*width+1e-6), drawBias(r, kind, 1.5))
				}
				bench.compare(t, &worst)
			}
		}
		return nil
	}))
	t.Log(len(seen), "cards:", worst)
}

func TestBSIMAgreesWithNgspiceOnSky130(t *testing.T) {
	if *spreadKit == "" {
		t.Skip("no library is named with -sky130")
	}
	var worst benchErrors
	for round := range *spreadRounds {
		r := rand.New(rand.NewPCG(130, uint64(round)))
		corner := []string{"tt", "ss", "ff", "sf", "fs"}[round%5]
		bench := transistorBench{head: fmt.Sprintf(".lib %q %s", *spreadKit, corner), temperature: between(r, -40, 125)}
		deck, err := netlist.Parse("kit.cir", []byte("kit\n"+bench.head+"\n"))
		must(t, err)
		kinds := 0
		for _, path := range deck.Files[1:] {
			for _, found := range subcircuit.FindAllStringSubmatch(joinedText(t, path), -1) {
				bins := binLimits.FindAllStringSubmatch(found[0], -1)
				if bins == nil {
					continue
				}
				kinds++
				for range 2 {
					bin := bins[r.IntN(len(bins))]
					bench.add("x", strings.Replace(found[2], "sub", "0 ", 1)+found[1]+drawKitSize(t, r, bin[2:]), drawBias(r, bin[1], 1.8))
				}
			}
		}
		bench.compare(t, &worst)
		t.Log(corner, kinds, "kinds of transistor:", worst)
	}
}

// drawKitSize returns the fields, in µm, of a transistor within a bin's limits.
func drawKitSize(t *testing.T, r *rand.Rand, limits []string) string {
	var microns [4]float64
	for k, limit := range limits {
		metres, err := strconv.ParseFloat(limit, 64)
		must(t, err)
		microns[k] = 1e6 * metres
	}
	length, width := logBetween(r, microns[0], microns[1]), logBetween(r, microns[2], microns[3])
	size := fmt.Sprintf(" l=%.6g w=%.6g", length, width)
	if r.IntN(2) == 0 {
		size += fmt.Sprintf(" ad=%.3g as=%.3[1]g pd=%.3g ps=%.3[2]g nrd=%.3g nrs=%.3[3]g sa=0.3 sb=1", 0.29*width, 2*width+0.58, 0.29/width)
	}
	return size
}
