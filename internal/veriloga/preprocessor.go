package veriloga

import (
	"embed"
	"slices"
	"strings"
)

// Limits on the text, which end recursive macros and includes.
const (
	maxSourceDepth = 100 // of macros and includes within each other
	maxTokens      = 10_000_000
)

//go:embed standard
var standardFiles embed.FS

// standardNames gives the standard file for each of the names that it is included by.
var standardNames = map[string]string{
	"disciplines.vams": "disciplines.vams", "disciplines.h": "disciplines.vams", "discipline.h": "disciplines.vams", "discipline.vams": "disciplines.vams",
	"constants.vams": "constants.vams", "constants.h": "constants.vams",
}

type macro struct {
	formals []string // nil if it takes no brackets
	body    []token
}

// conditional is an open `ifdef.
type conditional struct {
	pos           Pos
	active, taken bool // the present part is read; it or an earlier one is
}

// preprocessor gives the tokens of a file, with its includes read and its macros expanded.
type preprocessor struct {
	open       Opener
	streams    [][]token // what is left of each file and expansion, the innermost last
	macros     map[string]macro
	conditions []conditional
	tokens     int
	last       Pos
	// transition is the rise time that `default_transition has set.
	transition float64
}

func newPreprocessor(path, text string, open Opener) *preprocessor {
	file := &source{path: path}
	predefined := map[string]macro{"__VAMS_ENABLE__": {}, "__VAMS_COMPACT_MODELING__": {}, "__PINCH__": {}}
	return &preprocessor{open: open, streams: [][]token{scan(file, text)}, macros: predefined, last: Pos{file, 1}}
}

// raw returns the next token as it stands.
func (p *preprocessor) raw() token {
	for len(p.streams) > 0 {
		stream := &p.streams[len(p.streams)-1]
		if len(*stream) > 0 {
			t := (*stream)[0]
			*stream, p.last = (*stream)[1:], t.pos
			return t
		}
		p.streams = p.streams[:len(p.streams)-1]
	}
	return token{pos: p.last}
}

// restOfLine takes the tokens up to the end of a directive's line.
func (p *preprocessor) restOfLine() (line []token) {
	stream := &p.streams[len(p.streams)-1]
	length := slices.IndexFunc(*stream, func(t token) bool { return t.startsLine })
	if length < 0 {
		length = len(*stream)
	}
	line, *stream = (*stream)[:length], (*stream)[length:]
	return line
}

func (p *preprocessor) isActive() bool {
	return len(p.conditions) == 0 || p.conditions[len(p.conditions)-1].active
}

func (p *preprocessor) next() token {
	for {
		switch t := p.raw(); {
		case t.kind == directiveToken:
			p.directive(t)
		case t.kind == endToken && len(p.conditions) > 0:
			p.conditions[len(p.conditions)-1].pos.Fail("this `ifdef has no `endif")
		case !p.isActive():
		case t.kind == faultyToken:
			t.pos.Fail("%s", t.text)
		default:
			return t
		}
	}
}

func (p *preprocessor) directive(t token) {
	switch t.text {
	case "ifdef", "ifndef", "elsif", "else", "endif":
		p.branch(t)
		return
	}
	if !p.isActive() {
		if t.text == "define" {
			p.restOfLine()
		}
		return
	}
	switch t.text {
	case "define":
		p.define(t, p.restOfLine())
	case "undef":
		delete(p.macros, p.macroName(t))
	case "include":
		p.include(t)
	case "default_transition":
		p.transition = p.expanded().number
	case "timescale", "default_discipline", "default_nettype", "resetall", "celldefine", "endcelldefine", "line", "pragma", "begin_keywords", "end_keywords":
		p.restOfLine()
	case "protect", "protected":
		t.pos.Fail("encrypted text is not supported")
	default:
		p.expand(t)
	}
}

func (p *preprocessor) macroName(directive token) string {
	name := p.raw()
	if name.kind != nameToken {
		directive.pos.Fail("expected a macro's name after %s, found %s", directive, name)
	}
	return name.text
}

func (p *preprocessor) branch(t token) {
	if t.text == "ifdef" || t.text == "ifndef" {
		p.conditions = append(p.conditions, conditional{pos: t.pos, taken: !p.isActive()})
	}
	if len(p.conditions) == 0 {
		t.pos.Fail("%s follows no `ifdef", t)
	}
	c, holds := &p.conditions[len(p.conditions)-1], true
	switch t.text {
	case "endif":
		p.conditions = p.conditions[:len(p.conditions)-1]
		return
	case "ifdef", "ifndef", "elsif":
		_, isDefined := p.macros[p.macroName(t)]
		holds = isDefined != (t.text == "ifndef")
	}
	c.active = holds && !c.taken
	c.taken = c.taken || holds
}

