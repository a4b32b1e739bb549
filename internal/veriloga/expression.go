package veriloga

import "strings"

// maxHeight bounds the operations that one expression chains.
const maxHeight = 10_000

// precedence ranks the binary operators, all of which group from the left.
var precedence = map[string]int{
	"||": 1, "&&": 2, "|": 3, "^": 4, "^~": 4, "~^": 4, "&": 5, "==": 6, "!=": 6, "===": 6, "!==": 6,
	"<": 7, "<=": 7, ">": 7, ">=": 7, "<<": 8, ">>": 8, "<<<": 8, ">>>": 8, "+": 9, "-": 9, "*": 10, "/": 10, "%": 10, "**": 11,
}

func operation(pos Pos, operator string, operands ...*Expr) *Expr {
	return measured(&Expr{Kind: Operation, Pos: pos, Name: operator, Args: operands})
}

// measured sets the height of an expression whose arguments are complete.
func measured(e *Expr) *Expr {
	for _, arg := range e.Args {
		if arg != nil {
			e.height = max(e.height, arg.height+1)
		}
	}
	if e.height > maxHeight {
		e.Pos.Fail("this expression chains more than %d operations", maxHeight)
	}
	return e
}

func (p *parser) expression() *Expr {
	p.nest()
	defer p.leave()
	e := p.binary(1)
	pos := p.token.pos
	if p.accept("?") {
		first := p.expression()
		p.expect(":")
		return operation(pos, "?", e, first, p.expression())
	}
	return e
}

// optionalExpression returns nil for an argument that is left out.
func (p *parser) optionalExpression() *Expr {
	if p.token.is(",") || p.token.is(")") {
		return nil
	}
	return p.expression()
}

func (p *parser) binary(lowest int) *Expr {
	e := p.unary()
	for p.token.kind == symbolToken {
		if p.token.text == "<+" { // a<+1 in a condition
			t := p.token
			if precedence["<"] < lowest {
				break
			}
			p.advance()
			e = operation(t.pos, "<", e, p.binary(precedence["<"]+1))
			continue
		}
		rank := precedence[p.token.text]
		if rank < lowest {
			break
		}
		t := p.advance()
		e = operation(t.pos, t.text, e, p.binary(rank+1))
	}
	return e
}

// unary operators bind more tightly than any other, so −2**2 is 4.
func (p *parser) unary() *Expr {
	if p.token.kind != symbolToken || len(p.token.text) > 1 || !strings.Contains("+-!~", p.token.text) {
		return p.primary()
	}
	p.nest()
	defer p.leave()
	t := p.advance()
	return operation(t.pos, t.text, p.unary())
}

func (p *parser) primary() *Expr {
	switch t := p.token; {
	case t.kind == realToken:
		return &Expr{Kind: RealLiteral, Pos: t.pos, Number: p.advance().number}
	case t.kind == integerToken:
		return &Expr{Kind: IntegerLiteral, Pos: t.pos, Number: p.advance().number}
	case t.kind == stringToken:
		return &Expr{Kind: StringLiteral, Pos: t.pos, Name: p.advance().text}
	case t.is("("):
		return p.bracketed()
	case t.is("{"), t.is("'{"):
		return p.listLiteral()
	case p.accept("<"):
		port := &Expr{Kind: Port, Pos: t.pos, Args: []*Expr{p.reference()}}
		p.expect(">")
		return port
	case !p.isName():
		p.unexpected("a value")
	}
	return p.reference()
}

// listLiteral reads {a, b} or {count{a, b}}.
func (p *parser) listLiteral() *Expr {
	e := &Expr{Kind: List, Pos: p.advance().pos}
	p.list("}", func() {
		element := p.expression()
		if p.token.is("{") {
			element = operation(e.Pos, "{}", element, p.expression())
		}
		e.Args = append(e.Args, element)
	})
	return measured(e)
}

// reference reads a name with its arguments or indices.
func (p *parser) reference() *Expr {
	name := p.name()
	e := &Expr{Kind: Reference, Pos: name.pos, Name: name.text}
	if p.token.is("(") {
		e.Kind, e.Args = Call, p.arguments()
	} else if name.text[0] == '$' {
		e.Kind = Call
	}
	for e.Kind == Reference && p.accept("[") {
		index := p.expression()
		if p.accept(":") {
			index = &Expr{Kind: Slice, Pos: index.Pos, Args: []*Expr{index, p.expression()}}
		}
		e.Args = append(e.Args, index)
		p.expect("]")
	}
	if p.token.is(".") {
		name.pos.Fail("a hierarchical name is not supported")
	}
	p.uses = append(p.uses, use{e, p.scope, p.isInitial})
	return measured(e)
}

func (p *parser) arguments() (args []*Expr) {
	p.expect("(")
	if !p.accept(")") {
		p.list(")", func() { args = append(args, p.optionalExpression()) })
	}
	return args
}
