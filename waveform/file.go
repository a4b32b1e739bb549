package waveform

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Format is a format of result files.
type Format uint8

// The formats.
const (
	RawBinary Format = iota
	RawASCII
	CSV
	NPZ // NumPy's zip file of arrays
)

// FormatOf returns the format that a file's extension asks for: .csv, .npz, or RawBinary for any other.
func FormatOf(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return CSV
	case ".npz":
		return NPZ
	}
	return RawBinary
}

// encoder turns plots into the bytes of one format.
type encoder interface {
	// header also returns where in it the number of points belongs, or -1.
	header(buffer []byte, h *Header, firstInFile bool) (result []byte, countAt int)
	point(buffer []byte, h *Header, index int, values []float64) []byte
}

// File is a Sink that writes to a file. It writes whole points only and keeps
// their count up to date, so the file is valid whenever the run ends. Nothing is
// touched before the first point, so a run that cannot start loses no old result.
// An NPZ file is written only by Close, and cannot be appended to.
type File struct {
	// Stack makes one matrix of each signal in an NPZ file, with a row for each run of a sweep.
	Stack bool
	// Open opens the file. NewFile sets it to os.OpenFile. If it leaves out os.O_TRUNC,
	// a raw or CSV file keeps the plots that it already has.
	Open func(path string, flags int, mode os.FileMode) (*os.File, error)

	path    string
	encoder encoder
	file    *os.File
	pipe    *os.File // where file is copied on Close, if path cannot be rewound or is an NPZ file
	size    int64    // of the whole points written
	buffer  []byte
	flushed time.Time

	plot    Header
	points  int
	countAt int64 // in the file, or -1
	err     error // the first failure to write
}

const (
	flushSize     = 256 << 10
	flushInterval = time.Second
)

// NewFile returns a File that will write to path. Close it when done.
func NewFile(path string, format Format) *File {
	f := &File{Open: os.OpenFile, path: path, encoder: rawEncoder{ascii: format == RawASCII}}
	if format == CSV {
		f.encoder = csvEncoder{}
	} else if format == NPZ {
		f.encoder = &npzEncoder{}
	}
	return f
}

// Begin implements Sink.
func (f *File) Begin(header Header) error {
	f.plot, f.points = header, 0
	return f.err
}

// Point implements Sink.
func (f *File) Point(values []float64) error {
	if f.file == nil && f.err == nil {
		f.err = f.open()
	}
	if f.err != nil {
		return f.err
	}
	if f.points == 0 {
		var countAt int
		f.buffer, countAt = f.encoder.header(f.buffer, &f.plot, f.size == 0)
		f.countAt = -1
		if countAt >= 0 {
			f.countAt = f.size + int64(countAt)
		}
	}
	f.buffer = f.encoder.point(f.buffer, &f.plot, f.points, values)
	f.points++
	if len(f.buffer) >= flushSize || f.points%32 == 0 && time.Since(f.flushed) > flushInterval {
		f.flush()
	}
	return f.err
}

// End implements Sink.
func (f *File) End() error {
	if f.err != nil {
		return nil // already reported
	}
	f.flush()
	return f.err
}

func (f *File) open() (err error) {
	if f.file, err = f.Open(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
		return err
	}
	f.flushed = time.Now()
	folder := ""
	if info, err := f.file.Stat(); err == nil && info.Mode().IsRegular() {
		if _, spools := f.encoder.(*npzEncoder); !spools {
			f.size = info.Size()
			return nil
		}
		folder = filepath.Dir(f.path) // the temporary folder may be too small
	}
	f.pipe = f.file
	if f.file, err = os.CreateTemp(folder, "pinch-*"); err != nil {
		f.file, err = os.CreateTemp("", "pinch-*")
	}
	return err
}

func (f *File) flush() {
	if len(f.buffer) == 0 {
		return
	}
	if _, f.err = f.file.WriteAt(f.buffer, f.size); f.err != nil {
		f.err = errors.Join(f.err, f.file.Truncate(f.size)) // drop a partial point
		return
	}
	f.size += int64(len(f.buffer))
	f.buffer, f.flushed = f.buffer[:0], time.Now()
	if f.countAt >= 0 {
		_, f.err = f.file.WriteAt(fmt.Append(nil, f.points), f.countAt)
	}
}

// Close finishes the file.
func (f *File) Close() error {
	var errs []error
	if f.pipe != nil && f.file != nil {
		var err error
		if npz, ok := f.encoder.(*npzEncoder); ok {
			npz.stacks = f.Stack
			err = npz.pack(f.pipe, f.file, f.size)
		} else {
			_, err = io.Copy(f.pipe, f.file)
		}
		errs = append(errs, err, f.file.Close(), os.Remove(f.file.Name()))
		f.file = nil
	}
	for _, file := range []*os.File{f.file, f.pipe} {
		if file != nil {
			errs = append(errs, file.Close())
		}
	}
	f.file, f.pipe, f.err = nil, nil, os.ErrClosed
	return errors.Join(errs...)
}
