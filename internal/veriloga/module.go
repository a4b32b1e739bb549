package veriloga

import (
	"slices"
)

func (p *parser) moduleDefinition(attributes map[string]string) {
	name := p.name()
	m := &Module{
		Name: name.text, Doc: attributes["desc"], Pos: name.pos, Library: p.library,
		Calls: map[string]bool{}, Open: p.input.open, parameters: map[string][]*Symbol{},
	}
	p.moduleState = moduleState{module: m, scope: &scope{}}
	if p.accept("#") {
		p.headerParameters()
	}
	if p.accept("(") && !p.accept(")") {
		p.ports()
	}
	p.expect(";")
	for !p.accept("endmodule") {
		p.item()
	}
	m.DefaultTransition = p.input.transition
	p.resolve()
	k := slices.IndexFunc(p.library.Modules, func(other *Module) bool { return other.Name == m.Name })
	if k < 0 {
		p.library.Modules = append(p.library.Modules, m)
		return
	}
	first := p.library.Modules[k].Pos
	if first.String() != m.Pos.String() { // one file may be reached twice
		m.Pos.Fail("module %s is already defined at %s", m.Name, first)
	}
}

// headerParameters reads (parameter real a = 1, b = 2, parameter ...).
func (p *parser) headerParameters() {
	p.expect("(")
	var kind Symbol
	p.list(")", func() {
		attributes := p.attributes()
		if p.accept("parameter") {
			kind = Symbol{Kind: Parameter, Type: p.optionalType(), Attributes: attributes}
		}
		p.parameter(kind)
	})
}

// ports reads the ports' names, or their whole declarations.
func (p *parser) ports() {
	var kind Symbol
	p.list(")", func() {
		p.attributes()
		direction := p.direction()
		if direction != 0 {
			kind = Symbol{Direction: direction, Discipline: p.optionalDiscipline(), Dimensions: p.dimensions()}
		}
		port := p.declare(p.name(), kind)
		p.module.Ports = append(p.module.Ports, port)
	})
}

func (p *parser) direction() Direction {
	switch {
	case p.accept("input"):
		return Input
	case p.accept("output"):
		return Output
	case p.accept("inout"):
		return Inout
	}
	return 0
}

func (p *parser) optionalDiscipline() *Discipline {
	d := p.disciplines[p.token.text]
	if d == nil || p.token.kind != nameToken || p.ahead.kind != nameToken && !p.ahead.is("[") {
		return nil
	}
	p.advance()
	return d
}

func (p *parser) optionalType() Type {
	switch {
	case p.accept("real"):
		return Real
	case p.accept("integer"), p.accept("genvar"):
		return Integer
	case p.ahead.kind == nameToken && p.accept("string"):
		return String
	}
	return Untyped
}

func (p *parser) dimensions() (ranges []Range) {
	for p.accept("[") {
		r := Range{Low: p.expression()}
		p.expect(":")
		r.High = p.expression()
		p.expect("]")
		ranges = append(ranges, r)
	}
	return ranges
}

// digitalWords start the items of a module that belong to Verilog-AMS, but not to Verilog-A.
var digitalWords = []string{"always", "initial", "assign", "reg", "wire", "wreal", "logic", "task", "event", "specify", "tri", "supply0", "supply1"}

func (p *parser) item() {
	attributes := p.attributes()
	if p.declaration(attributes) {
		return
	}
	t := p.token
	direction := p.direction()
	if direction != 0 {
		p.nets(Symbol{Direction: direction, Discipline: p.optionalDiscipline()})
		return
	}
	discipline := p.optionalDiscipline()
	if discipline != nil {
		p.nets(Symbol{Discipline: discipline})
	} else if p.accept("ground") {
		p.nets(Symbol{IsGround: true, Discipline: p.optionalDiscipline()})
	} else {
		p.otherItem(t)
	}
}

