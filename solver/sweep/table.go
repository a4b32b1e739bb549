package sweep

import (
	"bufio"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
)

// WriteTable writes a row of names and then a row for each finished run, as CSV.
func (r *Results) WriteTable(to io.Writer) error {
	w := bufio.NewWriter(to) // it keeps its first error for Flush
	names := r.columns()
	for k, name := range names {
		names[k] = waveform.CSVCell(name)
	}
	_, _ = w.WriteString(strings.Join(names, ",") + "\n")
	var line []byte
	var cells []float64
	err := r.Rows(func(row Row) error {
		line, cells = line[:0], r.appendCells(cells[:0], row)
		for _, value := range cells {
			line = append(appendValue(line, value), ',')
		}
		line = append(append(line, waveform.CSVCell(row.Status)...), '\n')
		_, err := w.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

// RandomNames lists the random values that the table has columns for.
func (r *Results) RandomNames() []string { return slices.Clone(r.random) }

// Table returns the table without its status, as waveform.ReadFile would read it. A missing value is NaN.
func (r *Results) Table() (*waveform.Plot, error) {
	header, names := waveform.Header{Title: r.sweep.deck.Title, Name: waveform.SweepTable}, r.columns()
	for _, name := range names[:len(names)-1] {
		header.Variables = append(header.Variables, waveform.Variable{Name: name})
	}
	var table waveform.Recorder
	err := errors.Join(table.Begin(header), r.Rows(func(row Row) error { return table.Point(r.appendCells(nil, row)) }))
	return table.Plots[0], err
}

func (r *Results) appendCells(cells []float64, row Row) []float64 {
	cells = append(append(cells, float64(row.Number)), row.Values...)
	if row.Sample > 0 {
		cells = append(cells, float64(row.Sample))
	}
	for k, name := range r.random {
		cells = append(cells, valueOf(row.Random, name, k))
	}
	for k, name := range r.results {
		cells = append(cells, valueOf(row.Results, name, k))
	}
	return cells
}

// appendValue writes the shortest digits that read back exactly, and a whole number without an exponent.
func appendValue(line []byte, value float64) []byte {
	if math.IsNaN(value) {
		return line
	} else if value == math.Trunc(value) && math.Abs(value) < 1e15 {
		return strconv.AppendInt(line, int64(value), 10)
	}
	return strconv.AppendFloat(line, value, 'g', -1, 64)
}

// columns names the table's columns. A name that is taken gets an underscore.
func (r *Results) columns() []string {
	names, taken := []string{"run"}, map[string]bool{"run": true, "status": true, "sample": r.sweep.isMonteCarlo()}
	add := func(more []string) {
		for _, name := range more {
			for taken[name] {
				name += "_"
			}
			names, taken[name] = append(names, name), true
		}
	}
	add(r.sweep.Swept())
	if r.sweep.isMonteCarlo() {
		names = append(names, "sample")
	}
	add(r.random)
	add(r.results)
	return append(names, "status")
}

// valueOf finds a value by its name, which most runs have in the same place.
func valueOf(values []Value, name string, likely int) float64 {
	if likely >= len(values) || values[likely].Name != name {
		likely = slices.IndexFunc(values, func(v Value) bool { return v.Name == name })
		if likely < 0 {
			return math.NaN()
		}
	}
	return values[likely].Value
}

// Value returns the result, the random value or the swept value of a name, or NaN.
func (row Row) Value(name string) float64 {
	for _, values := range [...][]Value{row.Results, row.Random} {
		k := slices.IndexFunc(values, func(v Value) bool { return v.Name == name })
		if k >= 0 {
			return values[k].Value
		}
	}
	k := slices.Index(row.Names, name)
	if k >= 0 {
		return row.Values[k]
	}
	return math.NaN()
}
