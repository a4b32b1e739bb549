package ngspice

import (
	"context"
	"fmt"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/compare"
)

// Comparison runs a deck in pinch and then in ngspice, which is the reference.
type Comparison struct {
	Deck *netlist.Deck
	// Solver is for pinch's run, which prints and writes nothing. Its Warn is also told of what ngspice is not given.
	Solver  solver.Options
	Options compare.Options
	// Program is as for Find.
	Program string
	// Export gives ngspice pinch's reading of the deck, even if it could be given the deck itself.
	Export bool
	// Prepared, if set, is given ngspice's deck before either run. Simulated, if set, is called when pinch's has ended.
	Prepared  func(text []byte) error
	Simulated func()
}

// Outcome is what a Comparison has found.
type Outcome struct {
	*compare.Report
	// OurTime leaves out the reading of the deck. TheirTime is that of ngspice's whole process.
	OurTime, TheirTime time.Duration
}

// Run returns an error only if there is nothing to compare. The verdict is the Report's.
func (c Comparison) Run(ctx context.Context) (*Outcome, error) {
	program, err := Find(c.Program)
	if err != nil {
		return nil, &netlist.Error{Err: err}
	}
	job, err := c.prepare()
	if err != nil {
		return nil, err
	}
	started := time.Now()
	ours, err := c.simulate(ctx, job.Deck)
	if err != nil {
		return nil, err
	}
	ourTime := time.Since(started)
	theirs, theirTime, err := job.Run(ctx, program)
	if err != nil && !job.IsExported {
		err = fmt.Errorf("%w\nIf ngspice cannot read the deck as it is written, --export gives it pinch's reading", err)
	}
	if err != nil {
		return nil, err
	}
	ours = job.Match(ours, theirs)
	c.Options.Name, c.Options.ReferenceName, c.Options.AnyOrder = "pinch", "ngspice", true
	return &Outcome{compare.Results(ours, theirs, c.Options), ourTime, theirTime}, nil
}

func (c Comparison) prepare() (*Job, error) {
	job, err := Prepare(c.Deck, c.Solver.Variables["ngbehavior"], c.Solver.Changes, c.Export)
	if err != nil {
		return nil, err
	}
	if c.Solver.Warn != nil {
		for _, omitted := range job.Omitted {
			c.Solver.Warn(omitted)
		}
	}
	if c.Prepared != nil {
		err = c.Prepared(job.Text())
	}
	return job, err
}

func (c Comparison) simulate(ctx context.Context, deck *netlist.Deck) ([]*waveform.Plot, error) {
	if c.Simulated != nil {
		defer c.Simulated()
	}
	c.Solver.Output, c.Solver.ReadOnly = nil, true
	simulation, err := solver.New(deck, c.Solver)
	if err != nil {
		return nil, err
	}
	return simulation.Run(ctx)
}
