// Package schematic turns LTspice's schematics (.asc) and symbols (.asy) into
// the netlist that LTspice would write. Each line of it keeps its place in the schematic.
package schematic

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// File is the decoded text of a file.
type File struct{ Path, Text string }

// Place is a line of a file.
type Place struct {
	File string
	Line int
}

// Error is a fault in a schematic or a symbol.
type Error struct {
	Place
	Err error
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err) }

func (p Place) errorf(format string, args ...any) error {
	return &Error{p, fmt.Errorf(format, args...)}
}

// Line is a line of a netlist, and where it comes from.
type Line struct {
	Text string
	Place
}

// Missing is a part whose symbol was not found.
type Missing struct {
	Symbol, Part string
	Place
}

// Files gives the files that a schematic uses.
type Files interface {
	// Find returns the path of a file that a line names, or "". Unless widely is set, it tries only the name as it is written.
	Find(name string, from Place, widely bool) string
	Read(path string, from Place) (*File, error)
}

// Is tells a schematic from a netlist by its first two lines.
func Is(text string) bool {
	var keywords []string
	for r := range records(&File{Text: text[:min(len(text), 256)]}) {
		keywords = append(keywords, r.keyword)
	}
	return len(keywords) >= 2 && keywords[0] == "VERSION" && (keywords[1] == "SHEET" || keywords[1] == "SYMBOLTYPE")
}

// maxConnections bounds the pins and labels of all sheets, with buses and arrays expanded.
const maxConnections = 4_000_000

type budget int

func (b *budget) spend(connections int) error {
	*b += budget(connections)
	if *b > maxConnections {
		return fmt.Errorf("the schematic has more than %d connections", maxConnections)
	}
	return nil
}

type libraryUse struct {
	symbol  *symbol
	library string
}

type netlister struct {
	files   Files
	symbols map[[2]string]*symbol // by the schematic that uses one, and its name there
	blocks  []*block
	blockOf map[*symbol]*block // nil if a symbol has no schematic
	budget  budget

	lines     []Line
	shared    []Line // the models and libraries that parts need
	known     map[string]bool
	libraries map[libraryUse]bool
	missing   []Missing
}

// Netlist returns the netlist of a schematic and of its blocks, without the parts
// whose symbols are missing. Any error is an *Error.
func Netlist(top *File, files Files) (lines []Line, missing []Missing, err error) {
	w := &netlister{files: files, symbols: map[[2]string]*symbol{}, blockOf: map[*symbol]*block{}, known: map[string]bool{}, libraries: map[libraryUse]bool{}}
	start := Place{top.Path, 1}
	s, err := w.sheet(top)
	if err != nil {
		return nil, nil, err
	}
	w.add(start, "* "+strings.Join(strings.Fields(top.Path), " "))
	if _, err := w.writeParts(s, nil); err != nil {
		return nil, nil, err
	}
	for k := 0; k < len(w.blocks); k++ { // a block may add others
		if err := w.writeBlock(w.blocks[k]); err != nil {
			return nil, nil, err
		}
	}
	w.writeTexts(s, ".end")
	w.lines = append(w.lines, w.shared...)
	w.add(start, ".backanno")
	w.add(start, ".end")
	return w.lines, w.missing, nil
}

func (w *netlister) add(place Place, text string) { w.lines = append(w.lines, Line{text, place}) }

func (w *netlister) share(place Place, text string) {
	if !w.known[text] {
		w.known[text] = true
		w.shared = append(w.shared, Line{text, place})
	}
}

// sheet reads a schematic with its symbols.
func (w *netlister) sheet(file *File) (*sheet, error) {
	s, err := readSheet(file)
	if err != nil {
		return nil, err
	}
	for _, p := range s.parts {
		key := [2]string{file.Path, p.symbolName}
		if _, known := w.symbols[key]; !known {
			w.symbols[key], err = w.findSymbol(p)
			if err != nil {
				return nil, err
			}
		}
		p.symbol = w.symbols[key]
		if p.symbol == nil {
			w.missing = append(w.missing, Missing{p.symbolName, p.name(), p.place})
		}
	}
	s.parts = slices.DeleteFunc(s.parts, func(p *part) bool { return p.symbol == nil })
	return s, nil
}

