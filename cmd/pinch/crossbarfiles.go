package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// crossbarFiles lists the files that a run has read, and those that it will write. An empty name is passed over.
type crossbarFiles struct {
	read     []string
	fault    error // the first in reading
	paths    []string
	encoders []func(io.Writer) error
}

func (f *crossbarFiles) loadWith(load func(string, table.Options) (table.Array, error), source string, options table.Options) (loaded table.Array) {
	if source != "" && f.fault == nil {
		path, _ := table.SplitSource(source)
		f.read = append(f.read, path)
		loaded, f.fault = load(source, options)
		f.fault = netlist.Pos{}.Wrap(f.fault)
	}
	return loaded
}

// loadMatrix returns nil if no file is named, or after a fault.
func (f *crossbarFiles) loadMatrix(source string, options table.Options) *mat.Dense {
	array := f.loadWith(table.LoadMatrix, source, options)
	if array.Values == nil {
		return nil
	}
	return matrix.Array(array).Matrix()
}

func (f *crossbarFiles) loadArray(source string) matrix.Array {
	return matrix.Array(f.loadWith(table.LoadArray, source, table.Options{}))
}

// loadVectors reads input vectors of a width, if that is known. One vector may be saved as a column, and images keep their dimensions.
func (f *crossbarFiles) loadVectors(source string, width int) matrix.Array {
	array := f.loadWith(table.LoadArray, source, table.Options{Width: width})
	if slices.Equal(array.Shape, []int{width, 1}) {
		array.Shape = []int{1, width}
	}
	return matrix.Array(array)
}

// noteHDL keeps the outputs from replacing a Verilog-A file or what it includes. The array reports any fault in them.
func (f *crossbarFiles) noteHDL(path string) {
	if path != "" {
		_, paths, _ := veriloga.ReadFile(path)
		f.read = append(f.read, paths...)
	}
}

func checkMatrixPaths(outputs []string) error {
	for _, path := range outputs {
		if hasExtension(path, ".npz") || hasExtension(path, ".xlsx") {
			return usageError{fmt.Errorf("cannot write %s: matrices are written as .npy or CSV", path)}
		}
	}
	return nil
}

func (f *crossbarFiles) checkPaths(outputs []string) error {
	if err := safefile.Check(f.read, outputs...); err != nil {
		return usageError{err}
	}
	return nil
}

func (f *crossbarFiles) add(path string, encode func(io.Writer) error) {
	f.paths, f.encoders = append(f.paths, path), append(f.encoders, encode)
}

func (f *crossbarFiles) addMatrix(path string, m *mat.Dense) {
	encode := matrix.WriteCSV
	if hasExtension(path, ".npy") {
		encode = matrix.WriteNumPy
	}
	f.add(path, func(w io.Writer) error { return encode(w, m) })
}

// withTile puts a tile's name, if there is one, before a path's extension.
func withTile(path, tile string) string {
	if tile == "" {
		return path
	}
	extension := filepath.Ext(path)
	return strings.TrimSuffix(path, extension) + "-" + tile + extension
}

func (f *crossbarFiles) addDeck(path, tile string, text []byte) {
	f.add(withTile(path, tile), func(w io.Writer) error { _, err := w.Write(text); return err })
}

func (f *crossbarFiles) addMaps(requests []string, page *pageflags.Flags, maps *crossbar.Maps) error {
	for _, request := range requests {
		name, path, _ := strings.Cut(request, "=")
		picture, err := maps.HeatMap(name)
		if err != nil {
			return err
		}
		if format, err := chart.FormatOf(path); err == nil {
			f.add(path, func(w io.Writer) error { return netlist.Pos{}.Wrap(page.Fit(picture).Write(w, format)) })
		} else {
			f.addMatrix(path, mat.NewDense(picture.Rows, picture.Columns, picture.Values))
		}
	}
	return nil
}

// write checks the paths again, since only now are the tiles' known.
func (f *crossbarFiles) write() error {
	if err := f.checkPaths(f.paths); err != nil {
		return err
	}
	var errs []error
	for k, path := range f.paths {
		errs = append(errs, writeEncoded(path, f.encoders[k]))
	}
	return errors.Join(errs...)
}
