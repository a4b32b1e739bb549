// Package npy reads NumPy's .npy files and .npz archives of numbers, of any type, byte order and layout.
package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy/float16"

	"github.com/pinch-sim/pinch/internal/memory"
)

// Magic starts a .npy file.
const Magic = "\x93NUMPY"

// Array holds numbers with the last index running fastest. Imag is nil unless they are complex.
type Array struct {
	Shape      []int
	Real, Imag []float64
}

// IsArchive reports whether a file with this start is a zip file, as an .npz file is.
func IsArchive(start []byte) bool {
	return bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte("PK\x05\x06"))
}

// Archive is an .npz file, compressed or not.
type Archive struct {
	// Names are those of the arrays, in the order in which they were saved.
	Names   []string
	Comment string
	members []*zip.File
}

// OpenArchive lists the arrays of an .npz file.
func OpenArchive(file io.ReaderAt, size int64) (*Archive, error) {
	reader, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("this is not a whole .npz file: it is cut short or damaged")
	}
	a := &Archive{Comment: reader.Comment}
	for _, member := range reader.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			a.Names, a.members = append(a.Names, name), append(a.members, member)
		}
	}
	if len(a.Names) == 0 {
		return nil, errors.New("this archive has no NumPy arrays; save a workbook as CSV")
	}
	return a, nil
}

// Size returns the bytes that the arrays claim to take, unpacked.
func (a *Archive) Size() (bytes float64) {
	for _, member := range a.members {
		bytes += float64(member.UncompressedSize64)
	}
	return bytes
}

// Read reads the array that has the kth name, as the function Read does.
func (a *Archive) Read(k, limit int) (Array, error) {
	member, err := a.members[k].Open()
	if err != nil {
		return Array{}, err
	}
	defer member.Close()
	return Read(member, limit)
}

// Read reads a .npy file of at least one value, and at most limit.
func Read(stream io.Reader, limit int) (Array, error) {
	h, err := readHeader(stream)
	if err != nil {
		return Array{}, err
	}
	count := 1
	for _, length := range h.shape {
		if length == 0 {
			return Array{}, fmt.Errorf("the array has the shape %v, and so no values", h.shape)
		} else if length > limit/count {
			return Array{}, fmt.Errorf("the array has the shape %v, but the limit is %d values", h.shape, limit)
		}
		count *= length
	}
	a, err := readValues(stream, h.dtype, count)
	if err != nil {
		return Array{}, err
	}
	a.Shape = h.shape
	if h.isFortran {
		a.Real, a.Imag = fromFortranOrder(a.Real, h.shape), fromFortranOrder(a.Imag, h.shape)
	}
	return a, nil
}

// blockLength is the number of values that are converted at a time.
const blockLength = 8192

func readValues(stream io.Reader, dtype string, count int) (a Array, err error) {
	kind, parts := strings.TrimLeft(dtype, "<>|="), []*[]float64{&a.Real}
	if half, ok := map[string]string{"c8": "f4", "c16": "f8"}[kind]; ok {
		kind, parts = half, append(parts, &a.Imag)
	}
	size, convert := converterOf(kind)
	if convert == nil {
		return a, fmt.Errorf("the array has the type %.40q; save real numbers, such as float32 or float64", dtype)
	}
	const copies = 2 // Fortran order takes a second
	if err := memory.Check(copies * 8 * float64(len(parts)) * float64(count)); err != nil {
		return a, fmt.Errorf("the array %w", err)
	}
	for _, part := range parts {
		*part = make([]float64, 0, count) // pages are touched only as far as the file goes
	}
	width := size * len(parts)
	buffer := make([]byte, min(count, blockLength)*width)
	for len(a.Real) < count {
		n, err := io.ReadFull(stream, buffer[:min(len(buffer), width*(count-len(a.Real)))])
		if err != nil {
			return a, fmt.Errorf("the file is cut off after %d of %d values: %w", len(a.Real)+n/width, count, err)
		}
		for at := 0; at < n; {
			for _, part := range parts {
				var word [8]byte
				copy(word[:], buffer[at:at+size])
				if dtype[0] == '>' {
					slices.Reverse(word[:size])
				}
				*part = append(*part, convert(binary.LittleEndian.Uint64(word[:])))
				at += size
			}
		}
	}
	// Reading to the end also makes an archive check its sum.
	extra, end := io.ReadFull(stream, buffer[:1])
	if extra > 0 {
		return a, fmt.Errorf("the file goes on after its %d values; save one array to a file", count)
	} else if end != io.EOF {
		return a, end
	}
	return a, nil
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
	if values == nil {
		return nil
	}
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
