// Package mnist reads labelled images in the format of MNIST, which Fashion-MNIST shares.
package mnist

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

// Classes is the number of different labels.
const Classes = 10

// Set has a row of pixels from 0 to 1 for each image.
type Set struct {
	Images *mat.Dense
	Labels []float64
}

// Load reads the two files of a part, which is "train" or "t10k". They may be gzipped or not.
func Load(folder, part string) (*Set, error) {
	pixels, count, err := readIDX(find(folder, part+"-images", "idx3-ubyte"), 3)
	if err != nil {
		return nil, err
	}
	labels, _, err := readIDX(find(folder, part+"-labels", "idx1-ubyte"), 1)
	if err != nil {
		return nil, err
	}
	if len(labels) != count {
		return nil, fmt.Errorf("%s: %s has %d images and %d labels", folder, part, count, len(labels))
	}
	d, values := &Set{}, make([]float64, len(pixels))
	for k, pixel := range pixels {
		values[k] = float64(pixel) / 255
	}
	for k, label := range labels {
		d.Labels = append(d.Labels, float64(label))
		if label >= Classes {
			return nil, fmt.Errorf("%s: label %d of %s is %d, which is no class", folder, k+1, part, label)
		}
	}
	d.Images = mat.NewDense(count, len(values)/count, values)
	return d, nil
}

// find returns the published name, unless the file has one that unpacking gives it.
func find(folder, name, kind string) string {
	published := name + "-" + kind
	for _, candidate := range []string{published + ".gz", published, name + "." + kind} {
		path := filepath.Join(folder, candidate)
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path
		}
	}
	return filepath.Join(folder, published+".gz")
}

// readIDX reads an array of bytes, and returns its first length too. The
// header is 0x0800 plus the number of dimensions, and then each length, all big-endian.
func readIDX(path string, dimensions uint32) (values []byte, count int, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	buffered := bufio.NewReader(file)
	var stream io.Reader = buffered
	start, _ := buffered.Peek(2) // a browser may unpack a file and keep its name
	if string(start) == "\x1f\x8b" {
		stream, err = gzip.NewReader(buffered)
		if err != nil {
			return nil, 0, fmt.Errorf("%s: %w", path, err)
		}
	}
	header, size := make([]uint32, 1+dimensions), 1.0
	err = binary.Read(stream, binary.BigEndian, header)
	for _, length := range header[1:] {
		size *= float64(length)
	}
	if err != nil || header[0] != 0x0800+dimensions || size < 1 || size > limit.Values {
		return nil, 0, fmt.Errorf("%s is not an IDX file of %d dimensions and a usable size", path, dimensions)
	}
	values = make([]byte, int(size))
	if _, err := io.ReadFull(stream, values); err != nil {
		return nil, 0, fmt.Errorf("%s: %w", path, err)
	}
	return values, int(header[1]), nil
}

// First returns at most count images.
func (d *Set) First(count int) *Set {
	count = min(count, len(d.Labels))
	return &Set{mat.DenseCopyOf(d.Images.Slice(0, count, 0, d.Images.RawMatrix().Cols)), d.Labels[:count]}
}
