package export

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/linear"
	"github.com/pinch-sim/pinch/devices/internal/source"
	"github.com/pinch-sim/pinch/netlist"
)

// This file spells out what LTspice leaves unsaid or says in one word.

// take removes the fields that have a key, and returns the value of the last.
func take(e *netlist.Element, key string) (value float64, found bool) {
	e.Args = slices.DeleteFunc(e.Args, func(a netlist.Arg) bool {
		if a.Key == key {
			value, found = a.Value, true
		}
		return a.Key == key
	})
	return value, found
}

// writeParasitics gives an element's parasitics lines of their own. Those in series replace the first of its nodes.
func (w *writer) writeParasitics(e *netlist.Element, nodes []string) {
	if e.Formula == nil && strings.IndexByte("rclvi", e.Kind) < 0 {
		return
	}
	name := w.nameOf(e.ID)
	line := func(letter, key, from, to string, value float64) {
		if value > 0 {
			fmt.Fprintf(&w.elements, "%s.%s.%s %s %s %s m=%s\n", letter, key, name, from, to, number(value), number(e.Multiplier))
		}
	}
	rpar, _ := take(e, "rpar")
	cpar, _ := take(e, "cpar")
	line("r", "rpar", nodes[0], nodes[1], rpar)
	line("c", "cpar", nodes[0], nodes[1], cpar)
	rser, isGiven := take(e, "rser")
	if !isGiven && e.Kind == 'l' && e.Formula == nil && w.device.IsLTspice() && !w.coupled[e.ID] {
		rser = linear.WindingResistance
	}
	if rser > 0 {
		line("r", "rser", nodes[0], name+".rser", rser)
		nodes[0] = name + ".rser"
	}
	lser, _ := take(e, "lser")
	shunt, _ := take(e, "rlshunt")
	if lser > 0 {
		line("l", "lser", nodes[0], name+".lser", lser)
		line("r", "rlshunt", nodes[0], name+".lser", shunt)
		nodes[0] = name + ".lser"
	}
}

// writeHold makes an .ic card of an initial condition that is held at the operating point.
func (w *writer) writeHold(e *netlist.Element, nodes []string) error {
	amperes, isHeld := take(e, ".ic")
	if isHeld {
		take(e, "ic")
		e.Args = append(e.Args, netlist.Arg{Key: "ic", Value: amperes, IsNumber: true})
	}
	k := slices.IndexFunc(e.Args, func(a netlist.Arg) bool { return a.Key == "ic" })
	isHeld = isHeld || k >= 0 && w.device.IsLTspice() && (e.Kind == 'c' || e.Kind == 'l')
	startsFromRest := func(a netlist.Analysis) bool { return a.Kind == "tran" && !a.Transient.UIC }
	switch {
	case !isHeld || !slices.ContainsFunc(w.Circuit.Analyses, startsFromRest):
	case e.Kind == 'c' && nodes[1] == "0":
		fmt.Fprintf(&w.commands, ".ic v(%s)=%s\n", nodes[0], number(e.Args[k].Value))
	case e.Kind == 'c' && nodes[0] == "0":
		fmt.Fprintf(&w.commands, ".ic v(%s)=%s\n", nodes[1], number(-e.Args[k].Value))
	default:
		return errors.New("ngspice holds only a node's voltage at the operating point; with uic it reads this initial condition")
	}
	return nil
}

// ltspicePulse fills in a PULSE. ngspice 39 takes a width of 0 for the stop time, so that becomes a sliver.
func ltspicePulse(args []netlist.Arg) []netlist.Arg {
	const rise, fall, width = 3, 4, 5
	start := 1 + slices.IndexFunc(args, func(a netlist.Arg) bool { return a.Word == "pulse" })
	var values []float64
	for k := start; start > 0 && k < len(args) && args[k].Key == "" && args[k].IsNumber; k++ {
		values = append(values, args[k].Value)
	}
	given := len(values)
	values = source.LTspicePulse(values)
	if len(values) > width && values[width] == 0 {
		values[width] = edgePart * max(values[rise], values[fall])
	}
	filled := make([]netlist.Arg, len(values))
	for k, value := range values {
		filled[k] = netlist.Arg{Value: value, IsNumber: true}
	}
	return slices.Replace(args, start, start+given, filled...)
}

// isEven reports whether values rise or fall in equal steps, as ngspice's sweeps do, once f is applied.
func isEven(values []float64, f func(float64) float64) bool {
	for k := 2; k < len(values); k++ {
		if !(math.Abs((f(values[k])-f(values[k-1]))/(f(values[1])-f(values[0]))-1) < 1e-6) {
			return false
		}
	}
	return true
}

// checkAnalysis refuses what ngspice's cards cannot say. An AC analysis may end on a shorter step, which only moves its points.
func checkAnalysis(a netlist.Analysis) error {
	same := func(x float64) float64 { return x }
	isUneven := func(s netlist.Sweep) bool { return !isEven(s.Values, same) }
	f := a.Frequencies
	if slices.ContainsFunc(a.Sweeps, isUneven) || !isEven(f, same) && !isEven(f, math.Log) && (len(f) < 4 || !isEven(f[:len(f)-1], math.Log)) {
		return errors.New("cannot be exported: ngspice sweeps only in equal steps")
	}
	return nil
}
