package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// Verify says how cells are programmed. Zero values give the defaults.
type Verify struct {
	Scheme Scheme
	// Volts is the size of the write pulses, which must be given. Their sign is found by trying the model.
	Volts float64
	// ReadVolts, 0.1 by default, drives a row while all other lines are at 0 V.
	ReadVolts float64
	// ReadTime is the top of such a read. By default it is Options.Width, or as much less as keeps reads from moving the cells.
	ReadTime float64
	// Tolerance is the relative error that is accepted, 0.02 by default.
	Tolerance float64
	// Rounds is how often the array is gone over, 5 by default, and Attempts the most pulses for a cell in a round, 30 by default.
	Rounds, Attempts int
}

// The widths of write pulses, as parts of Options.Width.
const (
	firstWidth = 1.0 / 256
	leastWidth = 1e-4
	mostGrowth = 8
	// leastReadWidth is that of a read.
	leastReadWidth = 1e-6
)

// programmer drives a session pulse by pulse, and keeps a record from which a deck can repeat it.
type programmer struct {
	*writer
	Verify
	target   conductances
	raise    float64   // the volts that raise a conductance
	measured []float64 // in the row that was read last
	history  []history // of each cell

	levels           []*solver.Source
	rise, low, slope *solver.Source // of the envelope
	present, record  []float64
	slots            []slot
}

// Program writes and verifies until each cell reads as in target, which has the
// array's unit and shape. A cell reads as its column's current over ReadVolts,
// with M0 taken off. Pulses are shortened as a cell nears its target.
func (a *Array) Program(ctx context.Context, target *mat.Dense, v Verify, o Options) (*Writing, error) {
	w, err := a.newWriter(v.Scheme, o)
	if err != nil {
		return nil, err
	}
	v.ReadVolts, v.Tolerance, v.Rounds, v.Attempts = cmp.Or(v.ReadVolts, 0.1), cmp.Or(v.Tolerance, 0.02), cmp.Or(v.Rounds, 5), cmp.Or(v.Attempts, 30)
	p := &programmer{writer: w, Verify: v, measured: make([]float64, w.columns), history: make([]history, len(w.nominal))}
	if err := p.aimAt(target); err != nil {
		return nil, err
	}
	result, err := w.run(ctx, p.plan(p.addEnvelopes), func() error {
		if err := p.findPolarity(ctx); err != nil {
			return err
		}
		p.readTime = p.chooseReadTime(ctx)
		if err := p.program(ctx); err != nil {
			return err
		}
		p.causes = strings.Join(p.explainMisses(ctx), "\n")
		return ctx.Err()
	})
	if err == nil && o.Deck != nil {
		err = p.pulsedPlan(&p.options, p.slots, mat.NewDense(len(p.slots), len(p.levels), p.record)).export(&o)
	}
	return result, err
}

func (p *programmer) aimAt(target *mat.Dense) (err error) {
	if err := checkAmounts(amount{"volts", "the write voltage", p.Volts}, amount{"read-volts", "the read voltage", p.ReadVolts},
		amount{"read-time", "the read time", p.ReadTime}, amount{"tolerance", "the tolerance", p.Tolerance},
		amount{"rounds", "the number of rounds", float64(p.Rounds)}, amount{"attempts", "the number of attempts", float64(p.Attempts)}); err != nil {
		return err
	}
	switch readWidth := p.ReadTime / p.options.Width; {
	case p.Model == "":
		return refuseFlag("model", errors.New("write-and-verify needs a memristor model, since resistors do not change"))
	case p.Volts == 0:
		return refuseFlag("volts", errors.New("write-and-verify needs the voltage of its pulses"))
	case readWidth != 0 && (readWidth < leastReadWidth || readWidth > 1/leastReadWidth):
		return refuseFlag("read-time", fmt.Errorf("a read of %g s must be within a factor of %g of the pulse's %g s", p.ReadTime, 1/leastReadWidth, p.options.Width))
	}
	if p.target, err = p.conductancesOf("the target", target, limit.Cells); err != nil {
		return err
	}
	if p.target.rows != p.rows || p.target.columns != p.columns {
		return refuse(fmt.Errorf("the target is for %d rows and %d columns of cells, but the array has %d and %d", p.target.rows, p.target.columns, p.rows, p.columns))
	}
	for cell, g := range p.target.nominal {
		if g == 0 {
			return refuse(fmt.Errorf("the target: %s: a memristor cannot have the conductance 0", p.place(cell)))
		}
	}
	return nil
}

