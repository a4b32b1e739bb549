package devices

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist"
)

// A file of states is text: a header, a line "device type state value" for each
// state, and a last line that shows it to be whole.
const (
	statesHeader  = "pinch states"
	statesVersion = "1"
	statesEnd     = "end"
)

// Save writes the states to a file. It replaces an old file at once, or not at all.
func (s *States) Save(path string) error {
	file, err := safefile.Open(path, safefile.Whole)
	if err != nil {
		return err
	}
	err = s.write(file)
	if err == nil && !file.IsStream() {
		err = file.Sync() // the states may replace the only copy of those that they started from
	}
	return file.Finish(err)
}

func (s *States) write(file io.Writer) error {
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, statesHeader, statesVersion)
	for _, saved := range s.values {
		fmt.Fprintln(out, saved.device, saved.kind, saved.label, saved.value)
	}
	fmt.Fprintln(out, statesEnd)
	return out.Flush()
}

// LoadStates reads a file that States.Save wrote. Any error is a *netlist.Error.
func LoadStates(path string) (*States, error) {
	text, err := textfile.Read(path)
	if errors.Is(err, textfile.ErrBinary) {
		return nil, &netlist.Error{Err: fmt.Errorf("%s: %w", path, errNotStates)}
	} else if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))}
	}
	values, line, err := readStates(textfile.Plain(text))
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("%s:%d: %w", path, line, err)}
	}
	return newStates(path, values), nil
}

var errNotStates = errors.New("this is not a file of device states")

// readStates passes over blank lines, blanks and comments, which an editor or a user may have added.
func readStates(text string) (values []savedState, line int, err error) {
	hasHeader, hasEnded := false, false
	given := map[stateKey]bool{}
	for row := range strings.Lines(text) {
		line++
		fields := strings.Fields(row)
		switch {
		case len(fields) == 0 || fields[0][0] == '#':
		case !hasHeader:
			hasHeader = true
			err = checkStatesHeader(fields)
		case hasEnded:
			err = fmt.Errorf("the file goes on after its line %q", statesEnd)
		case len(fields) == 1 && fields[0] == statesEnd:
			hasEnded = true
		default:
			var saved savedState
			saved, err = parseState(fields)
			if err == nil && given[saved.stateKey] {
				err = fmt.Errorf("the %s of %s is given twice", saved.label, saved.device)
			}
			given[saved.stateKey], values = true, append(values, saved)
		}
		if err != nil {
			return nil, line, err
		}
	}
	switch {
	case !hasHeader:
		return nil, 1, errNotStates
	case !hasEnded:
		return nil, line + 1, errors.New("the file is cut short")
	}
	return values, line, nil
}

func checkStatesHeader(fields []string) error {
	switch version, ok := strings.CutPrefix(strings.Join(fields, " "), statesHeader+" "); {
	case !ok:
		return errNotStates
	case version != statesVersion:
		return fmt.Errorf("the file has version %.20q, but this pinch reads version %s", version, statesVersion)
	}
	return nil
}

func parseState(fields []string) (savedState, error) {
	if len(fields) != 4 {
		return savedState{}, errors.New("expected a device, its type, a state and its value")
	}
	value, err := strconv.ParseFloat(fields[3], 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return savedState{}, fmt.Errorf("%.30q is not a finite number", fields[3])
	}
	return savedState{stateKey{fields[0], fields[2]}, fields[1], value}, nil
}
