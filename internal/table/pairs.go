package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
)

// Pairs are the points of a PWL file.
type Pairs struct {
	// Values has a time and then a value for each point.
	Values []float64
	// Words has the same as they are written. A time keeps its + only where
	// that means, as in LTspice, that it counts from the point before.
	Words []string

	lines []int32 // of the points
	signs signs
}

// signs is what the numbers of a file show of the meaning of its plus signs.
type signs struct {
	unsignedTime, unsignedValue bool // one that is not zero
	plusTime, plusValue         bool // the first time aside
	scaledTime                  bool // one has a suffix, which no instrument writes
}

// ParsePairs reads a PWL file. It is a table of two columns, or a list of pairs as a
// card has them: any number to a line, between blanks, commas, semicolons and brackets.
func ParsePairs(text string) (*Pairs, error) {
	t, err := Parse(text, Options{Named: true, Width: 2, IsSPICE: true})
	if err != nil {
		return nil, err
	}
	if t.namesMoreThanPairs() {
		return nil, &Error{Line: t.firstLine(), Err: fmt.Errorf("the header names %d columns, but a PWL file has two: a time and a value", t.Columns)}
	}
	pairs, err := t.readPairs()
	if err != nil {
		return nil, err
	}
	return pairs, pairs.settleSigns()
}

// namesMoreThanPairs tells "time,a,b,c" from "t1,v1,t2,v2", and from a title that has as many words as a line has numbers.
func (t *Table) namesMoreThanPairs() bool {
	if len(t.Names) <= 2 {
		return false
	}
	isHeader := t.separator != blanks || isTime(t.Names[0])
	return isHeader && !(isTime(t.Names[0]) && isTime(t.Names[2]))
}

func isTime(name string) bool {
	return slices.Contains([]string{"t", "time", "times", "time_s", "seconds"}, strings.ToLower(stemOf(name)))
}

func (t *Table) firstLine() int {
	s := t.body
	s.scan()
	return s.number
}

// readPairs chooses between the two readings. They compete where commas stand between digits and blanks between these.
func (t *Table) readPairs() (*Pairs, error) {
	hasCommas := t.separator == blanks && strings.Contains(t.body.rest, ",")
	columns, columnsErr := t.pairsInColumns()
	if columnsErr == nil && (!hasCommas || t.Names != nil) || t.margin > 0 || t.separator != blanks && errors.Is(columnsErr, errDoubtfulMark) {
		return columns, columnsErr
	}
	list, listErr := t.pairsInList()
	if listErr == nil {
		listErr = list.checkIsList()
	}
	switch mayBeDecimal := hasCommas && t.Columns == 2 && t.hasOnlyDigitsAtCommas(); {
	case listErr != nil && (t.Columns == 2 && !strings.ContainsAny(t.body.rest, "(") || columnsErr == nil):
		return columns, columnsErr
	case listErr != nil:
		return nil, listErr
	case mayBeDecimal && list.lines[0] != list.lines[len(list.lines)-1]:
		return nil, &Error{Line: int(list.lines[0]), Err: errors.New("the commas may be decimal marks, or stand between a time and its value; separate the columns with semicolons, or put a blank after each comma")}
	}
	return list, nil
}

// hasOnlyDigitsAtCommas reports whether every row is two numbers with decimal commas.
func (t *Table) hasOnlyDigitsAtCommas() bool {
	comma := style{decimal: ',', isSPICE: true}
	return nil == t.Rows(func(row *Row) error {
		_, timeErr := comma.parse(row.Cells[0])
		_, valueErr := comma.parse(row.Cells[1])
		return cmp.Or(timeErr, valueErr)
	})
}

func (t *Table) pairsInColumns() (*Pairs, error) {
	if t.Columns != 2 {
		return nil, &Error{Line: t.firstLine(), Err: notPairs(t.Columns)}
	}
	p, axis := &Pairs{}, 0
	if t.Names != nil && isTime(t.Names[1]) && !isTime(t.Names[0]) {
		axis = 1
	}
	return p, t.Rows(func(row *Row) error {
		time, timeErr := t.Number(row, axis)
		value, valueErr := t.Number(row, 1-axis)
		if err := cmp.Or(timeErr, valueErr); err != nil {
			return err
		}
		return p.add(row.Line, []string{row.Cells[axis], row.Cells[1-axis]}, time, value)
	})
}

func notPairs(count int) error {
	return fmt.Errorf("expected pairs of a time and a value, found %d numbers", count)
}

func (t *Table) pairsInList() (*Pairs, error) {
	p, point := &Pairs{}, style{decimal: '.', isSPICE: true}
	for s := t.body; s.scan(); {
		words, err := listedWords(s.line)
		for k := 0; k < len(words) && err == nil; k += 2 {
			time, timeErr := point.parse(words[k])
			value, valueErr := point.parse(words[k+1])
			err = cmp.Or(timeErr, valueErr)
			if err == nil {
				err = p.add(s.number, words[k:], time, value)
			}
		}
		if _, isPlaced := errors.AsType[*Error](err); isPlaced {
			return nil, err
		} else if err != nil {
			return nil, &Error{Line: s.number, Err: err}
		}
	}
	if len(p.lines) == 0 || slices.ContainsFunc(t.units, unit.isScaled) {
		return nil, &Error{Line: t.firstLine(), Err: errors.New("expected one time and one value on each line")}
	}
	return p, nil
}

