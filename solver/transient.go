package solver

import (
	"cmp"
	"fmt"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/waveform"
)

// watched returns the signals that must be right at every step. Devices that none of them needs may be multirate.
func (r *run) watched() (signals []netlist.Signal) {
	for _, o := range r.outputs {
		if o.sink != nil && !r.onGrid {
			signals = append(signals, o.signals...)
		}
		signals = append(signals, o.requested...)
	}
	return signals
}

// startTransient finds the solution at time zero.
func (r *run) startTransient() (*engine.Transient, error) {
	if err := r.checkWaveforms(); err != nil {
		return nil, err
	}
	spec := r.analysis.Transient
	if spec.Startup {
		private.Of(r.network).StartFromZero()
	}
	stepper, err := r.engine.Transient(spec, r.start(false))
	if err != nil {
		return nil, err
	}
	if !spec.UIC {
		r.warnOfUnheld()
	}
	if len(r.outputs) == 0 || r.onGrid {
		stepper.SkipWaveforms()
	}
	return stepper, stepper.Follow(r.network.Followers())
}

// checkWaveforms warns of the pulses that the .tran card distorts, and refuses those that it loses.
func (r *run) checkWaveforms() error {
	const mostWarnings = 5 // an array's drivers are all alike
	spec, circuit, warnings := r.analysis.Transient, r.network.Circuit, 0
	for g := range private.Of(r.network.System).Groups() {
		checker, ok := g.Batch.(stepping.Checker)
		if !ok {
			continue
		}
		for _, finding := range checker.Check(spec.Step, spec.Stop) {
			id := netlist.ElementID(g.Owners[finding.Instance])
			err := circuit.ElementPos(id).Wrap(fmt.Errorf("%s: %w", circuit.ElementName(id), finding.Cause))
			if finding.Refuses {
				return err
			}
			warnings++
			if warnings <= mostWarnings {
				r.warn(err)
			}
		}
	}
	return nil
}

// checkRoom refuses at once a script's transient whose points cannot all be kept in memory.
// A Go program may mean to cancel such a run, and keep what it has by then.
func (r *run) checkRoom() error {
	if r.program == nil {
		return nil
	}
	spec, values := r.analysis.Transient, 0
	for _, o := range r.outputs {
		if _, keeps := o.sink.(*waveform.Recorder); keeps {
			values += 1 + len(o.probes)
		}
	}
	longestStep := cmp.Or(spec.MaxStep, spec.Step)
	if r.onGrid {
		longestStep = spec.Step
	}
	if values == 0 || longestStep == 0 {
		return nil
	}
	points := (spec.Stop - spec.Start) / longestStep
	if err := memory.Check(8 * float64(values) * points); err != nil {
		return r.analysis.Pos.Wrap(fmt.Errorf("keeping %.3g points of %d values %w; take a longer step, save fewer signals, or use a .tran card with -r", points, values, err))
	}
	return nil
}

func (r *run) transient() error {
	if err := r.checkRoom(); err != nil {
		return err
	}
	spec := r.analysis.Transient
	stepper, err := r.startTransient()
	if err != nil {
		return err
	}
	err = r.beginTransient()
	if r.onGrid && err == nil {
		return r.stepOverGrid(stepper)
	}
	for reported := 0.0; err == nil; err = stepper.Advance() {
		t := stepper.Time()
		if err := r.emitStep(stepper); err != nil {
			return err
		}
		if stepper.Done() || r.reports.isFinished {
			break
		}
		if t > reported {
			r.progress(t / spec.Stop)
			reported = t + spec.Stop/1000
		}
	}
	return err
}

func (r *run) beginTransient() error {
	return r.begin(waveform.Transient, waveform.Variable{Name: "time", Unit: "s"})
}

// stepOverGrid lands on each multiple of the card's step after its start time, and sends only those points.
func (r *run) stepOverGrid(stepper *engine.Transient) error {
	spec := r.analysis.Transient
	for k, t, reported := 0.0, -1.0, 0.0; t < spec.Stop && !r.reports.isFinished; k++ {
		t = spec.Start + k*spec.Step
		if t > spec.Stop-1e-6*min(spec.Step, spec.Stop-spec.Start) {
			t = spec.Stop
		}
		for stepper.StopAt(t); !stepper.Done(); {
			if err := stepper.Advance(); err != nil {
				return err
			}
		}
		if err := cmp.Or(r.reports.refusal, r.emit(t, t)); err != nil {
			return err
		}
		if t > reported {
			r.progress(t / spec.Stop)
			reported = t + spec.Stop/1000
		}
	}
	return nil
}

// emitStep sends the points of a transient's latest step, from the start time on.
func (r *run) emitStep(stepper *engine.Transient) error {
	start := r.analysis.Transient.Start * (1 - 1e-14)
	r.time = stepper.Time()
	if r.reports.refusal != nil {
		return r.reports.refusal
	}
	if r.time < start || len(r.outputs) == 0 || stepper.RepeatsTime() {
		return nil
	}
	t, x := stepper.Lead()
	if x != nil && t >= start {
		if err := r.emitEarlier(t, x); err != nil {
			return err
		}
	}
	for k := range stepper.Skipped() {
		t, x = stepper.SkippedPoint(k)
		if t < start {
			continue
		}
		if err := r.emitEarlier(t, x); err != nil {
			return err
		}
	}
	return r.emit(stepper.Time(), stepper.Time())
}

// emitEarlier sends a point that lies before the latest solution.
func (r *run) emitEarlier(t float64, x []float64) error {
	latest := r.engine.X
	r.engine.X = x
	err := r.emit(t, t)
	r.engine.X = latest
	return err
}
