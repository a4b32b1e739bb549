package main

import (
	"bytes"
	"fmt"
	"math"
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

// writeNetwork writes all but the registers: for each of them it reads the rail NAME and
// drives nextNAME. A fitted readout drives the input, which otherwise is the source vu.
func (n *network) writeNetwork() *bytes.Buffer {
	deck := bytes.NewBufferString("Memristive echo state network\n.model link hp(ron=1k roff=1meg freeze=1)\n.model amp summer\n")
	fmt.Fprintf(deck, "v%s %[1]s 0 1\n", biasRail)
	if n.readout == nil {
		fmt.Fprintf(deck, "v%s %[1]s 0 0\n", inputRail)
	} else {
		writeSum(deck, "y", n.readout)
		fmt.Fprintf(deck, "e%s %[1]s 0 0 sumy 1\n", inputRail)
	}
	fmt.Fprintf(deck, "enext%s next%[1]s 0 %s 0 1\n", heldRail, inputRail)
	for _, rail := range append(n.registers(), biasRail, inputRail) {
		fmt.Fprintf(deck, "eminus%s minus%[1]s 0 0 %[1]s 1\n", rail)
	}
	for k, links := range n.nodes {
		writeSum(deck, nodeRail(k), links)
		fmt.Fprintf(deck, "b%s next%[1]s 0 v=%g*v(%[1]s)-%[3]g*tanh(v(sum%[1]s))\n", nodeRail(k), 1-leak, leak)
	}
	return deck
}

// writeSum writes pairs of memristors into a summer, whose output sumNAME is minus the weighted sum.
func writeSum(deck *bytes.Buffer, name string, links []link) {
	largest := 0.5
	for _, l := range links {
		largest = max(largest, math.Abs(l.weight))
	}
	feedback := largest / gSpan
	fmt.Fprintf(deck, "nsum%s in%[1]s sum%[1]s amp rf=%g\n", name, feedback)
	for _, l := range links {
		fmt.Fprintf(deck, "np%s_%s %[2]s in%[1]s link r0=%[3]g\n", name, l.rail, 1/(gLeast+max(l.weight, 0)/feedback))
		fmt.Fprintf(deck, "nm%s_%s minus%[2]s in%[1]s link r0=%[3]g\n", name, l.rail, 1/(gLeast+max(-l.weight, 0)/feedback))
	}
}

// steppedDeck has a source for each register, so that a sample is one operating point.
func (n *network) steppedDeck(start []float64) []byte {
	deck := n.writeNetwork()
	for k, rail := range n.registers() {
		fmt.Fprintf(deck, "v%s %[1]s 0 %g\n", rail, start[k])
	}
	return append(deck.Bytes(), ".op\n"...)
}

// clockedDeck has a sample-and-hold for each register. They change at each multiple of the period.
func (n *network) clockedDeck(start []float64) []byte {
	deck := n.writeNetwork()
	deck.WriteString(sampleAndHold)
	for k, rail := range n.registers() {
		fmt.Fprintf(deck, "xhold%s next%[1]s %[1]s clock hold start=%g\n", rail, start[k])
	}
	fmt.Fprintf(deck, ".model tick spike(widths=%g levels=1)\nnclock clock 0 tick period=%g delay=%[1]g\n", period/2, period)
	fmt.Fprintf(deck, ".tran %g %[1]g 0 %[1]g uic\n", period)
	return deck.Bytes()
}
