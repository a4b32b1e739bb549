package netlist

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pinch-sim/pinch/internal/printable"
)

// Field is what follows the nodes on a Builder's card. Value, Param, Word, Wave and Text make one.
type Field struct {
	kind   fieldKind
	text   string // the key, the word, the waveform's name or the text
	number float64
	values []float64
}

type fieldKind uint8

const (
	textField fieldKind = iota
	valueField
	paramField
	wordField
	waveField
)

// Value is a number given by its position, such as a resistance.
func Value(number float64) Field { return Field{kind: valueField, number: number} }

// Param is key=number.
func Param(key string, number float64) Field {
	return Field{kind: paramField, text: key, number: number}
}

// Word is a name or a flag: a model, a subcircuit, a controlling source, a parameter, "uic".
func Word(word string) Field { return Field{kind: wordField, text: word} }

// Wave is a source's waveform, such as Wave("sin", 0, 1, 50) or Wave("pwl", corners...).
func Wave(name string, values ...float64) Field {
	return Field{kind: waveField, text: name, values: values}
}

// Text is any fields as a deck spells them: "v=tanh(v(a))", "window=biolek p=2", "{2*r}" or "v(out)".
// It must be one line without comments, so it cannot reach beyond its card.
func Text(fields string) Field { return Field{text: fields} }

// valuesPerLine is where a waveform's values go on in a continuation line.
const valuesPerLine = 16

// appendTo prints a field, after a blank if one is needed.
func (f Field) appendTo(card []byte) []byte {
	if f.kind == textField && f.text == "" {
		return card
	}
	if card[len(card)-1] != '(' {
		card = append(card, ' ')
	}
	card = append(card, f.text...)
	switch f.kind {
	case paramField:
		return appendNumber(append(card, '='), f.number)
	case valueField:
		return appendNumber(card, f.number)
	case waveField:
		card = append(card, '(')
		for k, value := range f.values {
			if k > 0 && k%valuesPerLine == 0 {
				card = append(card, "\n+"...)
			}
			card = Value(value).appendTo(card)
		}
		return append(card, ')')
	}
	return card
}

// appendNumber prints the fewest digits that read back as the same number. Adding 0 makes −0 into 0.
func appendNumber(card []byte, number float64) []byte {
	return strconv.AppendFloat(card, number+0, 'g', -1, 64)
}

func (b *Builder) addFields(fields []Field) {
	for _, f := range fields {
		b.card = b.checked(f).appendTo(b.card)
	}
}

// checked returns a field as it will stand on its card, and refuses one that cannot.
func (b *Builder) checked(f Field) Field {
	switch f.kind {
	case textField:
		f.text = strings.TrimSpace(f.text)
		if !staysOnCard(f.text) {
			b.refuse("%q must be one line, without comments", f.text)
		}
	case paramField, wordField, waveField:
		f.text = b.folded(f.text)
		if f.kind == waveField && (f.text == "" || !isLetter(f.text[0])) {
			b.refuse("the name of a waveform starts with a letter, unlike %q", f.text)
		}
	}
	b.checkNumber(f.number)
	for _, value := range f.values {
		b.checkNumber(value)
	}
	return f
}

func (b *Builder) checkNumber(number float64) {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		b.refuse("%s is not a finite number", strconv.FormatFloat(number, 'g', -1, 64))
	}
}

func (b *Builder) addName(name string) {
	if len(b.card) > 0 {
		b.card = append(b.card, ' ')
	}
	b.card = append(b.card, b.folded(name)...)
}

// folded returns a name in lower case, and refuses one that a deck would read as anything but one name.
func (b *Builder) folded(name string) string {
	if isPlainName(name) {
		return name
	}
	word := fold(strings.Clone(name))
	s := scanner{word}
	if word == "" || s.positional() != word || !staysOnCard(name) || strings.ContainsFunc(word, unicode.IsSpace) {
		b.refuse(`%q cannot be a name, which is one word with none of ( ) { } , = ' " ; $ // \\`, name)
	}
	return word
}

// isPlainName is the quick test that nearly every name passes.
func isPlainName(name string) bool {
	for k := range len(name) {
		c := name[k]
		if !('a' <= c && c <= 'z' || '0' <= c && c <= '9' || c == '_') {
			return false
		}
	}
	return name != ""
}

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// staysOnCard reports whether text neither ends its card, nor hides the rest of it, nor joins the next to it.
func staysOnCard(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, breaksLine) &&
		!strings.ContainsAny(text, ";$") && !strings.Contains(text, "//") && !strings.Contains(text, `\\`)
}

func breaksLine(r rune) bool { return unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) }

// asOneLine makes any text fit for a title or a comment. Backslashes at its end would continue the line.
func asOneLine(text string) string {
	words := strings.Fields(printable.Line(strings.ToValidUTF8(text, "?"), " "))
	return strings.TrimRight(strings.Join(words, " "), `\ `)
}
