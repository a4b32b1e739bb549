package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// scanner goes through the lines of a text that have anything to say. A copy of it is a bookmark.
type scanner struct {
	rest    string
	next    int // the number of the line at which rest starts
	options *Options

	line      string
	number    int
	isWhole   bool   // the line has its end
	gap       bool   // an empty line came before it
	comment   string // the last comment that started with #, without it
	aside     string // the last line that Options.Aside took
	asideLine int
}

// scan moves to the next line, passing over blank lines, comments and rules.
func (s *scanner) scan() bool {
	s.gap = false
	for s.rest != "" {
		s.cutLine()
		trimmed := strings.TrimSpace(s.line)
		switch {
		case trimmed != "" && isDigit(trimmed[0]):
		case strings.Trim(trimmed, ",;|\t \"") == "": // a spreadsheet pads an empty row
			s.gap = true
			continue
		case IsComment(trimmed) && !marksNoValue(trimmed):
			s.comment = trimmed[1:]
			continue
		case s.isRemark(trimmed):
			continue
		case s.options.Aside != nil && s.options.Aside(trimmed):
			s.aside, s.asideLine = trimmed, s.number
			continue
		}
		if strings.IndexByte(s.line, '#') >= 0 {
			s.line, _, _ = strings.Cut(s.line, " # ")
		}
		return true
	}
	return false
}

// cutLine takes the next line, which goes on past a line end within a quoted cell.
func (s *scanner) cutLine() {
	end := lineEnd(s.rest, 0)
	s.number = s.next
	s.next++
	for at := 0; !IsComment(s.rest[:end]); at++ {
		open := strings.IndexByte(s.rest[at:end], '"')
		if open < 0 {
			break
		}
		at += open
		if at > 0 && !strings.ContainsRune(",;|\t ", rune(s.rest[at-1])) {
			continue // inches, perhaps
		}
		length := quotedLength(s.rest[at:])
		if length == 0 {
			break
		}
		s.next += strings.Count(s.rest[at:at+length], "\n")
		at += length - 1
		if at >= end {
			end = lineEnd(s.rest, at)
		}
	}
	s.line, s.isWhole = strings.TrimSuffix(s.rest[:end], "\r"), end < len(s.rest)
	s.rest = s.rest[min(end+1, len(s.rest)):]
}

func lineEnd(text string, from int) int {
	length := strings.IndexByte(text[from:], '\n')
	if length < 0 {
		return len(text)
	}
	return from + length
}

// quotedLength returns the length of the quoted cell that starts text, in which "" is a quote, or 0 if it is not closed.
func quotedLength(text string) int {
	for at := 1; ; at++ {
		length := strings.IndexByte(text[at:], '"')
		if length < 0 {
			return 0
		}
		at += length + 1
		switch {
		case at == len(text) || strings.ContainsRune(",;|\t \r\n", rune(text[at])):
			return at
		case text[at] != '"':
			return 0
		}
	}
}

// IsComment reports whether a line starts with #, and not with what a spreadsheet
// writes for a failed formula: #N/A, #NV, or capitals that end in ! or ?, as in #DIV/0!.
func IsComment(line string) bool {
	rest, marked := strings.CutPrefix(line, "#")
	if !marked {
		return false
	}
	word := firstWord(rest)
	exclaims := len(word) > 1 && word == strings.ToUpper(word) && strings.ContainsAny(word[len(word)-1:], "!?")
	isTooWide := len(word) > 2 && strings.Trim(word, "#") == "" && strings.ContainsAny(rest[len(word):], "0123456789") && rest[len(word)] != ' '
	return word != "N/A" && word != "NV" && !exclaims && !isTooWide
}

func firstWord(text string) string {
	end := strings.IndexAny(text, " \t,;|")
	if end < 0 {
		return text
	}
	return text[:end]
}

// isRemark recognises the comments of MATLAB, SPICE and C, Excel's "sep=", and Markdown's fences and rules.
func (s *scanner) isRemark(line string) bool {
	for _, start := range [...]string{"%", "*", "//", "```", "sep=", `"sep=`} {
		if strings.HasPrefix(line, start) {
			return true
		}
	}
	if rest, ok := strings.CutPrefix(line, ";"); ok && s.options.IsSPICE { // unless the semicolon ends an empty cell
		return !strings.Contains(s.rest[:lineEnd(s.rest, 0)], ";") && s.rest != "" || strings.HasPrefix(rest, " ") || strings.HasPrefix(rest, ";") || !strings.ContainsAny(rest, ";0123456789")
	}
	return strings.Trim(line, "-=|:+ \t") == "" && (strings.Contains(line, "--") || strings.Contains(line, "=="))
}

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
		if len(split(nil, line, blanks)) > 1 && !startsWithWord(line) && isNumeric(split(nil, line, blanks)[1]) {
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

// plain is textfile.Plain, except that a no-break space between thousands becomes the apostrophe, which separates no cells.
func plain(text string) string {
	if textfile.IsASCII(text) {
		return text
	}
	if strings.ContainsAny(text, noBreakSpaces) {
		text = spacedThousands().ReplaceAllStringFunc(text, func(number string) string {
			marked := strings.Map(func(r rune) rune {
				if strings.ContainsRune(noBreakSpaces, r) {
					return '\''
				}
				return r
			}, number)
			if isGrouped(marked, "'") {
				return marked
			}
			return number
		})
	}
	return textfile.Plain(text)
}

const noBreakSpaces = "\u00a0\u2009\u202f"

func spacedThousands() *regexp.Regexp {
	return regexp.MustCompile(`[\d.]+([` + noBreakSpaces + `]\d+)+`)
}
