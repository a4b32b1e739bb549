// Package export writes a circuit in plain ngspice syntax. Subcircuits are
// expanded and parameters evaluated, so that no dialect is left, and each built-in
// device becomes a behavioural subcircuit.
package export

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// Source is a deck that is known to build.
type Source struct {
	Deck *netlist.Deck
	// Circuit has not been walked.
	Circuit *netlist.Circuit
	TypeOf  func(*netlist.Model) (*kit.Type, error)
	// Expand returns the names of the signals that a wildcard stands for.
	Expand func(netlist.Signal) ([]string, error)
}

type writer struct {
	Source
	device    kit.Device
	exporters map[*kit.Type]kit.Exporter

	definitions, elements, commands bytes.Buffer

	auxiliaries int                    // the nodes added so far
	subcircuits map[string]*subcircuit // by their cards
	models      map[*netlist.Model]string
	wanted      map[netlist.ElementID][]string
	builtIn     map[netlist.ElementID]instance
	formulas    map[netlist.ElementID]bool
	coupled     map[netlist.ElementID]bool
}

// subcircuit is a definition that has been written, with the values of its first instance as defaults.
type subcircuit struct {
	name     string
	defaults []kit.Value
}

// instance is a built-in device, and the quantities that it has nodes for.
type instance struct {
	name    string
	signals []string
}

// Write writes the deck, or nothing if a part of it has no faithful form.
func Write(out io.Writer, source Source) error {
	w := &writer{
		Source: source, device: kit.Device{Context: kit.NewContext(source.Circuit)},
		exporters: map[*kit.Type]kit.Exporter{}, subcircuits: map[string]*subcircuit{}, models: map[*netlist.Model]string{},
		wanted: map[netlist.ElementID][]string{}, builtIn: map[netlist.ElementID]instance{}, formulas: map[netlist.ElementID]bool{},
		coupled: map[netlist.ElementID]bool{},
	}
	w.device.Noisy = source.analysesNoise()
	if err := w.findWanted(); err != nil {
		return err
	}
	// An element may name a later one, whose name changes if it is a formula.
	first, err := w.Circuit.Again()
	if err == nil {
		err = first.Walk(func(e *netlist.Element) error {
			if e.Formula != nil {
				w.formulas[e.ID] = true
			}
			for _, id := range e.Controls {
				w.coupled[id] = w.coupled[id] || e.Kind == 'k'
			}
			return nil
		})
	}
	if err != nil {
		return err
	}
	if err := w.Circuit.Walk(w.element); err != nil {
		return err
	}
	if err := w.writeCommands(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%s\n* Written by pinch export. A built-in device's @n1[x] is v(xn1.out_x) here.\n%s%s%s.end\n",
		w.Deck.Title, &w.definitions, &w.elements, &w.commands)
	return err
}

// analysesNoise reports whether a card or the script asks for a noise analysis.
func (s *Source) analysesNoise() bool {
	return slices.ContainsFunc(s.Circuit.Analyses, func(a netlist.Analysis) bool { return a.Kind == "noise" }) ||
		slices.ContainsFunc(s.Deck.Script, func(line netlist.Line) bool { return strings.HasPrefix(strings.ToLower(line.Text), "noise ") })
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

func (w *writer) element(e *netlist.Element) error {
	words := []string{w.nameOf(e.ID)}
	for _, node := range e.Nodes {
		words = append(words, w.Circuit.NodeName(node))
	}
	w.writeParasitics(e, words[1:])
	var rest []string
	err := w.writeHold(e, words[1:])
	switch {
	case err != nil:
	case e.Kind == 'a' && e.Model == nil:
		err = errors.New("ngspice has no A gates")
	case e.Formula != nil:
		rest, err = w.formula(e)
	case strings.IndexByte("any", e.Kind) >= 0:
		words[0] = "x" + strings.NewReplacer(".", "_", "!", "_").Replace(words[0])
		rest, err = w.builtInDevice(e, words[0])
	default:
		rest, err = w.standard(e)
		if err == nil {
			rest, err = w.ramped(e, words[1:], rest)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot be exported: %w", err)
	}
	fmt.Fprintln(&w.elements, strings.Join(append(words, rest...), " "))
	return nil
}

// nameOf returns the name of an element that is not built in. Every formula is a B source.
func (w *writer) nameOf(id netlist.ElementID) string {
	name := w.Circuit.ElementName(id)
	if w.formulas[id] && name[0] != 'b' {
		return "b." + name
	}
	return name
}

// builtInDevice returns the end of an X line.
func (w *writer) builtInDevice(e *netlist.Element, name string) ([]string, error) {
	t, err := w.TypeOf(e.Model)
	if err != nil {
		return nil, err
	}
	if t.NewExporter == nil {
		return nil, fmt.Errorf("the type %s is driven by events, and has no faithful form in ngspice", e.Model.Type)
	}
	if w.exporters[t] == nil {
		w.exporters[t] = t.NewExporter()
	}
	w.device.Element = e
	s, err := w.exporters[t](&w.device, w.wanted[e.ID])
	if err != nil {
		return nil, err
	}
	w.builtIn[e.ID] = instance{name, s.Signals}
	definition := w.define(e.Model.Type, s)
	words := []string{definition.name}
	for k, p := range s.Params {
		if p != definition.defaults[k] {
			words = append(words, p.Name+"="+number(p.Value))
		}
	}
	return words, nil
}

func (w *writer) define(kind string, s *kit.Subcircuit) *subcircuit {
	body := strings.Join(s.Cards, "\n")
	key := strings.Join(s.Pins, " ") + "\n" + body
	for _, p := range s.Params {
		key += " " + p.Name
	}
	known := w.subcircuits[key]
	if known != nil {
		return known
	}
	definition := &subcircuit{fmt.Sprint(kind, "_", len(w.subcircuits)+1), s.Params}
	w.subcircuits[key] = definition
	fmt.Fprintf(&w.definitions, ".subckt %s %s", definition.name, strings.Join(s.Pins, " "))
	for line := range slices.Chunk(s.Params, 6) {
		w.definitions.WriteString("\n+")
		for _, p := range line {
			fmt.Fprintf(&w.definitions, " %s=%s", p.Name, number(p.Value))
		}
	}
	if strings.Contains(body, "v(running)") {
		body += "\nvrunning running 0 dc 0 pwl(0 1 1e30 1)"
	}
	fmt.Fprintf(&w.definitions, "\n%s\n.ends\n", body)
	return definition
}
