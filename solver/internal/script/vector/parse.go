package vector

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// maxDepth bounds the depth of a tree and of calls, so that no script can exhaust the stack.
const maxDepth = 1000

type kind uint8

const (
	number    kind = iota // value
	reference             // the vector name
	probe                 // name is v, i, vdb or the like, of the nodes or the element in names
	parameter             // name is the text within {}, of the deck's parameters
	call                  // the function name of args
	operator              // name of one, two or three args
	index                 // args[0] at args[1], or from args[1] to args[2]
	between               // args[0] where its scale is from args[1] to args[2]
)

// Expression is a parsed expression.
type Expression struct {
	// Text is the source of a whole expression.
	Text string

	kind  kind
	value float64
	name  string
	plot  string // the prefix of a probe, with its dot
	names []string
	args  []*Expression
	depth int
}

// Parse reads all of a lower-case text as one expression.
func Parse(text string) (*Expression, error) {
	p := parser{rest: text}
	e := p.pair()
	p.skipSpace()
	if p.rest != "" {
		p.expected("an operator")
	}
	e.Text = strings.TrimSpace(text)
	return e, p.err
}

// ParseList reads expressions that follow each other. Each is as long as it can be, so "a -b" is one.
func ParseList(text string) (list []*Expression, err error) {
	p := parser{rest: text}
	for p.skipSpace(); p.rest != ""; p.skipSpace() {
		start := p.rest
		e := p.conditional()
		e.Text = strings.TrimSpace(start[:len(start)-len(p.rest)])
		list = append(list, e)
		p.accept(",")
	}
	return list, p.err
}

// Reference returns the name of the vector that the expression is, if it is only that.
func (e *Expression) Reference() (name string, ok bool) {
	if e.kind == probe && len(e.names) == 1 && len(e.name) == 1 {
		return e.plot + e.name + "(" + e.names[0] + ")", true
	}
	return e.name, e.kind == reference
}

// parser keeps its first error, and reads nothing after it.
type parser struct {
	rest  string
	depth int
	// awaited counts the colons that a ? or a [ waits for. Any other belongs to a name, such as d1:is.
	awaited int
	err     error
}

func (p *parser) fail(err error) *Expression {
	p.rest = ""
	if p.err == nil {
		p.err = err
	}
	return &Expression{}
}

func (p *parser) expected(what string) *Expression {
	if p.rest == "" {
		return p.fail(fmt.Errorf("expected %s at the end of the expression", what))
	}
	return p.fail(fmt.Errorf("expected %s, found %.20q", what, p.rest))
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeft(p.rest, " \t") }

// accept consumes a symbol, or a word that is not the start of a longer one.
func (p *parser) accept(token string) bool {
	p.skipSpace()
	rest, ok := strings.CutPrefix(p.rest, token)
	ok = ok && (rest == "" || !inName(token[0]) || !inName(rest[0]))
	if ok {
		p.rest = rest
	}
	return ok
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.expected(token)
	}
}

var errTooDeep = errors.New("the expression is nested too deeply")

func (p *parser) node(kind kind, name string, args ...*Expression) *Expression {
	e := &Expression{kind: kind, name: name, args: args}
	for _, arg := range args {
		e.depth = max(e.depth, arg.depth+1)
	}
	if e.depth > maxDepth {
		return p.fail(errTooDeep)
	}
	return e
}

// nested reads a part that may hold itself.
func (p *parser) nested(read func() *Expression) *Expression {
	if p.depth >= maxDepth {
		return p.fail(errTooDeep)
	}
	p.depth++
	defer func() { p.depth-- }()
	return read()
}

// pair reads "a" or the complex number "a, b".
func (p *parser) pair() *Expression {
	e := p.conditional()
	if p.accept(",") {
		return p.node(operator, ",", e, p.conditional())
	}
	return e
}

func (p *parser) conditional() *Expression {
	e := p.binary(1)
	if !p.accept("?") {
		return e
	}
	then := p.nested(p.beforeColon)
	p.expect(":")
	return p.node(operator, "?", e, then, p.nested(p.conditional))
}

// beforeColon reads an expression that a colon may end.
func (p *parser) beforeColon() *Expression {
	p.awaited++
	defer func() { p.awaited-- }()
	return p.conditional()
}

// infixes lists the binary operators, each before any that it starts with.
var infixes = []struct {
	token, name string
	precedence  int
}{
	{"||", "|", 1}, {"|", "|", 1}, {"or", "|", 1}, {"&&", "&", 2}, {"&", "&", 2}, {"and", "&", 2},
	{"==", "=", 3}, {"=", "=", 3}, {"eq", "=", 3}, {"<>", "<>", 3}, {"><", "<>", 3}, {"!=", "<>", 3}, {"ne", "<>", 3},
	{"<=", "<=", 3}, {"le", "<=", 3}, {">=", ">=", 3}, {"ge", ">=", 3}, {"<", "<", 3}, {"lt", "<", 3}, {">", ">", 3}, {"gt", ">", 3},
	{"+", "+", 4}, {"-", "-", 4}, {"*", "*", 5}, {"/", "/", 5}, {"%", "%", 5},
}

