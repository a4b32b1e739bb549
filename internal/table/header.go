package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// line is a line that has been split.
type line struct {
	scanner // a bookmark from which this line is scanned next
	text    string
	number  int
	cells   []string // with the empty ones at the end
}

// width counts the cells up to the last that is filled.
func (l *line) width() int { return len(filled(l.cells)) }

// take splits the next line, or returns nil at the end.
func (t *Table) take(s *scanner) *line {
	before := *s
	if !s.scan() {
		return nil
	}
	before.comment = s.comment
	room := min(strings.Count(s.line, string(t.separator)), maxColumns) + 1
	return &line{before, s.line, s.number, split(make([]string, 0, room), s.line, t.separator)}
}

// isHeading reports whether a line has words and no numbers, as a title or a header has.
func (t *Table) isHeading(l *line) bool {
	cells := slices.DeleteFunc(slices.Clone(l.cells), func(cell string) bool { return cell == "" || cell == "-" })
	if len(cells) == 1 && strings.Contains(cells[0], " ") && !isNumeric(cells[0]) { // "2024-01-05 second wafer"
		return slices.ContainsFunc(strings.Fields(cells[0]), isWord) || t.separator != blanks && strings.Count(cells[0], " ") > 1
	}
	if t.separator == blanks && len(cells) > 1 && isWord(cells[0]) { // "Run 2 of 3"
		return slices.ContainsFunc(cells[1:], isWord)
	}
	return all(cells, isWord)
}

// findBody returns the lines above the numbers, and the first line of these. A line that has
// a word and then numbers is a labelled row, unless a header follows it or it cannot be one.
func (t *Table) findBody(s scanner) (above []*line, first *line) {
	for size := 0; len(above) < sampleLines && (size < sampleBytes || len(above) < 3); size += len(first.text) {
		first = t.take(&s)
		if first == nil || !t.mayBeAbove(first, len(above) > 0) {
			break
		}
		above = append(above, first)
	}
	if first == nil || len(above) > 0 && first == above[len(above)-1] { // all rows have labels
		k := slices.IndexFunc(above, func(l *line) bool { return !t.isHeading(l) })
		if k < 0 {
			return above, nil
		}
		return above[:k], above[k]
	}
	for len(above) > 0 && t.mayBeRow(above[len(above)-1], first) {
		above, first = above[:len(above)-1], above[len(above)-1]
	}
	return above, first
}

// mayBeAbove reports whether a line could stand above the numbers. Under a heading, dashes are a row of no units.
func (t *Table) mayBeAbove(l *line, isUnderHeading bool) bool {
	isDash := func(cell string) bool { return cell == "-" }
	return len(l.cells) <= maxColumns && (isWord(firstFilled(l.cells)) || t.isHeading(l) || isUnderHeading && all(l.cells, isDash))
}

// mayBeRow reports whether a line that starts with a word could be a row like the one below it.
func (t *Table) mayBeRow(l, below *line) bool {
	cells := filled(l.cells)
	cells = cells[slices.IndexFunc(cells, isFilled)+1:]
	if t.isHeading(l) || firstFilled(l.cells) == "-" || slices.ContainsFunc(cells, func(cell string) bool { return !isNumeric(cell) }) {
		return false
	}
	return l.width() == below.width() || !t.options.Named && t.separator != blanks
}

// findLayout finds the header, the first row, and the columns before the numbers.
func (t *Table) findLayout(s scanner) error {
	above, first := t.findBody(s)
	if first == nil {
		return t.noNumbers(above)
	} else if len(first.cells) > maxColumns {
		return &Error{Line: first.number, Err: fmt.Errorf("the limit is %d columns", maxColumns)}
	}
	s = first.scanner
	s.scan()
	if t.numbersItsColumns(first, s) {
		above, first = append(above, first), t.take(&s)
	}
	if t.options.NeedsNames && t.separator == ',' && len(above) > 0 && isLoneName(above[len(above)-1]) && !strings.Contains(first.text, `"`) {
		t.separator = blanks // under one name, a comma is within the number
		first.cells = split(nil, first.text, blanks)
	}
	second := t.take(&s)
	if first.width() == 0 {
		return &Error{Line: first.number, Err: errEmptyCell}
	}
	t.body, t.Columns = first.scanner, first.width()
	if err := t.findNames(above, first); err != nil {
		return err
	}
	if err := t.findMargin(first, second); err != nil {
		return err
	}
	t.Columns -= t.margin
	if err := t.trimNames(first); err != nil {
		return err
	}
	return t.checkNumberedHeader(first, second)
}

// trimNames keeps the names of the values only, and takes any columns of remarks off the end.
func (t *Table) trimNames(first *line) error {
	if t.Names == nil {
		return nil
	}
	for last := t.margin + t.Columns - 1; t.Columns > 1 && isRemarksName(t.Names[last]); last-- {
		if last < first.width() && first.cells[last] != "" && isNumeric(first.cells[last]) {
			break
		}
		t.Columns--
		t.remarks++
	}
	t.Names, t.units = t.Names[t.margin:][:t.Columns], t.units[t.margin:][:t.Columns]
	if !t.options.Named && slices.ContainsFunc(t.units, unit.isScaled) && slices.Contains(t.units, unit{}) {
		return &Error{Line: first.number, Err: errors.New("the line above gives a unit with a prefix for some columns only; give it for all, or for none")}
	}
	return nil
}

func isRemarksName(name string) bool {
	return slices.Contains([]string{"remark", "comment", "note", "description"}, strings.TrimSuffix(strings.ToLower(name), "s"))
}

