package schematic

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// symbol is what an .asy file says of a kind of part.
type symbol struct {
	path       string // "" if it is built in
	pins       []pin  // in the order of the netlist
	attributes attributes
}

type pin struct {
	at    point
	name  string
	order int // its place among the element's nodes, counted from 1
}

func readSymbol(file *File) (*symbol, error) {
	s := &symbol{path: file.Path, attributes: attributes{}}
	isSymbol := false
	for r := range records(file) {
		var err error
		switch r.keyword {
		case "VERSION", "SYMBOLTYPE":
			isSymbol = true
		case "SYMATTR":
			s.attributes.set(r.rest)
		case "PIN":
			next := pin{order: len(s.pins) + 1}
			next.at, _, err = cutPoint(r.rest)
			s.pins = append(s.pins, next)
		case "PINATTR":
			err = s.readPinAttribute(r.rest)
		}
		if err != nil {
			return nil, r.place.errorf("%s: %w", r.keyword, err)
		}
	}
	if !isSymbol {
		return nil, Place{file.Path, 1}.errorf("this is not an LTspice symbol")
	}
	slices.SortStableFunc(s.pins, func(a, b pin) int { return cmp.Compare(a.order, b.order) })
	return s, nil
}

func (s *symbol) readPinAttribute(text string) error {
	if len(s.pins) == 0 {
		return errors.New("there is no PIN above it")
	}
	last := &s.pins[len(s.pins)-1]
	name, value := cutWord(text)
	switch strings.ToLower(name) {
	case "pinname":
		last.name = value
	case "spiceorder":
		order, err := strconv.Atoi(value)
		if err != nil {
			return fmt.Errorf("expected the pin's number, found %.20q", value)
		}
		last.order = order
	}
	return nil
}