func (p *parser) binary(least int) *Expression {
	e := p.nested(p.unary)
	for found := true; found; {
		found = false
		for _, op := range infixes {
			found = op.precedence >= least && p.accept(op.token)
			if found {
				e = p.node(operator, op.name, e, p.binary(op.precedence+1))
				break
			}
		}
	}
	return e
}

func (p *parser) unary() *Expression {
	switch {
	case p.accept("-"):
		return p.node(call, "-", p.nested(p.unary))
	case p.accept("+"):
		return p.nested(p.unary)
	case p.accept("~"), p.accept("!"), p.accept("not"):
		return p.node(call, "not", p.nested(p.unary))
	}
	e := p.indexed()
	if p.accept("^") || p.accept("**") {
		return p.node(operator, "^", e, p.nested(p.unary))
	}
	return e
}

func (p *parser) indexed() *Expression {
	e := p.primary()
	for p.accept("[") {
		kind := index
		if p.accept("[") {
			kind = between
		}
		args := []*Expression{e, p.beforeColon()}
		if p.accept(",") || p.accept(":") {
			args = append(args, p.conditional())
		}
		p.expect("]")
		if kind == between {
			p.expect("]")
		}
		e = p.node(kind, "", args...)
	}
	return e
}

// until returns the text before a closing character, and consumes both.
func (p *parser) until(closing string) string {
	text, rest, ok := strings.Cut(p.rest, closing)
	p.rest = rest
	if !ok {
		p.expected(closing)
	}
	return text
}

func (p *parser) primary() *Expression {
	switch {
	case p.accept("("):
		defer p.expect(")")
		return p.pair()
	case p.accept("'"):
		defer p.expect("'")
		return p.pair()
	case p.accept(`"`):
		return p.node(reference, p.until(`"`))
	case p.accept("{"):
		return p.node(parameter, p.until("}"))
	}
	word := p.word()
	if word == "" {
		return p.expected("a value")
	} else if value, ok := expr.ParseNumber(word); ok {
		return &Expression{value: value}
	}
	leaf := word[strings.LastIndexByte(word, '.')+1:]
	_, isProbe := probeParts[leaf]
	// With a space between, as in "print a (b)", only a known name starts a call.
	if !strings.HasPrefix(p.rest, "(") && !isProbe && !isBuiltin(word) || !p.accept("(") {
		return p.node(reference, word)
	}
	if isProbe {
		names := strings.FieldsFunc(p.until(")"), func(r rune) bool { return r == ',' || r == '"' || r <= ' ' })
		if len(names) == 0 || len(names) > 2 || len(names) == 2 && leaf[0] == 'i' {
			return p.fail(fmt.Errorf("%s() cannot take %d names", leaf, len(names)))
		}
		return &Expression{kind: probe, name: leaf, plot: strings.TrimSuffix(word, leaf), names: names}
	}
	var args []*Expression
	for more := !p.accept(")"); more; {
		args = append(args, p.conditional())
		more = p.accept(",")
		if !more {
			p.expect(")")
		}
	}
	return p.node(call, word, args...)
}

func inName(c byte) bool {
	return 'a' <= c && c <= 'z' || isDigit(c) || c >= 0x80 || strings.IndexByte("_.#@", c) >= 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// word reads a number or a name. Some names hold what are otherwise operators.
func (p *parser) word() string {
	text, end := p.rest, 0
	for ; end < len(text); end++ {
		word, rest := text[:end], text[end:]
		switch {
		case inName(rest[0]):
		case rest[0] == '[' && strings.Contains(word, "@") && strings.Contains(rest, "]"):
			end += strings.IndexByte(rest, ']') + 1
			p.rest = text[end:]
			return text[:end]
		case (rest[0] == '-' || rest[0] == '+') && len(rest) > 1 && isDigit(rest[1]) && isMantissa(word):
		case strings.HasPrefix(rest, "-sweep") && slices.Contains([]string{"v", "i", "res", "temp"}, word[strings.LastIndexByte(word, '.')+1:]):
		case strings.HasPrefix(rest, ":power") && word != "":
		case rest[0] == ':' && p.awaited == 0 && word != "" && len(rest) > 1 && inName(rest[1]):
		default:
			p.rest = rest
			return word
		}
	}
	p.rest = ""
	return text
}

// isMantissa recognises a number up to the sign of its exponent.
func isMantissa(word string) bool {
	digits, ok := strings.CutSuffix(word, "e")
	return ok && digits != "" && strings.Trim(digits, "0123456789.") == ""
}
