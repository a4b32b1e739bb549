package netlist

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// HSPICE writes a sweep on its analysis, as in ".tran 1n 1u sweep r 1k 5k 1k". The loader makes it a
// card ".step sweep ...". What is swept may also be the rows of a .data table, or Monte Carlo samples.

// monteStep names the Step of "monte=N", whose values are samples.
const monteStep = "monte"

var sweepClause = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s(sweep\s|data\s*=|monte\s*=)`) })

// addAnalysis adds an analysis card and its sweep. A .dc of nothing else is an operating point.
func (l *loader) addAnalysis(c card) {
	place := sweepClause().FindStringIndex(c.text)
	if place == nil || strings.TrimSpace(c.text[:place[0]]) == ".dc" && len(strings.Fields(c.text)) == 5 { // a source named sweep
		l.add(c)
		return
	}
	step := c
	step.text = ".step sweep " + trim(strings.TrimPrefix(trim(c.text[place[0]:]), "sweep"))
	c.text = trim(c.text[:place[0]])
	if rest, found := strings.CutSuffix(step.text, " uic"); found {
		step.text, c.text = rest, c.text+" uic"
	}
	if c.text == ".dc" {
		c.text = ".op"
	}
	l.add(c)
	if !slices.ContainsFunc(l.open.directives, func(d directive) bool { return d.text == step.text }) {
		l.add(step)
	}
}

// joinData makes one card of those from .data to .enddata, whose rows need no +. It returns how many there were.
func joinData(cards []card) (joined card, count int, err error) {
	end := slices.IndexFunc(cards, func(c card) bool { return strings.HasSuffix(c.text, ".enddata") })
	if end < 0 {
		return joined, 0, cards[0].pos().Wrap(errors.New(".data has no .enddata"))
	}
	texts := make([]string, end+1)
	for k := range texts {
		texts[k] = cards[k].text
	}
	joined = cards[0]
	joined.text = strings.TrimSuffix(strings.Join(texts, " "), ".enddata")
	return joined, end + 1, nil
}

// sweepSteps reads what follows "sweep".
func (c *Circuit) sweepSteps(text string) ([]Step, error) {
	fields, err := (&scanner{text}).fields(nil, never)
	switch {
	case err != nil:
		return nil, err
	case len(fields) == 1 && fields[0].key == "data":
		return c.dataSteps(fields[0].word)
	case len(fields) > 0 && fields[0].key == "monte":
		return c.monteSteps(fields)
	}
	sweep, rest, err := c.readSweep(fields, func(start, stop, step float64) ([]float64, error) { return stepRange("", start, stop, step) })
	if err == nil && len(rest) > 0 {
		err = errors.New("only one name can follow sweep; a .data table varies several")
	}
	return []Step{{Name: NormalizeStepName(sweep.Name), Values: sweep.Values}}, err
}

// monteSteps reads "monte=COUNT [firstrun=N]".
func (c *Circuit) monteSteps(fields []field) ([]Step, error) {
	if len(fields) == 1 {
		fields = append(fields, field{key: "firstrun", number: 1, literal: true})
	}
	numbers, err := c.numbers(inOrder(fields, "monte", "firstrun"))
	if err != nil || len(fields) > 2 || slices.ContainsFunc(numbers, func(n float64) bool { return n < 1 || n != math.Trunc(n) }) {
		return nil, errors.New("expected monte=COUNT, and perhaps firstrun=NUMBER")
	}
	samples, err := stepRange("", numbers[1], numbers[1]+numbers[0]-1, 1)
	return []Step{{Name: monteStep, Values: samples}}, err
}

// dataSteps returns the columns of a table ".data NAME PARAMETERS VALUES".
func (c *Circuit) dataSteps(name string) (columns []Step, err error) {
	k := slices.IndexFunc(c.top.body.commands, func(command card) bool { return directive{card: command}.identity() == ".data "+name })
	if k < 0 {
		return nil, fmt.Errorf("there is no .data %s", name)
	}
	table := c.top.body.commands[k]
	_, text := table.keyword()
	fields, err := (&scanner{text}).fields(nil, never)
	if err != nil {
		return nil, table.pos().Wrap(err)
	}
	if slices.ContainsFunc(fields, func(f field) bool { return f.key == "file" }) {
		return nil, table.pos().Wrap(errors.New("a .data table in another file is not supported; pinch sweep --points reads one as CSV"))
	}
	for fields = fields[1:]; len(fields) > 0 && fields[0].tree != nil && fields[0].tree.Kind == expr.Name; fields = fields[1:] {
		columns = append(columns, Step{Name: NormalizeStepName(fields[0].word)})
	}
	values, err := c.numbers(fields)
	if err == nil && (len(columns) == 0 || len(values) == 0 || len(values)%len(columns) != 0) {
		err = fmt.Errorf(".data %s has %d names, and its %d values are no whole rows", name, len(columns), len(values))
	}
	if err != nil {
		return nil, table.pos().Wrap(err)
	}
	for k, value := range values {
		column := &columns[k%len(columns)]
		column.Values = append(column.Values, value)
	}
	return columns, nil
}
