package netlist

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
)

// record is what one call has added to a Builder: a packed element, or lines of text.
type record struct {
	text        string
	packed      bool
	line, lines int32 // its first line in the printed deck, and how many it takes
}

// records is a built deck.
type records struct {
	title string // as its line is printed
	// chunks hold the records one after another, so that a growing deck is never copied.
	// Each record starts with two varints: its length, and twice its lines plus 1 if it is packed.
	chunks []string
}

// firstCardLine is the line below the title.
const firstCardLine = 2

type recordWriter struct {
	full  []string
	last  *strings.Builder
	lines int32
	cards int // at most
}

// Chunks double in size between these bounds, in bytes.
const (
	firstChunk   = 4 << 10
	largestChunk = 1 << 20
)

func (w *recordWriter) addText(text []byte) {
	lines := 1 + bytes.Count(text, []byte("\n"))
	w.add(text, lines, false)
	w.cards += lines - 1
}

func (w *recordWriter) add(text []byte, lines int, packed bool) {
	shape := uint64(2 * lines)
	if packed {
		shape++
	}
	var buffer [2 * binary.MaxVarintLen64]byte
	head := binary.AppendUvarint(binary.AppendUvarint(buffer[:0], uint64(len(text))), shape)
	w.makeRoom(len(head) + len(text))
	w.last.Write(head)
	w.last.Write(text)
	w.lines += int32(lines)
	w.cards++
}

func (w *recordWriter) makeRoom(length int) {
	size := firstChunk
	if w.last != nil {
		if w.last.Len()+length <= w.last.Cap() {
			return
		}
		w.full = append(w.full, w.last.String())
		size = min(2*w.last.Cap(), largestChunk)
	}
	w.last = &strings.Builder{}
	w.last.Grow(max(size, length))
}

// written returns the records so far.
func (w *recordWriter) written(title string) *records {
	if title != "" && !isLetter(title[0]) { // ngspice obeys a title such as *ng_script
		title = ".title " + title
	}
	if w.last == nil {
		return &records{title: title}
	}
	return &records{title, append(slices.Clip(w.full), w.last.String())}
}

func (rs *records) all(yield func(record) bool) {
	line := int32(firstCardLine)
	for _, chunk := range rs.chunks {
		for chunk != "" {
			var length, shape uint64
			length, chunk = cutVarint(chunk)
			shape, chunk = cutVarint(chunk)
			r := record{chunk[:length], shape%2 == 1, line, int32(shape / 2)}
			if !yield(r) {
				return
			}
			chunk, line = chunk[length:], line+r.lines
		}
	}
}

func cutVarint(text string) (value uint64, rest string) {
	value, length := binary.Uvarint([]byte(text[:min(len(text), binary.MaxVarintLen64)]))
	return value, text[length:]
}

func (r record) appendTo(text []byte) []byte {
	if r.packed {
		return append(appendPacked(text, r.text), '\n')
	}
	return append(append(text, r.text...), '\n')
}

func (rs *records) print() []byte {
	size := len(rs.title)
	for _, chunk := range rs.chunks {
		size += len(chunk)
	}
	text := append(make([]byte, 0, size+size/8), rs.title+"\n"...)
	for r := range rs.all {
		text = r.appendTo(text)
	}
	return text
}

// around prints the record that has a line, and returns its first line.
func (rs *records) around(line int32) (text string, first int32) {
	for r := range rs.all {
		if r.line <= line && line < r.line+r.lines {
			return string(r.appendTo(nil)), r.line
		}
	}
	return rs.title, 1
}

// cards cuts a record of text into cards, at their places in the built deck.
func (r record) cards(file *source) ([]card, error) {
	cards, err := splitCards(&source{text: r.text}, false, 0)
	if fault, ok := errors.AsType[*Error](err); ok {
		fault.Pos = Pos{file, fault.Pos.line + r.line - 1}
	}
	for k := range cards {
		cards[k].source, cards[k].line = file, cards[k].line+r.line-1
	}
	return cards, err
}

// contents returns all of a source's text.
func (s *source) contents() string {
	if s.built != nil {
		return string(s.built.print())
	}
	return s.written(0, len(s.text))
}

// onwards returns the text as written, from the start of the line to as far as a message quotes it.
func (p Pos) onwards() string {
	around := p.source.around
	if p.source.built != nil {
		around = p.source.built.around
	}
	text, line := around(p.line)
	for ; line < p.line; line++ {
		_, text, _ = strings.Cut(text, "\n")
	}
	return text
}

// written returns the line as it was written.
func (p Pos) written() string {
	line, _, _ := strings.Cut(p.onwards(), "\n")
	return line
}