func isLoneName(l *line) bool { return len(l.cells) == 1 && !strings.Contains(nameOf(l.cells[0]), " ") }

func (t *Table) noNumbers(above []*line) error {
	if len(above) == 0 {
		return ErrNoNumbers
	} else if strings.ContainsFunc(above[0].text, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }) {
		return textfile.ErrBinary
	}
	return fmt.Errorf("%w: the row of names that starts with %.30q has no values under it", ErrNoNumbers, firstFilled(above[len(above)-1].cells))
}

// findNames takes the header from the last line above the numbers, from the one above a row
// of units, or from a comment, as np.savetxt writes it. Any other line is a title.
func (t *Table) findNames(above []*line, first *line) error {
	var units []string
	last := len(above) - 1
	if last > 0 && isUnitsRow(above[last].cells) && t.namesIn(above[last-1].text, first) != nil {
		units, above = above[last].cells, above[:last]
	}
	var names []string
	if len(above) > 0 {
		header := above[len(above)-1]
		names = t.namesIn(header.text, first)
		count := countNames(header.text)
		if len(names) < 2 && count > 1 {
			return &Error{Line: first.number, Err: fmt.Errorf("expected %d values, found %d: line %d has %[1]d names", count, first.width(), header.number)}
		}
	}
	comment := t.namesIn(first.comment, first)
	if names == nil && all(comment, func(name string) bool { return name == "" || isWord(name) }) {
		names = comment
	}
	if names == nil {
		return nil
	}
	t.Columns = max(t.Columns, len(filled(names)))
	t.Names, t.units = make([]string, t.Columns), make([]unit, t.Columns)
	for k := range t.Columns {
		t.Names[k], t.units[k] = cutUnit(names[k])
		if k < len(units) && !t.units[k].isGiven {
			t.units[k], _ = parseUnit(strings.Trim(units[k], "()[] "))
			t.units[k].isGiven = true
		}
	}
	return nil
}

// namesIn returns a name for each cell of the first row, or nil if the text does not have as many.
func (t *Table) namesIn(text string, first *line) []string {
	for _, separator := range []byte{t.separator, ',', ';', '\t', blanks} {
		names := split(nil, text, separator)
		if separator == blanks {
			names = withUnitsJoined(names)
		}
		switch count := len(filled(names)); {
		case count == 0:
		case len(names) >= first.width() && count <= len(first.cells) && (separator == t.separator || count == first.width() && t.options.Named):
			return names
		case count == first.width()-1 && separator == t.separator && lacksCorner(text, first):
			return append([]string{""}, names...)
		}
	}
	return nil
}

// lacksCorner recognises a header that has no cell above the labels, above R's index, or above one that pandas has printed.
func lacksCorner(header string, first *line) bool {
	return isWord(first.cells[0]) || header[0] == '"' && strings.HasPrefix(first.text, `"1"`) || header[0] == ' ' && strings.HasPrefix(first.text, "0  ")
}

// countNames returns the number of cells in a line that is plainly a header and no title, or 0.
func countNames(text string) int {
	isName := func(cell string) bool { return cell == "" || isWord(cell) && !strings.Contains(nameOf(cell), " ") }
	for _, separator := range []byte(";\t,") {
		names := filled(split(nil, text, separator))
		if len(names) > 1 && !strings.Contains(text, ", ") && all(names, isName) {
			return len(names)
		}
	}
	return 0
}

func isBracketed(text string) bool {
	return len(text) >= 2 && (text[0] == '(' && text[len(text)-1] == ')' || text[0] == '[' && text[len(text)-1] == ']')
}

// withUnitsJoined makes one name of "time" and "(s)".
func withUnitsJoined(words []string) (names []string) {
	for _, word := range words {
		if len(names) > 0 && isBracketed(word) {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, isUnit := parseUnit(cell)
		return !isUnit && !isBracketed(cell) && !slices.Contains(units, strings.ToLower(cell)) && !slices.Contains([]string{"-", "%", "dB"}, cell)
	})
}

// unit is what a header says of a column's unit.
type unit struct {
	isGiven bool
	scale   string // SPICE's suffix for its prefix
	symbol  string // without the prefix, or "" if it is not known
}

// Unit returns the symbol of a column's unit, such as "A" for a header that says "I (mA)", or "". Number has applied the prefix.
func (t *Table) Unit(column int) string {
	if t.Names == nil {
		return ""
	}
	return t.units[column].symbol
}

func (u unit) isScaled() bool { return u.scale != "" }

// cutUnit takes the unit off a name such as "time (ms)" or "V[mV]".
// The brackets of a signal, such as v(ns) or @n1[V], hold no unit.
func cutUnit(name string) (bare string, _ unit) {
	open := strings.LastIndexAny(name, "([")
	if open <= 0 || !isBracketed(name[open:]) {
		return name, unit{}
	}
	stem, symbol := name[:open], name[open+1:len(name)-1]
	given, isUnit := parseUnit(symbol)
	hasOneCase := symbol == strings.ToLower(symbol) || symbol == strings.ToUpper(symbol) // as a simulator's names have
	isProbe := len(stem) <= len("vdb") && strings.ContainsAny(stem[:1], "vViI") && hasOneCase
	if !isUnit || !strings.HasSuffix(stem, " ") && (isProbe || strings.ContainsAny(stem, "@(")) {
		return name, unit{}
	}
	return strings.TrimSpace(stem), given
}

func nameOf(cell string) string {
	name, _ := cutUnit(cell)
	return name
}
