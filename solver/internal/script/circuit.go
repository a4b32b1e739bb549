package script

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
	"github.com/pinch-sim/pinch/waveform"
)

// circuitState is what a script has done to its circuit.
type circuitState struct {
	// changes are given to the simulator only when it needs them, since it builds the circuit to check them.
	changes, applied []placedChange
	parameters       []placedChange // of alterparam, until a reset
	resets           int
	isRandom         bool // known from the first reset on

	saves, watched, requested []netlist.Signal
	isSaved                   map[string]bool // the names of saves
	// models holds the model of each element that has one, once altermod has asked.
	models map[netlist.ElementID]string
	// settled holds the analysis cards, by number, that have run on the circuit as it is. A failed one has no plot.
	settled  map[int]*plot
	solved   *plot // of the latest analysis
	analyzed bool
	nextDraw int // the Draw of the next transient
	fouriers int // the fourier commands so far
}

// HasAnalyzed reports whether the script ran any analysis.
func (s *Session) HasAnalyzed() bool { return s.analyzed }

// HasRun reports whether the script has the results of an analysis card for the circuit as it is now.
func (s *Session) HasRun(card int) bool {
	_, ok := s.settled[card]
	return ok
}

// Saves returns the signals of the script's save commands.
func (s *Session) Saves() []netlist.Signal { return s.saves }

// prepare looks through a program for the signals that analyses must make readable.
// Where a variable stands in a device's name, any device may be meant.
func (s *Session) prepare(program *Program) {
	var (
		quantities = regexp.MustCompile(`@([^\s@\[\]]+)\[([^\s\[\]]+)\]`)
		probes     = regexp.MustCompile(`\b([vi])(?:m|p|r|i|db)?\(([^()$]+)\)`)
		variables  = regexp.MustCompile(`\{?\$[&{]?\w+\}?`)
	)
	requested, watched := map[string]bool{}, map[string]bool{}
	visit(program.statements, func(st statement) {
		text := strings.ToLower(st.text)
		if st.command == "alter" || st.command == "altermod" {
			_, text, _ = strings.Cut(text, "=")
		}
		for _, match := range quantities.FindAllStringSubmatch(text, -1) {
			if st.command == "meas" && !strings.Contains(match[0], "$") {
				watched[match[0]] = true
			} else if st.command != "save" && st.command != "plot" {
				requested["@"+variables.ReplaceAllString(match[1], "*")+"["+variables.ReplaceAllString(match[2], "i")+"]"] = true
			}
		}
		for _, match := range probes.FindAllStringSubmatch(text, -1) {
			for name := range strings.SplitSeq(match[2], ",") {
				if st.command == "meas" {
					watched[match[1]+"("+strings.TrimSpace(name)+")"] = true
				}
			}
		}
	})
	s.requested, s.watched = s.signalsAmong(requested), s.signalsAmong(watched)
	s.loadConstants()
}

// signalsAmong skips what is no signal: the command that holds it will say so.
func (s *Session) signalsAmong(names map[string]bool) (list []netlist.Signal) {
	for _, name := range slices.Sorted(maps.Keys(names)) {
		signals, _ := s.Simulator.Circuit().ParseSignals(netlist.Line{Text: name})
		list = append(list, signals...)
	}
	return list
}

// loadConstants makes vectors of the deck's .csparam values.
func (s *Session) loadConstants() {
	constants := s.Simulator.Circuit().Constants
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		s.assign("const."+name, vector.Scalar(constants[name]))
	}
}

func (s *Session) analysis(text string) error {
	s.applyChanges()
	analysis, err := s.Simulator.Circuit().ParseAnalysis(netlist.Line{Text: text, Pos: s.pos})
	if err != nil {
		return s.failed(err)
	}
	return s.analyze(analysis)
}

