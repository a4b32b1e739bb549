package cnn

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// writeCompact writes cells of one node each: a capacitor of τ farads, and a source
// of the rest of the cell equation. The deck is plain SPICE.
func (s *stage) writeCompact(deck *bytes.Buffer) {
	entries := len(s.template.A) * len(s.template.A)
	feedback, control := s.synapses[:entries], s.synapses[entries:]
	s.writeCompactCell(deck, feedback)
	fmt.Fprintf(deck, "vrim xrim 0 %g\n", s.Boundary.voltage())
	labels := make([]string, len(s.input.Pix))
	for cell := range labels {
		labels[cell] = s.label(cell)
	}
	for cell, label := range labels {
		line := append(deck.AvailableBuffer(), "xc"+label+" x"+label...)
		for _, a := range feedback {
			switch neighbour := s.Boundary.neighbour(s.input, cell, a.site); {
			case a.isCentre():
			case neighbour == outside:
				line = append(line, " xrim"...)
			default:
				line = append(append(line, " x"...), labels[neighbour]...)
			}
		}
		line = strconv.AppendFloat(append(line, " cell drive="...), s.drive(cell, control), 'g', 12, 64)
		line = strconv.AppendFloat(append(line, " x0="...), s.initialState(cell), 'g', 12, 64)
		deck.Write(append(line, '\n'))
	}
	fmt.Fprintf(deck, ".tran %.6g %.12g 0 %.6[1]g uic\n", longestStep(feedback), s.Time*tau)
}

func (at site) isCentre() bool { return at.down == 0 && at.right == 0 }

func (s *stage) writeCompactCell(deck *bytes.Buffer, feedback []synapse) {
	var pins, terms bytes.Buffer
	for k, a := range feedback {
		pin := "x"
		if !a.isCentre() {
			pin = "n" + strconv.Itoa(k)
			pins.WriteString(" " + pin)
		}
		fmt.Fprintf(&terms, "\n+ %+.12g*min(max(v(%s),-1),1)", a.Programmed, pin)
	}
	deck.WriteString("* The weights are those that programming gave, and drive is the constant I + sum of B*u.\n")
	fmt.Fprintf(deck, ".subckt cell x%s drive=0 x0=0\nc1 x 0 %g ic={x0}\nb1 0 x i={drive}-v(x)%s\n.ends\n", &pins, tau, &terms)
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
