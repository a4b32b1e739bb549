package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// Shard is a part of a sweep: every Count-th run, from run Number on. The zero Shard is all of it.
type Shard struct{ Number, Count int }

// MaxShards is the most shards that a sweep can be cut into.
const MaxShards = 10_000

// Run carries out the runs of a shard that the journal in folder lacks, and returns
// how many it did. A run that fails is a result; an error is the journal's or the context's.
func (s *Sweep) Run(ctx context.Context, folder string, shard Shard) (int, error) {
	if shard == (Shard{}) {
		shard = Shard{1, 1}
	} else if shard.Number < 1 || shard.Number > shard.Count || shard.Count > MaxShards {
		return 0, fmt.Errorf("there is no shard %d of %d", shard.Number, shard.Count)
	}
	j, pending, err := s.continueJournal(folder, shard)
	if err != nil {
		return 0, err
	}
	ctx, stop := context.WithCancelCause(safefile.WithWitness(ctx, j.noteLoaded))
	defer stop(nil)
	var taken, done atomic.Int64
	var workers sync.WaitGroup
	var reporting sync.Mutex
	for range min(cmp.Or(s.spec.Options.Threads, runtime.GOMAXPROCS(0)), len(pending)) {
		workers.Go(func() {
			w := worker{Sweep: s, sink: capture{journal: j, keeps: s.spec.Waveforms, grid: s.spec.Grid}}
			for k := taken.Add(1) - 1; k < int64(len(pending)) && ctx.Err() == nil; k = taken.Add(1) - 1 {
				if err := w.run(ctx, int(pending[k])); err != nil {
					stop(err)
					return
				}
				done.Add(1)
				if s.spec.Options.Progress != nil {
					reporting.Lock()
					s.spec.Options.Progress("sweep", float64(done.Load())/float64(len(pending)))
					reporting.Unlock()
				}
			}
		})
	}
	workers.Wait()
	if int(done.Load()) < len(pending) {
		err = cmp.Or(j.failure(), ctx.Err())
	}
	return int(done.Load()), cmp.Or(err, j.file.Close())
}

// worker does one run after another. What it keeps from one to the next changes no result.
type worker struct {
	*Sweep
	latest *solver.Simulation // or nil
	sink   capture
	frame  []byte
}

func (w *worker) run(ctx context.Context, index int) error {
	w.sink.reset()
	r := record{index: index}
	err := w.simulate(ctx, &r)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	r.failed = err != nil
	if r.failed {
		r.status = "failed: " + reason(err)
	}
	r.frames = w.sink.frames
	w.frame = r.append(startFrame(w.frame, rowFrame))
	_, err = w.sink.journal.write(w.frame) // after a failure to write the waveforms, this fails too
	return err
}

func (w *worker) simulate(ctx context.Context, r *record) (err error) {
	defer func() {
		fault := recover()
		if fault != nil { // one run's bug must not end the others
			w.latest, err = nil, fmt.Errorf("internal error: %v", fault)
		}
	}()
	simulation, err := w.simulationWith(w.changesOf(r.index))
	if err != nil {
		return err
	}
	w.latest = simulation
	if w.isRandom {
		r.random = w.randomValues(simulation.Circuit())
	}
	var sink waveform.Sink // without one, only the measured signals are read
	if w.spec.Waveforms || w.readsPlots {
		sink = &w.sink
	}
	err = simulation.Stream(ctx, sink)
	var reasons []string
	for _, m := range simulation.Measurements() {
		r.results = append(r.results, Value{m.Name, m.Value})
		if m.Err != nil {
			reasons = append(reasons, reason(m.Err))
		}
	}
	r.results = append(r.results, w.sink.columns...)
	if w.sink.isTooWide {
		w.warnings.add(fmt.Errorf("the table leaves out an operating point or sensitivities of more than %d signals; choose some with .save or a filter", maxDeviceColumns))
	}
	r.status = cmp.Or(strings.Join(reasons, "; "), statusOK)
	return err
}

func (w *worker) simulationWith(changes []netlist.Change) (*solver.Simulation, error) {
	if w.latest != nil {
		return w.latest.With(changes...)
	}
	given := &w.spec.Options
	return solver.New(w.deck, solver.Options{
		Threads: 1, Changes: changes, Save: given.Save, Variables: given.Variables, ReadOnly: true, Warn: w.warnings.add,
	})
}

// maxDeviceColumns bounds the columns that grow with the circuit.
const maxDeviceColumns = 100

func (s *Sweep) randomValues(circuit *netlist.Circuit) (values []Value) {
	draws, _, _ := circuit.Draws() // the run reports what fails
	perDevice := 0
	for _, draw := range draws {
		if draw.PerDevice {
			perDevice++
		}
	}
	for _, draw := range draws {
		if (!draw.PerDevice || perDevice <= maxDeviceColumns) && !slices.Contains(s.known[:len(s.knobs)], draw.Name) {
			values = append(values, Value{draw.Name, draw.Value})
		}
	}
	return values
}

// reason puts an error on one line, which does not depend on the folder that the sweep was started in.
func reason(err error) string {
	text := err.Error()
	if failure, ok := errors.AsType[*solver.ConvergenceError](err); ok {
		text = failure.Cause
	} else if placed, ok := errors.AsType[*netlist.Error](err); ok && placed.Pos.Line() > 0 {
		text = fmt.Sprintf("%v (%s:%d)", placed.Err, filepath.Base(placed.Pos.File()), placed.Pos.Line())
	}
	text, _, _ = strings.Cut(text, "\n")
	return strings.Join(strings.FieldsFunc(fmt.Sprintf("%.500s", text), func(r rune) bool { return r <= ' ' || r == 0x7f }), " ")
}

// warnings passes on each warning once, however many runs give it, and only the first few.
type warnings struct {
	report func(error)
	mutex  sync.Mutex
	seen   map[string]bool
}

const maxWarnings = 10

func (w *warnings) add(warning error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	text := warning.Error()
	if w.report == nil || w.seen[text] || len(w.seen) > maxWarnings {
		return
	} else if w.seen == nil {
		w.seen = map[string]bool{}
	}
	w.seen[text] = true
	if len(w.seen) > maxWarnings {
		warning = errors.New("there are more warnings, which are not shown")
	}
	w.report(warning)
}
