// Package matrix reads arrays of numbers as spreadsheets and NumPy save them.
package matrix

import (
	"bufio"
	"io"
	"strconv"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/internal/table"
)

// Array holds finite numbers, with the last index running fastest.
type Array struct {
	Shape  []int
	Values []float64
}

// Load reads a matrix as LoadArray does. An array of one dimension is one row.
func Load(source string) (*mat.Dense, error) {
	array, err := table.LoadMatrix(source, table.Options{})
	if err != nil {
		return nil, err
	}
	return Array(array).Matrix(), nil
}

// Matrix returns the array as a matrix that shares its values, with a row for each
// value of the first index. An array of one dimension is one row.
func (a Array) Matrix() *mat.Dense {
	if len(a.Shape) < 2 {
		return mat.NewDense(1, len(a.Values), a.Values)
	}
	return mat.NewDense(a.Shape[0], len(a.Values)/a.Shape[0], a.Values)
}

// LoadArray reads a text table, a .npy file or an array of a .npz file, whichever the
// content shows it to be. The source is a path, or "file.npz:name" to choose among arrays.
func LoadArray(source string) (Array, error) {
	array, err := table.LoadArray(source, table.Options{})
	return Array(array), err
}

// SplitSource takes a source apart into the path of its file and the name of an array in it, if it has one.
func SplitSource(source string) (path, name string) { return table.SplitSource(source) }

// ParseNumber reads a number as a cell may have it, with a decimal point: "1.5", "10k" or "2.2 µS".
func ParseNumber(text string) (float64, error) { return table.ParseNumber(text) }

// WriteCSV writes a line for each row, with 15 significant digits.
func WriteCSV(w io.Writer, m mat.Matrix) error {
	rows, columns := m.Dims()
	buffered := bufio.NewWriter(w)
	var line []byte
	for i := range rows {
		line = line[:0]
		for j := range columns {
			line = append(strconv.AppendFloat(line, m.At(i, j)+0, 'g', 15, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := buffered.Write(line); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// WriteNumPy writes a .npy file of float64.
func WriteNumPy(w io.Writer, m mat.Matrix) error {
	buffered := bufio.NewWriter(w)
	if err := npy.Write(buffered, mat.DenseCopyOf(m)); err != nil {
		return err
	}
	return buffered.Flush()
}
