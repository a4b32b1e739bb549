package cnn

import (
	"fmt"
	"math"
	"strconv"

	"github.com/pinch-sim/pinch/circuits/internal/decimal"
	"github.com/pinch-sim/pinch/netlist"
)

// addCompact adds cells of one node each: a capacitor of τ farads, and a source
// of the rest of the cell equation. The deck is plain SPICE.
func (s *stage) addCompact(b *netlist.Builder) {
	entries := len(s.template.A) * len(s.template.A)
	feedback, control := s.synapses[:entries], s.synapses[entries:]
	defineCompactCell(b, feedback)
	b.Element("vrim", []string{"xrim", "0"}, netlist.Value(s.Boundary.voltage()))
	states := make([]string, len(s.input.Pix))
	for cell := range states {
		states[cell] = "x" + s.label(cell)
	}
	var pins []string
	for cell, state := range states {
		pins = append(pins[:0], state)
		for _, a := range feedback {
			switch neighbour := s.Boundary.neighbour(s.input, cell, a.site); {
			case a.isCentre():
			case neighbour == outside:
				pins = append(pins, "xrim")
			default:
				pins = append(pins, states[neighbour])
			}
		}
		b.Element("xc"+state[1:], pins, netlist.Word("cell"),
			netlist.Param("drive", rounded(s.drive(cell, control))), netlist.Param("x0", rounded(s.initialState(cell))))
	}
	step := netlist.Value(decimal.Digits(longestStep(feedback), 6))
	b.Command("tran", step, netlist.Value(rounded(s.Time*tau)), netlist.Value(0), step, netlist.Word("uic"))
}

// rounded keeps a deck's numbers short, and far finer than the solver's tolerances.
func rounded(x float64) float64 { return decimal.Digits(x, 12) }

func (at site) isCentre() bool { return at.down == 0 && at.right == 0 }

func defineCompactCell(b *netlist.Builder, feedback []synapse) {
	pins, current := []string{"x"}, []netlist.Field{netlist.Text("i={drive}-v(x)")}
	for k, a := range feedback {
		pin := "x"
		if !a.isCentre() {
			pin = "n" + strconv.Itoa(k)
			pins = append(pins, pin)
		}
		current = append(current, netlist.Text(fmt.Sprintf("%+.12g*min(max(v(%s),-1),1)", a.Programmed, pin)))
	}
	b.Comment("The weights are those that programming gave, and drive is the constant I + sum of B*u.")
	b.Subcircuit("cell", pins, []netlist.Field{netlist.Param("drive", 0), netlist.Param("x0", 0)}, func() {
		b.Element("c1", []string{"x", "0"}, netlist.Value(tau), netlist.Text("ic={x0}"))
		b.Element("b1", []string{"0", "x"}, current...)
	})
}

// drive returns I + Σ B·u for a cell.
func (s *stage) drive(cell int, control []synapse) float64 {
	sum := s.template.I
	for _, b := range control {
		u := s.Boundary.voltage()
		neighbour := s.Boundary.neighbour(s.input, cell, b.site)
		if neighbour != outside {
			u = s.input.Pix[neighbour]
		}
		sum += b.Programmed * u
	}
	return sum
}

// longestStep returns 2τ/Σ|A|, or 2τ if that is less. Up to there a trapezoidal step has
// one solution, and cannot flip a growing mode that is still too small for error control to see.
func longestStep(feedback []synapse) float64 {
	sum := 0.0
	for _, a := range feedback {
		sum += math.Abs(a.Programmed)
	}
	return 2 * tau / max(sum, 1)
}
