package export

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/source"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// This file writes what ngspice can do only with more elements, or only in a transient.

func (w *writer) isOnlyTransient() bool {
	analyses := w.Circuit.Analyses
	return len(analyses) == 1 && analyses[0].Kind == "tran" && len(w.Deck.Script) == 0
}

// newNode returns the name of a node that the deck does not have. Elements at it are named after it.
func (w *writer) newNode(kind string) string {
	w.auxiliaries++
	return fmt.Sprint("pinch.", kind, w.auxiliaries)
}

// integral writes idt(x, initial) as the voltage of 1 F that the current x charges from 0 V, plus the initial value.
func (w *writer) integral(n *expr.Node, args []string) (string, error) {
	if len(args) > 2 || len(args) == 2 && !isFixed(n.Args[1]) || !w.isOnlyTransient() {
		return "", fmt.Errorf("plain ngspice has no %s(), which is spelled out only for a lone .tran, and without a reset", n.Name)
	}
	node := w.newNode("idt")
	fmt.Fprintf(&w.elements, "b.%s 0 %[1]s i=%s\nc.%[1]s %[1]s 0 1\n", node, args[0])
	fmt.Fprintf(&w.commands, ".ic v(%s)=0\n", node)
	return "(" + strings.Join(append(args[1:], "v("+node+")"), "+") + ")", nil
}

func isFixed(n *expr.Node) bool {
	return n.Kind != expr.Input && n.Kind != expr.Name && !slices.ContainsFunc(n.Args, func(arg *expr.Node) bool { return !isFixed(arg) })
}

// withFilePoints puts the points of a PWL's file on the source's own line.
func withFilePoints(e *netlist.Element) error {
	k := slices.IndexFunc(e.Args, func(a netlist.Arg) bool { return a.Key == "file" })
	if k < 0 || e.Kind != 'v' && e.Kind != 'i' {
		return nil
	}
	points, err := e.Pos.ReadNumbers(e.Args[k].Word)
	e.Args = slices.Concat(e.Args[:k], points, e.Args[k+1:])
	return err
}

// ramped writes what makes an independent source rise from 0 after ".tran ... startup", and returns the source's own value.
// A voltage source stays as an ammeter, so that its current keeps its name.
func (w *writer) ramped(e *netlist.Element, nodes, value []string) ([]string, error) {
	startsUp := func(a netlist.Analysis) bool { return a.Transient.Startup }
	switch {
	case e.Kind != 'v' && e.Kind != 'i' || !slices.ContainsFunc(w.Circuit.Analyses, startsUp):
		return value, nil
	case !w.isOnlyTransient() || e.Multiplier != 1:
		return nil, errors.New("ngspice has no startup, which is spelled out only for a lone .tran, and without m=")
	}
	full := w.newNode("startup")
	fmt.Fprintf(&w.elements, "v.%s %[1]s 0 %s\n", full, strings.Join(value, " "))
	fmt.Fprintf(&w.elements, "v.%s.part %[1]s.part 0 pwl(0 0 %s 1)\n", full, number(source.StartupTime))
	from := nodes[0]
	if e.Kind == 'v' {
		from = full + ".mid"
	}
	fmt.Fprintf(&w.elements, "b.%s %s %s %c=v(%[1]s)*v(%[1]s.part)\n", full, from, nodes[1], e.Kind)
	if e.Kind == 'v' {
		nodes[1] = from
	}
	return []string{"0"}, nil
}
