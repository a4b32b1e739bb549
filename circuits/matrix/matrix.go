// Package matrix reads arrays of numbers as spreadsheets and NumPy save them.
package matrix

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"
)

// Array holds finite numbers, with the last index running fastest.
type Array struct {
	Shape  []int
	Values []float64
}

// Load reads a matrix as LoadArray does. An array of one dimension is one row.
func Load(source string) (*mat.Dense, error) {
	array, err := LoadArray(source)
	if err != nil {
		return nil, err
	}
	if len(array.Shape) > 2 {
		return nil, fmt.Errorf("%s: the array has the shape %v, but a matrix has two dimensions", source, array.Shape)
	}
	return array.Matrix(), nil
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
	path, name := SplitSource(source)
	file, err := os.Open(path)
	if err != nil {
		return Array{}, err
	}
	defer file.Close()
	array, err := read(file, name)
	if err != nil {
		return Array{}, fmt.Errorf("%s: %w", source, err)
	}
	return array, nil
}

// SplitSource takes a source apart into the path of its file and the name of an array in it, if it has one.
func SplitSource(source string) (path, name string) {
	const extension = ".npz"
	for k := len(source) - 1; k >= len(extension); k-- {
		if source[k] == ':' && strings.EqualFold(source[k-len(extension):k], extension) {
			return source[:k], source[k+1:]
		}
	}
	return source, ""
}

func read(file *os.File, name string) (Array, error) {
	info, err := file.Stat()
	if err != nil {
		return Array{}, err
	}
	stream := bufio.NewReader(file)
	start, _ := stream.Peek(len(npy.Magic)) // a fault comes back on the next read
	switch {
	case bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte("PK\x05\x06")) || name != "":
		return readArchive(file, info.Size(), name)
	case bytes.Equal(start, npy.Magic[:]):
		return readNumPy(stream)
	}
	text, err := readText(stream, info.Size())
	if err != nil {
		return Array{}, err
	}
	return parseTable(text)
}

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