func (p *preprocessor) define(t token, line []token) {
	if len(line) == 0 || line[0].kind != nameToken {
		t.pos.Fail("`define needs a name")
	}
	m := macro{body: line[1:]}
	if len(m.body) > 0 && m.body[0].is("(") && m.body[0].touches {
		end := slices.IndexFunc(m.body, func(t token) bool { return t.is(")") })
		if end < 0 {
			t.pos.Fail("the arguments of `%s have no closing bracket", line[0].text)
		}
		m.formals = []string{}
		for k, formal := range m.body[1:end] {
			switch {
			case k%2 == 0 && formal.kind == nameToken:
				m.formals = append(m.formals, formal.text)
			case k%2 == 0 || !formal.is(","):
				t.pos.Fail("expected the names of arguments, found %s", formal)
			}
		}
		m.body = m.body[end+1:]
	}
	p.macros[line[0].text] = m
}

// enter returns the source of a file or an expansion that the token t asks for.
func (p *preprocessor) enter(t token, path, macro string) *source {
	depth := t.pos.source.depth + 1
	if depth > maxSourceDepth {
		t.pos.Fail("macros and includes are nested more than %d deep; does %s lead back to itself?", maxSourceDepth, t)
	}
	return &source{path, macro, t.pos, depth}
}

// reserve counts tokens against the limit.
func (p *preprocessor) reserve(at Pos, tokens int) {
	p.tokens += tokens
	if p.tokens > maxTokens {
		at.Fail("macros and includes make the text longer than %d words", maxTokens)
	}
}

// expanded returns a directive's argument, which a macro may give.
func (p *preprocessor) expanded() token {
	t := p.raw()
	for t.kind == directiveToken {
		p.expand(t)
		t = p.raw()
	}
	return t
}

func (p *preprocessor) include(t token) {
	name := p.expanded()
	if name.kind != stringToken {
		t.pos.Fail("expected a file name in double quotes after `include, found %s", name)
	}
	path, text, err := p.open(name.text, t.pos.File())
	standard := standardNames[name.text[strings.LastIndexAny(name.text, `/\`)+1:]]
	if err != nil && standard != "" {
		var data []byte
		data, err = standardFiles.ReadFile("standard/" + standard)
		path, text = standard, string(data)
	}
	if err != nil {
		t.pos.Fail("%v", err)
	}
	const includeCost = 1000 // in tokens, so that empty files count too
	tokens := scan(p.enter(t, path, ""), text)
	p.reserve(t.pos, includeCost+len(tokens))
	p.streams = append(p.streams, tokens)
}

func (p *preprocessor) expand(t token) {
	m, isDefined := p.macros[t.text]
	if !isDefined {
		hint := ""
		if strings.HasPrefix(t.text, "M_") || strings.HasPrefix(t.text, "P_") {
			hint = "; is `include \"constants.vams\" missing?"
		}
		t.pos.Fail("the macro %s is not defined%s", t, hint)
	}
	var actuals [][]token
	if m.formals != nil {
		actuals = p.arguments(t)
		if len(actuals) != max(len(m.formals), 1) {
			t.pos.Fail("%s takes %d arguments, not %d", t, len(m.formals), len(actuals))
		}
	}
	if len(m.body) == 0 {
		return
	}
	length := len(m.body) // enough if each argument is used once
	for _, actual := range actuals {
		length += len(actual)
	}
	within, expansion := p.enter(t, m.body[0].pos.File(), t.text), make([]token, 0, length)
	p.reserve(t.pos, len(m.body))
	for _, word := range m.body {
		k := slices.Index(m.formals, word.text)
		if k >= 0 && word.kind == nameToken {
			p.reserve(t.pos, len(actuals[k]))
			expansion = append(expansion, actuals[k]...)
		} else {
			word.pos.source = within
			expansion = append(expansion, word)
		}
	}
	p.streams = append(p.streams, expansion)
}

// arguments reads a macro's arguments, which commas part outside any brackets.
func (p *preprocessor) arguments(use token) [][]token {
	if !p.raw().is("(") {
		use.pos.Fail("%s needs its arguments in brackets", use)
	}
	const usualCount, usualLength = 8, 16
	actuals, rest := make([][]token, 0, usualCount), make([]token, 0, usualLength) // the arguments share their storage
	for depth := 0; ; {
		t := p.raw()
		switch {
		case t.kind == endToken:
			use.pos.Fail("the arguments of %s have no closing bracket", use)
		case t.kind != symbolToken:
		case depth == 0 && t.text == ")":
			return append(actuals, rest)
		case depth == 0 && t.text == ",":
			actuals, rest = append(actuals, rest), rest[len(rest):]
			continue
		case strings.ContainsAny(t.text, "([{"):
			depth++
		case strings.ContainsAny(t.text, ")]}"):
			depth--
		}
		rest = append(rest, t)
	}
}
