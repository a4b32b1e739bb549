// Package script runs .control scripts as ngspice does in batch. A command that
// fails is reported with its line, and the script goes on. No program is ever
// started, and files are written only where a deck is allowed to.
package script

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// Simulator is the circuit that a script drives.
type Simulator interface {
	// Circuit returns the deck under the present changes. It must not be walked.
	Circuit() *netlist.Circuit
	// Change replaces the script's earlier changes, unless the circuit cannot take the new ones.
	Change(changes []netlist.Change) error
	Analyze(ctx context.Context, request Request) error
	// Quantity reads @device[name]: a parameter as it is now, or else at the latest solution.
	Quantity(signal netlist.Signal) (value float64, unit string, err error)
	// Report prints and keeps the result of a measurement.
	Report(meter *waveform.Meter, failure error, pos netlist.Pos, output io.Writer) (value float64, ok bool)
}

// Request is an analysis that a script asks for.
type Request struct {
	Analysis netlist.Analysis
	// Saves go to Results, with the deck's own. Those of Watched that exist go to Watch.
	Saves, Watched []netlist.Signal
	Results, Watch waveform.Sink
	// Requested are the quantities that the script may read afterwards.
	Requested []netlist.Signal
	// Draw chooses the noise of sources, which differs from one transient to the next.
	Draw int
	// Measured is given the results of the deck's .meas cards.
	Measured func(name string, value float64)
}

// Config is what a script is run with.
type Config struct {
	Simulator Simulator
	Deck      *netlist.Deck
	Variables map[string]string
	Output    io.Writer
	Warn      func(error)
	// Plot, unless it is nil, is given the picture of each plot command.
	Plot func(chart.Picture) error
	// RawFile is the user's own choice, and so may be written wherever it is.
	RawFile string
	// Protected names the files, besides the deck's, that must not be written.
	Protected     []string
	WriteAnywhere bool
	// ReadOnly refuses to write any file.
	ReadOnly bool
}

// Session is the state of a script: its variables, plots and changes to the circuit.
type Session struct {
	Config
	ctx       context.Context
	pos       netlist.Pos // of the running command
	output    io.Writer   // of the running command
	variables map[string]variable
	evaluator *vector.Evaluator
	measuring bool // names may also be watched signals or parameters

	plots       []*plot            // the constants first
	plotsByName map[string][]*plot // by id and by kind, in the same order
	current     *plot
	plotNumber  int

	circuitState
	files files

	quit     *int
	failures []error // of analyses
}

// NewSession returns a session in which nothing has run.
func NewSession(config Config) *Session {
	s := &Session{Config: config, variables: map[string]variable{"batchmode": {}, "sim_status": plain("0"), "oscompiled": plain("0")}, plotNumber: 1}
	s.evaluator = vector.NewEvaluator(scope{s})
	s.files.written = map[string]bool{}
	s.plotsByName, s.settled = map[string][]*plot{}, map[int]*plot{}
	s.isSaved = map[string]bool{}
	s.keepPlot(newConstants())
	for name, value := range config.Variables {
		s.variables[name] = plain(value)
	}
	if config.RawFile != "" {
		s.variables["rawfile"] = plain(config.RawFile)
	}
	return s
}

// ExitError tells that a script ended with quit and a status other than 0.
type ExitError struct{ Status int }

func (e *ExitError) Error() string { return fmt.Sprintf("the script quit with status %d", e.Status) }

// Run runs a program. An error that it returns ended the script.
func (s *Session) Run(ctx context.Context, program *Program) error {
	s.ctx = ctx
	if s.Simulator != nil {
		s.prepare(program)
	}
	err := s.block(program.statements)
	if j, ok := errors.AsType[*jump](err); ok {
		return j.pos.Wrap(j)
	} else if err != nil && err != errQuit {
		return err
	}
	if s.quit != nil && *s.quit > 0 {
		return &ExitError{*s.quit}
	}
	if s.Simulator != nil {
		s.applyChanges()
	}
	return nil
}

// HasQuit reports whether the script ended with quit, after which the deck's cards do not run.
func (s *Session) HasQuit() bool { return s.quit != nil }

