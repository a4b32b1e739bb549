package netlist

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// Process kits are converted from Spectre's language, and keep traces of it.

var errSpectre = errors.New("this is a Spectre netlist, and pinch reads SPICE; have it netlisted for HSPICE or ngspice. Its Verilog-A files can stay as they are")

// spectreStatement matches what only Spectre's language has, as in "r1 (a b) resistor r=1k".
var spectreStatement = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(simulator\s+lang\s*=\s*spectre|ahdl_include\s|\S+\s+\(.*\)\s+(resistor|capacitor|inductor|vsource|isource)\s+\w+=|\S+\s+tran\s+stop=)`)
})

// refuseSpectre looks at the start of a deck's own file, where such a netlist gives itself away.
func refuseSpectre(file *source, cards []card) error {
	const cardsToSee = 100
	title, _, _ := strings.Cut(file.text, "\n")
	title = fold(trim(title))
	if spectreStatement().MatchString(title) {
		return Pos{file, 1}.Wrap(errSpectre)
	}
	isSpice := strings.HasPrefix(title, "simulator lang")
	for _, c := range cards[:min(len(cards), cardsToSee)] {
		if !c.script && spectreStatement().MatchString(c.text) {
			return c.pos().Wrap(errSpectre)
		}
		isSpice = isSpice || c.text[0] == '.'
	}
	if !isSpice && strings.EqualFold(filepath.Ext(file.path), ".scs") {
		return Pos{file, 1}.Wrap(errSpectre)
	}
	return nil
}

// passesOverSpectre reports whether a card is such a trace, and no element.
func (l *loader) passesOverSpectre(c card) bool {
	switch {
	case strings.HasPrefix(c.text, "simulator lang"):
		return strings.HasSuffix(c.text, "spice")
	case !strings.HasPrefix(c.text, `include "`):
		return false
	}
	// sky130 has one that names no file of the kit.
	name, _ := includeArguments(c, false)
	if _, err := c.pos().locateInclude(name); err == nil || c.source.includedAt.source == nil {
		l.deck.warn(c.pos(), errors.New("this line is passed over; write .include to read the file"))
	}
	return true
}

// readStatistics gives the top level's parameters the variations that comments declare, in the
// lines "statistics {", "mismatch {" or "process {", and "vary slope dist=gauss std=1.0".
// A variation belongs to the definition in its own file, so a deck's own definition replaces both.
func (c *Circuit) readStatistics(b *body) error {
	if !c.variations.sampled || b.hasStatistics {
		return nil
	}
	b.hasStatistics = true
	for _, file := range c.deck.sources {
		if text := file.folded(); strings.Contains(text, "statistics") {
			if err := c.readStatisticsOf(b, file, text); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Circuit) readStatisticsOf(b *body, file *source, folded string) error {
	pos := Pos{source: file}
	var open []string // the blocks around the line
	for line := range strings.Lines(folded) {
		pos.line++
		comment, isComment := strings.CutPrefix(trim(line), "*")
		if !isComment && trim(line) != "" {
			open = open[:0]
		}
		s := scanner{comment}
		if !isComment || len(open) == 0 && !strings.Contains(comment, "statistics") {
			continue
		}
		switch word := s.word(); {
		case s.accept('{') && (len(open) > 0 || word == "statistics"):
			open = append(open, word)
		case len(open) == 0:
		case word == "}":
			open = open[:len(open)-1]
		case word == "vary" && len(open) == 2:
			if err := b.readVary(s, file, open[1] == "mismatch"); err != nil {
				return pos.Wrap(err)
			}
		case word == "correlate" || word == "truncate":
			c.Warn(pos, fmt.Errorf("%s has no effect: variations are independent, and not truncated", word))
		}
	}
	return nil
}

var errNoSpread = errors.New("expected vary NAME dist=gauss|lnorm std=VALUE, or dist=unif N=VALUE")

// readVary reads "NAME dist=gauss std=1 percent=yes".
func (b *body) readVary(s scanner, file *source, isMismatch bool) error {
	k, defined := b.paramIndex[s.word()]
	if !defined || b.params[k].pos.source != file {
		return nil
	}
	fields, err := s.fields(nil, never)
	if err != nil {
		return err
	}
	v := &variation{distribution: normal}
	for _, f := range fields {
		switch f.key {
		case "dist":
			v.distribution = f.word
		case "std", "n":
			v.spread, _ = f.expression()
		case "percent":
			v.inPercent = f.word == "yes"
		default:
			return errNoSpread
		}
	}
	if v.spread == nil || v.distribution != normal && v.distribution != uniform && v.distribution != logNormal {
		return errNoSpread
	}
	b.params[k].setVariation(isMismatch, v)
	return nil
}
