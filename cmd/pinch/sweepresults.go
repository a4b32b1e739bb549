package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
)

// preparePicture chooses what --plot draws: the table, unless it has no measurements or signals are asked for.
func (s *sweeper) preparePicture(hasMeasurements bool) error {
	p := &s.pictures
	if p.path == "" && (p.view.Signals != nil || p.view.Against != "" || p.view.Analysis != "" || p.view.X.Label+p.view.Y.Label != "") {
		return errors.New("the flags that start with --plot- need --plot")
	} else if p.path == "" {
		return nil
	}
	p.view.Signals = splitSignals(p.view.Signals)
	isSignal := regexp.MustCompile(`(?i)@|\b[vi](m|p|r|i|db)?\(`).MatchString
	if p.view.Analysis != "" || isSignal(p.view.Against) || slices.ContainsFunc(p.view.Signals, isSignal) || p.view.Signals == nil && !hasMeasurements {
		p.recorder = &waveform.Recorder{}
	}
	return checkPictureName(p.path)
}

// finish writes all that was asked for. After an interruption, that is of the runs so far.
func (s *sweeper) finish(interruption error) error {
	results, err := s.plan.Collect(s.journal)
	if err != nil {
		return err
	}
	missing := results.Missing()
	if missing != nil && interruption == nil {
		return errors.Join(fmt.Errorf("cannot merge %s: %w", s.journal, missing), results.Close())
	}
	err = cmp.Or(s.writeResults(results), results.Close())
	switch {
	case s.isTemporary || s.merge: // a cluster's work is kept for further merges
	case err != nil:
		s.tellOfJournal()
	default:
		err = sweep.Discard(s.journal)
	}
	if err = cmp.Or(interruption, err); err == nil && results.Failed > 0 {
		return fmt.Errorf("%d of %d runs failed; the table's status says why", results.Failed, results.Finished)
	}
	return err
}

func (s *sweeper) writeResults(results *sweep.Results) (err error) {
	summary := s.out
	if s.table == "" {
		summary, err = s.err, results.WriteTable(s.out)
	} else {
		err = replaceFile(s.table, func(path string) error {
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
			if err != nil {
				return err
			}
			return cmp.Or(results.WriteTable(file), file.Close())
		})
	}
	if err == nil && s.rawFile != "" {
		err = s.writeWaveforms(results)
	}
	if err == nil && (s.spec.Samples > 1 && s.spec.Sample == 0 || s.limits != nil) {
		err = results.Summarize(summary, s.limits)
	}
	if err == nil && s.pictures.path != "" && results.Failed < results.Finished {
		err = s.drawResults(results)
	}
	return err
}

func (s *sweeper) writeWaveforms(results *sweep.Results) error {
	format := waveform.FormatOf(s.rawFile)
	if s.ascii && format == waveform.RawBinary {
		format = waveform.RawASCII
	}
	return replaceFile(s.rawFile, func(path string) error {
		file := waveform.NewFile(path, format)
		file.Stack = s.spec.Grid > 0
		return cmp.Or(results.Waveforms(file), file.Close())
	})
}

func (s *sweeper) drawResults(results *sweep.Results) error {
	p := &s.pictures
	if p.recorder != nil {
		if err := results.Waveforms(p.recorder); err != nil {
			return err
		}
		return s.draw(p.view, p.recorder.Plots, p.path)
	}
	table, err := results.Table()
	if err != nil {
		return err
	}
	// Unless asked for, a random value or a setting that never changes is not drawn as if it were a result.
	for k := len(table.Variables) - 2; k > 0 && p.view.Signals == nil && p.view.Against == ""; k-- {
		isFixed := k <= len(s.plan.Swept()) && slices.Min(table.Real[k]) == slices.Max(table.Real[k])
		if isFixed || slices.Contains(results.RandomNames(), table.Variables[k].Name) {
			table.Variables, table.Real = slices.Delete(table.Variables, k, k+1), slices.Delete(table.Real, k, k+1)
		}
	}
	return s.draw(p.view, []*waveform.Plot{table}, p.path)
}

// replaceFile has a file written under another name and then moved into place, so
// that a kill or a full disk leaves no part of it that could pass for the whole.
func replaceFile(path string, write func(path string) error) error {
	if !isOrdinary(path) {
		return write(path)
	}
	target, _ := filepath.EvalSymlinks(path)
	target = cmp.Or(target, path)
	partial := filepath.Join(filepath.Dir(target), "."+filepath.Base(target)+".partial")
	err := os.WriteFile(partial, nil, 0o666)
	if err == nil {
		err = write(partial)
	}
	if err == nil {
		err = syncFile(partial) // the journal, which holds the only other copy, is removed next
	}
	if err == nil {
		err = os.Rename(partial, target)
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(partial) // the first error is the one to tell
	if failure, ok := errors.AsType[*os.PathError](err); ok && failure.Path == partial {
		err = failure.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(file.Sync(), file.Close())
}
