package solver

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver/internal/script"
	"github.com/pinch-sim/pinch/waveform"
)

// ExitError tells that a deck's script ended with quit and a Status other than 0.
type ExitError = script.ExitError

// ReadSettings runs a start-up file such as .spiceinit, and adds the variables
// and the default options that it sets. Any other command is only warned of.
func (o *Options) ReadSettings(ctx context.Context, path string) error {
	lines, err := netlist.LoadScript(path)
	if err != nil {
		return err
	}
	program, err := script.Parse(lines)
	if err != nil {
		return err
	}
	s := &Simulation{options: *o, warned: map[string]bool{}}
	session := script.NewSession(script.Config{Variables: o.Variables, Output: s.output(), Warn: s.warn})
	if err := session.Run(ctx, program); err != nil {
		return err
	}
	var defaults []netlist.Change
	o.Variables, defaults = session.Settings()
	o.Changes = slices.Concat(o.Changes, defaults)
	return nil
}

// Variable returns the value of a script's variable, or else of one in the Options.
func (s *Simulation) Variable(name string) string {
	if s.session != nil {
		return s.session.Variable(name)
	}
	return s.options.Variables[name]
}

// isSet is like Variable for a flag.
func (s *Simulation) isSet(name string) bool {
	if s.session != nil {
		return s.session.IsSet(name)
	}
	_, isSet := s.options.Variables[name]
	return isSet
}

func (s *Simulation) output() io.Writer { return cmp.Or(s.options.Output, io.Discard) }

func (s *Simulation) scriptConfig(simulator script.Simulator) script.Config {
	return script.Config{
		Simulator: simulator, Deck: s.deck, Variables: s.options.Variables, Output: s.output(), Warn: s.warn, Plot: s.options.Plot,
		RawFile: s.options.RawFile, Protected: s.options.Protected, WriteAnywhere: s.options.WriteAnywhere, ReadOnly: s.options.ReadOnly,
	}
}

// runScript runs the deck's script and then, unless it quit, the analysis cards that
// it has not run on the circuit as it left it. A sink that only summarises is not
// given the script's results, and is no reason to run a card after the script's own analyses.
func (s *Simulation) runScript(ctx context.Context, sink waveform.Sink, summarises bool) error {
	d := &driver{Simulation: s, tables: map[int]*heldTables{}}
	if s.session != nil { // an earlier run may have altered the circuit
		if err := d.Change(nil); err != nil {
			return err
		}
	}
	s.session = script.NewSession(s.scriptConfig(d))
	session := s.session
	err := session.Run(ctx, s.program)
	exports := sink != nil && !summarises && !(session.HasQuit() && session.WroteRawFile())
	if exports {
		err = errors.Join(err, session.Export(sink))
	}
	if err == nil && !session.HasQuit() {
		if summarises && session.HasAnalyzed() {
			sink = nil
		}
		err = d.runCards(ctx, sink)
	}
	if exports {
		err = errors.Join(err, session.ExportValues(sink))
	}
	return cmp.Or(err, session.Failure())
}

// driver is a Simulation as a script sees it.
type driver struct {
	*Simulation
	latest *run                // the latest analysis that succeeded
	tables map[int]*heldTables // by the number of the analysis card
}

// heldTables are the .print tables of a card that a script ran. As in ngspice they are due only after the script.
type heldTables struct {
	text    bytes.Buffer
	missing error
}

