package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The numbers of a table's rows and columns look like values. These rules tell them apart, or refuse to guess.

// counts reports whether the cells are 0, 1, 2 and so on, or 1, 2, 3.
func counts(cells []string) bool {
	if len(cells) == 0 || cells[0] != "0" && cells[0] != "1" {
		return false
	}
	for k, cell := range cells {
		if cell != strconv.Itoa(int(cells[0][0]-'0')+k) {
			return false
		}
	}
	return true
}

func isWhole(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// column returns a sample of one column's cells, from the scanner's next line on.
func (t *Table) column(s scanner, k int) (cells []string) {
	var row []string
	for len(cells) < sampleLines && s.scan() {
		row = split(row[:0], s.line[:min(len(s.line), sampleWidth)], t.separator)
		if k >= len(row) {
			return nil
		}
		cells = append(cells, row[k])
	}
	return cells
}

func all(cells []string, is func(string) bool) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !is(cell) })
}

// numbersItsColumns reports whether a line is a corner and then 0, 1, 2, above an index or labels.
func (t *Table) numbersItsColumns(l *line, below scanner) bool {
	cells := filled(l.cells)
	if len(cells) < 2 || !counts(cells[1:]) {
		return false
	}
	index := t.column(below, 0)
	return counts(index) && (cells[0] == "" || isWord(cells[0]) && !t.options.Named) || isIndexName(cells[0]) && all(index, isWord)
}

