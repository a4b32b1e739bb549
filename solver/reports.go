package solver

import (
	"fmt"

	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
)

// reports is what the circuit's models have asked of a run.
type reports struct {
	refusal    error // the first fatal report
	isFinished bool
	warnings   int
}

// listen takes in what the models of a new network print or ask.
func (r *run) listen() {
	for g := range private.Of(r.network.System).Groups() {
		if reporter, ok := g.Batch.(stepping.Reporter); ok {
			reporter.ReportTo(r.heed)
		}
	}
}

func (r *run) heed(report stepping.Report) {
	switch {
	case report.Kind == stepping.Note:
		fmt.Fprintln(r.output(), printable.Keeping("\n\t", report.Text, "?"))
	case report.Kind == stepping.Fatal && r.reports.refusal == nil:
		r.reports.refusal = report.Err
	case report.Kind == stepping.Finish && !r.reports.isFinished:
		r.reports.isFinished = true
		r.warn(report.Err)
	case report.Kind == stepping.Warning && r.reports.warnings < maxWarnings:
		r.reports.warnings++
		r.warn(report.Err)
	}
}

// settle tells the models that a point of an .op or .dc analysis is solved, and returns any refusal of theirs.
func (r *run) settle(isLast bool) error {
	for g := range private.Of(r.network.System).Groups() {
		if settler, ok := g.Batch.(stepping.Settler); ok {
			settler.Settle(g.Rows, isLast)
		}
	}
	return r.reports.refusal
}
