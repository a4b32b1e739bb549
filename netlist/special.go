package netlist

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// specialFunctions are the kinds that an A element of LTspice may name in place of a model.
var specialFunctions = strings.Fields("and or xor buf schmitt dflop srflop samplehold ota counter phasedet modulator modulator2 varistor")

const specialFunctionPins = 8

// codeModel reads an A element: a special function of LTspice, or an XSPICE device.
func (p *parser) codeModel() error {
	ahead := p.scanner
	words := (&parser{scanner: ahead}).positionals()
	if len(words) > specialFunctionPins && slices.Contains(specialFunctions, words[specialFunctionPins]) && !p.in.hasModel(words[specialFunctionPins]) {
		if err := p.readNodes(specialFunctionPins); err != nil {
			return err
		}
		return p.readFields(never)
	}
	for _, word := range slices.Backward(words) {
		m, _ := p.in.findModel(word)
		switch {
		case m == nil:
			continue
		case strings.HasPrefix(m.kind, "d_") || strings.HasSuffix(m.kind, "_bridge"):
			return fmt.Errorf("%s is an XSPICE digital model; pinch has no event-driven digital simulator, so use LTspice's A gates or B sources", m.kind)
		case slices.Contains(analogCodeModels, m.kind):
			return fmt.Errorf("%s is an XSPICE code model, which is not supported; a B, E or G source can take its place", m.kind)
		}
		break
	}
	return p.modelled(0)
}

var analogCodeModels = strings.Fields(`gain summer mult divide limit climit pwl pwlts multi_input_pwl aswitch pswitch zener sidiode ilimit hyst
	int s_xfer xfer slew lcouple core sine triangle square oneshot cmeter lmeter capacitor inductor filesource table2d table3d potentiometer delay`)

// partRatings are the fields by which LTspice describes a stock part. No result depends on them.
var partRatings = []string{"tol", "pwr", "v", "irms", "ipk", "mfg", "pn", "type"}

// drop removes the fields that have one of some keys.
func (p *parser) drop(keys ...string) {
	p.statement.fields = slices.DeleteFunc(p.statement.fields, func(f field) bool { return slices.Contains(keys, f.key) })
}

// addDefaultModels adds the cards of the models that LTspice's plain symbols name, as its netlister does. A deck's own replace them.
func (l *loader) addDefaultModels() {
	for _, kind := range [...]string{"d", "npn", "pnp", "nmos", "pmos", "njf", "pjf", "sw", "csw"} {
		l.add(card{text: ".model " + kind + " " + kind, source: l.open.pos.source, line: l.open.pos.line})
	}
}

// passiveLoad reads LTspice's current sources that follow their own voltage: "tbl=(v0,i0 ...)" and "r=VALUE".
func (p *parser) passiveLoad(first *field) error {
	switch {
	case first.key == "tbl" || first.key == "table":
		first.key = ""
		return p.setTable(p.ownVoltage())
	case first.key == "r" && len(p.statement.fields) == 1:
		ohms, err := first.expression()
		if err != nil {
			return err
		}
		p.statement.fields = nil
		return p.setFormula(false, expr.Apply("/", p.ownVoltage(), ohms))
	}
	return nil
}
