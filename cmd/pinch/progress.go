package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progress draws a bar on a terminal, once an analysis has run for a while. The
// usual libraries for this link an HTTP server, which slows every start.
type progress struct {
	terminal        *os.File // nil if there is none
	started, redraw time.Time
	drawn           int // the length of the line on the screen
}

const (
	progressDelay    = time.Second
	progressInterval = 100 * time.Millisecond
	progressWidth    = 30
)

func newProgress(w io.Writer) *progress {
	p := &progress{}
	if file, ok := w.(*os.File); ok && isTerminal(file) {
		p.terminal = file
	}
	p.restart()
	return p
}

func (p *progress) restart() {
	p.started = time.Now()
	p.clear()
}

func (p *progress) update(analysis string, part float64) {
	if part >= 1 {
		p.restart()
	}
	if p.terminal == nil || time.Now().Before(p.redraw) {
		return
	}
	line := fmt.Sprintf("%s %3.0f%% [%-*s]", analysis, math.Floor(100*part), progressWidth, strings.Repeat("#", int(max(part, 0)*progressWidth)))
	left := time.Since(p.started).Seconds() * (1 - part) / part
	if left < 1e8 {
		line += fmt.Sprintf(" %v left", time.Duration(left+1)*time.Second)
	}
	fmt.Fprintf(p.terminal, "\r%-*s", p.drawn, line)
	p.drawn, p.redraw = max(p.drawn, len(line)), time.Now().Add(progressInterval)
}

func (p *progress) clear() {
	if p.drawn > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.drawn, "")
	}
	p.drawn, p.redraw = 0, time.Now().Add(progressDelay)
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
