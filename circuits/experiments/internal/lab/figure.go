package lab

import (
	"errors"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
)

// Figure is a number that a run has found, beside what it should be.
type Figure struct {
	name, expected string
	value          float64
	low, high      float64 // NaN if nothing is required
}

// Near returns a figure that must lie within a tolerance of want. Its name gives the unit.
func Near(name string, value, want, tolerance float64) Figure {
	expected := fmt.Sprintf("%.6g", want)
	if tolerance > 0 {
		expected += fmt.Sprintf(" ± %.3g", tolerance)
	}
	return Figure{name, expected, value, want - tolerance, want + tolerance}
}

// Between returns a figure that must lie from low to high. One of them may be infinite.
func Between(name string, value, low, high float64) Figure {
	expected := fmt.Sprintf("%.6g to %.6g", low, high)
	if low == high {
		return Near(name, value, low, 0)
	} else if math.IsInf(low, -1) {
		expected = fmt.Sprintf("at most %.6g", high)
	} else if math.IsInf(high, 1) {
		expected = fmt.Sprintf("at least %.6g", low)
	}
	return Figure{name, expected, value, low, high}
}

// Beside returns a figure that is only shown, next to a remark that may be empty.
func Beside(name string, value float64, remark string) Figure {
	return Figure{name, remark, value, math.NaN(), math.NaN()}
}

// miss returns how far the figure lies outside its range: 0 within it, and NaN if there is no value.
func (f Figure) miss() float64 {
	if math.IsNaN(f.low) || f.low <= f.value && f.value <= f.high {
		return 0
	}
	return max(f.low-f.value, f.value-f.high)
}

func (f Figure) verdict() string {
	switch miss := f.miss(); {
	case math.IsNaN(f.low):
		return ""
	case miss == 0:
		return "met"
	case math.IsNaN(miss):
		return "missed"
	default:
		return fmt.Sprintf("missed by %.3g", miss)
	}
}

// Figures is the table of an experiment.
type Figures []Figure

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 3, ' ', 0) }

// Write prints the table.
func (fs Figures) Write(w io.Writer) error {
	table := newTable(w)
	fmt.Fprint(table, "figure\tpinch\texpected\t\n")
	for _, f := range fs {
		fmt.Fprintf(table, "%s\t%.5g\t%s\t%s\n", f.name, f.value, f.expected, f.verdict())
	}
	return table.Flush()
}

// Missed returns an error that lists the figures outside their ranges, or nil.
func (fs Figures) Missed() error {
	var errs []error
	for _, f := range fs {
		if f.miss() != 0 {
			errs = append(errs, fmt.Errorf("%s is %.5g, but should be %s", f.name, f.value, f.expected))
		}
	}
	return errors.Join(errs...)
}
