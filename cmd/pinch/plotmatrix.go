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
	curveFlags   = [...]string{"against", "analysis", "histogram", "raster", "limit", "xlog", "ylog", "xlimit", "ylimit"}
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
	path, member := table.SplitSource(source)
	if firstGiven(set, heatMapFlags[:]) != "" || member != "" || hasExtension(path, ".npy") {
		matrix, err := table.LoadMatrix(source, table.Options{Infinite: true})
		return nil, &matrix, netlist.Pos{}.Wrap(err)
	}
	plots, err := readResults(path)
	info, statErr := os.Stat(path)
	isChosen := len(f.view.Signals) > 0 || firstGiven(set, curveFlags[:]) != ""
	if isChosen || statErr != nil || !info.Mode().IsRegular() || err == nil && !mayBeMatrix(plots) {
		return plots, nil, err
	}
	matrix, matrixErr := table.LoadMatrix(path, table.Options{Infinite: true})
	if matrixErr != nil && err != nil && hasExtension(path, ".npz") { // it may hold several matrices
		return nil, nil, fmt.Errorf("%w\nas matrices: %w", err, matrixErr)
	} else if matrixErr != nil || err == nil && matrix.HoldsCurves() {
		return plots, nil, err
	}
	return nil, &matrix, nil
}

// mayBeMatrix reports whether results are one table whose columns have no names of their own.
func mayBeMatrix(plots []*waveform.Plot) bool {
	if len(plots) != 1 {
		return false
	}
	var names []string
	for _, v := range plots[0].Variables {
		names = append(names, v.Name)
	}
	return table.AreOfOneKind(names)
}

// drawMatrix writes a heat map.
func (c *console) drawMatrix(f *plotFlags, set *pflag.FlagSet, matrix *table.Array) error {
	if len(f.view.Signals) > 0 {
		return usageError{fmt.Errorf("%s is read as a matrix, which has no signals to name", set.Arg(0))}
	} else if flag := firstGiven(set, curveFlags[:]); flag != "" {
		return usageError{fmt.Errorf("--%s has no use in a heat map; --zlog and --zlimit set its colours", flag)}
	} else if len(matrix.Values) == 0 {
		return &netlist.Error{Err: fmt.Errorf("%s: the matrix is empty", set.Arg(0))}
	}
	if f.z.Log && !slices.ContainsFunc(matrix.Values, func(value float64) bool { return value > 0 }) {
		return &netlist.Error{Err: errors.New("there is nothing to draw: --zlog needs positive values")}
	}
	columns := 1
	if len(matrix.Shape) > 0 {
		columns = matrix.Shape[len(matrix.Shape)-1]
	}
	picture := &chart.HeatMap{
		Title: cmp.Or(f.view.Title, filepath.Base(set.Arg(0))), Rows: len(matrix.Values) / columns, Columns: columns,
		Values: matrix.Values, Scale: withUnit(f.z), RowLabel: f.view.Y.Label, ColumnLabel: f.view.X.Label,
	}
	return c.savePicture(f.page.Fit(picture), f.out)
}
