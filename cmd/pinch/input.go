package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// input is all that a run reads. Its messages and its error wait until it is
// known that the log file is none of its files.
type input struct {
	deck     *netlist.Deck
	options  solver.Options
	files    []string
	messages bytes.Buffer
	err      error
	loadErr  error // the deck's own
}

func (c *console) readInput(ctx context.Context, flags *runFlags) *input {
	in := &input{files: slices.Clone(flags.decks)}
	if len(flags.decks) == 0 || flags.decks[0] == "-" {
		in.files = []string{os.Stdin.Name()}
	}
	in.options = solver.Options{
		Threads: flags.threads, Save: flags.saves, TimePhases: flags.stats, Variables: flags.variables(), WriteAnywhere: flags.writeAnywhere,
		RawFile: flags.rawFile, Output: &in.messages, Warn: warnTo(&in.messages),
	}
	path := findSettings(flags)
	if path != "" {
		in.files = append(in.files, path)
		in.err = in.options.ReadSettings(ctx, path) // the deck is read all the same, to learn its files
	}
	threads, _ := strconv.Atoi(in.options.Variables["num_threads"])
	if flags.threads == 0 {
		in.options.Threads = max(threads, 0)
	}
	reader := netlist.Reader{Dialect: flags.dialect.over(in.options.Variables["ngbehavior"]), LibraryPath: flags.libraries.String()}
	in.deck, in.loadErr = c.readDeck(reader, flags.decks)
	if in.loadErr == nil {
		in.files = append(in.files, in.deck.Files...)
	}
	in.err = cmp.Or(in.err, in.loadErr)
	return in
}

// findSettings returns the first start-up file in ngspice's order of search, or "".
func findSettings(flags *runFlags) string {
	if flags.noInit {
		return ""
	}
	folders := []string{os.Getenv("SPICE_USERINIT_DIR"), ".", os.Getenv("HOME"), os.Getenv("USERPROFILE")}
	if len(flags.decks) > 0 {
		folders = slices.Insert(folders, 0, filepath.Dir(flags.decks[0]))
	}
	for _, folder := range slices.DeleteFunc(folders, func(folder string) bool { return folder == "" }) {
		for _, name := range []string{".spiceinit", "spice.rc"} {
			if info, err := os.Stat(filepath.Join(folder, name)); err == nil && info.Mode().IsRegular() {
				return filepath.Join(folder, name)
			}
		}
	}
	return ""
}

func (c *console) readDeck(reader netlist.Reader, paths []string) (*netlist.Deck, error) {
	if len(paths) > 0 && paths[0] != "-" {
		return reader.Load(paths[0], paths[1:]...)
	}
	text, err := textfile.ReadAll(c.in)
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("cannot read <stdin>: %w", err)}
	}
	return reader.Parse("<stdin>", []byte(text))
}
