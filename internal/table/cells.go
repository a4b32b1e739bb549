package table

import (
	"cmp"
	"slices"
	"strings"
)

// blanks is the separator that stands for any run of spaces and tabs.
const blanks = ' '

// maxColumns bounds the cells that one line is split into.
const maxColumns = 1 << 23

// split appends a line's cells, without their quotes and padding, up to one more than maxColumns.
// Brackets keep a name together, since Xyce does not quote V(A,B).
func split(cells []string, line string, separator byte) []string {
	for more := true; more && len(cells) <= maxColumns; {
		for line != "" && (line[0] == ' ' || line[0] == '\t' && separator != '\t') {
			line = line[1:]
		}
		end := enclosedLength(line)
		for end < len(line) && line[end] != separator && (separator != blanks || line[end] != '\t') {
			end++
		}
		cell := unquote(strings.TrimSpace(line[:end]))
		if cell != "" || separator != blanks {
			cells = append(cells, cell)
		}
		more = end < len(line)
		line = line[min(end+1, len(line)):]
	}
	return cells
}

// enclosedLength returns how much of a cell's start is in quotes, or is a name up to its last closing bracket.
func enclosedLength(text string) (length int) {
	if text == "" || isDigit(text[0]) || text[0] == '-' || text[0] == '(' {
		return 0
	} else if text[0] == '"' {
		return quotedLength(text)
	}
	const longestName = 1024
	depth := 0
	for k := range min(len(text), longestName) {
		switch c := text[k]; {
		case c == '(' || c == '{':
			depth++
		case (c == ')' || c == '}') && depth > 0:
			depth--
			if depth == 0 {
				length = k + 1
			}
		case depth == 0 && strings.IndexByte(",;|\t ", c) >= 0:
			return length
		}
	}
	return length
}

// unquote also takes off what makes a spreadsheet keep a cell as text: ="0.5", or an apostrophe.
func unquote(cell string) string {
	if cell == "" || isDigit(cell[0]) {
		return cell
	}
	if strings.HasPrefix(cell, `="`) {
		cell = cell[1:]
	}
	if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
	}
	if inner, ok := strings.CutPrefix(cell, "'"); ok {
		return strings.TrimSpace(strings.TrimSuffix(inner, "'"))
	}
	return cell
}

// filled drops the empty cells at the end.
func filled(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func isFilled(cell string) bool { return cell != "" }

// firstFilled returns the first cell that has anything in it.
func firstFilled(cells []string) string { return cmp.Or(cells...) }

// How much of a text's start is looked at for its separator and its headings.
const (
	sampleLines = 1000
	sampleBytes = 1 << 20
	sampleWidth = 1 << 12
)

// findSeparator goes upwards from the end of a sample, since a title may have any punctuation.
func findSeparator(s scanner) byte {
	var lines []string
	for size := 0; len(lines) < sampleLines && (size < sampleBytes || len(lines) < 3) && s.scan(); size += len(s.line) {
		lines = append(lines, strings.TrimSpace(s.line[:min(len(s.line), sampleWidth)]))
	}
	for k, line := range slices.Backward(lines) {
		isLast := k == len(lines)-1
		if !isLast && isWord(unquote(firstWord(line))) {
			continue
		}
		for _, separator := range []byte(";|\t,") {
			if separates(line, separator) {
				return separator
			}
		}
		words := split(nil, line, blanks)
		if len(words) > 1 && !startsWithWord(line) && isNumeric(words[1]) {
			break
		}
	}
	return blanks
}

// separates reports whether a character stands between the cells of a line, and not within one.
func separates(line string, separator byte) bool {
	cells := split(nil, line, separator)
	if len(cells) < 2 {
		return false
	}
	switch first := firstFilled(cells); {
	case separator == '\t' && (strings.Contains(line, ",\t") || strings.Contains(line, "\t,")):
		return false
	case separator != ',': // unless it is in some text further along a row of CSV
		return isWord(first) || !strings.Contains(first, ",") || !slices.ContainsFunc(strings.Split(first, ",")[1:], isWord)
	}
	// In "0,5 1,5" the blanks separate.
	words := strings.Fields(line)
	isPadded := func(word string) bool { return word[0] == ',' || word[len(word)-1] == ',' }
	if len(words) > 2 && isWord(words[0]) { // a label
		words = words[1:]
	}
	return len(words) < 2 || slices.ContainsFunc(words, isPadded) || !all(words, isNumeric)
}

// startsWithWord looks at the first cell that is not empty, whatever the separator.
func startsWithWord(line string) bool {
	return isWord(unquote(firstWord(strings.TrimLeft(line, ",;|\t \""))))
}
