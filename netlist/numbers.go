package netlist

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/internal/table"
)

// ReadNumbers reads the pairs of numbers in a data file that the card at p
// names, such as a PWL source's. The file is a table of two columns, or a list of pairs.
// The Word of a time starts with + only if that time counts from the one before.
func (p Pos) ReadNumbers(name string) ([]Arg, error) {
	path, err := p.locate(name)
	if err != nil {
		return nil, err
	}
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	pairs, err := table.ParsePairs(text)
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return nil, Pos{&source{path: path, text: text}, int32(fault.Line)}.Wrap(fault.Err)
	} else if errors.Is(err, table.ErrNoNumbers) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	numbers := make([]Arg, len(pairs.Values))
	for k, value := range pairs.Values {
		numbers[k] = Arg{Word: strings.ToLower(pairs.Words[k]), Value: value, IsNumber: true}
	}
	return numbers, nil
}
