package table

import (
	"regexp"
	"strings"

	"github.com/pinch-sim/pinch/internal/textfile"
)

// scanner goes through the lines of a text that have anything to say. A copy of it is a bookmark.
type scanner struct {
	rest    string
	next    int // the number of the line at which rest starts
	options *Options
	// hasSemicolonCells tells that a semicolon at the start of a line may end an empty cell.
	hasSemicolonCells bool

	line      string
	number    int
	isWhole   bool   // the line has its end
	gap       bool   // an empty line came before it
	comment   string // the last comment that started with #, without it
	aside     string // the last line that Options.Aside took
	asideLine int
}

func newScanner(text string, options *Options) scanner {
	s := scanner{rest: plain(text), next: 1, options: options}
	for line := range strings.Lines(s.rest[:min(len(s.rest), sampleBytes)]) {
		line = strings.TrimLeft(line, "; ")
		if strings.Contains(line, ";") && !startsWithWord(line) {
			s.hasSemicolonCells = true
			break
		}
	}
	return s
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
	if rest, ok := strings.CutPrefix(line, ";"); ok && s.options.IsSPICE {
		return !s.hasSemicolonCells || isWord(rest) && !strings.Contains(rest, ";")
	}
	return strings.Trim(line, "-=|:+ \t") == "" && (strings.Contains(line, "--") || strings.Contains(line, "=="))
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
