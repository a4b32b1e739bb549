package veriloga

import (
	"slices"
	"strings"
)

// declaration reads the parameters or variables that come next, if any do.
func (p *parser) declaration(attributes map[string]string) (found bool) {
	if p.token.is("parameter") || p.token.is("localparam") {
		isLocal := p.advance().is("localparam") || p.scope.outer != nil
		kind := Symbol{Kind: Parameter, IsLocal: isLocal, Type: p.optionalType(), Attributes: attributes}
		p.list(";", func() { p.parameter(kind) })
		return true
	}
	kind := Symbol{Kind: Variable, Type: p.optionalType(), Attributes: attributes}
	if kind.Type != Untyped {
		shared := p.dimensions()
		p.list(";", func() { p.variable(kind, shared) })
	}
	return kind.Type != Untyped
}

func (p *parser) variable(kind Symbol, shared []Range) {
	name := p.name()
	v := p.scope.symbols[name.text]
	if v != nil && v.Kind == Variable && v.Type == Untyped { // a function's argument
		v.Type = kind.Type
	} else {
		v = p.declare(name, kind)
	}
	dimensions := slices.Concat(shared, p.dimensions())
	if dimensions != nil {
		v.Dimensions = dimensions
	}
	if p.accept("=") {
		v.Value = p.expression()
	}
}

func (p *parser) parameter(kind Symbol) {
	kind.Kind, kind.Dimensions = Parameter, p.dimensions()
	s := p.declare(p.name(), kind)
	s.Dimensions = append(s.Dimensions, p.dimensions()...)
	p.expect("=")
	s.ValueText = p.spell(func() { s.Value = p.expression() })
	s.RangeText = p.spell(func() {
		for p.token.is("from") || p.token.is("exclude") {
			if p.advance().is("from") {
				s.From = append(s.From, p.valueRanges()...)
			} else {
				s.Exclude = append(s.Exclude, p.valueRanges()...)
			}
		}
	})
	if !s.IsLocal {
		p.module.addParameterName(s.Name, s)
	}
}

func (m *Module) addParameterName(name string, s *Symbol) {
	name = strings.ToLower(name)
	if !slices.Contains(m.parameters[name], s) {
		m.parameters[name] = append(m.parameters[name], s)
	}
}

// valueRanges reads an interval, a value or a list of values. Some models part an interval's ends by a comma.
func (p *parser) valueRanges() (ranges []Range) {
	if !p.token.is("(") && !p.token.is("[") {
		value := p.expression()
		if value.Kind != List {
			return []Range{{Low: value}}
		}
		for _, element := range value.Args {
			ranges = append(ranges, Range{Low: element})
		}
		return ranges
	}
	r := Range{OpenLow: p.advance().is("(")}
	r.Low = p.expression()
	if p.accept(":") || p.accept(",") {
		r.High = p.expression()
	}
	r.OpenHigh = p.accept(")")
	if !r.OpenHigh {
		p.expect("]")
	}
	return []Range{r}
}

func (p *parser) alias() {
	name := p.name()
	p.expect("=")
	target := p.name()
	p.expect(";")
	switch s := p.scope.symbols[target.text]; {
	case target.text == "$mfactor" && name.text == "m": // which m= sets in any case
	case s == nil || s.Kind != Parameter || s.IsLocal:
		target.pos.Fail("%s is no parameter that has been declared", target.text)
	default:
		s.Aliases = append(s.Aliases, name.text)
		p.module.addParameterName(name.text, s)
		p.scope.add(name, s)
	}
}

func (p *parser) function() {
	result := Symbol{Kind: Variable, Type: max(p.optionalType(), Real)}
	name := p.name()
	f := p.declare(name, Symbol{Kind: Function, Type: result.Type})
	p.scope, p.owner = &scope{outer: p.scope}, f
	f.Result = p.declare(name, result)
	if p.accept("(") {
		var kind Symbol
		p.list(")", func() {
			direction := p.direction()
			if direction != 0 {
				kind = Symbol{Direction: direction, Type: p.optionalType()}
			}
			p.argument(kind)
		})
	}
	p.expect(";")
	for {
		attributes := p.attributes()
		direction := p.direction()
		if direction != 0 {
			kind := Symbol{Direction: direction, Type: p.optionalType(), Dimensions: p.dimensions()}
			p.list(";", func() { p.argument(kind) })
		} else if !p.declaration(attributes) {
			break
		}
	}
	f.Body = p.statementsUntil("endfunction")
	p.scope, p.owner = p.scope.outer, nil
}

// argument reads a function's next argument, whose type may be declared before or after.
func (p *parser) argument(kind Symbol) {
	name := p.name()
	kind.Kind = Variable
	v := p.scope.symbols[name.text]
	if v == nil || v.Kind != Variable || v.Direction != 0 || v == p.owner.Result {
		v = p.declare(name, kind)
	}
	v.Direction = max(kind.Direction, Input)
	p.owner.Arguments = append(p.owner.Arguments, v)
}
