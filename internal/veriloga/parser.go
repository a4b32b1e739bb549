package veriloga

import (
	"slices"
	"strings"
)

// maxNesting bounds statements within statements, and brackets within brackets.
const maxNesting = 500

// parser reads one file into a Library. It stops at the first fault.
type parser struct {
	library      *Library
	input        *preprocessor
	token, ahead token
	depth        int
	spelling     *strings.Builder // collects the tokens that are passed, unless it is nil

	natures     map[string]*Nature
	disciplines map[string]*Discipline
	moduleState
}

func newParser(library *Library, input *preprocessor) *parser {
	p := &parser{library: library, input: input, natures: map[string]*Nature{}, disciplines: map[string]*Discipline{}}
	p.advance()
	p.advance()
	return p
}

// advance returns the present token and goes to the next.
func (p *parser) advance() (passed token) {
	passed, p.token, p.ahead = p.token, p.ahead, p.input.next()
	if p.spelling != nil {
		if passed.kind == nameToken && p.token.kind != symbolToken || passed.is("from") || passed.is("exclude") {
			passed.text += " "
		}
		p.spelling.WriteString(passed.text)
		passed.text = strings.TrimSuffix(passed.text, " ")
	}
	return passed
}

// spell returns the text of what read passes over.
func (p *parser) spell(read func()) string {
	p.spelling = &strings.Builder{}
	read()
	text := p.spelling.String()
	p.spelling = nil
	return strings.TrimSpace(text)
}

func (p *parser) accept(text string) bool {
	found := p.token.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) unexpected(wanted string) {
	p.token.pos.Fail("expected %s, found %s", wanted, p.token)
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(`"` + text + `"`)
	}
}

// reserved lists the keywords that would be misread if they were names. Others are allowed, as most simulators allow them.
var reserved = []string{
	"analog", "begin", "case", "default", "else", "end", "endcase", "endfunction", "endmodule", "for", "if", "inout",
	"input", "integer", "module", "output", "parameter", "real", "repeat", "while",
}

func (p *parser) isName() bool {
	return p.token.kind == nameToken && !slices.Contains(reserved, p.token.text)
}

func (p *parser) name() token {
	if !p.isName() {
		p.unexpected("a name")
	}
	return p.advance()
}

// list reads items that commas part, up to and with the closing symbol.
func (p *parser) list(closing string, item func()) {
	for item(); p.accept(","); {
		item()
	}
	p.expect(closing)
}

// nest counts one level of nesting, until leave.
func (p *parser) nest() {
	p.depth++
	if p.depth > maxNesting {
		p.token.pos.Fail("statements or brackets are nested more than %d deep", maxNesting)
	}
}

func (p *parser) leave() { p.depth-- }

// attributes reads any number of (* name = value, ... *).
func (p *parser) attributes() (found map[string]string) {
	for p.accept("(*") {
		if found == nil {
			found = map[string]string{}
		}
		for !p.accept("*)") {
			name, text := p.name().text, "1"
			if p.accept("=") {
				text = p.attributeValue()
			}
			found[name] = text
			p.accept(",")
		}
	}
	return found
}

// attributeValue returns the text up to the next attribute, which need not be an expression.
func (p *parser) attributeValue() string {
	var text strings.Builder
	for depth := 0; !p.token.is("*)") && (depth > 0 || !p.token.is(",")); {
		switch t := p.token; {
		case t.kind == endToken:
			p.unexpected(`"*)"`)
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		case t.kind == nameToken && p.ahead.is("="):
			return text.String()
		}
		text.WriteString(p.advance().text)
	}
	return text.String()
}

func (p *parser) file() {
	for p.token.kind != endToken {
		attributes := p.attributes()
		switch t := p.token; {
		case p.accept("module"), p.accept("macromodule"):
			p.moduleDefinition(attributes)
		case p.accept("nature"):
			p.nature()
		case p.accept("discipline"):
			p.discipline()
		case p.accept(";"):
		case t.is("paramset"), t.is("connectmodule"), t.is("connectrules"), t.is("primitive"):
			t.pos.Fail("%s is not supported", t.text)
		default:
			p.unexpected("a module, a nature or a discipline")
		}
	}
}

func (p *parser) nature() {
	n := &Nature{}
	name := p.name()
	if p.accept(":") {
		*n = *p.parentNature()
	}
	n.Name = name.text
	for p.accept(";"); !p.accept("endnature"); {
		switch key, value := p.natureAttribute(); key {
		case "access":
			n.Access = value
		case "units":
			n.Units = value
		}
	}
	if n.Access == "" {
		name.pos.Fail("nature %s has no access function", n.Name)
	}
	p.natures[n.Name] = n
}

// natureAttribute reads "name = value;" and returns the value's first word.
func (p *parser) natureAttribute() (key, value string) {
	key = p.name().text
	p.expect("=")
	for value = p.token.text; !p.accept(";"); p.advance() {
		if p.token.kind == endToken || p.token.is("endnature") {
			p.unexpected(`";"`)
		}
	}
	return key, value
}

// parentNature reads the name of a nature, or such as electrical.flow.
func (p *parser) parentNature() *Nature {
	name := p.name()
	nature := p.natures[name.text]
	d := p.disciplines[name.text]
	if d != nil && p.accept(".") {
		nature = map[string]*Nature{"potential": d.Potential, "flow": d.Flow}[p.name().text]
	}
	if nature == nil {
		name.pos.Fail("the nature %s is not declared", name.text)
	}
	return nature
}

func (p *parser) discipline() {
	d := &Discipline{Name: p.name().text}
	for p.accept(";"); !p.accept("enddiscipline"); {
		switch {
		case p.ahead.is("."):
			p.advance()
			p.advance()
			p.natureAttribute()
			continue
		case p.accept("potential"):
			d.Potential = p.parentNature()
		case p.accept("flow"):
			d.Flow = p.parentNature()
		case p.accept("domain"):
			p.name()
		default:
			p.unexpected("potential, flow, domain or enddiscipline")
		}
		p.expect(";")
	}
	p.disciplines[d.Name] = d
}
