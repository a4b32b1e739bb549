package safefile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// Check refuses, before any time is spent, an output that cannot be written,
// or that would replace an input or another output. An empty name is passed over.
func Check(inputs []string, outputs ...string) error {
	taken := map[string]bool{} // by the outputs so far, which need not exist
	for _, output := range outputs {
		if output == "" || IsStream(output) && !(isRegular(output) && IsAmong(output, inputs)) {
			continue
		}
		target, _ := followLinks(output)
		if err := checkWritable(target); err != nil {
			return CannotWrite(output, err)
		}
		if absolute, err := filepath.Abs(target); err == nil {
			target, _ = followLinks(absolute)
		}
		if taken[target] || IsAmong(output, inputs) {
			return fmt.Errorf("will not write over %s, which this run also uses", output)
		}
		taken[target] = true
	}
	return nil
}

// IsAmong reports whether path is one of the given files, by whatever links either is reached.
func IsAmong(path string, files []string) bool {
	existing, _ := os.Stat(path)
	return slices.ContainsFunc(files, func(file string) bool {
		if existing == nil {
			return file != "" && filepath.Clean(file) == filepath.Clean(path)
		}
		other, err := os.Stat(file)
		return err == nil && os.SameFile(other, existing)
	})
}

func checkWritable(target string) error {
	parent := filepath.Dir(target)
	if info, err := os.Stat(parent); err != nil || !info.IsDir() {
		return fmt.Errorf("there is no folder %s", parent)
	}
	info, err := os.Stat(target)
	if err != nil {
		trial, err := os.CreateTemp(parent, "pinch-*")
		if err != nil {
			return err
		}
		return errors.Join(trial.Close(), os.Remove(trial.Name()))
	}
	if info.IsDir() {
		return errors.New("it is a folder")
	}
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

// A Witness learns of an input whose name is known only once the run is under way, such as
// a file that a script loads. The contents are nil if the file could not be read.
type Witness func(path string, contents []byte)

type witnessKey struct{}

// WithWitness returns a context whose runs tell their late inputs to witness, and to any witness before it.
func WithWitness(ctx context.Context, witness Witness) context.Context {
	return context.WithValue(ctx, witnessKey{}, Witness(func(path string, contents []byte) {
		witness(path, contents)
		NoteInput(ctx, path, contents)
	}))
}

// NoteInput tells the context's witnesses that a file was read.
func NoteInput(ctx context.Context, path string, contents []byte) {
	if witness, ok := ctx.Value(witnessKey{}).(Witness); ok {
		witness(path, contents)
	}
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