// listedWords splits a line of a list into an even number of words. It refuses what only a table would have.
func listedWords(line string) (words []string, err error) {
	if strings.ContainsAny(line, ";\t") && strings.Count(line, ",") <= 2 && decimalMarkOfAny(split(nil, strings.ReplaceAll(line, ";", "\t"), '\t')) {
		return nil, errors.New("a comma may be a decimal mark here, as it is not on other lines")
	}
	if strings.Contains(strings.TrimRight(line, ", "), ",,") {
		return nil, errors.New("a cell is empty")
	}
	isSeparator := func(r rune) bool { return r <= ' ' || strings.ContainsRune(`,;()"`, r) }
	for rest := line; strings.Contains(rest, "("); {
		_, rest, _ = strings.Cut(rest, "(")
		inner, _, isClosed := strings.Cut(rest[:min(len(rest), sampleWidth)], ")")
		if isClosed && len(strings.FieldsFunc(inner, isSeparator)) == 1 {
			_, err := parseWord("(" + inner + ")")
			return nil, err
		}
	}
	for word := range strings.FieldsFuncSeq(line, isSeparator) {
		words = append(words, word)
		if len(words) > MaxValues/8 {
			return nil, fmt.Errorf("the limit is %d numbers on a line", MaxValues/8)
		}
	}
	if len(words)%2 != 0 {
		return nil, notPairs(len(words))
	}
	return words, nil
}

// decimalMarkOfAny reports whether a cell could be a number with a decimal comma.
func decimalMarkOfAny(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, ",") && isNumeric(cell) })
}

// bytesPerPoint is about what a point takes on its way from the text to a source.
const bytesPerPoint = 200

func (p *Pairs) add(line int, cells []string, time, value float64) (err error) {
	switch count := len(p.lines); {
	case !isFinite(time):
		err = notFinite(cells[0])
	case !isFinite(value):
		err = notFinite(cells[1])
	case 2*count == MaxValues:
		err = fmt.Errorf("the limit is %d points", count)
	case count == cap(p.lines):
		err = memory.Check(bytesPerPoint * float64(count))
		if err != nil {
			err = fmt.Errorf("a waveform of more than %d points %w", count, err)
		}
	}
	if err != nil {
		return &Error{Line: line, Err: err}
	}
	isSigned := func(cell string) bool { return cell[0] == '+' || cell[0] == '-' }
	s := &p.signs
	s.unsignedTime = s.unsignedTime || time != 0 && !isSigned(cells[0])
	s.unsignedValue = s.unsignedValue || value != 0 && !isSigned(cells[1])
	s.plusValue = s.plusValue || cells[1][0] == '+'
	s.scaledTime = s.scaledTime || !isDigit(cells[0][len(cells[0])-1])
	s.plusTime = s.plusTime || len(p.lines) > 0 && cells[0][0] == '+'
	p.Values = append(p.Values, time, value)
	p.Words = append(p.Words, cells[:2]...)
	p.lines = append(p.lines, int32(line))
	return nil
}

func (p *Pairs) time(k int) float64 { return p.Values[2*k] }

func (p *Pairs) hasPlus(k int) bool { return p.Words[2*k][0] == '+' }

// checkIsList refuses rows whose columns only happen to pair up: their times fall, or the first row starts with one twice.
func (p *Pairs) checkIsList() error {
	if len(p.lines) < 2 || p.lines[0] != p.lines[1] || p.lines[0] == p.lines[len(p.lines)-1] {
		return nil
	}
	for k := 1; k < len(p.lines); k++ {
		if !p.hasPlus(k) && (p.time(k) < p.time(k-1) || k == 1 && p.time(1) == p.time(0)) {
			return &Error{Line: int(p.lines[k]), Err: errors.New("the rows have more than two columns, and are not pairs in order of time; a PWL file has a time and a value")}
		}
	}
	return nil
}

// settleSigns tells the + of a relative time from that of an instrument, which signs every number.
func (p *Pairs) settleSigns() error {
	last := len(p.lines) - 1
	if last < 1 || p.signs.unsignedTime || !p.signs.plusTime || p.time(0) == p.time(last) {
		return nil
	}
	for k := 1; k <= last; k++ {
		if p.time(k) < p.time(k-1) || k > 1 && p.time(k) == p.time(k-2) {
			return nil // as they stand, they are no times
		}
	}
	firstIsSigned := p.hasPlus(0) || p.time(0) < 0
	switch readingsDiffer := last > 1 || p.time(0) != 0; {
	case !p.signs.unsignedValue && (firstIsSigned || p.signs.plusValue && !p.signs.scaledTime):
		for k, word := range p.Words {
			p.Words[k] = strings.TrimPrefix(word, "+")
		}
	case firstIsSigned && !p.signs.scaledTime && readingsDiffer:
		return &Error{Line: int(p.lines[0]), Err: errors.New("every time has a sign, so a + may or may not count from the point before; drop the signs, or for relative times only the first")}
	}
	return nil
}
