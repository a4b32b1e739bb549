// Package ngspice runs a deck in ngspice, so that its results can be held against pinch's.
package ngspice

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/waveform"
)

const deckName, rawName = "deck.cir", "results.raw"

// Find returns the full path of the program: the one that is named, else $NGSPICE, else ngspice on the PATH.
func Find(name string) (string, error) {
	name = cmp.Or(name, os.Getenv("NGSPICE"), "ngspice")
	path, err := exec.LookPath(name)
	if err != nil {
		return "", fmt.Errorf("cannot run %s: %w\nInstall ngspice (apt install ngspice, dnf install ngspice, brew install ngspice, or from https://ngspice.sourceforge.io),"+
			"\nor give its path with --ngspice or $NGSPICE", name, cmp.Or(errors.Unwrap(err), err))
	}
	return filepath.Abs(path)
}

// Run runs the job in a scratch folder, with no start-up file, and returns ngspice's plots and the time of its process.
func (j *Job) Run(ctx context.Context, program string) (plots []*waveform.Plot, elapsed time.Duration, err error) {
	folder, err := os.MkdirTemp("", "pinch-compare-")
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	if err := os.WriteFile(filepath.Join(folder, deckName), j.Text(), 0o600); err != nil {
		return nil, 0, err
	}
	args := []string{"-n", "-b"}
	if len(j.Deck.Script) == 0 {
		args = append(args, "-r", rawName)
	}
	if j.behavior != "" {
		args = append(args, "-D", "ngbehavior="+j.behavior)
	}
	var said head
	command := exec.CommandContext(ctx, program, append(args, deckName)...)
	command.Dir, command.Env, command.Stderr, command.WaitDelay = folder, environment(folder), &said, time.Second
	started := time.Now()
	err = command.Run()
	elapsed = time.Since(started)
	if ctx.Err() != nil {
		return nil, elapsed, ctx.Err()
	}
	if err == nil {
		plots, err = waveform.ReadFile(filepath.Join(folder, rawName))
	}
	plots = slices.DeleteFunc(plots, func(p *waveform.Plot) bool { return !isAnalysis(p) })
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(plots) == 0 {
		err = errors.New("it gave no results")
	} else if err == nil && bytes.Contains(said.text, []byte("simulation(s) aborted")) {
		err = errors.New("an analysis was aborted")
	}
	if err != nil {
		return nil, elapsed, fmt.Errorf("ngspice failed: %w%s", err, said.quoted())
	}
	return plots, elapsed, nil
}

// environment passes on only what ngspice needs to start, since a script can read the rest.
func environment(folder string) []string {
	list := []string{"HOME=" + folder, "TMPDIR=" + folder}
	for _, name := range [...]string{"PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "SPICE_LIB_DIR", "SPICE_SCRIPTS", "OMP_NUM_THREADS"} {
		if value, ok := os.LookupEnv(name); ok {
			list = append(list, name+"="+value)
		}
	}
	return list
}

// head keeps the start of what is written to it.
type head struct{ text []byte }

func (h *head) Write(text []byte) (int, error) {
	const room = 1 << 20
	h.text = append(h.text, text[:min(len(text), room-len(h.text))]...)
	return len(text), nil
}

// quoted returns the first lines from the first error on.
func (h *head) quoted() (text string) {
	lines := strings.FieldsFunc(string(h.text), unicode.IsControl)
	lines = slices.DeleteFunc(lines, func(line string) bool {
		return strings.TrimSpace(line) == "" || strings.Contains(line, "Reference value")
	})
	lines = lines[max(slices.IndexFunc(lines, func(line string) bool { return strings.Contains(strings.ToLower(line), "error") }), 0):]
	for _, line := range lines[:min(len(lines), 8)] {
		text += fmt.Sprintf("\n  ngspice: %.200s", strings.TrimSpace(line))
	}
	return text
}

func isAnalysis(p *waveform.Plot) bool {
	return plotname.Kind(p.Name) != ""
}

// Match leaves pinch's analyses alone of its plots, and gives ngspice's signals pinch's
// names. It drops the nodes and sources that only ngspice or the export needs.
func (j *Job) Match(ours, theirs []*waveform.Plot) []*waveform.Plot {
	ours = slices.DeleteFunc(ours, func(p *waveform.Plot) bool { return !isAnalysis(p) })
	known, renamed := map[string]bool{}, map[string]string{}
	for _, p := range ours {
		for _, v := range p.Variables {
			known[v.Name] = true
			for _, name := range exportedNames(v.Name) {
				renamed[name] = v.Name
			}
		}
	}
	for _, p := range theirs {
		matched := &waveform.Plot{Header: p.Header}
		matched.Variables = nil
		points := cmp.Or(p.Variables[0].Points, p.Len())
		if !p.HasAxis() {
			points = min(p.Len(), 1)
		}
		for k, v := range p.Variables {
			if cmp.Or(v.Points, p.Len()) != points { // a script's own vector, which pinch keeps apart
				continue
			}
			v.Points = 0
			if name, ok := renamed[v.Name]; ok && j.IsExported && !known[v.Name] {
				v.Name, v.Unit = name, ""
			} else if !known[v.Name] && j.isPrivate(v.Name) && (k > 0 || !p.HasAxis()) {
				continue
			}
			matched.Variables, matched.Real = append(matched.Variables, v), append(matched.Real, p.Real[k][:points])
			if p.Complex {
				matched.Imag = append(matched.Imag, p.Imag[k][:points])
			}
		}
		*p = *matched
	}
	return ours
}

// exportedNames returns what an element's quantity may be called in an exported deck.
func exportedNames(name string) []string {
	element, quantity, ok := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(name, "@"), "]"), "[")
	if inner, isCurrent := strings.CutPrefix(name, "i("); isCurrent {
		element, quantity = strings.TrimSuffix(inner, ")"), "i"
	} else if !ok || name[0] != '@' {
		return nil
	}
	// Within a subcircuit an element's full name starts with its letter: x1.n1 is n.x1.n1.
	leaf := element[strings.LastIndexByte(element, '.')+1:]
	if leaf != element && leaf != "" && element[0] == 'x' {
		element = leaf[:1] + "." + element
	}
	if quantity == "current" {
		quantity = "i"
	} else if quantity == "p" {
		quantity = "power"
	}
	names := []string{"v(x" + strings.NewReplacer(".", "_", "!", "_").Replace(element) + ".out_" + quantity + ")"}
	if name[0] == 'i' {
		names = append(names, "i(b."+element+")")
	}
	return names
}

// isPrivate recognises a device's inner nodes, and the inside of an exported device, whose subcircuit is xn1 for n1.
func (j *Job) isPrivate(name string) bool {
	if strings.Contains(strings.ReplaceAll(name, "#branch", ""), "#") && !strings.HasSuffix(name, "_impedance") {
		return true
	}
	return j.IsExported && containsAny(name, "(xn", "(xa", "(xy", ".xn", ".xa", ".xy")
}
