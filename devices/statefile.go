package devices

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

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
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not an ordinary file", path)
	}
	temporary := fmt.Sprintf("%s.%x.tmp", path, rand.Uint64())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if err = errors.Join(s.write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("cannot write %s: %w", path, err), os.Remove(temporary))
	}
	return nil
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
	file, err := os.Open(path)
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))}
	}
	defer file.Close()
	values, line, err := readStates(bufio.NewScanner(file))
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("%s:%d: %w", path, line, err)}
	}
	states := newStates(path, values)
	for k, saved := range values {
		if states.places[saved.stateKey] != k {
			return nil, &netlist.Error{Err: fmt.Errorf("%s:%d: the %s of %s is given twice", path, k+2, saved.label, saved.device)}
		}
	}
	return states, nil
}

func readStates(lines *bufio.Scanner) (values []savedState, line int, err error) {
	lines.Scan()
	switch version, ok := strings.CutPrefix(lines.Text(), statesHeader+" "); {
	case !ok:
		return nil, 1, errors.New("this is not a file of device states")
	case version != statesVersion:
		return nil, 1, fmt.Errorf("the file has version %.20q, but this pinch reads version %s", version, statesVersion)
	}
	for line = 2; lines.Scan(); line++ {
		fields := strings.Fields(lines.Text())
		if len(fields) == 1 && fields[0] == statesEnd {
			return values, line, nil
		}
		if len(fields) != 4 {
			return nil, line, errors.New("expected a device, its type, a state and its value")
		}
		value, err := strconv.ParseFloat(fields[3], 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, line, fmt.Errorf("%.30q is not a finite number", fields[3])
		}
		values = append(values, savedState{stateKey{fields[0], fields[2]}, fields[1], value})
	}
	return nil, line, errors.Join(errors.New("the file is cut short"), lines.Err())
}