// Failure returns an error if an analysis failed, unless the script chose its own exit status.
func (s *Session) Failure() error {
	if len(s.failures) == 0 || s.quit != nil && *s.quit >= 0 {
		return nil
	}
	return &failedAnalyses{s.failures}
}

// failedAnalyses sums up errors that have been reported already.
type failedAnalyses struct{ causes []error }

func (e *failedAnalyses) Error() string {
	return fmt.Sprintf("%d of the script's analyses failed", len(e.causes))
}

func (e *failedAnalyses) Unwrap() []error { return e.causes }

var errQuit = errors.New("quit")

// fatal is the error of a command after which the script cannot go on.
type fatal struct{ error }

// jump unwinds blocks: levels loops for break and continue, or up to a label for goto.
type jump struct {
	command, label string
	levels         int
	pos            netlist.Pos
}

func (j *jump) Error() string {
	if j.command == "goto" {
		return fmt.Sprintf("there is no label %s in this block or around it", j.label)
	}
	return j.command + " has no loop to leave"
}

func (s *Session) block(statements []statement) error {
	for k := 0; k < len(statements); k++ {
		err := s.statement(&statements[k])
		if j, ok := errors.AsType[*jump](err); ok && j.command == "goto" {
			k = slices.IndexFunc(statements, func(st statement) bool { return st.command == "label" && strings.EqualFold(st.text, j.label) })
			if k >= 0 {
				continue
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) statement(st *statement) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	s.pos = st.pos
	switch st.command {
	case "if":
		if s.holds(st) {
			return s.block(st.body)
		}
		return s.block(st.otherwise)
	case "while":
		return s.loop(st, func(int) bool { return s.holds(st) })
	case "dowhile":
		return s.loop(st, func(done int) bool { return done == 0 || s.holds(st) })
	case "repeat":
		return s.repeat(st)
	case "foreach":
		return s.foreach(st)
	}
	err := s.execute(st)
	if _, isJump := errors.AsType[*jump](err); isJump || err == errQuit {
		return err
	} else if f, ok := errors.AsType[fatal](err); ok {
		return f.error
	}
	s.report(st, err)
	return s.ctx.Err()
}

// report tells of a command's failure, if it has one.
func (s *Session) report(st *statement, err error) {
	if err != nil && s.ctx.Err() == nil {
		s.Warn(st.pos.Wrap(fmt.Errorf("%s: %w", st.command, err)))
	}
}

// holds evaluates a block's condition. One that fails is false.
func (s *Session) holds(st *statement) bool {
	v, err := s.header(st)
	s.report(st, err)
	return err == nil && v.IsTrue()
}

func (s *Session) header(st *statement) (*vector.Vector, error) {
	text, err := s.substitute(strings.ToLower(st.text))
	if err != nil {
		return nil, err
	}
	return s.evaluate(text)
}

func (s *Session) loop(st *statement, again func(done int) bool) error {
	for done := 0; s.ctx.Err() == nil && again(done); done++ {
		err := s.block(st.body)
		if j, ok := errors.AsType[*jump](err); ok && j.command != "goto" {
			j.levels--
			if j.levels == 0 && j.command == "break" {
				break
			} else if j.levels == 0 {
				continue
			}
		}
		if err != nil {
			return err
		}
	}
	return s.ctx.Err()
}

func (s *Session) repeat(st *statement) error {
	count := math.Inf(1)
	if st.text != "" {
		v, err := s.header(st)
		if err == nil {
			count, err = v.Number()
		}
		if err != nil {
			s.report(st, err)
			return nil
		}
	}
	return s.loop(st, func(done int) bool { return float64(done+1) <= count })
}

func (s *Session) foreach(st *statement) error {
	text, err := s.substitute(strings.ToLower(st.text))
	list := words(text)
	if err == nil && len(list) == 0 {
		err = errors.New("expected a variable and its values")
	}
	if err != nil {
		s.report(st, err)
		return nil
	}
	name, values := list[0], list[1:]
	return s.loop(st, func(done int) bool {
		if done < len(values) {
			s.variables[name] = variable{words: values[done : done+1]}
		}
		return done < len(values)
	})
}
