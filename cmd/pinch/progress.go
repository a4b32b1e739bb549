package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress draws a bar on a terminal, once an analysis has run for a while.
type progress struct {
	terminal *os.File // nil if there is none
	quietTo  time.Time
	bar      *progressbar.ProgressBar
}

const (
	progressDelay = time.Second
	progressUnits = 1000
)

func newProgress(w io.Writer) *progress {
	p := &progress{quietTo: time.Now().Add(progressDelay)}
	if file, ok := w.(*os.File); ok && isTerminal(file) {
		p.terminal = file
	}
	return p
}

// update ignores the bar's errors: a terminal that cannot be drawn on must not end a run.
func (p *progress) update(analysis string, part float64) {
	if part >= 1 {
		p.clear()
	}
	if p.terminal == nil || time.Now().Before(p.quietTo) {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressUnits, progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(analysis), progressbar.OptionThrottle(100*time.Millisecond))
	}
	_ = p.bar.Set(min(int(part*progressUnits), progressUnits-1))
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
	p.quietTo = time.Now().Add(progressDelay)
}

// clearing returns a writer that takes the bar off the screen before it writes there.
func (p *progress) clearing(w io.Writer) io.Writer {
	if file, ok := w.(*os.File); ok && isTerminal(file) {
		return clearingWriter{p, w}
	}
	return w
}

type clearingWriter struct {
	progress *progress
	io.Writer
}

func (w clearingWriter) Write(text []byte) (int, error) {
	w.progress.clear()
	return w.Writer.Write(text)
}

func isTerminal(stream io.Reader) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// isPiped reports whether a stream comes from a file or another program.
func isPiped(stream io.Reader) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice == 0
}
