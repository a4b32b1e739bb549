package netlist

import (
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// ReadNumbers reads the pairs of numbers in a data file that the card at p
// names, such as a PWL source's. Spaces, commas or semicolons separate them.
// Comment lines, and a heading above the first pair, are skipped.
func (p Pos) ReadNumbers(name string) ([]Arg, error) {
	path, err := p.locate(name)
	if err != nil {
		return nil, err
	}
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	var numbers []Arg
	pos := Pos{source: &source{path: path, text: text}}
	for line := range strings.Lines(fold(text)) {
		pos.line++
		if line = trim(line); line == "" || strings.ContainsRune("*#;", rune(line[0])) {
			continue
		}
		if strings.ContainsAny(line, ";\t") && strings.Count(line, ",") <= 2 && !strings.ContainsAny(line, ". ") {
			line = strings.ReplaceAll(line, ",", ".") // a spreadsheet's decimal commas
		}
		words := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`,;()"`, r) })
		for k, word := range words {
			value, ok := expr.ParseNumber(word)
			if !ok && k == 0 && len(numbers) == 0 {
				break
			}
			if !ok {
				return nil, pos.Wrap(fmt.Errorf("%q is not a number", word))
			}
			if len(words)%2 != 0 {
				return nil, pos.Wrap(fmt.Errorf("expected pairs of a time and a value, found %d numbers", len(words)))
			}
			numbers = append(numbers, Arg{Word: word, Value: value, IsNumber: true})
		}
	}
	return numbers, nil
}
