package cnn

import (
	"bytes"
	"fmt"
	"strings"
)

// fullParts are the subcircuits of Yang's cell (2014, Fig. 13 and 14). The values left
// open are the feedback resistances of the two summers, and the capacitance.
const fullParts = memristorModel + `* v(mode) is negative while the weights are programmed, and positive while the cells run.
.model contact sw(vt=0 ron=1u roff=1e12)
.model oneohm sw(vt=0 ron=1 roff=1e12)
.model amp opamp
.model suma summer(rf=%g)
.model sumb summer(rf=%g)
.subckt weight in sum pulses mode z0=0
s1 pulses p 0 mode contact
s2 n 0 0 mode contact
s3 in p mode 0 contact
s4 n sum mode 0 contact
n1 p n s5 z0={z0}
.ends
* The state stage sums -x0 during programming, which charges it to x0, and -I afterwards.
.subckt cell x y ny sa sb nx0 nbias mode
na sa oa suma
nb sb ob sumb
ra oa sx 1
rb ob sx 1
sload nx0 sx 0 mode oneohm
sbias nbias sx mode 0 oneohm
nx 0 sx x amp
rx sx x 1
cx sx x %g
by y 0 v=min(max(v(x),-1),1)
eny ny 0 y 0 -1
.ends
`

// modeEdge is half the time that the switches' control takes to change, s.
const modeEdge = tau / 1000

// writeFull writes cells whose memristors are first pulsed to the template through S1 and
// S2, and then read through S3 and S4. It returns the time at which they change over.
func (s *stage) writeFull(deck *bytes.Buffer) (start float64) {
	start = programmingTime(s.synapses) + tau
	fmt.Fprintf(deck, fullParts, gainOf(s.template.A), gainOf(s.template.B), tau)
	fmt.Fprintf(deck, "vmode mode 0 pwl(0 -1 %g -1 %g 1)\nvbias nbias 0 %g\n", start-modeEdge, start+modeEdge, 0-s.template.I)
	for _, rail := range [...]string{"u", "y"} {
		fmt.Fprintf(deck, "v%srim %[1]srim 0 %g\ne%[1]srim n%[1]srim 0 %[1]srim 0 -1\n", rail, s.Boundary.voltage())
	}
	if s.template.X0 != nil {
		fmt.Fprintf(deck, "vx0 nx0 0 %g\n", 0-*s.template.X0)
	}
	for k, w := range s.synapses {
		fmt.Fprintf(deck, "vp%d p%[1]d 0 %s\n", k, w.train().source())
	}
	for cell := range s.input.Pix {
		s.writeFullCell(deck, cell)
	}
	fmt.Fprintf(deck, ".tran %g %g 0 %[1]g\n", pulsePeriod, start+s.Time*tau)
	return start
}

func (s *stage) writeFullCell(deck *bytes.Buffer, cell int) {
	label, initial := s.label(cell), "nx0"
	if s.template.X0 == nil {
		initial = "nu" + label
	}
	fmt.Fprintf(deck, "vu%s u%[1]s 0 %.12[2]g\neu%[1]s nu%[1]s 0 u%[1]s 0 -1\n", label, s.input.Pix[cell])
	fmt.Fprintf(deck, "xc%s x%[1]s y%[1]s ny%[1]s sa%[1]s sb%[1]s %s nbias mode cell\n", label, initial)
	for k, w := range s.synapses {
		rail, flux := "y", w.from
		if w.matrix == "B" {
			rail = "u"
		}
		if w.Asked < 0 {
			rail = "n" + rail
		}
		drifts := s.drifts[w.site]
		if drifts != nil {
			flux += drifts[cell]
		}
		rail += s.label(s.Boundary.neighbour(s.input, cell, w.site))
		fmt.Fprintf(deck, "xw%s_%d %s s%s%[1]s p%[2]d mode weight z0=%.12[5]g\n", label, k, rail, strings.ToLower(w.matrix), flux)
	}
}

// noteDrifts keeps the state in which the run left every memristor.
func (s *stage) noteDrifts(end *lastPoint) error {
	for k, w := range s.synapses {
		fluxes, err := end.read(len(s.input.Pix), func(cell int) string { return fmt.Sprintf("@n.xw%s_%d.n1[z]", s.label(cell), k) })
		if err != nil {
			return err
		}
		for cell := range fluxes {
			fluxes[cell] -= w.to
		}
		s.drifts[w.site] = fluxes
	}
	return nil
}
