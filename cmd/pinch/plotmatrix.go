package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// The flags of pinch plot that serve only one kind of picture.
var (
	heatMapFlags = [...]string{"heatmap", "zlabel", "zlog", "zlimit"}
	curveFlags   = [...]string{"against", "analysis", "raster", "limit", "xlog", "ylog", "xlimit", "ylimit"}
)

// firstGiven returns the first of some flags that was given, or "".
func firstGiven(set *pflag.FlagSet, names []string) string {
	if k := slices.IndexFunc(names, set.Changed); k >= 0 {
		return names[k]
	}
	return ""
}

// read returns the results in a file, or else its matrix. The flags decide which it holds, or else its contents do.
func (f *plotFlags) read(set *pflag.FlagSet) ([]*waveform.Plot, *table.Array, error) {
	source := set.Arg(0)
	load := func() (*table.Array, error) {
		matrix, err := table.LoadMatrix(source, table.Options{AnyNumber: true})
		return &matrix, netlist.Pos{}.Wrap(err)
	}
	path, member := table.SplitSource(source)
	if firstGiven(set, heatMapFlags[:]) != "" || member != "" || hasExtension(path, ".npy") {
		matrix, err := load()
		return nil, matrix, err
	}
	plots, err := readResults(path)
	info, statErr := os.Stat(path)
	isChosen := len(f.view.Signals) > 0 || firstGiven(set, curveFlags[:]) != ""
	if isChosen || statErr != nil || !info.Mode().IsRegular() || err == nil && !mayBeMatrix(plots) { // a pipe cannot be read again
		return plots, nil, err
	}
	matrix, matrixErr := load()
	switch {
	case err != nil && matrixErr != nil && hasExtension(path, ".npz"):
		return nil, nil, fmt.Errorf("%w\nand as a matrix: %w", err, matrixErr)
	case err != nil && matrixErr != nil:
		return nil, nil, err
	case err == nil && matrixErr == nil && matrix.HoldsCurves():
		return plots, nil, nil
	}
	return nil, matrix, matrixErr
}

// mayBeMatrix reports whether results are one table whose columns have no names of their own, and do not look like curves.
// The reader of results drops an axis that is repeated, and that of matrices one that counts the rows, so both must be asked.
func mayBeMatrix(plots []*waveform.Plot) bool {
	if len(plots) != 1 {
		return false
	}
	p := plots[0]
	var names []string
	for _, v := range p.Variables {
		names = append(names, v.Name)
	}
	if len(names) > 1 && names[1] == "column2" { // a spreadsheet's title was taken for the first name
		names = names[1:]
	}
	if !table.AreOfOneKind(names) {
		return false
	}
	values := table.Array{Shape: []int{p.Len(), len(p.Real)}}
	for row := range p.Len() {
		for _, column := range p.Real {
			values.Values = append(values.Values, column[row])
		}
	}
	return !values.HoldsCurves()
}

// drawMatrix writes a heat map, or a histogram of all the values.
func (c *console) drawMatrix(f *plotFlags, set *pflag.FlagSet, matrix *table.Array) error {
	title := cmp.Or(f.view.Title, filepath.Base(set.Arg(0)))
	if len(f.view.Signals) > 0 {
		return usageError{fmt.Errorf("%s is read as a matrix, which has no signals to name", set.Arg(0))}
	} else if f.histogram && firstGiven(set, []string{"against", "analysis", "limit", "zlabel", "zlog", "zlimit"}) == "" {
		counts := &chart.Histogram{Title: title, X: withUnit(f.view.X), Sets: []chart.Set{{Values: matrix.Values}}, Bins: f.view.Bins}
		return c.savePicture(f.page.Fit(counts), f.out)
	} else if flag := firstGiven(set, append(curveFlags[:], "histogram")); flag != "" {
		return usageError{fmt.Errorf("--%s has no use in a heat map; --zlog and --zlimit set its colours", flag)}
	}
	if f.z.Log && !slices.ContainsFunc(matrix.Values, func(value float64) bool { return value > 0 }) {
		return &netlist.Error{Err: errors.New("there is nothing to draw: --zlog needs positive values")}
	}
	columns := 1
	if len(matrix.Shape) > 0 {
		columns = matrix.Shape[len(matrix.Shape)-1]
	}
	picture := &chart.HeatMap{
		Title: title, Rows: len(matrix.Values) / columns, Columns: columns,
		Values: matrix.Values, Scale: withUnit(f.z), RowLabel: f.view.Y.Label, ColumnLabel: f.view.X.Label,
	}
	return c.savePicture(f.page.Fit(picture), f.out)
}
