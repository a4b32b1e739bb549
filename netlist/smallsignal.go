package netlist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/harmonics"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Transfer is the path that a "noise" or "tf" analysis looks at.
type Transfer struct {
	// Output is a signal such as "v(out)", "v(a,b)" or "i(vload)". Input names an independent source.
	Output, Input string
	// SharesEvery, unless it is 0, asks for each device's share of the noise, and for results at every so many frequencies.
	SharesEvery int
}

// readTransfer reads "OUTPUT INPUT", and returns the text after it.
func (c *Circuit) readTransfer(text string) (t Transfer, rest string, err error) {
	list := items(text)
	if len(list) < 2 {
		return t, "", errors.New("expected an output such as v(out), and then the input source")
	}
	output, err := c.readOutput(list[0])
	if err != nil {
		return t, "", err
	}
	return Transfer{Output: output, Input: list[1]}, strings.Join(list[2:], " "), nil
}

func (c *Circuit) readOutput(text string) (string, error) {
	output, err := c.parseSignal(text, false)
	if err != nil {
		return "", err
	}
	if output.Tree.Kind != expr.Probe || output.Part != "" || wildcard.In(output.Name) {
		return "", fmt.Errorf("the output must be one voltage or current, which %s is not", text)
	}
	return output.Tree.String(), nil
}

func (c *Circuit) readTransferFunction(text string) (Transfer, error) {
	t, rest, err := c.readTransfer(text)
	if rest != "" {
		err = fmt.Errorf("unexpected %.20q after the input source", rest)
	}
	return t, err
}

// readNoise reads "OUTPUT INPUT dec|oct|lin POINTS START STOP [EVERY]". PSpice and HSPICE give no frequencies, and take those of .ac.
func (c *Circuit) readNoise(text string) (t Transfer, frequencies []float64, err error) {
	t, rest, err := c.readTransfer(text)
	if err != nil {
		return t, nil, err
	}
	fields, err := (&scanner{rest}).fields(nil, never)
	if err != nil {
		return t, nil, err
	}
	followsAC := len(fields) == 0 || len(fields) == 1 && fields[0].literal
	if len(fields) == 1 && followsAC || len(fields) == 5 && fields[0].word != "list" && fields[0].word != "poi" {
		if t.SharesEvery, err = c.wholeNumber(fields[len(fields)-1], 0, maxSweepPoints); err != nil {
			return t, nil, fmt.Errorf("the points for each summary: %w", err)
		}
		fields = fields[:len(fields)-1]
	}
	if followsAC {
		fields, t.SharesEvery = c.acFields(), min(t.SharesEvery, 1)
	}
	if c.deck.isLTspice() {
		t.SharesEvery = 1
	}
	frequencies, err = c.readFrequencies(fields, followsAC)
	if err == nil && frequencies[0] == 0 {
		err = errors.New("the first frequency must be above 0, where flicker noise has no bound")
	}
	return t, slices.Compact(frequencies), err
}

// acFields returns those of the deck's first .ac card, which reports its own faults.
func (c *Circuit) acFields() []field {
	for _, command := range c.top.body.commands {
		keyword, rest := command.keyword()
		if keyword == ".ac" {
			fields, _ := (&scanner{rest}).fields(nil, never)
			return fields
		}
	}
	return nil
}

func (c *Circuit) wholeNumber(f field, least, most int) (int, error) {
	value, err := c.top.number(f)
	if err == nil && (value != math.Trunc(value) || value < float64(least) || value > float64(most)) {
		err = fmt.Errorf("%g is not a whole number from %d to %d", value, least, most)
	}
	return int(value), err
}

// Fourier is a .four card: the harmonics of signals at the end of each transient.
type Fourier struct {
	Fundamental float64 // Hz
	// Harmonics counts those to be given, with DC, and Periods those to be analysed, or is -1 for all. Either is 0 if not given.
	Harmonics, Periods int
	Signals            []Signal
	Pos                Pos
}

// readFourier reads "FREQUENCY [HARMONICS [PERIODS]] SIGNALS". The two counts are LTspice's and PSpice's.
func (c *Circuit) readFourier(text string, pos Pos) error {
	list := items(text)
	if len(list) < 2 {
		return errors.New(".four needs a frequency and a signal")
	}
	fundamental, err := c.Evaluate(list[0])
	if err == nil && fundamental <= 0 {
		err = errors.New("it must be positive")
	}
	if err != nil {
		return fmt.Errorf("the frequency of .four: %w", err)
	}
	card := Fourier{Fundamental: fundamental, Pos: pos}
	list = list[1:]
	var counts []field
	for ; len(list) > 1 && len(counts) < 2 && classify(list[0]).literal; list = list[1:] {
		counts = append(counts, classify(list[0]))
	}
	if err := c.readFourierCounts(&card, counts); err != nil {
		return fmt.Errorf("a count of .four: %w", err)
	}
	card.Signals, err = c.ParseSignals(Line{strings.Join(list, " "), pos})
	c.Fouriers = append(c.Fouriers, card)
	return err
}

func (c *Circuit) readFourierCounts(card *Fourier, counts []field) (err error) {
	if len(counts) > 0 {
		card.Harmonics, err = c.wholeNumber(counts[0], 1, harmonics.MaxCount-1)
		card.Harmonics++
	}
	if len(counts) > 1 && err == nil {
		card.Periods, err = c.wholeNumber(counts[1], -1, harmonics.MaxPeriods)
	}
	return err
}
