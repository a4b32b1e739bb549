package waveform

import (
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
)

// Summary is a Sink that prints a few lines on each plot: every signal's first,
// last, lowest and highest value.
type Summary struct {
	Output io.Writer

	plot                   Header
	points                 int
	first, last, low, high []float64 // magnitudes, in a complex plot
	printed                bool
}

// summaryRows is the most signals that a summary lists.
const summaryRows = 40

// Begin implements Sink.
func (s *Summary) Begin(header Header) error {
	s.plot, s.points = header, 0
	s.last = make([]float64, min(len(header.Variables), summaryRows+1))
	return nil
}

// Point implements Sink.
func (s *Summary) Point(values []float64) error {
	copy(s.last, values)
	if s.plot.Complex {
		for k := range s.last {
			s.last[k] = math.Hypot(values[2*k], values[2*k+1])
		}
	}
	s.points++
	if s.points == 1 {
		s.first, s.low, s.high = slices.Clone(s.last), slices.Clone(s.last), slices.Clone(s.last)
	}
	for k, value := range s.last {
		s.low[k], s.high[k] = min(s.low[k], value), max(s.high[k], value)
	}
	return nil
}

// End implements Sink.
func (s *Summary) End() error {
	if s.points == 0 {
		return nil
	}
	table := tabwriter.NewWriter(s.Output, 0, 0, 3, ' ', 0)
	if !s.printed {
		fmt.Fprintln(table, shortLine(s.plot.Title))
	}
	s.printed = true
	withPrefix := func(value float64, unit string) string { return FormatQuantity(value, unit, 6) }
	variables := s.plot.Variables[:len(s.last)]
	if s.plot.HasAxis() {
		axis, what := variables[0], "signal"
		if s.plot.Complex {
			what = "magnitude"
		}
		fmt.Fprintf(table, "\n%s: %d points, %s from %s to %s\n  %s\tfirst\tlast\tmin\tmax\n",
			s.plot.Name, s.points, axis.Name, withPrefix(s.first[0], axis.Unit), withPrefix(s.last[0], axis.Unit), what)
	} else {
		fmt.Fprintf(table, "\n%s\n", s.plot.Name)
	}
	for k, v := range variables {
		if !s.plot.HasAxis() {
			fmt.Fprintf(table, "  %s\t%s\n", shortLine(v.Name), withPrefix(s.last[k], v.Unit))
		} else if k > 0 {
			fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n", shortLine(v.Name),
				withPrefix(s.first[k], v.Unit), withPrefix(s.last[k], v.Unit), withPrefix(s.low[k], v.Unit), withPrefix(s.high[k], v.Unit))
		}
	}
	more := len(s.plot.Variables) - len(variables)
	if more > 0 {
		fmt.Fprintf(table, "  and %d more signals: choose some with .save, or write all with -r FILE\n", more)
	}
	return table.Flush()
}
