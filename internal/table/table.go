// Package table reads tables of numbers as people, spreadsheets and programs save them: PWL files,
// matrices, input vectors, a sweep's points and results. A file gives the values that its plain form
// would give. One that could be read in two ways gives an error that names the place and the cause.
//
// lines.go and cells.go cut a text up, header.go finds the names above the numbers,
// index.go the columns before them, and number.go reads a cell.
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
)

// Options tell what the reader's caller knows of a table. The zero Options are those of a matrix.
type Options struct {
	// Named tells that each column has its own meaning, so one that counts its rows may still hold values.
	Named bool
	// NeedsNames tells that the table has a header.
	NeedsNames bool
	// Width, unless it is 0, is the number of columns that the caller expects. It only settles doubts.
	Width int
	// Infinite lets Values return +Inf.
	Infinite bool
	// AnyNumber lets it return NaN and both infinities.
	AnyNumber bool
	// IsSPICE gives the file SPICE's habits: M is milli, and a semicolon may start a comment.
	IsSPICE bool
	// Aside, unless it is nil, picks the lines that are no part of the table. Row.Aside passes them on.
	Aside func(line string) bool
}

func (o *Options) allows(value float64) bool {
	return isFinite(value) || o.AnyNumber || o.Infinite && value > 0
}

// Table is a block of cells, below any title and header and beside any index.
type Table struct {
	// Names has a name, without its unit, for each column. It is nil if there is no header.
	Names   []string
	Columns int

	options *Options
	body    scanner
	style
	isSettled   bool   // the decimal mark has been looked for
	units       []unit // of the columns, if there is a header
	margin      int    // the cells before the values
	emptyMargin int    // those of them that are empty in every row
	remarks     int    // the columns of text after the values
}

// ErrNoNumbers is in the error for a text that has none.
var ErrNoNumbers = errors.New("there are no numbers")

// Error is a fault at a place in a table.
type Error struct {
	Line int
	// Place is the cell's row and column among the values, or its column's name. It may be empty.
	Place string
	Err   error
}

