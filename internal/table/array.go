package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/npy"
	"github.com/pinch-sim/pinch/internal/textfile"
)

// Array holds real numbers, with the last index running fastest.
type Array struct {
	Shape  []int
	Values []float64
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

// LoadArray reads a text table, a .npy file or an array of a .npz file, whichever the
// content shows it to be. The source is a path, or "file.npz:name" to choose among arrays.
func LoadArray(source string, options Options) (Array, error) {
	path, name := SplitSource(source)
	file, err := os.Open(path)
	if err != nil {
		return Array{}, err
	}
	defer file.Close()
	array, err := readArray(file, name, options)
	if err != nil {
		return Array{}, fmt.Errorf("%s: %w", source, err)
	}
	return array, nil
}

// LoadMatrix is LoadArray for an array of at most two dimensions.
func LoadMatrix(source string, options Options) (Array, error) {
	array, err := LoadArray(source, options)
	if err == nil && len(array.Shape) > 2 {
		return Array{}, fmt.Errorf("%s: the array has the shape %v, but a matrix has two dimensions", source, array.Shape)
	}
	return array, err
}

// peekedFile is a file whose start has been looked at, as a pipe's can be only through a buffer.
type peekedFile struct {
	fs.File
	buffered *bufio.Reader
}

func (f peekedFile) Read(into []byte) (int, error) { return f.buffered.Read(into) }

func readArray(file *os.File, name string, options Options) (Array, error) {
	stream := bufio.NewReader(file)
	start, _ := stream.Peek(len(npy.Magic)) // a fault comes back on the next read
	var array npy.Array
	var err error
	switch {
	case npy.IsArchive(start) || name != "":
		array, err = readMember(file, name)
	case string(start) == npy.Magic:
		array, err = npy.Read(stream, MaxValues)
	default:
		return readText(peekedFile{file, stream}, options)
	}
	if err != nil {
		return Array{}, err
	} else if array.Imag != nil {
		return Array{}, errors.New("the array is complex; save real numbers, such as float32 or float64")
	}
	k := slices.IndexFunc(array.Real, func(value float64) bool { return !options.allows(value) })
	if k >= 0 {
		return Array{}, fmt.Errorf("%s: %g is not a finite number", placeIn(array.Shape, k), array.Real[k])
	}
	return Array{array.Shape, array.Real}, nil
}

func readMember(file *os.File, name string) (npy.Array, error) {
	info, err := file.Stat()
	if err != nil {
		return npy.Array{}, err
	}
	archive, err := npy.OpenArchive(file, info.Size())
	if err != nil {
		return npy.Array{}, err
	}
	k := slices.Index(archive.Names, name)
	if name == "" && len(archive.Names) == 1 {
		k = 0
	} else if k < 0 {
		return npy.Array{}, fmt.Errorf("choose one of the arrays %.40q, as in FILE.npz:NAME", archive.Names[:min(len(archive.Names), 30)])
	}
	return archive.Read(k, MaxValues)
}

func readText(stream io.Reader, options Options) (Array, error) {
	var t *Table
	text, err := textfile.ReadAll(stream)
	if err == nil {
		t, err = Parse(text, options)
	}
	switch {
	case errors.Is(err, textfile.ErrBinary):
		return Array{}, errors.New("this is neither a text table nor a NumPy file")
	case errors.Is(err, textfile.ErrTooLarge):
		return Array{}, fmt.Errorf("%w; save it as .npy", err)
	case err != nil:
		return Array{}, err
	}
	values, err := t.Values()
	if err != nil {
		return Array{}, err
	}
	return Array{[]int{len(values) / t.Columns, t.Columns}, values}, nil
}

// placeIn names the kth value: rows and columns from 1, and other indices as NumPy has them.
func placeIn(shape []int, k int) string {
	if len(shape) == 1 || len(shape) == 2 {
		columns := shape[len(shape)-1]
		return fmt.Sprintf("row %d, column %d", k/columns+1, k%columns+1)
	}
	index := make([]int, len(shape))
	for d, length := range slices.Backward(shape) {
		index[d], k = k%length, k/length
	}
	return fmt.Sprint("index ", index)
}
