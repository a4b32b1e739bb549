package script

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// files is what a session knows of the files around it.
type files struct {
	data         []string // the names of the files that elements read, once scanned
	scanned      bool
	wroteRawFile bool
}

// WroteRawFile reports whether the script itself wrote the RawFile.
func (s *Session) WroteRawFile() bool { return s.files.wroteRawFile }

func (s *Session) redirect(target redirection) (io.WriteCloser, error) {
	text, err := s.substitute(target.path)
	if err != nil {
		return nil, err
	}
	path, _ := cutWord(text)
	return s.openText(path, target.appends)
}

type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }

func (s *Session) openText(path string, appends bool) (io.WriteCloser, error) {
	switch path {
	case "/dev/null":
		return unclosed{io.Discard}, nil
	case "/dev/stdout":
		return unclosed{s.Output}, nil
	}
	return s.open(path, appends)
}

// open opens a file at its end, or emptied, if the deck may write it.
func (s *Session) open(path string, appends bool) (*os.File, error) {
	if s.Deck == nil {
		return nil, errors.New("a start-up file cannot write files")
	} else if s.ReadOnly {
		return nil, errors.New("a script writes no files in a sweep, whose runs go on side by side")
	} else if path == "" {
		return nil, errors.New("expected a file name")
	}
	target, err := resolve(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	isRawFile := false
	if s.RawFile != "" {
		rawFile, _ := resolve(s.RawFile)
		isRawFile = rawFile == target
	}
	folder, name := filepath.Split(target)
	if !isRawFile && !s.WriteAnywhere {
		folder, name, err = s.confine(target)
	}
	if err == nil {
		err = s.checkExisting(target)
	}
	if err != nil {
		return nil, fmt.Errorf("will not write %s: %w", path, err)
	}
	s.files.wroteRawFile = s.files.wroteRawFile || isRawFile
	return openBelow(folder, name, appends)
}

// openBelow cannot be led out of folder, even by a link that appears after the checks.
func openBelow(folder, name string, appends bool) (*os.File, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	flags := os.O_WRONLY | os.O_CREATE
	if !appends {
		flags |= os.O_TRUNC
	}
	file, err := root.OpenFile(name, flags, 0o666)
	if err != nil {
		return nil, err
	}
	if _, err := file.Seek(0, io.SeekEnd); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// resolve returns the absolute path of a file that need not exist, without symbolic links.
func resolve(path string) (string, error) {
	if !filepath.IsAbs(path) {
		working, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = working + string(filepath.Separator) + path // not cleaned: ".." follows the link before it
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target, nil
	}
	folder, name := filepath.Split(path)
	target, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return "", errors.New("its folder does not exist")
	}
	return filepath.Join(target, name), nil
}

// confine splits a resolved path at the working folder or the deck's. Hidden
// files are out of bounds, since shells, git and ngspice run what some of them hold.
func (s *Session) confine(target string) (folder, name string, err error) {
	why := "it is outside the working folder and the deck's folder"
	for _, allowed := range []string{".", filepath.Dir(s.Deck.Files[0])} {
		if folder, err = resolve(allowed); err != nil {
			continue
		}
		if name, err = filepath.Rel(folder, target); err != nil || !filepath.IsLocal(name) {
			continue
		}
		if !strings.Contains("/"+filepath.ToSlash(name), "/.") {
			return folder, name, nil
		}
		why = "it is a hidden file, or in a hidden folder"
	}
	return "", "", errors.New(why + "; --write-anywhere allows that")
}

func (s *Session) checkExisting(target string) error {
	existing, err := os.Lstat(target)
	if err != nil {
		return nil
	} else if !existing.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	isTarget := func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && os.SameFile(info, existing)
	}
	if slices.ContainsFunc(s.Deck.Files, isTarget) || slices.ContainsFunc(s.Protected, isTarget) ||
		!s.WriteAnywhere && slices.Contains(s.dataFiles(), strings.ToLower(filepath.Base(target))) {
		return errors.New("this run uses it")
	}
	return nil
}

// dataFiles returns the base names, in lower case, that elements give as file=.
func (s *Session) dataFiles() []string {
	if !s.files.scanned {
		s.eachElement(func(e *netlist.Element) {
			for _, arg := range e.Args {
				if arg.Key == "file" {
					s.files.data = append(s.files.data, arg.Word[strings.LastIndexAny(arg.Word, `/\`)+1:])
				}
			}
		})
	}
	s.files.scanned = true
	return s.files.data
}
