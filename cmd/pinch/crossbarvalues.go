package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

// wholeNumber is a flag's value that says in plain words what is wrong with it.
type wholeNumber int

func (n *wholeNumber) String() string { return strconv.Itoa(int(*n)) }
func (n *wholeNumber) Type() string   { return "int" }

func (n *wholeNumber) Set(text string) error {
	value, err := strconv.ParseInt(text, 0, strconv.IntSize)
	if err != nil {
		return errors.New("expected a whole number")
	}
	*n = wholeNumber(value)
	return nil
}

// longTime is a flag's value in seconds that may also be given in minutes, hours, days or years.
type longTime struct{ *spiceNumber }

func (t longTime) Set(text string) error {
	const day = 24 * 60 * 60
	for _, unit := range []struct {
		names   string
		seconds float64
	}{{"min minute minutes", 60}, {"h hour hours", 60 * 60}, {"d day days", day}, {"y year years", 365.25 * day}} {
		for name := range strings.FieldsSeq(unit.names) {
			count, found := strings.CutSuffix(strings.ToLower(text), name)
			value, err := matrix.ParseNumber(count)
			if found && err == nil {
				*t.spiceNumber = spiceNumber(value * unit.seconds)
				return nil
			}
		}
	}
	return t.spiceNumber.Set(text)
}
