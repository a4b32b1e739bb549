package veriloga

import (
	"math"
	"strings"
)

// scope is the names that a module, a function or a block declares.
type scope struct {
	outer   *scope
	path    string // of the named blocks, each followed by a dot
	symbols map[string]*Symbol
}

func (s *scope) add(name token, symbol *Symbol) {
	first := s.symbols[name.text]
	if first != nil {
		name.pos.Fail("%s is already declared, as a %s at %s", name.text, first.Kind, first.Pos)
	}
	if s.symbols == nil {
		s.symbols = map[string]*Symbol{}
	}
	s.symbols[name.text] = symbol
}

// find returns the nearest function of a name, or else the nearest other symbol, or nil.
func (s *scope) find(name string, isFunction bool) *Symbol {
	for ; s != nil; s = s.outer {
		found := s.symbols[name]
		if found != nil && (found.Kind == Function) == isFunction {
			return found
		}
	}
	return nil
}

// use is a name in an expression. Names are resolved at the end of their module, since a declaration may follow its use.
type use struct {
	*Expr
	scope     *scope
	isInitial bool
}

// moduleState is what the parser knows of the module that it is in.
type moduleState struct {
	module        *Module
	scope         *scope
	owner         *Symbol // the function that it is in, or nil
	isInitial     bool    // the statement runs only at the start
	initialBlocks int
	uses, writes  []use
}

func (p *parser) declare(name token, kind Symbol) *Symbol {
	s := &kind
	s.Name, s.Pos, s.Index, s.Block, s.Owner = name.text, name.pos, len(p.module.Symbols), p.scope.path, p.owner
	p.scope.add(name, s)
	p.module.Symbols = append(p.module.Symbols, s)
	if p.owner != nil {
		p.owner.Locals = append(p.owner.Locals, s)
	}
	return s
}

func (p *parser) resolve() {
	for _, u := range p.uses {
		if u.Kind == Reference {
			resolveReference(u)
		}
	}
	for _, s := range p.module.Symbols {
		if s.Kind == Branch && (len(s.Ends) > 1 || s.Ends[0].Kind != Port) {
			checkNets(s.Ends)
		}
	}
	for _, u := range p.uses {
		if u.Kind == Call {
			p.resolveCall(u)
		}
	}
	for _, target := range p.module.Targets {
		if target.Kind == Call {
			target.Pos.Fail("a contribution goes to such as V(a, b) or I(a, b), not to %s()", target.Name)
		}
	}
	for _, w := range p.writes {
		if w.Kind != Reference || w.Symbol.Kind != Variable {
			w.Pos.Fail("only a variable can be assigned to, and %s is none", w.Name)
		}
		w.Symbol.IsAssigned = true
		w.Symbol.Varies = w.Symbol.Varies || !w.isInitial
	}
}

func resolveReference(u use) {
	u.Symbol = u.scope.find(u.Name, false)
	if u.Symbol == nil {
		u.Symbol = u.scope.find(u.Name, true) // as $limit takes one
	}
	switch {
	case u.Symbol == nil && u.Name == "inf":
		u.Kind, u.Number = RealLiteral, math.Inf(1)
	case u.Symbol == nil:
		u.Pos.Fail("%s is not declared", u.Name)
	case len(u.Args) > len(u.Symbol.Dimensions):
		u.Pos.Fail("%s has %d dimensions, but is given %d indices", u.Name, len(u.Symbol.Dimensions), len(u.Args))
	}
}

func (p *parser) resolveCall(u use) {
	u.Symbol = u.scope.find(u.Name, true)
	if u.Symbol != nil {
		p.checkOwnCall(u)
		return
	}
	if p.isAccess(u.Name) {
		resolveAccess(u.Expr)
		return
	}
	plain := strings.TrimPrefix(u.Name, "$")
	if u.Name == "$log10" {
		u.Name = "log"
	} else if functions[plain].isMathematical {
		u.Name = plain
	}
	checkCall(u.Expr, functions, "function")
	p.module.Calls[u.Name] = true
	if u.Name == "$table_model" || strings.HasPrefix(u.Name, "noise_table") {
		p.announceTable(u.Expr)
	}
	p.module.IsRandom = p.module.IsRandom || functions[u.Name].takesSeed
	if functions[u.Name].takesSeed && len(u.Args) > 0 && u.Args[0] != nil && u.Args[0].Kind == Reference && u.Args[0].Symbol.Kind == Variable {
		p.writes = append(p.writes, use{u.Args[0], u.scope, u.isInitial})
	}
}

// announceTable opens the file of a table, so that whoever reads the library knows that it depends on it.
func (p *parser) announceTable(call *Expr) {
	for _, arg := range call.Args[:min(len(call.Args), 2)] {
		if arg != nil && arg.Kind == Reference {
			arg = arg.Symbol.Value
		}
		if arg != nil && arg.Kind == StringLiteral {
			_, _, _ = p.module.Open(arg.Name, call.Pos.File()) // a fault counts only if the table is used
			return
		}
	}
}

func (p *parser) checkOwnCall(u use) {
	if len(u.Args) != len(u.Symbol.Arguments) {
		u.Pos.Fail("%s() takes %d arguments, not %d", u.Name, len(u.Symbol.Arguments), len(u.Args))
	}
	for k, arg := range u.Args {
		if arg == nil {
			u.Pos.Fail("argument %d of %s() is missing", k+1, u.Name)
		}
		if u.Symbol.Arguments[k].Direction&Output != 0 {
			p.writes = append(p.writes, use{arg, u.scope, u.isInitial})
		}
	}
}

func (p *parser) isAccess(name string) bool {
	for _, nature := range p.natures {
		if nature.Access == name {
			return true
		}
	}
	return name == "potential" || name == "flow"
}

func checkNets(nets []*Expr) {
	for _, net := range nets {
		if net.Kind != Reference || net.Symbol.Kind != Net {
			net.Pos.Fail("expected a net here")
		}
	}
}

// resolveAccess makes a call of an access function the Potential or the Flow that its nets' discipline says it is.
func resolveAccess(e *Expr) {
	nets := e.Args
	if len(nets) < 1 || len(nets) > 2 || nets[0] == nil || nets[len(nets)-1] == nil {
		e.Pos.Fail("%s() takes a branch, or one or two nets", e.Name)
	}
	s := nets[0].Symbol
	if len(nets) == 1 && s != nil && s.Kind == Branch {
		nets = s.Ends
	}
	isPort := len(nets) == 1 && nets[0].Kind == Port
	if isPort {
		nets = nets[0].Args
	}
	checkNets(nets)
	for _, net := range nets {
		switch d := net.Symbol.Discipline; {
		case d == nil && net.Symbol.IsGround:
		case d == nil:
			e.Pos.Fail("the net %s has no discipline, such as electrical", net.Name)
		case d.Potential != nil && (e.Name == d.Potential.Access || e.Name == "potential"):
			e.Kind = Potential
		case d.Flow != nil && (e.Name == d.Flow.Access || e.Name == "flow"):
			e.Kind = Flow
		default:
			e.Pos.Fail("the net %s has the discipline %s, which has no access function %s", net.Name, d.Name, e.Name)
		}
	}
	if e.Kind == Call {
		e.Kind = Potential // of ground
	}
	if isPort && e.Kind != Flow {
		e.Pos.Fail("a port has a flow, but no potential")
	}
}
