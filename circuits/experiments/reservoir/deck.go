package main

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/netlist"
)

// A weight is the difference of two conductances, of which the lower is gLeast.
const (
	gLeast = 2e-6
	gSpan  = 50e-6 // for the largest weight of a summer
)

// period is that of the clock, s.
const period = 2e-3

// sampleAndHold has two stages. The first follows its input while the clock is high,
// and the second follows the first while it is low. Both settle in a few femtoseconds.
const sampleAndHold = `.subckt hold in out clock start=0
bfirst 0 first i=v(clock)*(v(in)-v(first))
cfirst first 0 1f ic={start}
bsecond 0 second i=(1-v(clock))*(v(first)-v(second))
csecond second 0 1f ic={start}
eout out 0 second 0 1
.ends
`

// build adds all but the registers: for each of them it reads the rail NAME and
// drives nextNAME. A fitted readout drives the input, which otherwise is the source vu.
func (n *network) build() *netlist.Builder {
	b := netlist.NewBuilder("reservoir", "Memristive echo state network")
	b.Model("link", "hp", netlist.Text("ron=1k roff=1meg freeze=1"))
	b.Model("amp", "summer")
	addSource(b, biasRail, 1)
	if n.readout == nil {
		addSource(b, inputRail, 0)
	} else {
		addSum(b, "y", n.readout)
		addBuffer(b, inputRail, "0", "sumy")
	}
	addBuffer(b, "next"+heldRail, inputRail, "0")
	for _, rail := range append(n.registers(), biasRail, inputRail) {
		addBuffer(b, "minus"+rail, "0", rail)
	}
	for k, links := range n.nodes {
		rail := nodeRail(k)
		addSum(b, rail, links)
		b.Element("b"+rail, []string{"next" + rail, "0"}, netlist.Text(fmt.Sprintf("v=%g*v(%s)-%g*tanh(v(sum%[2]s))", 1-leak, rail, leak)))
	}
	return b
}

func addSource(b *netlist.Builder, rail string, volts float64) {
	b.Element("v"+rail, []string{rail, "0"}, netlist.Value(volts))
}

// addBuffer drives a rail with the voltage between two nodes.
func addBuffer(b *netlist.Builder, rail, plus, minus string) {
	b.Element("e"+rail, []string{rail, "0", plus, minus}, netlist.Value(1))
}

// addSum adds pairs of memristors into a summer, whose output sumNAME is minus the weighted sum.
func addSum(b *netlist.Builder, name string, links []link) {
	largest := 0.5
	for _, l := range links {
		largest = max(largest, math.Abs(l.weight))
	}
	feedback, in := largest/gSpan, "in"+name
	b.Element("nsum"+name, []string{in, "sum" + name}, netlist.Word("amp"), netlist.Param("rf", feedback))
	for _, l := range links {
		b.Element("np"+name+"_"+l.rail, []string{l.rail, in}, netlist.Word("link"), netlist.Param("r0", 1/(gLeast+max(l.weight, 0)/feedback)))
		b.Element("nm"+name+"_"+l.rail, []string{"minus" + l.rail, in}, netlist.Word("link"), netlist.Param("r0", 1/(gLeast+max(-l.weight, 0)/feedback)))
	}
}

// steppedDeck has a source for each register, so that a sample is one operating point.
func (n *network) steppedDeck(start []float64) *netlist.Builder {
	b := n.build()
	for k, rail := range n.registers() {
		addSource(b, rail, start[k])
	}
	b.Command("op")
	return b
}

// clockedDeck has a sample-and-hold for each register. They change at each multiple of the period.
func (n *network) clockedDeck(start []float64) *netlist.Builder {
	b, step := n.build(), netlist.Value(period)
	b.Cards(sampleAndHold)
	for k, rail := range n.registers() {
		b.Element("xhold"+rail, []string{"next" + rail, rail, "clock"}, netlist.Word("hold"), netlist.Param("start", start[k]))
	}
	b.Model("tick", "spike", netlist.Param("widths", period/2), netlist.Param("levels", 1))
	b.Element("nclock", []string{"clock", "0"}, netlist.Word("tick"), netlist.Param("period", period), netlist.Param("delay", period/2))
	b.Command("tran", step, step, netlist.Value(0), step, netlist.Word("uic"))
	return b
}
