package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// readSensitivity reads "OUTPUT [FILTER...] [dc | ac dec|oct|lin POINTS START STOP]".
func (c *Circuit) readSensitivity(a *Analysis, text string) (err error) {
	list := items(text)
	if len(list) == 0 {
		return errors.New("expected an output such as v(out)")
	}
	if a.Transfer.Output, err = c.readOutput(list[0]); err != nil {
		return err
	}
	end := slices.IndexFunc(list, func(item string) bool { return item == "dc" || item == "ac" })
	if end < 0 {
		end = len(list)
	}
	a.Filters, list = list[1:end], list[end:]
	switch {
	case len(list) > 1 && list[0] == "dc":
		return fmt.Errorf("unexpected %.20q after dc; filters stand before it", list[1])
	case len(list) == 0 || list[0] == "dc":
		return nil
	}
	fields, err := (&scanner{strings.Join(list[1:], " ")}).fields(nil, never)
	if err == nil {
		a.Frequencies, err = c.readFrequencies(fields, true)
	}
	return err
}

// readSensitivities reads a .sens card. PSpice's and HSPICE's may have several outputs, each of which is an analysis.
func (c *Circuit) readSensitivities(text string, pos Pos) error {
	if strings.Contains(text, "objfunc") || strings.Contains(text, "objvars") {
		c.Warn(pos, errors.New("this .sens has Xyce's form, and is not run; write .sens v(out)"))
		return nil
	}
	list := items(text)
	count := min(len(list), 1)
	for count < len(list) && strings.Contains(list[count], "(") {
		count++
	}
	outputs, rest := list[:count], strings.Join(list[count:], " ")
	if count == 0 {
		outputs = []string{""}
	}
	for _, output := range outputs {
		analysis, err := c.ParseAnalysis(Line{"sens " + output + " " + rest, pos})
		if err != nil {
			return err
		}
		c.Analyses = append(c.Analyses, analysis)
	}
	return nil
}