func (e *Error) Error() string {
	if e.Place == "" {
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return fmt.Sprintf("%s: %v", e.Place, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Parse finds the table in a decoded text.
func Parse(text string, options Options) (*Table, error) {
	return parse(newScanner(text, &options))
}

// ParseAll finds one table after another. Each but the first starts with a word, after an empty line.
func ParseAll(text string, options Options) (tables []*Table, err error) {
	s := newScanner(text, &options)
	for more := true; more; {
		block, hasNumbers := s, false
		for {
			before := s
			more = s.scan()
			if !more {
				break
			}
			isText := !isDigit(s.line[0]) && startsWithWord(s.line)
			if hasNumbers && s.gap && isText {
				block.rest, s = block.rest[:len(block.rest)-len(before.rest)], before
				s.comment, s.aside = "", ""
				break
			}
			hasNumbers = hasNumbers || !isText && !isProse(s.line)
		}
		t, err := parse(block)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

// isProse recognises a title that starts with a number or a date.
func isProse(line string) bool {
	_, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
	return startsWithWord(rest)
}

func parse(s scanner) (*Table, error) {
	t := &Table{options: s.options, style: style{separator: findSeparator(s), isSPICE: s.options.IsSPICE}}
	if err := t.findLayout(s); err != nil {
		return nil, err
	}
	return t, nil
}

// Row is a row of a table.
type Row struct {
	// Cells has a cell, which may be empty, for each column. It is valid until the next row.
	Cells []string
	// Number counts the rows from 1, and Line the lines of the text.
	Number, Line int
	// Aside is the last line above the row that Options.Aside picked, and AsideLine its number.
	Aside     string
	AsideLine int
	// IsWhole is false for a last line that lacks its end.
	IsWhole bool
}

// IsBlankSeparated reports whether blanks separate the cells.
func (t *Table) IsBlankSeparated() bool { return t.separator == blanks }

// IsTabSeparated reports whether tabs separate the cells.
func (t *Table) IsTabSeparated() bool { return t.separator == '\t' }

// Rows visits the rows in order, until visit returns an error. A row of another width is one too.
func (t *Table) Rows(visit func(*Row) error) error {
	var row Row
	var cells []string
	for s := t.body; s.scan(); {
		cells = split(cells[:0], s.line, t.separator)
		row = Row{Number: row.Number + 1, Line: s.number, Aside: s.aside, AsideLine: s.asideLine, IsWhole: s.isWhole}
		width := max(len(filled(cells))-t.margin, 0)
		switch {
		case slices.ContainsFunc(cells[:min(t.emptyMargin, len(cells))], isFilled):
			return t.Fault(&row, 0, errors.New("this row starts further left than the first"))
		case len(cells) < t.margin+t.Columns && !s.isWhole && row.Number > 1:
			return t.rowFault(&row, width, fmt.Errorf("%w, or the row lacks a cell", ErrCutShort))
		case len(cells) < t.margin+t.Columns || width > t.Columns+t.remarks:
			return t.rowFault(&row, min(width, t.Columns), fmt.Errorf("expected %d values, found %d; a cell is empty, missing or extra", t.Columns, width))
		}
		row.Cells = cells[t.margin:][:t.Columns]
		if err := visit(&row); err != nil {
			return err
		}
	}
	return nil
}

// ErrCutShort is in the error for a last line that lacks its end and some of its cells.
var ErrCutShort = errors.New("the file is cut short within this row")

// Fault places an error at a cell: by its column's name where columns have meanings, and otherwise by row and column.
func (t *Table) Fault(row *Row, column int, err error) error {
	if t.options.Named && t.Names != nil && t.Names[column] != "" {
		err = fmt.Errorf("%.40s: %w", t.Names[column], err)
	}
	return t.rowFault(row, column, err)
}

func (t *Table) rowFault(row *Row, column int, err error) error {
	fault := &Error{Line: row.Line, Err: err}
	if t.options.Named && (t.Names != nil || t.options.IsSPICE) {
		return fault
	}
	fault.Place = fmt.Sprintf("row %d, column %d", row.Number, column+1)
	if row.Line != row.Number {
		fault.Place += fmt.Sprintf(" (line %d)", row.Line)
	}
	return fault
}

// Number reads a cell, in the unit that its header gives. The value need not be finite.
func (t *Table) Number(row *Row, column int) (float64, error) {
	cell := row.Cells[column]
	if !t.isSettled && strings.ContainsAny(cell, ".,") {
		t.settleDecimalMark()
	}
	if t.separator == ',' && column > 0 && t.Names == nil && len(cell) > 1 && cell[0] == '0' && isDigit(cell[1]) && !strings.ContainsAny(cell, ".,") {
		return 0, t.Fault(row, column, fmt.Errorf("%.40q looks like the digits after a decimal comma; separate such cells with semicolons", cell))
	}
	value, err := t.style.parse(cell)
	if err == nil && t.Names != nil && t.units[column].isScaled() && isFinite(value) && strings.IndexAny(cell[len(cell)-1:], "0123456789.") == 0 {
		value, err = t.style.parse(cell + t.units[column].scale)
	}
	if err != nil {
		return 0, t.Fault(row, column, err)
	}
	return value, nil
}

// settleDecimalMark looks for the first cell that can have only one.
func (t *Table) settleDecimalMark() {
	t.isSettled = true
	var cells []string
	for s := t.body; s.scan(); {
		cells = split(cells[:0], s.line, t.separator)
		for _, cell := range cells[min(t.margin, len(cells)):] {
			t.decimal = decimalMarkOf(cell)
			if t.decimal != 0 {
				t.witness = cell
				return
			}
		}
	}
}

// MaxValues is the most numbers that Values returns.
const MaxValues = 1 << 26

// MostRows bounds the number of rows from above.
func (t *Table) MostRows() int {
	return min(strings.Count(t.body.rest, "\n"), len(t.body.rest)/t.Columns) + 1
}

// Values returns the numbers row by row. Each must be there, and finite.
func (t *Table) Values() ([]float64, error) {
	most := min(t.MostRows()*t.Columns, MaxValues)
	if err := memory.Check(8 * float64(most)); err != nil {
		return nil, fmt.Errorf("the table %w", err)
	}
	values := make([]float64, 0, most)
	err := t.Rows(func(row *Row) error {
		if len(values)+t.Columns > MaxValues {
			return t.Fault(row, 0, fmt.Errorf("the limit is %d values", MaxValues))
		}
		for k, cell := range row.Cells {
			value, err := t.Number(row, k)
			if err != nil {
				return err
			} else if !t.options.allows(value) {
				return t.Fault(row, k, notFinite(cell))
			}
			values = append(values, value)
		}
		return nil
	})
	return values, err
}
