package netlist

import (
	"errors"
	"strings"
)

// LoadScript reads a file that holds only script commands, such as .spiceinit.
func LoadScript(path string) ([]Line, error) {
	whole, err := readText(path)
	if err != nil {
		return nil, &Error{Err: err}
	}
	file := &source{path: path, text: whole}
	var lines []Line
	for k, text := range strings.Split(whole, "\n") {
		switch text = withoutComment(trim(text), true, 0); {
		case text == "" || strings.Contains("*#.", text[:1]):
		case text[0] == '+' && len(lines) > 0:
			lines[len(lines)-1].Text += " " + text[1:]
		default:
			lines = append(lines, Line{text, Pos{file, int32(k + 1)}})
		}
	}
	return lines, nil
}

// script takes in a line of a .control block. One that loads compiled models acts at once.
func (l *loader) script(c card) error {
	command, rest, _ := strings.Cut(strings.ReplaceAll(c.text, "\t", " "), " ")
	switch strings.TrimPrefix(fold(command), "pre_") {
	case "osdi":
		return l.readCompiled(c, rest)
	case "codemodel":
		return c.pos().Wrap(errors.New("XSPICE code models are not supported; write the model in Verilog-A, or as a behavioural subcircuit"))
	}
	l.deck.Script = append(l.deck.Script, Line{c.text, c.pos()})
	return nil
}

// continueWith reads a file that goes on from the deck's own, and so has no title.
func (l *loader) continueWith(path string) error {
	file, err := l.deck.readSource(path, Pos{})
	if err != nil {
		return &Error{Err: err}
	}
	cards, err := splitCards(file, false, l.deck.dialect)
	if err != nil {
		return err
	}
	l.reading = []string{identity(path, "")}
	return l.read(l.deck.untilEnd(cards))
}
