package waveform

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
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
// touched before the first point. An earlier file stays until Close, while the new
// one grows beside it as NAME.partial, and it stays for good if writing fails.
// An NPZ file is written only by Close, and cannot be appended to.
type File struct {
	// Stack makes one matrix of each signal in an NPZ file, with a row for each run of a sweep.
	Stack bool
	// Open opens the file, with the arguments of os.OpenFile. If it leaves out os.O_TRUNC, a raw or
	// CSV file keeps the plots that it already has. Only the one that NewFile sets protects an earlier file.
	Open func(path string, flags int, mode os.FileMode) (*os.File, error)

	sharedFile
	path    string
	encoder encoder
	output  *os.File
	safe    *safefile.File  // the output, if NewFile's Open made it
	spool   *safefile.Spool // holds the points until Close, for an NPZ file or an output that cannot be rewound
	file    *os.File        // the spool if there is one, and otherwise the output
	size    int64           // of the whole points written
	buffer  []byte
	flushed time.Time

	plot    Header
	points  int
	countAt int64 // in the file, or -1
	err     error // the first failure to write
}

type sharedFile = private.Part[fileControl]

var _ = &(&File{}).sharedFile // used through private.Of, which the linter cannot see

// fileControl is what the module's other packages may do with a File.
type fileControl struct {
	// Open, unless it is nil, opens the file in place of safefile.Open.
	Open   func() (*safefile.File, error)
	file   *File
	counts io.Writer
}

// Serve gives a raw file the header of ngspice's server mode, and reports each plot's count of points to a stream as that does.
func (c *fileControl) Serve(counts io.Writer) {
	c.counts = counts
	c.changeRaw(func(e *rawEncoder) { e.served = true })
}

// MarkStepped says in a raw file's header that a plot holds several runs.
func (c *fileControl) MarkStepped() { c.changeRaw(func(e *rawEncoder) { e.stepped = true }) }

func (c *fileControl) changeRaw(change func(*rawEncoder)) {
	if e, ok := c.file.encoder.(rawEncoder); ok {
		change(&e)
		c.file.encoder = e
	}
}

// Abandon closes the file as a failure to write would.
func (c *fileControl) Abandon(failure error) error {
	c.file.err = c.file.finish(failure)
	return c.file.err
}

const (
	flushSize     = 256 << 10
	flushInterval = time.Second
)

// NewFile returns a File that will write to path. Close it when done.
func NewFile(path string, format Format) *File {
	f := &File{path: path, encoder: rawEncoder{ascii: format == RawASCII}}
	f.Open = f.openSafely
	private.Of(f).file = f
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
	counts := private.Of(f).counts
	if counts != nil && f.points > 0 {
		fmt.Fprintln(counts, "@@@", f.countAt, f.points)
	}
	return f.err
}

func (f *File) isNPZ() bool {
	_, ok := f.encoder.(*npzEncoder)
	return ok
}

func (f *File) openSafely(path string, flags int, _ os.FileMode) (_ *os.File, err error) {
	mode := safefile.Growing
	if flags&os.O_TRUNC == 0 {
		mode = safefile.Append
	} else if f.isNPZ() {
		mode = safefile.Whole
	}
	open := private.Of(f).Open
	if open != nil {
		f.safe, err = open()
	} else {
		f.safe, err = safefile.Open(path, mode)
	}
	if err != nil {
		return nil, err
	}
	return f.safe.File, nil
}

func (f *File) openOutput() (err error) {
	f.output, err = f.Open(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	return err
}

func (f *File) open() (err error) {
	f.flushed = time.Now()
	if !f.isNPZ() {
		if err := f.openOutput(); err != nil {
			return err
		}
		info, err := f.output.Stat()
		if err == nil && info.Mode().IsRegular() && (f.safe == nil || !f.safe.IsStream()) {
			f.file, f.size = f.output, info.Size()
			return nil
		}
	}
	f.spool, err = safefile.NewSpool(f.path)
	if err != nil {
		return f.finish(err)
	}
	f.file = f.spool.File
	return nil
}

func (f *File) flush() {
	if len(f.buffer) == 0 {
		return
	}
	if _, err := f.file.WriteAt(f.buffer, f.size); err != nil {
		_ = f.file.Truncate(f.size) // drops a partial point; the first error is the one to tell
		f.err = f.finish(safefile.CannotWrite(f.path, err))
		return
	}
	f.size += int64(len(f.buffer))
	f.buffer, f.flushed = f.buffer[:0], time.Now()
	if f.countAt < 0 {
		return
	}
	if _, err := f.file.WriteAt(fmt.Append(nil, f.points), f.countAt); err != nil {
		f.err = f.finish(safefile.CannotWrite(f.path, err))
	}
}

// Close finishes the file.
func (f *File) Close() (err error) {
	if f.err == nil {
		f.flush()
		err = f.err
	}
	if f.err == nil && f.spool != nil {
		err = f.emptySpool()
	}
	err = f.finish(err)
	f.err = os.ErrClosed
	return err
}

// finish closes what is open. Its error adds to a failure what has been kept.
func (f *File) finish(failure error) error {
	if f.spool != nil {
		failure = cmp.Or(failure, f.spool.Close())
	}
	if f.safe != nil {
		failure = f.safe.Finish(failure)
	} else if f.output != nil {
		failure = cmp.Or(failure, f.output.Close())
	}
	f.output, f.safe, f.spool, f.file = nil, nil, nil, nil
	return failure
}

func (f *File) emptySpool() error {
	npz, ok := f.encoder.(*npzEncoder)
	if !ok {
		_, err := io.Copy(f.output, f.file)
		return err
	}
	if err := f.openOutput(); err != nil {
		return err
	}
	npz.stacks = f.Stack
	return npz.pack(f.output, f.file)
}
