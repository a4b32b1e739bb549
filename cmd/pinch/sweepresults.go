package main

import (
	"context"
	"regexp"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// preparePicture chooses what --plot draws: the table, unless it has no measurements or signals are asked for.
func (s *sweeper) preparePicture(hasMeasurements bool) error {
	p := &s.pictures
	if err := p.check(); err != nil || p.path == "" {
		return err
	}
	for _, limit := range s.limits {
		p.view.Limits = append(p.view.Limits, chart.Limit(limit))
	}
	p.view.Signals = splitSignals(p.view.Signals)
	isSignal := regexp.MustCompile(`(?i)@|\b[vi](m|p|r|i|db)?\(`).MatchString
	if p.view.Analysis != "" || isSignal(p.view.Against) || slices.ContainsFunc(p.view.Signals, isSignal) || p.view.Signals == nil && !hasMeasurements {
		p.recorder = &waveform.Recorder{}
	}
	return nil
}

func (s *sweeper) writeResults(ctx context.Context, results *sweep.Results) (err error) {
	s.bar.clear()
	if err := guardsRefusal(ctx); err != nil {
		return err
	}
	summary := s.out
	if s.table == "" {
		summary, err = s.err, results.WriteTable(s.out)
	} else {
		err = safefile.Write(s.table, results.WriteTable)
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
	if s.asksForText() && format == waveform.RawBinary {
		format = waveform.RawASCII
	}
	// A part of the runs could pass for the whole, and the journal holds them all.
	file := waveform.NewFile(s.rawFile, format)
	private.Of(file).Open = func() (*safefile.File, error) { return safefile.Open(s.rawFile, safefile.Whole) }
	file.Stack = s.spec.Grid > 0
	var sink waveform.Sink = file
	if s.stepsJoined {
		private.Of(file).MarkStepped()
		sink = &joinedSteps{Sink: file, log: s.out}
	}
	if err := results.Waveforms(sink); err != nil {
		return private.Of(file).Abandon(err)
	}
	return file.Close()
}

func (s *sweeper) drawResults(results *sweep.Results) error {
	p := &s.pictures
	if p.recorder != nil {
		if err := results.Waveforms(p.recorder); err != nil {
			return err
		}
		return p.draw(s.console, p.recorder.Plots)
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
	return p.draw(s.console, []*waveform.Plot{table})
}
