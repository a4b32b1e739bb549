package matrix

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/waveform"
)

// table is a text file of numbers, below any title and header and beside any labels.
type table struct {
	text      string
	separator byte // a blank stands for any run of blanks
	firstLine int  // of the numbers
	margin    int  // cells before the numbers
	labelled  bool // the margin holds labels; otherwise it is empty
	columns   int
}

func parseTable(text string) (Array, error) {
	t := &table{text: text, separator: separatorOf(text)}
	if err := t.findNumbers(); err != nil {
		return Array{}, err
	}
	style, rows := numberStyle{separator: t.separator}, 0
	if err := t.eachCell(func(row int, cell string) error {
		rows = row
		if rows > limit.Values/t.columns {
			return fmt.Errorf("the limit is %d values", limit.Values)
		}
		return style.observe(cell)
	}); err != nil {
		return Array{}, err
	}
	values := make([]float64, 0, rows*t.columns)
	if err := t.eachCell(func(_ int, cell string) error {
		value, err := style.parse(cell)
		values = append(values, value)
		return err
	}); err != nil {
		return Array{}, err
	}
	return Array{[]int{rows, t.columns}, values}, nil
}

// withoutComment drops a comment, which starts with # or %, and a Markdown fence. A spreadsheet's #N/A is a cell.
func withoutComment(line string) string {
	trimmed := strings.TrimSpace(line)
	if strings.HasPrefix(trimmed, "%") || strings.HasPrefix(trimmed, "```") || waveform.IsCSVComment(trimmed) && !marksNoValue(trimmed) {
		return ""
	}
	line, _, _ = strings.Cut(line, " # ")
	return strings.TrimSuffix(line, "\n")
}

// separatorOf looks at the end of the text, since a title may have any punctuation.
func separatorOf(text string) byte {
	for last := true; text != ""; {
		start := strings.LastIndexByte(text, '\n')
		line := strings.TrimSpace(withoutComment(text[start+1:]))
		text = text[:max(start, 0)]
		if line == "" || !last && isWord(line[:strings.IndexAny(line+",", ",;\t|")]) {
			continue
		}
		last = false
		for _, separator := range []byte(";|\t,") {
			padsCommas := separator == '\t' && (strings.Contains(line, ",\t") || strings.Contains(line, "\t,"))
			if !padsCommas && len(splitCells(nil, line, separator)) > 1 {
				return separator
			}
		}
	}
	return ' '
}

// splitCells appends a line's cells, without their quotes and padding.
func splitCells(cells []string, line string, separator byte) []string {
	start, quoted := 0, false
	for k := 0; k <= len(line); k++ {
		if k < len(line) && line[k] == '"' {
			quoted = !quoted
		} else if k == len(line) || line[k] == separator && !quoted {
			cell := strings.TrimSpace(line[start:k])
			n := len(cell)
			if n >= 2 && cell[0] == cell[n-1] && (cell[0] == '"' || cell[0] == '\'') {
				cell = strings.TrimSpace(cell[1 : n-1])
			}
			start = k + 1
			if cell != "" || separator != ' ' {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// lines yields the number and cells of each line that has any, without empty cells at its end.
func (t *table) lines() iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		var cells []string
		number := 0
		for line := range strings.Lines(t.text) {
			number++
			cells = splitCells(cells[:0], withoutComment(line), t.separator)
			for len(cells) > 0 && cells[len(cells)-1] == "" {
				cells = cells[:len(cells)-1]
			}
			if len(cells) > 0 && !yield(number, cells) {
				return
			}
		}
	}
}

func isFilled(cell string) bool { return cell != "" }

// isHeading reports whether a line is a title or a header. Between blanks, a title's words may include numbers.
func (t *table) isHeading(cells []string) bool {
	if t.separator == ' ' && isWord(cells[0]) && slices.ContainsFunc(cells[1:], isWord) {
		return true
	}
	if len(cells) == 1 && t.separator != ' ' && strings.Count(cells[0], " ") > 1 {
		return true
	}
	return slices.ContainsFunc(cells, isWord) && !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && cell != "-" && !isWord(cell) })
}

// counts reports whether the cells are first, first+1 and so on.
func counts(cells []string, first int) bool {
	for k, cell := range cells {
		if cell != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// findNumbers finds the first line of numbers, and the column where they start.
func (t *table) findNumbers() error {
	var header, first, second []string
	for number, cells := range t.lines() {
		if first != nil {
			second = cells
			break
		}
		// A data frame with its index has an empty corner, and may number its columns.
		numbered := header == nil && cells[0] == "" && counts(cells[1:], 0) && t.hasIndexBelow(number)
		if numbered || t.isHeading(cells) {
			header = slices.Clone(cells)
		} else {
			t.firstLine, first = number, slices.Clone(cells)
		}
	}
	if first == nil {
		return errors.New("there are no numbers")
	}
	indexed := len(header) == len(first) && header[0] == "" && first[0] != ""
	switch {
	case len(first) > 1 && (indexed || isWord(first[0]) && (second == nil && header != nil || second != nil && isWord(second[0]))):
		t.margin, t.labelled = 1, true
	case second != nil && t.hasEmptyMargin():
		t.margin = slices.IndexFunc(first, isFilled)
	case header == nil && len(first) > 2 && counts(first, 0) && strings.ContainsAny(strings.Join(second, ""), ".,eE"):
		return fmt.Errorf("line %d counts 0, 1, 2 as a header might: delete it if it is one, or else write its 0 as 0.0", t.firstLine)
	}
	t.columns = len(first) - t.margin
	if len(header) > len(first) && t.separator != ' ' {
		return fmt.Errorf("row 1, column %d (line %d): the cell is empty, but the line above names it", t.columns+1, t.firstLine)
	}
	return nil
}

// hasIndexBelow reports whether the lines after one start with labels, or count from 0.
func (t *table) hasIndexBelow(header int) bool {
	row := 0
	for number, cells := range t.lines() {
		if number <= header {
			continue
		}
		if !isWord(cells[0]) && !counts(cells[:1], row) {
			return false
		}
		row++
	}
	return true
}

// hasEmptyMargin reports whether no line has anything but a heading in its first cell.
func (t *table) hasEmptyMargin() bool {
	for _, cells := range t.lines() {
		if cells[0] != "" && !t.isHeading(cells) {
			return false
		}
	}
	return true
}

// eachCell visits the numbers in order, and gives any error its place.
func (t *table) eachCell(visit func(row int, cell string) error) error {
	row := 0
	for number, cells := range t.lines() {
		if number < t.firstLine {
			continue
		}
		row++
		place := func(column int, err error) error {
			if number == row {
				return fmt.Errorf("row %d, column %d: %w", row, column, err)
			}
			return fmt.Errorf("row %d, column %d (line %d): %w", row, column, number, err)
		}
		margin := min(t.margin, len(cells))
		if !t.labelled && slices.ContainsFunc(cells[:margin], isFilled) {
			return place(1, errors.New("this row starts further left than the first"))
		}
		cells = cells[margin:]
		if len(cells) != t.columns {
			return place(min(len(cells), t.columns)+1, fmt.Errorf("this row has %d values, but the table starts with %d; a cell is empty, missing or extra", len(cells), t.columns))
		}
		for k, cell := range cells {
			if err := visit(row, cell); err != nil {
				return place(k+1, err)
			}
		}
	}
	return nil
}
