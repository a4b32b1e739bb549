package netlist

import (
	"os"
	"slices"
	"strings"
)

// LoadScript reads a file that holds only script commands, such as .spiceinit.
func LoadScript(path string) ([]Line, error) {
	file, err := readSource(path)
	if err != nil {
		return nil, err
	}
	var lines []Line
	for k, text := range strings.Split(file.text, "\n") {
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

func readSource(path string) (*source, error) {
	file := &source{path: path}
	data, err := os.ReadFile(path)
	if err == nil {
		file.text, err = decode(data)
	}
	if err != nil {
		return nil, &Error{Err: cannotRead(path, err)}
	}
	return file, nil
}

// script takes in a line of a .control block, unless it loads compiled models.
func (l *loader) script(c card) error {
	command, _, _ := strings.Cut(strings.ReplaceAll(fold(c.text), "\t", " "), " ")
	if slices.Contains([]string{"osdi", "codemodel"}, strings.TrimPrefix(command, "pre_")) {
		return c.pos().Wrap(errVerilogA)
	}
	l.deck.Script = append(l.deck.Script, Line{c.text, c.pos()})
	return nil
}

// continueWith reads a file that goes on from the deck's own, and so has no title.
func (l *loader) continueWith(path string) error {
	file, err := readSource(path)
	if err != nil {
		return err
	}
	cards, err := splitCards(file, false, l.deck.dialect)
	if err != nil {
		return err
	}
	l.deck.sources = append(l.deck.sources, file)
	l.deck.Files, l.reading = append(l.deck.Files, path), []string{identity(path, "")}
	return l.read(l.deck.untilEnd(cards))
}
