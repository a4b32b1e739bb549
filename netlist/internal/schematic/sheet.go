package schematic

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// sheet is what an .asc file says of a circuit. Its graphics are left out.
type sheet struct {
	file  *File
	wires []wire
	flags []flag
	parts []*part
	texts []Line // directives and comments, as lines of a netlist
}

// point is a place on a sheet or a symbol: x grows to the right and y downward.
type point struct{ x, y int }

type wire struct{ from, to point }

// flag is a net's label. The label 0 is ground.
type flag struct {
	at    point
	label string
	place Place
}

// part is a symbol placed on a sheet.
type part struct {
	symbolName string // with forward slashes
	origin     point
	turns      int // quarter turns clockwise
	mirrored   bool
	attributes attributes
	place      Place
	symbol     *symbol // nil if it is missing
}

// attributes holds the values of SYMATTR lines by their names in lower case.
type attributes map[string]string

func (a attributes) set(line string) {
	name, value := cutWord(line)
	if value == `""` { // how an emptied attribute hides the symbol's own
		value = ""
	}
	a[strings.ToLower(name)] = value
}

// attribute returns the part's own value of an attribute, or else its symbol's.
func (p *part) attribute(name string) string {
	value, ok := p.attributes[name]
	if !ok && p.symbol != nil {
		return p.symbol.attributes[name]
	}
	return value
}

func (p *part) name() string { return p.attributes["instname"] }

// position returns where a point of the symbol lies on the sheet. The symbol is turned first and then mirrored.
func (p *part) position(at point) point {
	for range p.turns {
		at = point{-at.y, at.x}
	}
	if p.mirrored {
		at.x = -at.x
	}
	return point{p.origin.x + at.x, p.origin.y + at.y}
}

// words returns the words of the directives and of the parts' values, in lower case.
func (s *sheet) words() map[string]bool {
	words := map[string]bool{}
	add := func(text string) {
		for word := range strings.FieldsFuncSeq(strings.ToLower(text), endsName) {
			words[word] = true
		}
	}
	for _, line := range s.texts {
		if !strings.HasPrefix(line.Text, "*") {
			add(line.Text)
		}
	}
	for _, p := range s.parts {
		values, _ := p.values()
		add(strings.Join(values, " "))
	}
	return words
}

// record is a line of an .asc or .asy file.
type record struct {
	keyword string // in upper case
	rest    string
	place   Place
}

func records(file *File) iter.Seq[record] {
	return func(yield func(record) bool) {
		place := Place{File: file.Path}
		for line := range strings.Lines(strings.ReplaceAll(file.Text, "\u00a0", " ")) {
			place.Line++
			keyword, rest := cutWord(line)
			if keyword != "" && !yield(record{strings.ToUpper(keyword), rest, place}) {
				return
			}
		}
	}
}

func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text, " \t")
	if end < 0 {
		return text, ""
	}
	return text[:end], strings.TrimSpace(text[end:])
}

// cutPoint reads two coordinates. They fit 32 bits, as LTspice's own do.
func cutPoint(text string) (at point, rest string, err error) {
	for _, coordinate := range []*int{&at.x, &at.y} {
		var word string
		word, text = cutWord(text)
		value, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return at, "", fmt.Errorf("expected a coordinate, found %.20q", word)
		}
		*coordinate = int(value)
	}
	return at, text, nil
}

func readSheet(file *File) (*sheet, error) {
	s := &sheet{file: file}
	for r := range records(file) {
		if err := s.read(r); err != nil {
			return nil, r.place.errorf("%s: %w", r.keyword, err)
		}
	}
	return s, nil
}

func (s *sheet) read(r record) error {
	switch r.keyword {
	case "WIRE":
		return s.readWire(r)
	case "FLAG":
		return s.readFlag(r)
	case "SYMBOL":
		return s.readPart(r)
	case "SYMATTR":
		if len(s.parts) == 0 {
			return errors.New("there is no SYMBOL above it")
		}
		s.parts[len(s.parts)-1].attributes.set(r.rest)
	case "TEXT":
		return s.readText(r)
	case "VERSION", "SHEET", "WINDOW", "IOPIN", "BUSTAP", "DATAFLAG", "LINE", "RECTANGLE", "CIRCLE", "ARC":
		// A bus tap and a port are pictures: the labels beside them make the connection.
	case "SYMBOLTYPE", "PIN":
		return errors.New("this is a symbol (.asy), not a schematic")
	default:
		return errors.New("no line of a schematic starts with this word")
	}
	return nil
}

func (s *sheet) readWire(r record) error {
	from, rest, err := cutPoint(r.rest)
	if err != nil {
		return err
	}
	to, _, err := cutPoint(rest)
	if to != from {
		s.wires = append(s.wires, wire{from, to})
	}
	return err
}

func (s *sheet) readFlag(r record) error {
	at, label, err := cutPoint(r.rest)
	if label != "" {
		s.flags = append(s.flags, flag{at, label, r.place})
	}
	return err
}

// readPart reads "NAME X Y R90". In the name, a backslash escapes a space or another backslash.
func (s *sheet) readPart(r record) error {
	const trailing = 3 // the words after the name
	name := r.rest
	for range trailing {
		name = strings.TrimSpace(name[:max(strings.LastIndexAny(name, " \t"), 0)])
	}
	if name == "" {
		return errors.New("expected a name, two coordinates and an orientation such as R90")
	}
	origin, orientation, err := cutPoint(r.rest[len(name):])
	if err != nil {
		return err
	}
	orientation = strings.ToUpper(orientation)
	turns, ok := map[string]int{"0": 0, "90": 1, "180": 2, "270": 3}[strings.TrimLeft(orientation, "RM")]
	if !ok {
		return fmt.Errorf("expected an orientation from R0 to R270 or M0 to M270, found %.20q", orientation)
	}
	s.parts = append(s.parts, &part{
		symbolName: strings.NewReplacer(`\\`, "/", `\ `, " ", `\`, "/").Replace(name),
		origin:     origin, turns: turns, mirrored: orientation[0] == 'M', attributes: attributes{}, place: r.place,
	})
	return nil
}

// readText reads "X Y ALIGNMENT SIZE !directive" or the same with ";comment". In both, \n breaks the line.
func (s *sheet) readText(r record) error {
	_, rest, err := cutPoint(r.rest)
	start := strings.IndexAny(rest, "!;")
	if err != nil || start < 0 {
		return err
	}
	text := strings.NewReplacer(`\\`, `\`, `\n`, "\n").Replace(rest[start+1:])
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if rest[start] == ';' {
			line = "* " + line
		}
		s.texts = append(s.texts, Line{line, r.place})
	}
	return nil
}
