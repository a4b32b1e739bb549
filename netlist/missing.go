package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// absence is a file, symbol, subcircuit or model that a deck needs and lacks.
type absence struct {
	what  string   // as in "symbol LT1001"
	users []string // the elements that need it
	pos   Pos      // of the first need
	err   error    // how to say it, if nothing else is missing
}

// absences gathers what is missing, so that one run lists it all.
type absences struct {
	list  []*absence
	index map[string]*absence
}

func (a *absences) add(what, user string, pos Pos, err error) {
	known := a.index[fold(what)]
	if known == nil {
		if a.index == nil {
			a.index = map[string]*absence{}
		}
		known = &absence{what: what, pos: pos, err: err}
		a.index[fold(what)] = known
		a.list = append(a.list, known)
	}
	if user != "" {
		known.users = append(known.users, user)
	}
}

func (a *absence) String() string {
	const named = 3
	switch {
	case len(a.users) == 0:
		return a.what
	case len(a.users) > named:
		return fmt.Sprintf("%s, for %s and %d more", a.what, strings.Join(a.users[:named], ", "), len(a.users)-named)
	}
	return a.what + ", for " + strings.Join(a.users, ", ")
}

func (a *absences) err() error {
	const advice = "put the files beside the deck, or name their folder with --lib-path"
	switch {
	case len(a.list) == 0:
		return nil
	case len(a.list) == 1 && a.list[0].err != nil:
		return a.list[0].pos.Wrap(a.list[0].err)
	case len(a.list) == 1:
		return a.list[0].pos.Wrap(fmt.Errorf("cannot find the %s; %s", a.list[0], advice))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "cannot find %d things that the circuit needs; %s", len(a.list), advice)
	for _, absent := range a.list {
		fmt.Fprintf(&text, "\n    %s: %s", absent.pos, absent)
	}
	return &Error{Err: errors.New(text.String())}
}

// use is a card's need of a subcircuit or a model that is not defined.
type use struct {
	card
	name string
}

func (u use) element() string {
	name, _ := u.keyword()
	return name
}

// survey goes through the subcircuits that a circuit uses, before any is expanded.
type survey struct {
	models    map[*subcircuit]map[string]bool
	visited   map[*subcircuit]bool
	undefined []use
	dataFiles []use
}

func surveyOf(top *subcircuit) *survey {
	s := &survey{models: map[*subcircuit]map[string]bool{}, visited: map[*subcircuit]bool{top: true}}
	for pending := []*subcircuit{top}; len(pending) > 0; pending = pending[1:] {
		def := pending[0]
		for _, c := range def.elements.all() {
			called := s.element(def, c)
			if called != nil && !s.visited[called] {
				s.visited[called] = true
				pending = append(pending, called)
			}
		}
		for _, d := range def.directives {
			_, base := modelNames(d.card)
			if base != "" && !s.hasModel(def, base) {
				s.undefined = append(s.undefined, use{d.card, base})
			}
		}
	}
	return s
}

// modelPlace is the number of words between an element's name and its model's.
var modelPlace = map[byte]int{'d': 2, 'j': 3, 'q': 3, 'w': 3, 'm': 4, 's': 4}

// element notes what a card needs, and returns the subcircuit that it calls.
func (s *survey) element(def *subcircuit, c card) *subcircuit {
	kind := c.text[0]
	place, hasModel := modelPlace[kind]
	_, rest := elementName(c.spelled())
	if (kind == 'v' || kind == 'i') && strings.Contains(c.text, "file") {
		fields, _ := rest.fields(nil, never) // the element's own reading reports a fault
		k := slices.IndexFunc(fields, func(f field) bool { return f.key == "file" })
		if k >= 0 {
			s.dataFiles = append(s.dataFiles, use{c, fields[k].word})
		}
	}
	if kind != 'x' && !hasModel {
		return nil
	}
	p := parser{scanner: rest}
	words := p.positionals()
	switch {
	case len(words) == 0:
	case kind == 'x':
		name := words[len(words)-1]
		if def.find(name) == nil && !s.hasModel(def, name) {
			s.undefined = append(s.undefined, use{c, name})
		}
		return def.find(name)
	case len(words) > place && !slices.ContainsFunc(words[place-1:], func(word string) bool { return s.hasModel(def, word) }):
		if kind == 'q' && len(words) > place+1 && (words[place] == "0" || !classify(words[place+1]).literal) {
			place++ // past the substrate
		}
		s.undefined = append(s.undefined, use{c, words[place]})
	}
	return nil
}

func (s *survey) hasModel(def *subcircuit, name string) bool {
	for ; def != nil; def = def.parent {
		if s.models[def] == nil {
			s.models[def] = map[string]bool{}
			for _, d := range def.directives {
				model, _ := modelNames(d.card)
				family, _, _ := strings.Cut(model, ".") // of a model that is binned by size
				s.models[def][model], s.models[def][family] = true, true
			}
		}
		if s.models[def][name] {
			return true
		}
	}
	return false
}

// modelNames returns the name on a .model card, and that of the model that it starts from. Other cards give "".
func modelNames(c card) (name, base string) {
	keyword, rest := c.keyword()
	if keyword != ".model" {
		return "", ""
	}
	s := scanner{rest}
	name = s.word()
	base, isHeir := strings.CutPrefix(s.word(), "ako:")
	switch {
	case !isHeir:
		return name, ""
	case base == "":
		return name, s.word()
	}
	return name, base
}