// isIndexName recognises the names that people and programs give to the column that numbers the rows.
func isIndexName(name string) bool {
	name = strings.ToLower(strings.TrimRight(name, ". #"))
	names := []string{"", "index", "idx", "id", "row", "rows", "line", "wl", "wordline", "word line", "no", "nr", "n", "i", "sample", "vector", "point"}
	first, _, isCorner := strings.Cut(strings.ReplaceAll(name, `\`, "/"), "/") // "WL/BL"
	return slices.Contains(names, name) || isCorner && slices.Contains(names, strings.TrimSpace(first))
}

// isUnnamed recognises the name that pandas gives to an index which it has read as a column.
func isUnnamed(name string) bool { return name == "" || strings.HasPrefix(name, "Unnamed: ") }

// findMargin counts the columns before the values: empty ones, an index, and labels.
func (t *Table) findMargin(first, second *line) error {
	for t.margin < t.Columns-1 && second != nil && t.isEmpty(t.margin) {
		t.margin++
	}
	t.emptyMargin = t.margin
	for t.Names != nil && t.margin < first.width()-1 && isUnnamed(t.Names[t.margin]) && first.cells[t.margin] != "" && t.isIndex(t.margin) {
		t.margin++
	}
	if t.margin >= first.width()-1 {
		return nil
	}
	column := t.column(t.body, t.margin)
	switch {
	case all(column, isWord) && (second != nil || t.Names != nil) && (!t.options.Named || t.Names != nil && isIndexName(t.Names[t.margin])):
		t.margin++
	case t.Names != nil && t.options.Width > 0 && t.Columns-t.margin == t.options.Width+1 && isIndexName(t.Names[t.margin]) && counts(column):
		t.margin++
	case t.options.Named || t.margin > t.emptyMargin:
	case t.Names != nil:
		return t.findNamedIndex(column, first)
	case len(column) > 1 && counts(column) && t.Columns != t.options.Width && t.areOfAnotherOrder(first.cells[t.margin+1:], len(column)):
		return &Error{Line: first.number, Err: fmt.Errorf("the first column counts %s, %s as an index might: delete it if it is one, or else write its %[1]s as %[1]s.0", column[0], column[1])}
	}
	return nil
}

func (t *Table) isEmpty(k int) bool {
	return (t.Names == nil || t.Names[k] == "") && all(t.column(t.body, k), func(cell string) bool { return cell == "" })
}

// isIndex tells of a column without a name. In a table of named columns, it may also be an axis that lost its name.
func (t *Table) isIndex(k int) bool {
	column := t.column(t.body, k)
	return !t.options.Named || all(column, isWord) || all(column, isWhole) || t.options.NeedsNames || t.options.Width > 0
}

// stemOf returns what names such as BL1 and BL2 have in common.
func stemOf(name string) string { return strings.Trim(name, "0123456789_-.[]() ") }

// findNamedIndex decides on a first column of whole numbers that has a name.
func (t *Table) findNamedIndex(column []string, first *line) error {
	name, others := t.Names[t.margin], t.Names[t.margin+1:]
	sharesStem := func(other string) bool { return stemOf(other) == stemOf(others[0]) }
	isLettered := len(name) == 1 && others[0] == string(name[0]+1)                                          // a, b, c
	isPlace := slices.Contains([]string{"col", "column", "bl", "bitline", "j"}, strings.ToLower(others[0])) // "row,column,volts"
	width := t.Columns - t.margin
	isLikeOthers := isLettered || isPlace || sharesStem(name) || len(name) == 1 && width == t.options.Width
	isApart := t.areOfAnotherOrder(first.cells[t.margin+1:], sampleLines)
	switch {
	case !rises(column) || isLikeOthers: // values
	case isIndexName(name) && (t.separator != blanks || isSmall(column)): // between blanks, the name may be a title's word
		t.margin++
	case width == t.options.Width: // values, since all are needed
	case counts(column) && (width == t.options.Width+1 || len(others) > 1 && len(column) > 1 && all(others, sharesStem)):
		t.margin++
	case counts(column) && len(column) > 1, all(column, isWhole) && isSmall(column) && isApart && (counts(column) || len(column) > 1):
		return &Error{Line: first.number, Err: fmt.Errorf("the column %.40q counts from %s as an index might: clear its name if it is one, or else write its %[2]s as %[2]s.0", name, column[0])}
	}
	return nil
}

// rises reports whether the cells are whole numbers, however they are written, each above the one before.
func rises(cells []string) bool {
	previous := -1.0
	for _, cell := range cells {
		value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		if err != nil || value != math.Round(value) || value <= previous {
			return false
		}
		previous = value
	}
	return len(cells) > 0
}

// isSmall reports whether a rising column starts as an index would, and not as ohms.
func isSmall(cells []string) bool {
	const largestStart = 10
	value, _ := strconv.ParseFloat(strings.Replace(cells[0], ",", ".", 1), 64)
	return value <= largestStart
}

// areOfAnotherOrder reports whether values are all far from the numbers up to count, as siemens and ohms are.
func (t *Table) areOfAnotherOrder(cells []string, count int) bool {
	const factor = 20
	isFar := func(cell string) bool {
		value, err := (&style{decimal: cmp.Or(decimalMarkOf(cell), '.')}).parse(cell)
		return err == nil && (math.Abs(value) < 1.0/factor || math.Abs(value) > float64(factor*count))
	}
	return all(filled(cells), isFar) && !all(filled(cells), func(cell string) bool { return cell == "0" })
}

// checkNumberedHeader refuses a first row that counts 0, 1, 2 or 1, 2, 3 above a row that is unlike it.
func (t *Table) checkNumberedHeader(first, second *line) error {
	if second == nil || second.width() != first.width() || t.Names != nil {
		return nil
	}
	cells, below := filled(first.cells)[t.margin:], filled(second.cells)[t.margin:]
	isReal := func(cell string) bool { return strings.ContainsAny(cell, ".,eE") && isNumeric(cell) }
	isBit := func(cell string) bool { return cell == "0" || cell == "1" || cell == "-1" }
	var isUnlike bool
	switch {
	case len(cells) < 2 || !counts(cells):
	case t.options.Named: // an axis would not start at 0 twice
		isUnlike = cells[0] == "0" && isReal(below[0]) && strings.Trim(below[0], "0.,eE+") == ""
	case len(cells) == 2:
		isUnlike = all(below, isReal) || t.areOfAnotherOrder(below, len(cells))
	default:
		isUnlike = slices.ContainsFunc(below, isReal) || all(below, isBit) || t.areOfAnotherOrder(below, len(cells))
	}
	if !isUnlike {
		return nil
	}
	return &Error{Line: first.number, Err: fmt.Errorf("the row counts %s as a header might: delete it if it is one, or else write its %s as %[2]s.0", strings.Join(cells[:min(len(cells), 3)], ", "), cells[0])}
}
