package matrix

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npy/float16"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

func readArchive(file io.ReaderAt, size int64, name string) (Array, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return Array{}, fmt.Errorf("this is not a whole .npz file: %w", err)
	}
	arrays := slices.DeleteFunc(archive.File, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, ".npy") })
	var names []string
	for _, f := range arrays {
		names = append(names, strings.TrimSuffix(f.Name, ".npy"))
	}
	k := slices.Index(names, name)
	switch {
	case len(names) == 0:
		return Array{}, errors.New("this archive has no NumPy arrays; save a workbook as CSV")
	case name == "" && len(names) == 1:
		k = 0
	case k < 0:
		return Array{}, fmt.Errorf("choose one of the arrays %.40q, as in FILE.npz:NAME", names[:min(len(names), 30)])
	}
	member, err := arrays[k].Open()
	if err != nil {
		return Array{}, err
	}
	defer member.Close()
	return readNumPy(bufio.NewReader(member))
}

func readNumPy(stream *bufio.Reader) (Array, error) {
	header, err := readHeader(stream)
	if err != nil {
		return Array{}, err
	}
	shape, count := header.Descr.Shape, 1
	for _, length := range shape {
		if length < 1 {
			return Array{}, fmt.Errorf("the array has the shape %v, and so no values", shape)
		} else if length > limit.Values/count {
			return Array{}, fmt.Errorf("the array has the shape %v, but the limit is %d values", shape, limit.Values)
		}
		count *= length
	}
	values, err := readValues(stream, strings.Trim(header.Descr.Type, `'"`), count)
	if err != nil {
		return Array{}, err
	}
	if header.Descr.Fortran {
		values = fromFortranOrder(values, shape)
	}
	k := slices.IndexFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	if k >= 0 {
		return Array{}, fmt.Errorf("%s: %g is not a finite number", placeIn(shape, k), values[k])
	}
	return Array{shape, values}, nil
}

// readHeader shields npy.NewReader, which trusts the header's length and panics on some damaged text.
func readHeader(stream *bufio.Reader) (header npy.Header, err error) {
	damaged := errors.New("the NumPy header is damaged")
	start, _ := stream.Peek(12)
	if len(start) < 12 || !bytes.HasPrefix(start, npy.Magic[:]) || start[6] > 1 && binary.LittleEndian.Uint32(start[8:]) > 1<<20 {
		return header, damaged
	}
	defer func() {
		if recover() != nil {
			err = damaged
		}
	}()
	reader, err := npy.NewReader(stream)
	if err != nil {
		return header, fmt.Errorf("%w: %.80q", damaged, err)
	}
	return reader.Header, nil
}

// readValues converts any real type as it goes, so memory follows what the file holds, not what it claims.
func readValues(stream io.Reader, dtype string, count int) ([]float64, error) {
	size, convert := converterOf(strings.TrimLeft(dtype, "<>|="))
	if convert == nil {
		return nil, fmt.Errorf("the array has the type %.40q; save real numbers, such as float32 or float64", dtype)
	}
	var values []float64
	buffer := make([]byte, 8192*size)
	for len(values) < count {
		n, err := io.ReadFull(stream, buffer[:min(len(buffer), size*(count-len(values)))])
		if err != nil {
			return nil, fmt.Errorf("the file is cut off after %d of %d values: %w", len(values)+n/size, count, err)
		}
		for item := range slices.Chunk(buffer[:n], size) {
			if dtype[0] == '>' {
				slices.Reverse(item)
			}
			var word [8]byte
			copy(word[:], item)
			values = append(values, convert(binary.LittleEndian.Uint64(word[:])))
		}
	}
	// Reading to the end also makes an archive check its sum.
	n, err := io.ReadFull(stream, buffer[:1])
	if n > 0 {
		return nil, fmt.Errorf("the file goes on after its %d values; save one array to a file", count)
	} else if err != io.EOF {
		return nil, err
	}
	return values, nil
}

// converterOf returns the size of a type such as "f4" and the meaning of its bits, or nil.
func converterOf(dtype string) (size int, convert func(bits uint64) float64) {
	if len(dtype) == 2 {
		size, _ = strconv.Atoi(dtype[1:])
	}
	switch dtype {
	case "f8":
		convert = math.Float64frombits
	case "f4":
		convert = func(bits uint64) float64 { return float64(math.Float32frombits(uint32(bits))) }
	case "f2":
		convert = func(bits uint64) float64 { return float64(float16.Float16Frombits(uint16(bits)).Float32()) }
	case "b1", "u1", "u2", "u4", "u8":
		convert = func(bits uint64) float64 { return float64(bits) }
	case "i1", "i2", "i4", "i8":
		convert = func(bits uint64) float64 { return float64(int64(bits<<(64-8*size)) >> (64 - 8*size)) }
	}
	return size, convert
}

func fromFortranOrder(values []float64, shape []int) []float64 {
	ordered := make([]float64, len(values))
	for k, value := range values {
		at := 0
		for _, length := range shape {
			at, k = at*length+k%length, k/length
		}
		ordered[at] = value
	}
	return ordered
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
