// Package safefile writes files so that nothing is lost: no output replaces an input,
// and an earlier file stays whole until the new one is. Every file that pinch writes
// for its user is written here, but for a sweep's journal, which checks its own frames.
package safefile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
)

// Mode says when what is written appears under the file's name. A device or a pipe gets it at once in any mode.
type Mode uint8

const (
	// Whole writes to NAME.partial, which Finish moves into place.
	Whole Mode = iota
	// Growing is for a file of which any start is valid. It is written in place unless that would
	// lose an earlier file, and what was written before a failure is kept.
	Growing
	// Append adds to the end, and takes the addition back after a failure.
	Append
	// Log empties the file at once, for those who watch it.
	Log
)

// File is a file that is being written. Finish closes it.
type File struct {
	*os.File
	path     string // as the user gave it
	mode     Mode
	folder   folder
	target   string      // in the folder, without links
	partial  string      // in the folder, or "" if the target itself is written
	earlier  fs.FileInfo // or nil
	isStream bool
}

// folder is where names are looked up: an *os.Root, or the whole file system.
type folder interface {
	OpenFile(name string, flags int, mode fs.FileMode) (*os.File, error)
	Rename(from, to string) error
	Close() error
}

type fileSystem struct{}

func (fileSystem) OpenFile(name string, flags int, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flags, mode)
}
func (fileSystem) Rename(from, to string) error { return os.Rename(from, to) }
func (fileSystem) Close() error                 { return nil }

// Write replaces the file at path with what encode writes, or else leaves it as it was.
func Write(path string, encode func(io.Writer) error) error {
	file, err := Open(path, Whole)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	err = encode(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	return file.Finish(err)
}

// WriteBytes is Write for contents that are at hand.
func WriteBytes(path string, contents []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
}

// Open starts to write the file at path. A symbolic link stays, and the file that it leads to is written.
func Open(path string, mode Mode) (*File, error) {
	f := &File{path: path, mode: mode, folder: fileSystem{}, isStream: IsStream(path)}
	var err error
	if f.isStream {
		f.File, err = openStream(path)
	} else {
		f.target, _ = followLinks(path)
		err = f.open()
	}
	if err != nil {
		return nil, CannotWrite(path, err)
	}
	return f, nil
}

// OpenBelow is Open for an ordinary file at a path within root. No link leads it out of root.
func OpenBelow(root, path string, mode Mode) (*File, error) {
	below, err := os.OpenRoot(root)
	if err != nil {
		return nil, CannotWrite(path, err)
	}
	f := &File{path: path, mode: mode, folder: below, target: path}
	if err := f.open(); err != nil {
		return nil, errors.Join(CannotWrite(path, err), below.Close())
	}
	return f, nil
}

// IsStream reports whether the file can only be added to, as a pipe can.
func (f *File) IsStream() bool { return f.isStream }

func (f *File) open() error {
	// A rename would replace even a file that its owner has made read-only.
	switch existing, err := f.folder.OpenFile(f.target, os.O_WRONLY, 0); {
	case err == nil:
		f.earlier, err = existing.Stat()
		if err := cmp.Or(err, existing.Close()); err != nil {
			return err
		}
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	if f.mode == Whole || f.mode == Growing && f.earlierSize() > 0 {
		return f.openPartial()
	}
	flags := os.O_WRONLY | os.O_CREATE
	if f.mode != Append {
		flags |= os.O_TRUNC
	}
	var err error
	f.File, err = f.folder.OpenFile(f.target, flags, 0o666)
	if err != nil {
		return err
	}
	if _, err := f.Seek(0, io.SeekEnd); err != nil {
		return errors.Join(err, f.Close())
	}
	return nil
}

func (f *File) earlierSize() int64 {
	if f.earlier == nil {
		return 0
	}
	return f.earlier.Size()
}

// longestStem leaves room for the ending of a partial file in a name of 255 bytes.
const longestStem = 230

// openPartial takes a name that is free, so it harms neither another run nor what a killed one left.
func (f *File) openPartial() error {
	parent, name := filepath.Split(f.target)
	first := parent + name[:min(len(name), longestStem)] + ".partial"
	permissions := fs.FileMode(0o666)
	if f.earlier != nil {
		permissions = f.earlier.Mode().Perm()
	}
	f.partial = first
	var err error
	for number := 2; ; number++ {
		f.File, err = f.folder.OpenFile(f.partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions)
		if !errors.Is(err, fs.ErrExist) {
			break
		}
		f.partial = first + "-" + strconv.Itoa(number)
	}
	switch {
	case f.earlier == nil:
	case err == nil:
		_ = f.Chmod(permissions) // undoes the umask, where the file system has permissions
	case errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS): // only the file may be written, not its folder
		f.File, err = os.CreateTemp("", "pinch-*.partial")
		if err == nil {
			f.partial = f.Name()
		}
	}
	return err
}

// Finish closes the file, unless its writer has. It puts the file in place if failure, the
// writer's error, is nil. Otherwise it keeps any earlier file, and returns an error that says so.
func (f *File) Finish(failure error) error {
	defer f.folder.Close()
	if failure != nil && f.mode == Append && !f.isStream {
		_ = f.Truncate(f.earlierSize()) // the failure is the error to tell
	}
	if f.File != os.Stdout && f.File != os.Stderr {
		if err := f.Close(); !errors.Is(err, os.ErrClosed) {
			failure = cmp.Or(failure, err)
		}
	}
	switch {
	case failure == nil && f.partial == "":
		return nil
	case failure == nil:
		return f.putInPlace()
	}
	if _, ofFile := errors.AsType[*fs.PathError](failure); ofFile {
		failure = CannotWrite(f.path, failure)
	}
	if f.partial == "" {
		return failure
	}
	if written, err := os.Stat(f.Name()); f.mode == Growing && err == nil && written.Size() > 0 {
		return fmt.Errorf("%w; the earlier file is kept, and the start of the new one is in %s", failure, f.Name())
	}
	_ = os.Remove(f.Name()) // the failure is the error to tell
	if f.earlier != nil {
		return fmt.Errorf("%w; the earlier file is kept", failure)
	}
	return failure
}

func (f *File) putInPlace() error {
	err := f.folder.Rename(f.partial, f.target)
	if err != nil && !errors.Is(err, syscall.ENOSPC) { // a mounted file can be written, but not replaced
		err = f.copyInPlace()
	}
	if err != nil {
		return fmt.Errorf("%w; its contents are in %s", CannotWrite(f.path, err), f.Name())
	}
	return nil
}

func (f *File) copyInPlace() error {
	from, err := os.Open(f.Name())
	if err != nil {
		return err
	}
	to, err := f.folder.OpenFile(f.target, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return errors.Join(err, from.Close())
	}
	_, err = io.Copy(to, from)
	if err := cmp.Or(err, to.Close(), from.Close()); err != nil {
		return err
	}
	return os.Remove(f.Name())
}

// Sync returns once a finished file is on the disk, where a power cut cannot lose it.
func Sync(path string) error {
	if IsStream(path) {
		return nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		err = cmp.Or(file.Sync(), file.Close())
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return CannotWrite(path, err)
	}
	return nil
}

// CannotWrite names the file as the user knows it, whichever name the system's error has.
func CannotWrite(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
