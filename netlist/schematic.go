package netlist

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/pinch-sim/pinch/netlist/internal/schematic"
)

// SchematicNetlist returns the netlist that was made of a schematic, in LTspice's dialect, or "" if the deck is no schematic.
func (d *Deck) SchematicNetlist() string {
	if d.top.pos.source.origins == nil {
		return ""
	}
	return d.top.pos.source.text
}

// drawing reads the files of a schematic for a deck.
type drawing struct {
	*loader
	sources map[string]*source
}

func isSchematic(path, text string) bool {
	return schematic.Is(text) || strings.EqualFold(filepath.Ext(path), ".asc") && strings.HasPrefix(fold(text[:min(len(text), 8)]), "version")
}

// loadSchematic takes in the netlist of a schematic. Each of its lines is placed at the line of the schematic that gave it.
func (l *loader) loadSchematic(top *source, more []string) error {
	d := drawing{l, map[string]*source{top.path: top}}
	lines, missing, err := schematic.Netlist(&schematic.File{Path: top.path, Text: top.text}, d)
	if fault, ok := errors.AsType[*schematic.Error](err); ok {
		return &Error{d.pos(fault.Place), fault.Err}
	}
	for _, m := range missing {
		l.missing.add("symbol "+m.Symbol, m.Part, d.pos(m.Place), nil)
	}
	file := &source{path: top.path, search: top.search}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.Text + "\n")
		file.origins = append(file.origins, line.Place)
	}
	file.text = text.String()
	l.deck.top.pos = Pos{file, 1}
	if err := l.load(file, more); err != nil || l.deck.top.elements.count() > 0 {
		return err
	}
	return &Error{Err: cannotRead(top.path, errors.New("the schematic has no parts"))}
}

func (d drawing) pos(place schematic.Place) Pos { return Pos{d.sources[place.File], int32(place.Line)} }

func (d drawing) Find(name string, from schematic.Place, widely bool) string {
	if !widely {
		path, _ := d.deck.search.Written(name, from.File)
		return path
	}
	found, _ := d.deck.search.Find(name, from.File) // what is missing is listed later
	if found.Doubt != nil {
		d.deck.warn(d.pos(from), found.Doubt)
	}
	return found.Path
}

func (d drawing) Read(path string, from schematic.Place) (*schematic.File, error) {
	if d.sources[path] == nil {
		file, err := d.deck.readSource(path, d.pos(from))
		if err != nil {
			return nil, err
		}
		d.sources[path] = file
	}
	return &schematic.File{Path: path, Text: d.sources[path].text}, nil
}
