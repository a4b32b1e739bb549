// Package solver runs decks. Make a Simulation of a netlist.Deck, then Run it
// for results in memory, or Stream it into a waveform.Sink.
package solver

import (
	"context"
	"errors"
	"io"
	"runtime"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/solver/internal/par"
	"github.com/pinch-sim/pinch/solver/internal/script"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// Options adjust a Simulation. The zero value suits most uses.
type Options struct {
	// Threads is the most threads to use, or 0 for one per processor. No result depends on it.
	Threads int
	// Changes replace values in the deck.
	Changes []netlist.Change
	// Save names signals to keep, as one more .save card would.
	Save []string
	// Tables receives the tables of .print cards, unless it is nil.
	Tables io.Writer
	// Output receives measurements and what a script prints, unless it is nil.
	Output io.Writer
	// Plot, if set, is given the picture of each plot command in a script. An error ends the script.
	Plot func(picture chart.Picture) error
	// Variables are set before a script runs. A flag has the value "".
	Variables map[string]string
	// WriteAnywhere lets a script write hidden files, and outside the working folder and the deck's.
	WriteAnywhere bool
	// ReadOnly keeps a script from writing any file.
	ReadOnly bool
	// RawFile is where the caller puts the results. A script may write it wherever it is.
	RawFile string
	// Protected names files that a script must not write over, as it never does the deck's own.
	Protected []string
	// Warn, if set, is given each warning once.
	Warn func(warning error)
	// Progress, if set, is told now and then which part of an analysis is done.
	Progress func(analysis string, part float64)
	// TimePhases measures the phases of Newton's method for Stats, which slows the smallest circuits.
	TimePhases bool
	// Memory gives the states that every analysis starts from, and makes States work.
	Memory devices.Memory
}

// Simulation is a deck ready to run. It serves one goroutine, and any number
// of simulations may run side by side.
type Simulation struct {
	sharedSettings
	deck    *netlist.Deck
	options Options
	changes []netlist.Change
	saves   []netlist.Signal // beside the deck's
	// circuit is the deck under the present changes. Unless walked, the next analysis can use it.
	circuit *netlist.Circuit
	walked  bool
	pool    *par.Pool
	factors engine.Factors // of the latest analysis, for the next to reuse
	warned  map[string]bool
	counts  engine.Counts
	stats   Stats

	program       *script.Program // nil if the deck has no script
	session       *script.Session // of the latest run
	measurements  []Measurement
	measurementAt map[string]int
	ending        ending
}

// New evaluates a deck's parameters and commands. Its elements are checked when
// it runs. Here and there, an error that the deck causes is a *netlist.Error.
func New(deck *netlist.Deck, options Options) (*Simulation, error) {
	return (&Simulation{deck: deck, options: options}).prepare()
}

// With returns a Simulation like s, with other values in place of Options.Changes. It
// gives the same bits as one from New, but reuses the parsed cards, the compiled
// formulas and the matrix's structure. It serves the same goroutine as s.
func (s *Simulation) With(changes ...netlist.Change) (*Simulation, error) {
	next := &Simulation{deck: s.deck, options: s.options, circuit: s.circuit, factors: s.factors}
	next.options.Changes = changes
	return next.prepare()
}

func (s *Simulation) prepare() (*Simulation, error) {
	deck, options := s.deck, &s.options
	s.changes, s.warned, s.counts.Timed = options.Changes, map[string]bool{}, options.TimePhases
	for _, warning := range deck.Warnings {
		s.warn(warning)
	}
	if err := s.elaborate(); err != nil {
		return nil, err
	}
	if len(deck.Script) > 0 {
		var err error
		if s.program, err = script.Parse(deck.Script); err != nil {
			return nil, err
		}
	}
	for _, text := range options.Save {
		signals, err := s.circuit.ParseSignals(netlist.Line{Text: text})
		if err != nil {
			return nil, err
		}
		s.saves = append(s.saves, signals...)
	}
	return s, nil
}

func (s *Simulation) elaborate() error {
	defer s.addTime(&s.stats.Setup, time.Now())
	elaborate := s.deck.Elaborate
	if s.circuit != nil {
		elaborate = s.circuit.With
	}
	circuit, err := elaborate(s.changes...)
	if err != nil {
		return err
	}
	s.circuit, s.walked = circuit, false
	s.warnOf(circuit)
	return nil
}

// Circuit returns the deck's options, analyses and parameters. It must not be walked.
func (s *Simulation) Circuit() *netlist.Circuit { return s.circuit }

// Run runs the deck's script and analyses, and returns a plot for each. After a failure or
// a cancellation it returns what was computed, and the error.
func (s *Simulation) Run(ctx context.Context) ([]*waveform.Plot, error) {
	var recorder waveform.Recorder
	err := s.Stream(ctx, &recorder)
	return recorder.Plots, err
}

// Stream runs the deck's analyses into sink, so that memory does not grow with
// simulated time. A circuit without a solution gives a *ConvergenceError.
//
// A script holds its plots in memory, and sink gets those that are left when it
// ends, with the vectors that it added along their axes. Its other vectors come
// last, in a plot named waveform.ScriptValues.
func (s *Simulation) Stream(ctx context.Context, sink waveform.Sink) error {
	return s.execute(ctx, sink, false)
}

// Summarize runs the deck for what it prints. Unless its script runs analyses
// itself, a summary of each analysis goes to Options.Output too.
func (s *Simulation) Summarize(ctx context.Context) error {
	return s.execute(ctx, &waveform.Summary{Output: s.output()}, true)
}

func (s *Simulation) execute(ctx context.Context, sink waveform.Sink, summarises bool) (err error) {
	defer s.startThreads()()
	s.measurements, s.measurementAt = nil, nil
	if s.program != nil {
		err = s.runScript(ctx, sink, summarises)
	} else {
		err = s.runAnalyses(ctx, sink)
	}
	if err == nil {
		s.reportUnmeasured()
	}
	return err
}

func (s *Simulation) runAnalyses(ctx context.Context, sink waveform.Sink) error {
	analyses := s.circuit.Analyses
	if len(analyses) == 0 {
		if _, err := s.build(nil); err != nil {
			return err
		}
		return s.circuit.Pos().Wrap(errors.New("the deck asks for no analysis; add a card such as .op or .tran 1u 1m"))
	}
	for _, analysis := range analyses {
		if _, err := s.analyze(ctx, s.jobOf(analysis, sink)); err != nil {
			return err
		}
	}
	return nil
}

// Linearize returns the sparse Jacobians at the operating point.
func (s *Simulation) Linearize(ctx context.Context) (*mna.Linearization, error) {
	defer s.startThreads()()
	sourceCurrents := &output{signals: []netlist.Signal{{Tree: expr.ProbeOf("i", "v*")}}, missing: func(error) {}}
	r := s.newRun(ctx, netlist.Analysis{Kind: "op"}, sourceCurrents)
	if err := r.rebuild(); err != nil {
		return nil, err
	}
	if err := r.engine.OperatingPoint(r.start(false)); err != nil {
		return nil, r.explain(err)
	}
	r.engine.Linearize(make([]float64, len(r.engine.X)))
	return r.network.System.Linearize(r.network.Name), nil
}

func (s *Simulation) startThreads() (stop func()) {
	threads := runtime.GOMAXPROCS(0)
	if s.options.Threads > 0 {
		threads = min(threads, s.options.Threads)
	}
	s.pool = par.New(threads)
	return s.pool.Close
}

func (s *Simulation) warn(warning error) {
	if s.options.Warn == nil {
		return
	}
	text := warning.Error()
	if !s.warned[text] {
		s.warned[text] = true
		s.options.Warn(warning)
	}
}

// maxWarnings bounds the warnings of one circuit: a generated deck can repeat a slip on every line.
const maxWarnings = 50

func (s *Simulation) warnOf(circuit *netlist.Circuit) {
	for k, warning := range circuit.Warnings {
		if k == maxWarnings {
			s.warn(errors.New("there are more warnings, which are not shown"))
			break
		}
		s.warn(warning)
	}
}
