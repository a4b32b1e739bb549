package netlist

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/netlist/internal/schematic"
	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// source is the decoded text of one file.
type source struct {
	path       string
	text       string   // as written, unless capitals is set
	capitals   []byte   // a bit for each byte of a folded text that was written as a capital
	cardTexts  []string // what its cards are cut from: the folded text, or a Builder's chunks
	includedAt Pos      // the first time
	built      *records // in place of text, in a Builder's deck
	search     *search.Path
	// origins is set for the netlist of a schematic, and gives the place there of each line.
	origins []schematic.Place

	marking sync.Once
	marks   []int // where every linesPerMark-th line starts, once a line has been looked for
}

const linesPerMark = 64

// around returns the text of a line with those shortly before and after it, and the number of the first.
func (s *source) around(line int32) (text string, first int32) {
	s.marking.Do(func() {
		s.marks = []int{0}
		end, count := 0, 0
		for text := range strings.Lines(s.text) {
			end += len(text)
			count++
			if count%linesPerMark == 0 {
				s.marks = append(s.marks, end)
			}
		}
	})
	k := min(max(int(line)-1, 0)/linesPerMark, len(s.marks)-1)
	end := len(s.text)
	if k+2 < len(s.marks) {
		end = s.marks[k+2]
	}
	return s.written(s.marks[k], end), int32(k*linesPerMark + 1)
}

// Pos is the place of a card in a deck. The zero Pos is no place.
type Pos struct {
	source *source
	line   int32
}

// File returns the path of the file, as it was given or found.
func (p Pos) File() string { return p.origin().File }

// Line returns the line number, counted from 1.
func (p Pos) Line() int { return p.origin().Line }

func (p Pos) origin() schematic.Place {
	switch {
	case p.source == nil:
		return schematic.Place{Line: int(p.line)}
	case p.source.origins != nil && p.line > 0:
		return p.source.origins[p.line-1]
	}
	return schematic.Place{File: p.source.path, Line: int(p.line)}
}

// String returns "file:line".
func (p Pos) String() string { return fmt.Sprintf("%s:%d", p.File(), p.Line()) }

// Wrap places err at p, unless it is nil or already has a place.
func (p Pos) Wrap(err error) error {
	if err == nil {
		return nil
	}
	if placed, ok := errors.AsType[*Error](err); ok {
		return placed
	}
	return &Error{Pos: p, Err: err}
}

// quote returns the card as it was written, indented and cut to a readable size.
func (p Pos) quote() string {
	const mostLines, mostRunes = 6, 200
	var quoted strings.Builder
	shown := 0
	for line := range strings.Lines(p.onwards()) {
		line = strings.TrimSpace(line)
		if shown == mostLines || shown > 0 && !strings.HasPrefix(line, "+") {
			break
		}
		fmt.Fprintf(&quoted, "\n    %.*s", mostRunes, line)
		shown++
	}
	return quoted.String()
}

// Error is a fault in the input, or a warning about it.
type Error struct {
	Pos Pos
	Err error
}

// Error returns the place and the cause, and below them the source line.
func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Pos.source != nil {
		text = fmt.Sprintf("%s: %.2000s%s", e.Pos, text, e.Pos.quote())
	}
	return printable.Keeping("\n\t", text, "?")
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
