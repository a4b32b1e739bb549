package compare

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"text/tabwriter"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

func percent(part float64) string { return waveform.FormatQuantity(100*part, "", 3) + "%" }

// shortPercent spares a table the digits of what is as good as equal.
func shortPercent(part float64) string {
	if part > 0 && part < 1e-6 {
		return "<0.0001%"
	}
	return percent(part)
}

// Write prints the differences, the signals that one side lacks, and the faults. Each list has at most rows entries, or all for 0.
func (r *Report) Write(w io.Writer, rows int) error {
	if rows <= 0 {
		rows = math.MaxInt
	}
	var text bytes.Buffer
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for k, d := range r.Differences[:min(rows, len(r.Differences))] {
		if k == 0 {
			fmt.Fprintln(table, "plot\tsignal\terror\tRMS\tlargest\t\tat")
		}
		at := "-"
		if !math.IsNaN(d.At) && d.Largest > 0 {
			at = waveform.FormatQuantity(d.At, d.pair.got.Variables[0].Unit, 5)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", printable.Line(d.Plot, "?"), printable.Line(d.Signal, "?"),
			shortPercent(d.Relative()), waveform.FormatQuantity(d.RMS, d.Unit, 3), waveform.FormatQuantity(d.Largest, d.Unit, 3), "("+shortPercent(d.Largest/d.Size)+")", at)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	more := len(r.Differences) - rows
	if more > 0 {
		fmt.Fprintf(&text, "and %d more, none of them worse\n", more)
	}
	for side, names := range [...][]string{r.Only, r.OnlyReference} {
		if len(names) > 0 {
			fmt.Fprintf(&text, "only in %s: %s\n", [...]string{r.options.Name, r.options.ReferenceName}[side], printable.Line(signal.List(names, rows), "?"))
		}
	}
	for _, fault := range r.Faults[:min(rows, len(r.Faults))] {
		fmt.Fprintln(&text, "fault:", printable.Line(fault.Error(), "?"))
	}
	_, err := text.WriteTo(w)
	return err
}

// Picture draws the worst signals of the worst plot over their references, each with its difference below.
func (r *Report) Picture() (chart.Picture, error) {
	const mostSignals = 3
	var first *pair
	picture := &chart.Panels{Title: r.options.Name + " against " + r.options.ReferenceName}
	for _, d := range r.Differences {
		if first == nil && len(d.pair.samples) > 1 && !math.IsNaN(d.At) {
			first = d.pair
		}
		if d.pair == first && len(picture.Panels) < 2*mostSignals {
			picture.Panels = append(picture.Panels, r.overlay(d), d.panel())
		}
	}
	if first == nil {
		return nil, errors.New("no curves were compared, so there is no picture")
	}
	axis := first.got.Variables[0]
	picture.X = chart.Axis{Label: axis.Name, Unit: axis.Unit, Log: plotname.IsOverFrequency(first.got.Name) && first.got.Real[0][0] > 0}
	return picture, nil
}

func (r *Report) overlay(d Difference) chart.Panel {
	got, want, unit := d.got, d.want, d.Unit
	if got.Im != nil || want.Im != nil {
		got, _ = got.Apply("db")
		want, _ = want.Apply("db")
		unit = got.Unit
	}
	return chart.Panel{Y: chart.Axis{Label: d.Signal, Unit: unit}, Series: []chart.Series{
		{Name: r.options.ReferenceName, X: d.pair.want.Real[0], Y: want.Re, Backdrop: true},
		{Name: r.options.Name, X: d.pair.got.Real[0], Y: got.Re},
	}}
}

// panel draws the difference, or its magnitude if it is complex.
func (d Difference) panel() chart.Panel {
	series := chart.Series{Name: "error " + shortPercent(d.Relative())}
	for _, s := range d.pair.samples {
		z := s.got.in(d.got) - s.want.in(d.want)
		if d.got.Im != nil || d.want.Im != nil {
			z = complex(cmplx.Abs(z), 0)
		}
		series.X, series.Y = append(series.X, s.x), append(series.Y, real(z))
	}
	return chart.Panel{Y: chart.Axis{Label: "difference", Unit: d.Unit}, Series: []chart.Series{series}}
}