// run runs the deck's cards in ngspice's order, and writes their plots to a file if one is named.
func (s *Session) run(text string) error {
	s.applyChanges()
	cards := slices.Clone(s.Simulator.Circuit().Analyses)
	if len(cards) == 0 {
		return errors.New("the deck has no analysis card such as .op or .tran")
	}
	slices.SortStableFunc(cards, func(a, b netlist.Analysis) int { return strings.Compare(a.Kind, b.Kind) })
	path, _ := cutWord(text)
	first := len(s.plots)
	for _, analysis := range cards {
		next := len(s.plots)
		err := s.analyze(analysis)
		for ; err == nil && path != "" && next < len(s.plots); next++ {
			err = s.writeRaw(path, next > first, s.plots[next], s.plots[next].vectors)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) analyze(analysis netlist.Analysis) error {
	var results, watched waveform.Recorder
	measured := map[string]float64{}
	err := s.Simulator.Analyze(s.ctx, Request{
		Analysis: analysis, Saves: s.saves, Watched: s.watched, Requested: s.requested, Results: &results, Watch: &watched,
		Draw: s.nextDraw, Measured: func(name string, value float64) { measured[name] = value },
	})
	if analysis.Kind == "tran" {
		s.nextDraw++
	}
	// Even a failed analysis makes a plot, so that what follows cannot take an earlier one for its results.
	p := &plot{title: s.Deck.Title, name: "failed analysis"}
	if len(results.Plots) > 0 && results.Plots[0].Len() > 0 {
		p = plotFrom(results.Plots[0])
	}
	if len(watched.Plots) > 0 && watched.Plots[0].Len() > 0 {
		p.watched = plotFrom(watched.Plots[0])
	}
	p.measured, p.transient = measured, analysis.Transient
	s.addPlot(analysis.Kind, p)
	for _, more := range results.Plots[min(len(results.Plots), 1):] {
		if more.Len() > 0 { // the integral of a noise analysis
			s.addPlot(analysis.Kind, plotFrom(more))
			s.current.measured, s.current.spectrum = measured, p
		}
	}
	s.solved, s.analyzed = p, true
	k := CardOf(s.Simulator.Circuit(), analysis)
	if k >= 0 {
		s.settled[k] = p
		if err != nil {
			s.settled[k] = nil
		}
	}
	if _, isInput := errors.AsType[*netlist.Error](err); isInput || s.ctx.Err() != nil && err != nil {
		return fatal{err}
	} else if err != nil {
		return s.failed(err)
	}
	s.variables["sim_status"] = plain("0")
	return nil
}

// CardOf returns the number of the card that asks for the same as an analysis, or -1.
func CardOf(circuit *netlist.Circuit, analysis netlist.Analysis) int {
	return slices.IndexFunc(circuit.Analyses, func(card netlist.Analysis) bool {
		card.Pos = analysis.Pos
		return reflect.DeepEqual(card, analysis)
	})
}

func (s *Session) failed(err error) error {
	s.failures, s.variables["sim_status"] = append(s.failures, err), plain("1")
	return err
}

// quantity reads @device[name], which only the latest analysis can give if it was not saved.
func (s *Session) quantity(p *plot, name string) (*vector.Vector, error) {
	if p != s.current && p != s.solved {
		return nil, p.lacks(name)
	}
	s.applyChanges()
	signals, err := s.Simulator.Circuit().ParseSignals(netlist.Line{Text: name})
	if err != nil || len(signals) != 1 {
		return nil, fmt.Errorf("expected @device[name], found %s", name)
	}
	tree := signals[0].Tree
	if tree.Name == "@" && slices.Contains([]string{"pulse", "sin", "exp", "pwl", "sffm", "am"}, tree.Args[1].Name) {
		v := s.waveformOf(tree.Args[0].Name, tree.Args[1].Name)
		if v != nil {
			return v, nil
		}
	}
	value, unit, err := s.Simulator.Quantity(signals[0])
	return &vector.Vector{Name: name, Unit: unit, Re: []float64{value}}, cause(err)
}

// waveformOf returns the numbers after a keyword such as pulse on a source's card, as last altered, or nil.
func (s *Session) waveformOf(source, keyword string) *vector.Vector {
	var values []float64
	id, exists := s.Simulator.Circuit().Element(source)
	s.eachElement(func(e *netlist.Element) {
		for k, within := 0, false; exists && e.ID == id && k < len(e.Args); k++ {
			arg := e.Args[k]
			if arg.Key == keyword || arg.Word == keyword {
				values, within = nil, true
			} else if arg.Key != "" || !arg.IsNumber {
				within = false
			}
			if within && arg.IsNumber {
				values = append(values, arg.Value)
			}
		}
	})
	if values == nil {
		return nil
	}
	return &vector.Vector{Re: values}
}

// cause takes the place off an error that has none to give.
func cause(err error) error {
	if placed, ok := errors.AsType[*netlist.Error](err); ok && placed.Pos.Line() == 0 {
		return placed.Err
	}
	return err
}

func (s *Session) save(text string) error {
	signals, err := s.Simulator.Circuit().ParseSignals(netlist.Line{Text: strings.ReplaceAll(text, `"`, ""), Pos: s.pos})
	for _, signal := range signals {
		if !s.isSaved[signal.Name] {
			s.isSaved[signal.Name] = true
			s.saves = append(s.saves, signal)
		}
	}
	return err
}

func (s *Session) deleteSaves(text string) error {
	if text != "all" {
		return errors.New("only delete all is supported")
	}
	s.saves = nil
	clear(s.isSaved)
	return nil
}

// measure carries out the meas command on the current plot.
func (s *Session) measure(text string) error {
	s.measuring = true
	defer func() { s.measuring = false }()
	meter, err := waveform.NewMeter(text, s.number)
	if err == nil {
		current := s.current
		s.current = cmp.Or(current.spectrum, current)
		err = s.feed(meter)
		s.current = current
	}
	if value, ok := s.Simulator.Report(meter, err, s.pos, s.output); ok {
		s.assign(meter.Name, vector.Scalar(value))
	}
	return nil
}

func (s *Session) feed(meter *waveform.Meter) error {
	p := s.current
	if len(meter.Signals) == 0 {
		return nil
	} else if !p.hasAxis {
		return fmt.Errorf("the current plot, %s, has no axis to measure along", p.id)
	}
	kind := strings.TrimRight(p.id, "0123456789")
	if slices.Contains([]string{"tran", "dc", "ac", "noise"}, kind) && cmp.Or(meter.Analysis, kind) != kind {
		return fmt.Errorf("the current plot, %s, is not of a %s analysis", p.id, meter.Analysis)
	}
	axis := p.scale
	columns, point := make([]*vector.Vector, len(meter.Signals)), make([]float64, len(meter.Signals))
	for k, text := range meter.Signals {
		v, err := s.evaluate(text)
		if err != nil {
			return err
		}
		if k == 0 && v.Scale != nil {
			axis = v.Scale
		}
		columns[k] = v
		if v.Len() != axis.Len() {
			return fmt.Errorf("%s has %d points, but %s has %d", text, v.Len(), axis.Name, axis.Len())
		}
	}
	for i, x := range axis.Re {
		for k, v := range columns {
			point[k] = v.Re[i]
		}
		meter.Add(x, point)
	}
	return nil
}
