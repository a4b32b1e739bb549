package expr

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"
)

// maxDepth bounds the height of a tree, so that bad input cannot exhaust the stack.
const maxDepth = 20000

// Parse reads all of a lower-case text as an expression. Braces and quotes
// group as parentheses do.
func Parse(text string) (*Node, error) {
	tree, rest, err := ParsePrefix(text)
	if err == nil && rest != "" {
		return nil, fmt.Errorf("expected an operator, found %s", excerpt(rest))
	}
	return tree, err
}

// ParsePrefix reads the longest expression that starts text, and returns the
// text after it.
func ParsePrefix(text string) (tree *Node, rest string, err error) {
	p := parser{rest: text}
	tree = p.conditional()
	if p.err != nil {
		return nil, "", p.err
	}
	p.skipSpace()
	return tree, p.rest, nil
}

type parser struct {
	rest  string // text not yet read
	depth int
	err   error // the first error; after it, rest is empty
}

// binaryOperators lists two-character symbols before their prefixes.
var binaryOperators = []struct {
	symbol, name string
	precedence   int
}{
	{"||", "||", 1}, {"|", "||", 1}, {"^^", "^^", 1}, {"&&", "&&", 2}, {"&", "&&", 2},
	{"==", "==", 3}, {"!=", "!=", 3}, {"<>", "!=", 3},
	{"<=", "<=", 4}, {">=", ">=", 4}, {"<", "<", 4}, {">", ">", 4},
	{"+", "+", 5}, {"-", "-", 5},
	{"**", "**", powerPrecedence}, {"^", "**", powerPrecedence},
	{"*", "*", 6}, {"/", "/", 6}, {"%", "%", 6}, {`\`, `\`, 6},
}

// powerPrecedence is above a sign's, so -2**2 is -4. As in ngspice, 2**3**2 is (2**3)**2.
const powerPrecedence = 7

func (p *parser) conditional() *Node {
	condition := p.binary(1)
	if !p.accept("?") {
		return condition
	}
	defer p.leave(p.enter())
	chosen := p.conditional()
	p.expect(":")
	return Apply("if", condition, chosen, p.conditional())
}

func (p *parser) binary(lowest int) *Node {
	defer p.leave(p.enter())
	left := p.unary(lowest)
	for {
		name, precedence := p.operator(lowest)
		if name == "" {
			return left
		}
		p.enter()
		left = Apply(name, left, p.binary(precedence+1))
	}
}

// operator consumes the next binary operator if it binds at least as tightly as lowest.
func (p *parser) operator(lowest int) (name string, precedence int) {
	p.skipSpace()
	for _, op := range binaryOperators {
		if strings.HasPrefix(p.rest, op.symbol) {
			if op.precedence < lowest {
				break
			}
			p.rest = p.rest[len(op.symbol):]
			return op.name, op.precedence
		}
	}
	return "", 0
}

func (p *parser) unary(lowest int) *Node {
	operand := max(lowest, powerPrecedence)
	switch {
	case p.accept("-"):
		return Apply("-", p.binary(operand))
	case p.accept("+"):
		return p.binary(operand)
	case p.accept("!"), p.accept("~"):
		return Apply("!", p.binary(operand))
	}
	return p.primary()
}

func (p *parser) primary() *Node {
	for _, pair := range [...]string{"()", "{}", "''", `""`} {
		if p.accept(pair[:1]) {
			inner := p.conditional()
			p.expect(pair[1:])
			return inner
		}
	}
	value, length := scanNumber(p.rest)
	if length > 0 {
		if math.IsInf(value, 0) {
			p.fail(fmt.Errorf("the number %s is too large", p.rest[:length]))
			return Literal(0)
		}
		return p.number(value, length)
	}
	if p.accept("@") {
		device := p.label("[")
		p.expect("[")
		quantity := p.label("]")
		p.expect("]")
		return ProbeOf("@", device, quantity)
	}
	if p.rest == "" || !isNameStart(p.rest[0]) {
		p.fail(fmt.Errorf("expected a value, found %s", excerpt(p.rest)))
		return Literal(0)
	}
	return p.nameOrCall()
}

// number consumes a number of some length. One whose suffix is not the same to all simulators
// keeps its spelling as its Name: 4k7, 1x, or a letter outside ASCII other than a unit's.
func (p *parser) number(value float64, length int) *Node {
	n := Literal(value)
	stem := strings.TrimRightFunc(p.rest[:length], func(r rune) bool { return r > '9' })
	suffix, end := p.rest[len(stem):length], length
	for suffix != "" && end < len(p.rest) && isDigit(p.rest[end]) {
		end++
	}
	isForeign := suffix != "" && suffix[0] >= utf8.RuneSelf && strings.IndexAny(suffix, "ω°å") != 0
	if end > length || suffix == "x" || isForeign {
		n.Name = p.rest[:end]
	}
	p.rest = p.rest[end:]
	return n
}

func (p *parser) nameOrCall() *Node {
	end := 1
	for end < len(p.rest) && (isNameStart(p.rest[end]) || isDigit(p.rest[end])) {
		end++
	}
	name := p.rest[:end]
	p.rest = p.rest[end:]
	if !p.accept("(") {
		return &Node{Kind: Name, Name: name}
	}
	if name == "v" || name == "i" {
		labels := []string{p.label(",)")}
		if name == "v" && p.accept(",") {
			labels = append(labels, p.label(",)"))
		}
		p.expect(")")
		return ProbeOf(name, labels...)
	}
	call := Apply(name)
	if p.accept(")") {
		return call
	}
	for more := true; more; more = p.accept(",") {
		call.Args = append(call.Args, p.conditional())
	}
	p.expect(")")
	return call
}

// label reads a node or device name, which may hold operator characters.
func (p *parser) label(stops string) string {
	p.skipSpace()
	end := strings.IndexAny(p.rest, stops+" \t")
	if end < 0 {
		end = len(p.rest)
	}
	label := p.rest[:end]
	p.rest = p.rest[end:]
	if label == "" {
		p.fail(fmt.Errorf("expected a name, found %s", excerpt(p.rest)))
	}
	return label
}

// enter counts one more level of the tree and returns the level to leave to.
func (p *parser) enter() int {
	p.depth++
	if p.depth > maxDepth {
		p.fail(fmt.Errorf("the expression is more than %d operations deep", maxDepth))
	}
	return p.depth - 1
}

func (p *parser) leave(depth int) { p.depth = depth }

func (p *parser) skipSpace() {
	for p.rest != "" && p.rest[0] <= ' ' {
		p.rest = p.rest[1:]
	}
}

func (p *parser) accept(symbol string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, symbol)
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail(fmt.Errorf("expected %q, found %s", symbol, excerpt(p.rest)))
	}
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.rest = ""
}

func excerpt(rest string) string {
	if rest == "" {
		return "the end of the expression"
	}
	return fmt.Sprintf("%.20q", rest)
}