func (p *parser) otherItem(t token) {
	switch {
	case p.accept(";"):
	case p.accept("branch"):
		p.branches()
	case p.accept("aliasparam"):
		p.alias()
	case p.accept("analog"):
		p.analog(t.pos)
	case t.kind == nameToken && slices.Contains(digitalWords, t.text):
		t.pos.Fail("%s is digital Verilog, which is not supported", t.text)
	case t.is("generate"), t.is("for"), t.is("if"), t.is("case"), t.is("defparam"), t.is("function"):
		t.pos.Fail("%s is not supported outside an analog block", t.text)
	case p.isName() && (p.ahead.is("#") || p.ahead.kind == nameToken):
		p.instances()
	default:
		p.unexpected("a declaration, an analog block or endmodule")
	}
}

func (p *parser) analog(pos Pos) {
	switch {
	case p.accept("function"):
		p.function()
	case p.accept("initial"):
		once := p.eventBody(&OnEvent{Pos: pos, Events: []*Expr{{Kind: Call, Pos: pos, Name: "initial_instance"}}})
		p.module.Analog = slices.Insert(p.module.Analog, p.initialBlocks, once)
		p.initialBlocks++
	default:
		p.module.Analog = append(p.module.Analog, p.statement())
	}
}

// nets reads names, and adds to what earlier declarations have said of each.
func (p *parser) nets(kind Symbol) {
	shared := p.dimensions()
	p.list(";", func() {
		name := p.name()
		net := p.scope.symbols[name.text]
		if net == nil || net.Kind != Net {
			net = p.declare(name, Symbol{})
		}
		if kind.Direction != 0 && !slices.Contains(p.module.Ports, net) {
			name.pos.Fail("%s is not among the ports of module %s", name.text, p.module.Name)
		}
		net.Direction |= kind.Direction
		net.IsGround = net.IsGround || kind.IsGround
		if kind.Discipline != nil {
			net.Discipline = kind.Discipline
		}
		dimensions := slices.Concat(shared, p.dimensions())
		if len(dimensions) > 1 {
			name.pos.Fail("a bus of more than one dimension is not supported")
		} else if len(dimensions) == 1 {
			net.Dimensions = dimensions
		}
		if p.accept("=") {
			p.expression() // a guess for the operating point, which is found without
		}
	})
}

func (p *parser) branches() {
	var ends []*Expr
	p.expect("(")
	p.list(")", func() { ends = append(ends, p.expression()) })
	p.list(";", func() {
		name := p.name()
		if len(ends) > 2 {
			name.pos.Fail("a branch has one or two nets")
		}
		if p.token.is("[") {
			name.pos.Fail("a bus of branches is not supported")
		}
		p.declare(name, Symbol{Kind: Branch, Ends: ends})
	})
}

func (p *parser) instances() {
	module := p.name()
	var parameters []Binding
	if p.accept("#") {
		parameters = p.bindings()
	}
	p.list(";", func() {
		name := p.name()
		switch {
		case p.token.is("["):
			name.pos.Fail("an array of instances is not supported")
		case module.is("electrical") && !p.token.is("("):
			module.pos.Fail("the discipline electrical is not declared; is `include \"disciplines.vams\" missing?")
		case p.token.is(",") || p.token.is(";"):
			module.pos.Fail("%s is no type or discipline that has been declared", module.text)
		}
		p.module.Instances = append(p.module.Instances, &Instance{name.pos, module.text, name.text, parameters, p.bindings()})
	})
}

// bindings reads (a, b) or (.x(a), .y(b)).
func (p *parser) bindings() (list []Binding) {
	p.expect("(")
	if p.accept(")") {
		return nil
	}
	p.list(")", func() {
		var b Binding
		if p.accept(".") {
			b.Name = p.name().text
			p.expect("(")
		}
		b.Value = p.optionalExpression()
		if b.Name != "" {
			p.expect(")")
		}
		list = append(list, b)
	})
	return list
}
