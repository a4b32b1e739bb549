package netlist

import (
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// passive reads an R, a C or an L.
func (p *parser) passive() error {
	if err := p.readNodes(2); err != nil {
		return err
	}
	if err := p.readFields(isPassiveValue); err != nil {
		return err
	}
	fields := p.statement.fields
	if p.kind == 'c' && len(fields) > 0 && fields[0].literal && strings.HasSuffix(fields[0].word, "a") {
		fields[0] = field{key: fields[0].key, number: classify(fields[0].word + "f").number, literal: true} // atto, not ampere
	}
	if len(fields) == 1 && fields[0].literal && fields[0].key == "" {
		return nil
	}
	p.drop(partRatings...)
	p.readInfixValue()
	if f, ok := p.take(func(f field) bool { return f.key == "" && !f.literal && p.in.hasModel(f.word) }); ok {
		p.target = f.word
	}
	p.statement.fields = p.in.pairUp(p.statement.fields, 1)
	return p.behaviouralPassive()
}

func isPassiveValue(key string) bool { return key == "r" || key == "c" || key == "q" || key == "flux" }

// readInfixValue reads 4k7: 4.7k in LTspice, but 4k in ngspice. LTspice also has R47 for 0.47.
func (p *parser) readInfixValue() {
	fields := p.statement.fields
	if len(fields) == 0 || fields[0].key != "" || fields[0].literal {
		return
	}
	parts := infixSuffix().FindStringSubmatch(fields[0].word)
	if parts == nil || p.in.hasModel(fields[0].word) {
		return
	}
	meant, isLTspice := parts[1]+"."+parts[3]+strings.TrimPrefix(parts[2], "r"), p.in.circuit.deck.dialect&expr.LTspice != 0
	if parts[1] == "" && (!isLTspice || p.in.hasParameter(parts[0])) {
		return
	} else if isLTspice {
		fields[0] = classify(meant)
		return
	}
	p.in.circuit.Warn(p.pos, fmt.Errorf("%s is read as %s, as ngspice does; write %s or use -D ngbehavior=lt", parts[0], parts[1]+parts[2], meant))
	fields[0] = classify(parts[1] + parts[2])
}
