package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// IsStream reports whether path is a device, a pipe, or a file that this process was given
// open, as /dev/stdout is. These are written as they are, and never replaced or emptied.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return false
	}
	_, isDescriptor := followLinks(path)
	return isDescriptor || !info.Mode().IsRegular()
}

// openStream shares the standard streams, or their other writers would write over it.
func openStream(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	for _, standard := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := standard.Stat(); err == nil && os.SameFile(own, info) {
			return standard, nil
		}
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

// mostLinks is how many symbolic links Linux follows.
const mostLinks = 40

// followLinks returns the path without symbolic links, though the last may lead to no file yet.
// It stops at the name of an open file, such as /dev/fd/1.
func followLinks(path string) (target string, isDescriptor bool) {
	for range mostLinks {
		parent, name := filepath.Split(path)
		resolved, err := filepath.EvalSymlinks(parent + ".")
		if err != nil {
			break
		}
		path = filepath.Join(resolved, name)
		if resolved == "/dev/fd" || strings.HasPrefix(resolved, "/proc/") && filepath.Base(resolved) == "fd" {
			return path, true
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = resolved + string(filepath.Separator) + next // not cleaned: ".." follows the link before it
		}
		path = next
	}
	return path, false
}

// Spool is a scratch file, which even a kill does not leave behind where the system allows that.
type Spool struct {
	*os.File
	isListed bool
}

// NewSpool returns a Spool for what will become the file at path. It lies
// beside that file if it can, since the temporary folder may be too small.
func NewSpool(path string) (*Spool, error) {
	parent := ""
	if !IsStream(path) {
		target, _ := followLinks(path)
		parent = filepath.Dir(target)
	}
	file, err := os.CreateTemp(parent, "pinch-*")
	if err != nil {
		file, err = os.CreateTemp("", "pinch-*")
	}
	if err != nil {
		return nil, CannotWrite(path, err)
	}
	return &Spool{file, os.Remove(file.Name()) != nil}, nil
}

// Close closes the file and gives back its space.
func (s *Spool) Close() error {
	err := s.File.Close()
	if s.isListed {
		err = errors.Join(err, os.Remove(s.Name()))
	}
	return err
}
