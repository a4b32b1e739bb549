package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// elementLetters are the first letters of the elements that pinch reads.
const elementLetters = "abcdefghijklmnqrstvwxy"

// statement is a parsed element card. Its nodes are numbered within its body.
type statement struct {
	kind     byte
	nodes    []int32
	controls []string // names of other elements
	target   string   // the model or subcircuit
	fields   []field
	formula  *template
	remarks  *remarks
}

// elementName splits a card after its name. Xyce's "YMEMRISTOR mr1" is named ymemristor!mr1.
func elementName(text string) (name string, rest scanner) {
	rest = scanner{text}
	name = rest.word()
	if text[0] == 'y' {
		name += "!" + rest.word()
	}
	return name, rest
}

// parser reads one element card into a statement.
type parser struct {
	scanner
	*statement
	in   *instance
	name string
	pos  Pos

	role     string     // "vcr" or "vccap" for a G that is no source
	transfer *expr.Node // H(s), or nil
}

// parse reads a card into st, reusing its slices.
func (in *instance) parse(c card, st *statement) error {
	*st = statement{kind: c.text[0], nodes: st.nodes[:0], fields: st.fields[:0]}
	if !c.packed && st.readPlain(c.text, &in.body.nodes) {
		return nil
	}
	p := parser{statement: st, in: in, pos: c.pos()}
	if c.packed && p.unpack(c.text) {
		return nil
	}
	return p.element(c)
}

func (p *parser) element(c card) error {
	defer p.in.circuit.readAt(p.in.circuit.readAt(p.pos))
	p.name, p.scanner = elementName(c.spelled())
	switch p.kind {
	case 'r', 'c', 'l':
		return p.passive()
	case 'v', 'i':
		return p.independentSource()
	case 'b':
		return p.repeatedSource()
	case 'e', 'f', 'g', 'h':
		return p.controlledSource()
	case 'k':
		return p.coupling()
	case 't':
		return p.transmissionLine()
	case 'w':
		return p.currentSwitch()
	case 'd':
		return p.modelled(2)
	case 'j', 'q':
		return p.modelled(3)
	case 'm', 's':
		return p.modelled(4)
	case 'a':
		return p.codeModel()
	case 'n', 'y':
		return p.modelled(0)
	case 'x':
		return p.call()
	}
	if what, ok := unsupportedElements[p.kind]; ok {
		return fmt.Errorf("%s are not supported", what)
	}
	return errors.New("this is no element: a name starts with the letter of its kind, and a comment with *")
}

var unsupportedElements = map[byte]string{
	'o': "lossy transmission lines", 'p': "coupled transmission lines",
	'u': "distributed RC lines and digital devices", 'z': "MESFETs",
}

func (p *parser) addNode(name string) {
	local, _ := p.in.body.nodes.add(name)
	p.nodes = append(p.nodes, local)
}

func (p *parser) readNodes(count int) error {
	want := len(p.nodes) + count
	for len(p.nodes) < want {
		name := p.positional()
		if name == "" {
			return fmt.Errorf("needs %d nodes, but has %d", want, len(p.nodes))
		}
		p.addNode(name)
	}
	return nil
}

func (p *parser) readFields(spaced func(key string) bool) (err error) {
	if p.statement.fields, err = p.scanner.fields(p.statement.fields, spaced); err != nil {
		return err
	}
	return p.in.inlineFields(p.statement.fields, ownedByElement, p.name)
}

func (p *parser) readControl() error {
	name := p.positional()
	if name == "" {
		return errors.New("the name of the controlling element is missing")
	}
	p.controls = append(p.controls, name)
	return nil
}

// take removes the first field that matches and returns it.
func (p *parser) take(matches func(field) bool) (f field, ok bool) {
	k := slices.IndexFunc(p.statement.fields, matches)
	if k < 0 {
		return f, false
	}
	f = p.statement.fields[k]
	p.statement.fields = slices.Delete(p.statement.fields, k, k+1)
	return f, true
}

