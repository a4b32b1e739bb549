package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// report prints a Markdown table and notes on it, and returns the disagreements with ngspice.
func (b *bench) report(rows []row, out io.Writer) error {
	heads := []string{"workload", "pinch", "memory", "steps", "iterations"}
	if b.ngspice != "none" {
		heads = append(heads, "ngspice", "its memory", "ratio", "error")
	}
	if b.variants {
		heads = append(heads, "one thread", "pure Go")
	}
	lines := [][]string{heads, slices.Repeat([]string{"---"}, len(heads))}
	var faults []error
	var notes strings.Builder
	for _, r := range rows {
		cells := []string{r.label, r.ours.time(), r.ours.size(), r.steps, r.iterations}
		if r.peerStops != nil {
			fmt.Fprintf(&notes, "\n%s: %s\n", r.label, distinctLines(r.peerStops.Error()))
			cells = append(cells, "stops", "-", "-", "-")
		} else if b.ngspice != "none" {
			worst, err := b.errorOf(r)
			if worst > tolerance && b.tightenReference(r) == nil {
				fmt.Fprintf(&notes, "\n%s: the timed ngspice run differs by %.2f%%, so the error is against one with tighter settings.\n", r.label, 100*worst)
				worst, err = b.errorOf(r)
			}
			if err != nil {
				faults = append(faults, fmt.Errorf("%s: %w", r.label, err))
			}
			cells = append(cells, r.peer.time(), r.peer.size(), fmt.Sprintf("%.3gx", r.peer.seconds/r.ours.seconds), fmt.Sprintf("%.2f%%", 100*worst))
		}
		if b.variants {
			cells = append(cells, r.oneThread.time(), r.pureGo.time())
		}
		lines = append(lines, cells)
	}
	for _, cells := range lines {
		if _, err := fmt.Fprintf(out, "| %s |\n", strings.Join(cells, " | ")); err != nil {
			return err
		}
	}
	_, err := io.WriteString(out, notes.String())
	return errors.Join(append(faults, err)...)
}

// distinctLines joins those of a text, since ngspice repeats its complaints.
func distinctLines(text string) string {
	var kept []string
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line != "" && !slices.Contains(kept, line) {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, "; ")
}

func (t timing) time() string { return fmt.Sprintf("%.3g s", t.seconds) }

func (t timing) size() string {
	if t.memory == 0 {
		return "-"
	}
	return fmt.Sprintf("%d MB", t.memory>>20)
}
