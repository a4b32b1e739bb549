package cnn

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// fullParts are the subcircuits of Yang's cell (2014, Fig. 13 and 14). They leave
// open the models of the two summers, and the capacitance tau.
const fullParts = `* v(mode) is negative while the weights are programmed, and positive while the cells run.
.model contact sw(vt=0 ron=1u roff=1e12)
.model oneohm sw(vt=0 ron=1 roff=1e12)
.model amp opamp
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
cx sx x {tau}
by y 0 v=min(max(v(x),-1),1)
eny ny 0 y 0 -1
.ends`

// modeEdge is half the time that the switches' control takes to change, s.
const modeEdge = tau / 1000

// addFull adds cells whose memristors are first pulsed to the template through S1 and
// S2, and then read through S3 and S4. It returns the time at which they change over.
func (s *stage) addFull(b *netlist.Builder) (start float64) {
	start = programmingTime(s.synapses) + tau
	addMemristorModel(b)
	b.Model("suma", "summer", netlist.Param("rf", gainOf(s.template.A)))
	b.Model("sumb", "summer", netlist.Param("rf", gainOf(s.template.B)))
	b.Command("param", netlist.Param("tau", tau))
	b.Cards(fullParts)
	b.Element("vmode", []string{"mode", "0"}, netlist.Wave("pwl", 0, -1, start-modeEdge, -1, start+modeEdge, 1))
	b.Element("vbias", []string{"nbias", "0"}, netlist.Value(-s.template.I))
	addRails(b, "urim", s.Boundary.voltage())
	addRails(b, "yrim", s.Boundary.voltage())
	if s.template.X0 != nil {
		b.Element("vx0", []string{"nx0", "0"}, netlist.Value(-*s.template.X0))
	}
	for k, w := range s.synapses {
		pulses := "p" + strconv.Itoa(k)
		b.Element("v"+pulses, []string{pulses, "0"}, w.train().wave())
	}
	for cell := range s.input.Pix {
		s.addFullCell(b, cell)
	}
	b.Command("tran", netlist.Value(pulsePeriod), netlist.Value(start+s.Time*tau), netlist.Value(0), netlist.Value(pulsePeriod))
	return start
}

// addRails drives a node, and its negative, whose name starts with n.
func addRails(b *netlist.Builder, node string, volts float64) {
	b.Element("v"+node, []string{node, "0"}, netlist.Value(volts))
	b.Element("e"+node, []string{"n" + node, "0", node, "0"}, netlist.Value(-1))
}

func (s *stage) addFullCell(b *netlist.Builder, cell int) {
	label, initial := s.label(cell), "nx0"
	if s.template.X0 == nil {
		initial = "nu" + label
	}
	addRails(b, "u"+label, rounded(s.input.Pix[cell]))
	b.Element("xc"+label, []string{"x" + label, "y" + label, "ny" + label, "sa" + label, "sb" + label, initial, "nbias", "mode"}, netlist.Word("cell"))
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
		pins := []string{rail, "s" + strings.ToLower(w.matrix) + label, "p" + strconv.Itoa(k), "mode"}
		b.Element(fmt.Sprint("xw", label, "_", k), pins, netlist.Word("weight"), netlist.Param("z0", rounded(flux)))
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