func (p *parser) independentSource() error {
	if err := p.readNodes(2); err != nil {
		return err
	}
	if err := p.readFields(never); err != nil {
		return err
	}
	fields := p.statement.fields
	if len(fields) == 1 && fields[0].tree != nil && varies(fields[0].tree) {
		p.statement.fields = nil
		return p.setFormula(p.kind == 'v', fields[0].tree)
	}
	if p.kind == 'i' && len(fields) > 0 {
		return p.passiveLoad(&fields[0])
	}
	return nil
}

// coupling reads "K l1 l2 ... k".
func (p *parser) coupling() error {
	for ahead := p.scanner; ; p.scanner = ahead {
		name := ahead.positional()
		_, isElement := p.in.body.findElement(name)
		_, isPart := p.in.elementNamed(name)
		if name == "" || !isElement && (!isPart && !strings.HasPrefix(name, "l") || ahead.done()) {
			break
		}
		p.controls = append(p.controls, name)
	}
	if len(p.controls) < 2 {
		return errors.New("needs the names of two inductors and a coupling coefficient")
	}
	return p.readFields(never)
}

func (p *parser) transmissionLine() error {
	if err := p.readNodes(4); err != nil {
		return err
	}
	err := p.readFields(never)
	p.statement.fields = p.in.pairUp(p.statement.fields, 0)
	return err
}

func (p *parser) currentSwitch() error {
	if err := p.readNodes(2); err != nil {
		return err
	}
	if err := p.readControl(); err != nil {
		return err
	}
	return p.modelled(0)
}

// positionals reads the words before the first key or expression.
func (p *parser) positionals() (words []string) {
	for word := p.positional(); word != ""; word = p.positional() {
		words = append(words, word)
	}
	return words
}

// modelled reads "nodes... model values...". The model is the first word after
// the usual number of nodes that names one, or the last word if usual is 0. The
// model's type decides later whether the number of nodes is right.
func (p *parser) modelled(usual int) error {
	words := p.positionals()
	if len(words) == 0 {
		return errors.New("the model name is missing")
	}
	at := -1
	for k, word := range words {
		if (at < usual || usual == 0) && p.in.hasModel(word) {
			at = k
		}
	}
	if at < 0 || at < usual && len(words) > usual && !classify(words[usual]).literal {
		missing := words[len(words)-1]
		if usual > 0 && usual < len(words) && (missing == "on" || missing == "off" || classify(missing).literal) {
			missing = words[usual]
		}
		return p.in.unknownModel(missing)
	}
	p.target = words[at]
	for _, name := range words[:at] {
		p.addNode(name)
	}
	for _, word := range words[at+1:] {
		p.statement.fields = append(p.statement.fields, classify(word))
	}
	p.skipParamsKeyword()
	err := p.readFields(never)
	p.statement.fields = p.in.pairUp(p.statement.fields, 0)
	return err
}

// pairUp reads SPICE 2's "bf 20" as bf=20, from the field first on.
func (in *instance) pairUp(fields []field, first int) []field {
	for k := first; k+1 < len(fields); k++ {
		name, value := fields[k], fields[k+1]
		isName := name.key == "" && name.word != "" && name.tree != nil && name.tree.Kind == expr.Name && name.word != "on" && name.word != "off"
		if isName && value.key == "" && (value.literal || value.word == "") && !in.hasParameter(name.word) {
			fields[k+1].key = name.word
			fields = slices.Delete(fields, k, k+1)
		}
	}
	return fields
}

// call reads "X nodes... subcircuit name=value...".
func (p *parser) call() error {
	for word := p.positional(); word != ""; word = p.positional() {
		if p.target != "" {
			p.addNode(p.target)
		}
		p.target = word
	}
	if p.target == "" {
		return errors.New("the subcircuit name is missing")
	}
	p.dropRepeatedName()
	p.skipParamsKeyword()
	return p.readFields(always)
}
