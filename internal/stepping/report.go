package stepping

import "github.com/pinch-sim/pinch/mna"

// Reporter is a batch whose model may print a text or end the analysis.
type Reporter interface {
	// ReportTo is called before the analysis starts. Reports come from the goroutine that runs it.
	ReportTo(listen func(Report))
}

// Report is what a model has to say.
type Report struct {
	Kind ReportKind
	// Text is set for a Note, and else Err, which has the element's place.
	Text string
	Err  error
}

// ReportKind tells what to do about a Report.
type ReportKind uint8

// The kinds of report.
const (
	Note    ReportKind = iota // print it
	Warning                   // warn of it
	Finish                    // end the analysis, with the results so far
	Fatal                     // fail
)

// Settler is a batch that carries something from one point of a DC sweep to the next.
type Settler interface {
	// Settle is given every instance's inputs at each solution of an .op or .dc analysis.
	Settle(rows mna.Rows, isLast bool)
}
