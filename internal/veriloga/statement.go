package veriloga

import "strings"

func (p *parser) statement() Stmt {
	p.nest()
	defer p.leave()
	p.attributes()
	switch t := p.token; {
	case p.accept(";"):
		return nil
	case p.accept("begin"):
		return p.block()
	case p.accept("if"):
		s := &If{Pos: t.pos, Condition: p.bracketed(), Then: p.statement()}
		if p.accept("else") {
			s.Else = p.statement()
		}
		return s
	case p.accept("case"), p.accept("casex"), p.accept("casez"):
		return p.caseStatement(t.pos)
	case p.accept("while"):
		return &While{t.pos, p.bracketed(), p.statement()}
	case p.accept("repeat"):
		return &Repeat{t.pos, p.bracketed(), p.statement()}
	case p.accept("for"):
		return p.forLoop(t.pos)
	case t.is("generate") && p.ahead.kind == nameToken:
		return p.generateLoop()
	case p.accept("@"):
		return p.onEvent(t.pos)
	case t.is("forever"), t.is("disable"), t.is("fork"), t.is("break"), t.is("continue"), t.is("return"), t.is("#"):
		t.pos.Fail("the statement %s is not supported", t.text)
	case t.is("real"), t.is("integer"), t.is("parameter"):
		t.pos.Fail("a declaration must stand in the module, or at the start of a named block (begin : name)")
	case !p.isName():
		p.unexpected("a statement")
	}
	s := p.simpleStatement()
	p.expect(";")
	return s
}

func (p *parser) block() Stmt {
	outer := p.scope
	defer func() { p.scope = outer }()
	p.scope = &scope{outer: outer, path: outer.path}
	if p.accept(":") {
		p.scope.path += p.name().text + "."
	}
	for p.declaration(p.attributes()) {
	}
	return p.statementsUntil("end")
}

func (p *parser) statementsUntil(closing string) Stmt {
	b := &Block{Pos: p.token.pos}
	for !p.accept(closing) {
		if p.token.kind == endToken || p.token.is("endmodule") {
			p.unexpected(`"` + closing + `"`)
		}
		b.Stmts = append(b.Stmts, p.statement())
	}
	return b
}

func (p *parser) bracketed() *Expr {
	p.expect("(")
	e := p.expression()
	p.expect(")")
	return e
}

// simpleStatement reads an assignment, a contribution or a call, without its semicolon.
func (p *parser) simpleStatement() Stmt {
	pos, target := p.token.pos, p.primary()
	switch {
	case target.Kind == Reference:
		p.expect("=")
		return p.assignment(target, p.expression())
	case target.Kind != Call:
		pos.Fail("expected a statement")
	case p.accept("<+"):
		p.module.Targets = append(p.module.Targets, target)
		return &Contribute{pos, target, p.expression()}
	case p.accept(":"):
		p.module.Targets = append(p.module.Targets, target)
		equation := p.expression()
		if equation.Kind != Operation || equation.Name != "==" {
			pos.Fail("expected an equation with == after the colon")
		}
		return &Constrain{pos, target, equation.Args[0], equation.Args[1]}
	case !strings.HasPrefix(target.Name, "$") && !p.token.is(";"):
		p.unexpected(`"<+"`)
	}
	return &Task{pos, target}
}

func (p *parser) assignment(target, value *Expr) Stmt {
	p.writes = append(p.writes, use{target, p.scope, p.isInitial})
	return &Assign{target.Pos, target, value}
}

func (p *parser) forLoop(pos Pos) Stmt {
	p.expect("(")
	first := p.simpleStatement()
	p.expect(";")
	condition := p.expression()
	p.expect(";")
	step := p.simpleStatement()
	p.expect(")")
	return loop(pos, first, condition, step, p.statement())
}

func loop(pos Pos, first Stmt, condition *Expr, step, body Stmt) Stmt {
	return &Block{pos, []Stmt{first, &While{pos, condition, &Block{pos, []Stmt{body, step}}}}}
}

// generateLoop reads the older form of loop, generate i (first, last [, step]) statement.
func (p *parser) generateLoop() Stmt {
	pos := p.advance().pos
	p.scope = &scope{outer: p.scope, path: p.scope.path}
	defer func() { p.scope = p.scope.outer }()
	index := &Expr{Kind: Reference, Pos: pos, Symbol: p.declare(p.name(), Symbol{Kind: Variable, Type: Integer})}
	var bounds []*Expr
	p.expect("(")
	p.list(")", func() { bounds = append(bounds, p.expression()) })
	if len(bounds) < 2 || len(bounds) > 3 {
		pos.Fail("generate takes a first value, a last one and perhaps a step")
	}
	number := func(n float64) *Expr { return &Expr{Kind: IntegerLiteral, Pos: pos, Number: n} }
	first, last := bounds[0], bounds[1]
	step := append(bounds, operation(pos, "?", operation(pos, "<=", first, last), number(1), number(-1)))[2]
	within := operation(pos, "<=", operation(pos, "*", operation(pos, "-", index, last), step), number(0))
	return loop(pos, p.assignment(index, first), within, p.assignment(index, operation(pos, "+", index, step)), p.statement())
}

func (p *parser) caseStatement(pos Pos) Stmt {
	s := &Case{Pos: pos, Subject: p.bracketed()}
	for !p.accept("endcase") {
		if p.accept("default") {
			p.accept(":")
			s.Default = p.statement()
			continue
		}
		var item CaseItem
		p.list(":", func() { item.Values = append(item.Values, p.expression()) })
		item.Body = p.statement()
		s.Items = append(s.Items, item)
	}
	return s
}

func (p *parser) onEvent(pos Pos) Stmt {
	s := &OnEvent{Pos: pos}
	p.expect("(")
	for more := true; more; more = p.accept("or") || p.accept(",") {
		name := p.name()
		event := &Expr{Kind: Call, Pos: name.pos, Name: name.text}
		if p.token.is("(") {
			event.Args = p.arguments()
		}
		checkCall(event, events, "event")
		p.module.Calls[event.Name] = true
		s.Events = append(s.Events, event)
	}
	p.expect(")")
	return p.eventBody(s)
}

func (p *parser) eventBody(s *OnEvent) Stmt {
	outer := p.isInitial
	p.isInitial = outer || s.IsInitial()
	s.Body = p.statement()
	p.isInitial = outer
	return s
}

// IsInitial reports whether the body runs only at the start of an analysis.
func (s *OnEvent) IsInitial() bool {
	for _, event := range s.Events {
		if !IsInitial(event) {
			return false
		}
	}
	return true
}