// findSymbol prefers the user's file to a built-in symbol, but does not look far for one that has a built-in's very name.
func (w *netlister) findSymbol(p *part) (*symbol, error) {
	builtIn, isExact := standard(p.symbolName)
	found := w.files.Find(p.symbolName+".asy", p.place, !isExact)
	if found == "" {
		return builtIn, nil
	}
	file, err := w.files.Read(found, p.place)
	if err != nil {
		return nil, p.wrap(err)
	}
	return readSymbol(file)
}

// writeParts writes a sheet's elements.
func (w *netlister) writeParts(s *sheet, ports []string) (*nets, error) {
	n, err := newNets(s, ports, &w.budget)
	if err != nil {
		return nil, err
	}
	for _, p := range s.parts {
		if p.isJumper() {
			continue
		}
		values, library := p.values()
		if p.isBlock() {
			b, err := w.findBlock(p)
			switch {
			case err != nil:
				return nil, err
			case b != nil:
				values = p.blockValues(b.name)
			case len(p.symbol.pins) == 0: // a frame or a logo
				continue
			case len(values) == 0 || strings.Contains(values[0], "="): // a directive may define it
				values = p.blockValues(plainName(path.Base(p.symbolName)))
			}
		}
		cards, err := p.elements(n, values, &w.budget)
		if err != nil {
			return nil, p.wrap(err)
		}
		for _, card := range cards {
			w.add(p.place, card)
		}
		w.shareModels(p, library)
	}
	w.writeAliases(s, n)
	return n, nil
}

// writeAliases keeps a node's other labels, where a directive or a value mentions one.
func (w *netlister) writeAliases(s *sheet, n *nets) {
	mentioned := s.words()
	for label, node := range n.aliases {
		if mentioned[strings.ToLower(label)] {
			w.short(Place{s.file.Path, 1}, label, node)
		}
	}
}

// short gives a node another name. A source of 0 V would not do, since the two may be joined elsewhere too.
func (w *netlister) short(place Place, name, node string) {
	w.add(place, fmt.Sprintf("R§§%s %[1]s %s 0", name, node))
}

func (w *netlister) shareModels(p *part, library string) {
	if kind, ok := semiconductors[p.letter()]; ok {
		for _, model := range kind.models {
			w.share(p.place, ".model "+model+" "+model)
		}
		w.share(p.place, ".lib "+kind.library)
	}
	if library == "" {
		return
	}
	key := libraryUse{p.symbol, library}
	if !w.libraries[key] {
		w.libraries[key] = true
		w.share(p.place, ".lib "+w.libraryName(p, strings.Trim(library, `"`)))
	}
}

// libraryName spells a symbol's library for a card. One that lies beside the symbol, and not beside the schematic, gets its path.
func (w *netlister) libraryName(p *part, library string) string {
	if p.symbol.path != "" && w.files.Find(library, p.place, false) == "" {
		found := w.files.Find(library, Place{p.symbol.path, 1}, false)
		if relative, err := filepath.Rel(filepath.Dir(p.place.File), found); found != "" && err == nil {
			library = relative
		}
	}
	if strings.ContainsAny(library, " \t;") {
		return `"` + library + `"`
	}
	return library
}

// writeTexts writes a sheet's directives and comments, except for some cards.
func (w *netlister) writeTexts(s *sheet, except ...string) {
	omitted := false
	for _, line := range s.texts {
		keyword, _ := cutWord(strings.ToLower(line.Text))
		if !strings.HasPrefix(keyword, "+") {
			omitted = slices.Contains(except, keyword)
		}
		if !omitted && keyword != "" {
			w.lines = append(w.lines, line)
		}
	}
}