// addEnvelopes makes each line its level times an envelope. Setting a source is
// an ideal edge, so levels and the envelope's corners change only while it is at 0.
func (p *programmer) addEnvelopes(to *plan) {
	to.enveloped = true
	for _, corner := range [...]string{"rise", "low", "slope"} {
		to.add(name{prefix: "v" + corner}, name{prefix: corner}, ground, netlist.Value(0))
	}
	to.add(name{prefix: "benvelope"}, name{prefix: "envelope"}, ground, netlist.Text("v=max(0,min(1,v(slope)*min(time-v(rise),v(low)-time)))"))
	for _, s := range p.sources() {
		if s.control {
			to.add(s.element, s.node, ground, netlist.Value(0))
			continue
		}
		level := name{"level" + s.node.prefix, s.node.first, 0}
		to.add(s.element, level, ground, netlist.Value(0))
		to.add(name{"b" + s.element.prefix, s.element.first, 0}, s.node, ground, netlist.Text("v=v(envelope)*v("+level.String()+")"))
	}
	to.addTran(&p.options, p.options.slotAt(0, 1).end)
}

// nextPulse sets up the next pulse, with the present levels.
func (p *programmer) nextPulse(width float64) slot {
	s := p.options.slotAt(p.survey.live.Time(), width)
	for k, level := range p.present {
		p.levels[k].Set(level)
	}
	p.rise.Set(s.rise)
	p.low.Set(s.low)
	p.meter.announce = func() { p.slope.Set(1 / (s.top - s.rise)) } // the integrator restarts when a source is set
	if p.options.Deck != nil {
		p.slots, p.record = append(p.slots, s), append(p.record, p.present...)
	}
	return s
}

func (p *programmer) program(ctx context.Context) error {
	v := p.survey
	p.rise, p.low, p.slope = v.source(name{prefix: "vrise"}), v.source(name{prefix: "vlow"}), v.source(name{prefix: "vslope"})
	for _, source := range p.sources() {
		p.levels = append(p.levels, v.source(source.element))
	}
	if v.err != nil {
		return v.err
	}
	p.noteStart()
	// The last round only reads.
	for round := 0; round <= p.Rounds && (round == 0 || p.Missed > 0); round++ {
		p.Missed = 0
		for i := range p.rows {
			err := p.verify(ctx, i)
			for j := 0; j < p.columns && err == nil; j++ {
				p.history[i*p.columns+j].missed = !p.accepts(i, j)
				if p.accepts(i, j) {
					continue
				}
				p.Missed++
				if round < p.Rounds {
					err = p.tune(ctx, i, j)
				}
			}
			if err != nil {
				return err
			}
			p.options.progress(round*p.rows+i+1, (p.Rounds+1)*p.rows)
		}
	}
	for cell, g := range v.State.RawMatrix().Data {
		p.Error.note(g/p.target.nominal[cell]-1, cell/p.columns, cell%p.columns)
	}
	return nil
}

func (p *programmer) accepts(i, j int) bool {
	return math.Abs(p.measured[j]/p.target.nominal[i*p.columns+j]-1) <= p.Tolerance
}

// verify reads a row.
func (p *programmer) verify(ctx context.Context, row int) error {
	p.present = appendLine(appendLine(p.present[:0], p.rows, row, p.ReadVolts, 0), p.columns, 0, 0, 0)
	p.present = p.appendControls(p.present, Pulse{Row: row}, 1)
	err := p.meter.play(ctx, p.nextPulse(p.readTime/p.options.Width), func() {
		const least = 1e-30 // keeps a logarithm finite
		for j, current := range p.survey.currents {
			p.measured[j] = 1 / max(p.ReadVolts/max(current.Value(), least)-p.M0, least)
		}
	})
	p.Reads++
	p.survey.readStates(func(int) bool { return false })
	p.noteRead()
	return err
}

// tune pulses one cell. The width comes from the rate that the last pulse of the same sign showed.
func (p *programmer) tune(ctx context.Context, i, j int) error {
	type trial struct{ width, change float64 }
	last, h := map[float64]trial{}, &p.history[i*p.columns+j]
	for attempt := 0; attempt < p.Attempts && !p.accepts(i, j); attempt++ {
		before := p.measured[j]
		needed := math.Log(p.target.nominal[i*p.columns+j] / before)
		sign, width := math.Copysign(1, needed), firstWidth
		if t, tried := last[sign]; tried {
			if t.width == 1 && t.change < p.Tolerance/100 {
				h.outcome = stalled
				return nil
			}
			width = min(max(t.width*min(math.Abs(needed)/max(t.change, 0), mostGrowth), leastWidth), 1)
		}
		pulse := Pulse{i, j, sign * p.raise}
		p.present = p.appendLevels(p.present[:0], pulse)
		if err := p.write(ctx, p.nextPulse(width), pulse); err != nil {
			return err
		}
		p.noteWrite(i*p.columns + j)
		if err := p.verify(ctx, i); err != nil {
			return err
		}
		last[sign] = trial{width, sign * math.Log(p.measured[j]/before)}
	}
	switch {
	case p.accepts(i, j):
		h.outcome = reached
	case len(last) == 1:
		h.outcome = fellShort
	default:
		h.outcome = overshot
	}
	return nil
}