func (d *driver) runCards(ctx context.Context, sink waveform.Sink) error {
	if len(d.circuit.Analyses) == 0 && !d.session.HasAnalyzed() {
		return d.checkIdle()
	}
	for k, analysis := range d.circuit.Analyses {
		var err error
		prints := d.options.Tables != nil && slices.ContainsFunc(d.circuit.Prints, func(card netlist.Print) bool { return cmp.Or(card.Analysis, analysis.Kind) == analysis.Kind })
		switch held := d.tables[k]; {
		case d.session.HasRun(k) && prints && held != nil:
			_, err = held.text.WriteTo(d.options.Tables)
			err = cmp.Or(held.missing, err)
		case d.session.HasRun(k):
		case sink != nil || prints || len(d.cardsFor(analysis.Kind)) > 0 || analysis.Kind == "tran" && len(d.circuit.Fouriers) > 0:
			j := d.jobOf(analysis, sink)
			j.Saves = d.session.Saves()
			_, err = d.analyze(ctx, j)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// checkIdle checks a circuit that nothing has analysed. A deck may also be a script alone.
func (d *driver) checkIdle() error {
	circuit, err := d.circuit.Again()
	if err == nil {
		err = circuit.Walk(func(*netlist.Element) error { return nil })
	}
	if err != nil || circuit.NodeCount() == 1 {
		return err
	}
	if _, err = d.build(nil); err == nil {
		d.warn(circuit.Pos().Wrap(errors.New("neither the deck nor its script asks for an analysis")))
	}
	return err
}

func (d *driver) Analyze(ctx context.Context, request script.Request) error {
	j := job{Request: request}
	k := script.CardOf(d.circuit, request.Analysis)
	if k >= 0 && d.options.Tables != nil {
		held := &heldTables{}
		d.tables[k], j.tables, j.missing = held, &held.text, func(err error) { held.missing = cmp.Or(held.missing, err) }
	}
	d.latest = nil
	r, err := d.analyze(ctx, j)
	if err == nil {
		d.latest, r.outputs = r, nil
	}
	return err
}

func (d *driver) Change(changes []netlist.Change) error {
	before := d.changes
	d.changes = slices.Concat(d.options.Changes, changes)
	err := d.elaborate()
	if err == nil && slices.ContainsFunc(changes, func(c netlist.Change) bool { return c.Kind != netlist.OptionChange }) {
		_, err = d.build(nil)
	}
	if err != nil {
		d.changes = before
		return errors.Join(err, d.elaborate())
	}
	return nil
}

func (d *driver) Report(meter *waveform.Meter, failure error, pos netlist.Pos, output io.Writer) (float64, bool) {
	return d.report(meter, failure, pos, output)
}

func (d *driver) Quantity(signal netlist.Signal) (float64, string, error) {
	r := d.latest
	if r != nil {
		probes, _ := r.network.Probes(nil, signal)
		if len(probes) == 1 {
			probe := probes[0]
			// What is the same for any solution is a parameter, which a sweep or a later change may have moved.
			unchanged := r.analysis.Kind != "dc" && slices.EqualFunc(r.builtWith, d.changes, sameChange)
			value := probe.Read(r.time, r.engine.X)
			if unchanged || value != probe.Read(0, unknownSolution(r.network)) {
				return value, probe.Unit, nil
			}
		}
	}
	network, err := d.build([]netlist.Signal{signal})
	if err != nil {
		return 0, "", err
	}
	probes, err := network.Probes(nil, signal)
	if err != nil {
		return d.modelParameter(signal, err)
	} else if len(probes) != 1 {
		return 0, "", fmt.Errorf("%s is not one quantity", signal.Name)
	}
	value := probes[0].Read(0, unknownSolution(network))
	if math.IsNaN(value) {
		return 0, "", fmt.Errorf("%s has no value; name it in a .save card or a save command, and then run an analysis", signal.Name)
	}
	return value, probes[0].Unit, nil
}

func sameChange(a, b netlist.Change) bool {
	return a.Kind == b.Kind && a.Target == b.Target && a.Key == b.Key && slices.Equal(a.Values, b.Values)
}

func unknownSolution(network *devices.Network) []float64 {
	return slices.Repeat([]float64{math.NaN()}, network.System.Size())
}

// modelParameter reads @model[name] from the model's card or, for a default, from an element that uses it.
func (d *driver) modelParameter(signal netlist.Signal, notAnElement error) (float64, string, error) {
	circuit, err := d.circuit.Again()
	if err != nil || signal.Tree.Name != "@" {
		return 0, "", cmp.Or(err, notAnElement)
	}
	name, key := signal.Tree.Args[0].Name, signal.Tree.Args[1].Name
	var model *netlist.Model
	var user string
	err = circuit.Walk(func(e *netlist.Element) error {
		if model == nil && e.Model != nil && e.Model.Name == name {
			model, user = e.Model, circuit.ElementName(e.ID)
		}
		return nil
	})
	if model == nil || user == name {
		return 0, "", cmp.Or(err, notAnElement)
	}
	for _, arg := range slices.Backward(model.Args) {
		if arg.Key == key && arg.IsNumber {
			return arg.Value, "", nil
		}
	}
	if _, isElement := circuit.Element(name); isElement {
		return 0, "", notAnElement
	}
	return d.Quantity(netlist.Signal{Name: signal.Name, Tree: expr.ProbeOf("@", user, key)})
}
