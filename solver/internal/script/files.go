package script

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
)

// files is what a session knows of the files around it.
type files struct {
	data         []string // the sources' data files, once scanned
	scanned      bool
	written      map[string]bool // by their resolved paths
	wroteRawFile bool
}

// WroteRawFile reports whether the script itself wrote the RawFile.
func (s *Session) WroteRawFile() bool { return s.files.wroteRawFile }

func (s *Session) redirect(target redirection) (output, error) {
	text, err := s.substitute(target.path)
	if err != nil {
		return nil, err
	}
	path, _ := cutWord(text)
	return s.openText(path, target.appends)
}

// output is a file that a command writes. Finish is given the error of writing it, if any.
type output interface {
	io.Writer
	Finish(failure error) error
}

type unclosed struct{ io.Writer }

func (unclosed) Finish(failure error) error { return failure }

func (s *Session) openText(path string, appends bool) (output, error) {
	switch path {
	case "/dev/null":
		return unclosed{io.Discard}, nil
	case "/dev/stdout":
		return unclosed{s.Output}, nil
	}
	return s.open(path, appends)
}

// open starts to add to a file, or to replace it, if the deck may write it.
func (s *Session) open(path string, appends bool) (*safefile.File, error) {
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
	s.files.written[target] = true
	mode := safefile.Whole
	if appends {
		mode = safefile.Append
	}
	return safefile.OpenBelow(folder, name, mode) // even a link that appears after the checks cannot lead out
}

// read returns the contents of a file. One that the script has not written is an input of the run.
func (s *Session) read(path string) (contents []byte, err error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	contents, err = memory.ReadFile(path)
	target, _ := resolve(path)
	if !s.files.written[target] {
		safefile.NoteInput(s.ctx, path, contents)
	}
	return contents, err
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

// confine splits a resolved path at the working folder or the deck's. Hidden files are out of
// bounds, since shells, git and ngspice run what some of them hold. ngspice runs spice.rc too.
func (s *Session) confine(target string) (folder, name string, err error) {
	why := "it is outside the working folder and the deck's folder"
	for _, allowed := range []string{".", filepath.Dir(s.Deck.Files[0])} {
		if folder, err = resolve(allowed); err != nil {
			continue
		}
		if name, err = filepath.Rel(folder, target); err != nil || !filepath.IsLocal(name) {
			continue
		}
		switch {
		case strings.Contains("/"+filepath.ToSlash(name), "/."):
			why = "it is a hidden file, or in a hidden folder"
		case isStartupFile(name):
			why = "ngspice would run it as a start-up file"
		default:
			return folder, name, nil
		}
	}
	return "", "", errors.New(why + "; --write-anywhere allows that")
}

// isStartupFile allows for Windows and macOS, which ignore a name's case, and the former its last dots and blanks.
func isStartupFile(path string) bool {
	name := strings.ToLower(strings.TrimRight(filepath.Base(path), ". "))
	return name == "spice.rc" || name == "spinit"
}

func (s *Session) checkExisting(target string) error {
	existing, err := os.Lstat(target)
	if err != nil {
		return nil
	} else if !existing.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	if safefile.IsAmong(target, s.Deck.Files) || safefile.IsAmong(target, s.Protected) || !s.WriteAnywhere && safefile.IsAmong(target, s.dataFiles()) {
		return errors.New("this run uses it")
	}
	return nil
}

func (s *Session) dataFiles() []string {
	if !s.files.scanned {
		s.files.data, s.files.scanned = private.Of(s.Deck).Data(), true
	}
	return s.files.data
}
