package chart

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	tickText = regexp.MustCompile(`^(-?[0-9.]+)(e[-+][0-9]+)? ?([afpnµmkMGT]?)$`)
	factors  = map[string]float64{"": 1, "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
)

// readTick returns the value that a reader takes from a tick and from the caption of an axis without a label.
func readTick(text, caption, unit string) (value float64, ok bool) {
	parts := tickText.FindStringSubmatch(strings.TrimSuffix(text, unit))
	if parts == nil {
		return 0, false
	}
	shared := strings.TrimSuffix(strings.Trim(caption, "()"), unit)
	hasTwoScales := shared != "" && parts[3] != "" || parts[2] != "" && shared+parts[3] != "" // as in 1e+02 nA
	value, err := strconv.ParseFloat(parts[1]+parts[2], 64)
	return value * factors[parts[3]] * factors[shared], err == nil && !hasTwoScales && !(value == 0 && text[0] == '-')
}

func TestTicksSayWhereTheyStandAtEveryMagnitude(t *testing.T) {
	random, fonts := rand.New(rand.NewPCG(19, 1)), newFonts()
	units := []string{"", "A", "V", "Ω", "Hz", "%", "dB", "°", "V²/Hz"}
	for range 6000 {
		s := newScale(Axis{Unit: units[random.IntN(len(units))], Log: random.IntN(2) == 0})
		size := math.Pow(10, 60*random.Float64()-30)
		if random.IntN(3) == 0 {
			size = math.Pow10(random.IntN(61) - 30) // rounding decides on which side of a prefix these fall
		}
		other := size * (1 - math.Pow(10, 0.5-8*random.Float64()*random.Float64()))
		if s.Log {
			other = size * math.Pow(10, math.Pow(10, 4.5*random.Float64()-3))
		}
		s.include([]float64{size, other})
		s.settle(0.05 * float64(random.IntN(2)))
		length := leastPlotSide + random.IntN(900)
		ticks, caption := s.uprightTicks(length)
		if random.IntN(2) == 0 {
			ticks, caption = s.levelTicks(length, fonts)
		}
		ticks = slices.DeleteFunc(ticks, func(t tick) bool { return t.isMinor })
		if len(ticks) < 2 {
			t.Fatalf("%+v, %d long, has the ticks %v", s, length, ticks)
		}
		for k, tick := range ticks {
			value, ok := readTick(tick.text, caption, s.Unit)
			isCrowded := len(ticks) > 2 && k > 0 && (tick.part-ticks[k-1].part)*float64(length) < textSize
			if !ok || !(math.Abs(s.part(value)-tick.part) < 1e-5) || math.Abs(tick.part-0.5) > 0.5+1e-5 || isCrowded {
				t.Fatalf("%+v, %d long: %q of %q, read as %g, stands at %g among %v", s, length, tick.text, caption, value, tick.part, ticks)
			}
		}
	}
}
