package script

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// variable is a word, a list of words, or with neither a flag that is set.
type variable struct {
	words  []string
	isList bool
}

func plain(value string) variable {
	if value == "" {
		return variable{}
	}
	return variable{words: []string{value}}
}

func (v variable) String() string {
	if v.words == nil && !v.isList {
		return "TRUE"
	}
	return strings.Join(v.words, " ")
}

func (s *Session) lookup(name string) (variable, bool) {
	switch name {
	case "curplot":
		return plain(s.current.id), true
	case "curplotname":
		return plain(s.current.name), true
	case "curplottitle":
		return variable{words: []string{s.current.title}}, true
	case "plots":
		list := variable{isList: true}
		for _, p := range s.plots {
			list.words = append(list.words, p.id)
		}
		return list, true
	}
	v, ok := s.variables[name]
	if !ok && name == "inputdir" && s.Deck != nil {
		return plain(filepath.Dir(s.Deck.Files[0])), true
	}
	return v, ok
}

// Variable returns the text of a variable, which is "" for a flag or if it is not set.
func (s *Session) Variable(name string) string { return strings.Join(s.variables[name].words, " ") }

// IsSet reports whether a variable is set, with a value or as a flag.
func (s *Session) IsSet(name string) bool {
	_, ok := s.variables[name]
	return ok
}

// count returns a variable that is a whole number from least on, cut down to most.
func (s *Session) count(name string, otherwise, least, most int) int {
	if n, err := strconv.Atoi(s.Variable(name)); err == nil && n >= least {
		return min(n, most)
	}
	return otherwise
}

// digits returns the number of decimals that print shows.
func (s *Session) digits() int { return s.count("numdgt", 6, 1, 17) }

// Settings returns the variables and the options that a start-up file has set.
func (s *Session) Settings() (variables map[string]string, options []netlist.Change) {
	variables = map[string]string{}
	for name := range s.variables {
		variables[name] = s.Variable(name)
	}
	for _, c := range withoutReplaced(slices.Clone(s.changes)) {
		c.Kind = netlist.DefaultChange
		options = append(options, c.Change)
	}
	return variables, options
}

// assignments calls assign for each NAME, NAME = WORD or NAME = ( WORDS ) in text.
func assignments(text string, assign func(name string, value variable) error) error {
	var errs []error
	for text = strings.TrimSpace(text); text != ""; {
		end := strings.IndexAny(text+" ", " \t=")
		name, value := strings.ToLower(text[:end]), variable{}
		rest, assigned := strings.CutPrefix(strings.TrimSpace(text[end:]), "=")
		switch text = strings.TrimSpace(rest); {
		case name == "" || assigned && text == "":
			return errors.New("expected NAME or NAME = VALUE")
		case assigned && text[0] == '(':
			end := closingParenthesis(text)
			if end < 0 {
				return fmt.Errorf("the list of %s has no closing parenthesis", name)
			}
			value, text = variable{words(text[1:end]), true}, strings.TrimSpace(text[end+1:])
		case assigned:
			quoted := text[0] == '"'
			var word string
			word, text = cutWord(text)
			if !quoted {
				word = canonical(word)
			}
			value.words = []string{word}
		}
		errs = append(errs, assign(name, value))
	}
	return errors.Join(errs...)
}

func closingParenthesis(text string) int {
	depth, quoted := 0, false
	for k, c := range text {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')':
			depth--
			if depth == 0 {
				return k
			}
		}
	}
	return -1
}

// canonical spells a number as ngspice does once it is in a variable, unless that would lose digits.
func canonical(word string) string {
	if value, ok := expr.ParseNumber(strings.ToLower(word)); ok {
		text := strconv.FormatFloat(value, 'G', 6, 64)
		again, _ := strconv.ParseFloat(text, 64)
		if again == value {
			return text
		}
	}
	return word
}

// optionVariables are the variables that are also options of the simulator.
var optionVariables = []string{
	"reltol", "abstol", "vntol", "chgtol", "trtol", "gmin", "rshunt", "cshunt", "temp", "tnom",
	"defl", "defw", "defad", "defas", "itl1", "itl4", "method", "maxord",
}

// outputVariables are the options that only a script's commands read.
var outputVariables = []string{"filetype", "numdgt", "units", "appendwrite", "wr_singlescale", "wr_vecnames", "noprintscale", "nolegend", "nobreak", "noacct", "noinit", "sqrnoise", "notrnoise", "enable_noisy_r"}

func (s *Session) set(text string) error { return assignments(text, s.setVariable) }

func (s *Session) setVariable(name string, value variable) error {
	switch {
	case name == "curplot":
		return s.setPlot(value.String())
	case name == "curplotname":
		s.current.name = value.String()
	case name == "curplottitle":
		s.current.title = value.String()
	case name == "plots":
		return errors.New("plots cannot be set")
	case slices.Contains(optionVariables, name):
		s.setOption(name, value)
	}
	s.variables[name] = value
	if name == "rndseed" {
		return s.setSeed("")
	}
	return nil
}

func (s *Session) option(text string) error {
	return assignments(text, func(name string, value variable) error {
		if name == "seed" {
			s.setOption(name, value)
			return s.setVariable("rndseed", value)
		}
		s.variables[name] = value
		if !slices.Contains(outputVariables, name) {
			s.setOption(name, value)
		}
		return nil
	})
}

func (s *Session) setOption(name string, value variable) {
	change := netlist.Change{Kind: netlist.OptionChange, Key: name, Target: strings.ToLower(strings.Join(value.words, " "))}
	if number, ok := expr.ParseNumber(change.Target); ok {
		change.Target, change.Values = "", []float64{number}
	}
	s.change(change)
}

func (s *Session) unset(text string) error {
	for _, name := range words(text) {
		delete(s.variables, name)
		s.dropChanges(func(c placedChange) bool { return c.Kind == netlist.OptionChange && c.Key == name })
	}
	return nil
}

func (s *Session) compareStrings(text string) error {
	list := words(text)
	if len(list) != 3 {
		return errors.New("expected a variable and two words")
	}
	s.variables[list[0]] = plain(strconv.Itoa(strings.Compare(list[1], list[2])))
	return nil
}
