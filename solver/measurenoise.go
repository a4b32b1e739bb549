package solver

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// In LTspice the integral of a noise density is its RMS value, the root of the integral of its square.

func (g *gauge) integratesNoise(s *Simulation) bool {
	words := strings.Fields(g.card.Text)
	isIntegral := slices.ContainsFunc(words[:min(len(words), 3)], func(word string) bool { return word == "integ" || word == "integral" })
	return g.onNoise && isIntegral && s.circuit.Dialect() == netlist.LTspice
}

func squareOf(term algebra.Term) algebra.Term {
	return algebra.Term{At: func(point int) complex128 {
		value := term.At(point)
		return value * value
	}}
}

// takeRoot replaces the gauge's meter by one that has the root of its result.
func (g *gauge) takeRoot() {
	var power float64
	if power, _, g.err = g.meter.Result(); g.err == nil {
		g.meter, g.err = waveform.NewMeter(fmt.Sprint(g.meter.Name, " param root"), func(string) (float64, error) { return math.Sqrt(power), nil })
	}
}
