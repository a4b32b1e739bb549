package memristor

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/export"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// A state's node holds its unknown divided by its scale, on a capacitor of 1 F.
// ngspice cannot locate events, so a state slows to rest within this distance of a bound.
const landing = "1e-4"

// empty is the node's voltage for a state of zero. ngspice's tolerance is relative to the
// charge, so at an edge it finds no step short enough for a capacitor that has none.
const empty = 1.37e-3

// exporter writes a model's equations as behavioural sources.
type exporter struct {
	kit.Subcircuit
	equations
	scope  *scope
	values *parameters
}

func (b *builder[P, M]) export(d *kit.Device, wanted []string) (*kit.Subcircuit, error) {
	key, err := b.read(d, false)
	if err != nil {
		return nil, err
	}
	e := &exporter{Subcircuit: kit.Subcircuit{Pins: []string{"pos", "neg"}}, equations: M(&b.params).equations(), values: &b.values}
	inner := e.hasInner(key.hasM0)
	e.scope = newScope(&e.equations, inner, func(name string) *expr.Node { return e.parameter(name, b.values.getter(name)()) })
	e.scope.trees["terminal"], e.scope.trees["copies"] = expr.ProbeOf("v", "pos", "neg"), e.parameter("copies", d.Multiplier)
	if inner {
		e.scope.trees["u"] = expr.ProbeOf("v", "inner")
	}
	if err := e.writeStates(key.frozen); err != nil {
		return nil, err
	}
	e.write(fmt.Sprintf("bport pos neg i=%s", e.text("copies*i")))
	if d.Noisy {
		e.writeNoise(M(&b.params).shared(), export.Text(e.scope.port(&e.equations, "g")))
	}
	if inner {
		e.write(fmt.Sprintf("binner inner 0 i=%s", e.text("imbalance")))
	}
	for _, p := range e.scope.probes(&e.equations) {
		if p.isState || slices.Contains(wanted, p.name) {
			e.write(fmt.Sprintf("bout_%s out_%[1]s 0 v=%s", p.name, export.Text(p.tree)))
			e.Signals = append(e.Signals, p.name)
		}
	}
	if slices.Contains(wanted, "energy") {
		// In picojoules, to stand above ngspice's tolerances.
		e.integrate("energy", "1e12*"+export.Text(e.scope.port(&e.equations, "power")), fmt.Sprint(empty))
		e.write(fmt.Sprintf("bout_energy out_energy 0 v=1e-12*(v(energy)-%g)", empty))
		e.Signals = append(e.Signals, "energy")
	}
	return &e.Subcircuit, nil
}

func (e *exporter) write(card string) { e.Cards = append(e.Cards, card) }

func (e *exporter) text(equation string) string { return export.Text(e.scope.parse(equation)) }

// parameter declares a value of the subcircuit. The suffix keeps its name apart from ngspice's own.
func (e *exporter) parameter(name string, value float64) *expr.Node {
	e.Params = append(e.Params, kit.Value{Name: name + "_", Value: value})
	return &expr.Node{Kind: expr.Name, Name: name + "_"}
}

// integrate makes a node follow a rate from an initial value, which it holds outside a transient analysis.
func (e *exporter) integrate(node, rate, initial string) {
	e.write(fmt.Sprintf("c%s %[1]s 0 1", node))
	e.write(fmt.Sprintf("b%s 0 %[1]s i=(v(running)>0.5) ? (%s) : (%s-v(%[1]s))", node, rate, initial))
	e.write(fmt.Sprintf(".ic v(%s)={%s}", node, initial))
}

func (e *exporter) writeStates(frozen bool) error {
	for _, m := range e.modes {
		switch {
		case !m.remembers():
			e.scope.texts[m.name] = "(" + m.sets + ") > 0"
		case frozen:
			e.scope.texts[m.name] = m.initial
		default:
			return errors.New("it switches at events and remembers them, which has no faithful form in ngspice; with freeze it has one")
		}
	}
	var writers []func()
	for k := range e.states {
		st, span := &e.states[k], e.states[k].extent()
		initial, limits, err := span.evaluate(&expr.Evaluator{}, e.values)
		if err != nil {
			return err
		}
		if frozen {
			e.scope.bind(st, e.parameter(st.name+"_held", initial))
			continue
		}
		scale := e.parameter(st.name+"_scale", limits.scale)
		start := e.parameter(st.name+"_start", empty+initial/limits.scale)
		stored := expr.Apply("*", scale, expr.Apply("-", expr.ProbeOf("v", st.name), expr.Literal(empty)))
		e.scope.bind(st, stored)
		writers = append(writers, func() {
			e.integrate(st.name, e.bounded(st, export.Text(expr.Apply("/", e.scope.rate(st, stored), scale)), limits), start.Name)
		})
	}
	for _, write := range writers { // a rate may read any state
		write()
	}
	return nil
}

// bounded returns the rate of a state's node, slowed to rest at its bounds.
func (e *exporter) bounded(st *state, rate string, limits bound) string {
	if st.low == "" {
		return rate
	}
	low, high := e.parameter(st.name+"_low", empty+limits.low/limits.scale), e.parameter(st.name+"_high", empty+limits.high/limits.scale)
	below, above := fmt.Sprintf("(v(%s)-%s)/%s", st.name, low, landing), fmt.Sprintf("(%s-v(%s))/%s", high, st.name, landing)
	rising, falling := "min(1,"+above+")", "min(1,"+below+")"
	if st.leavesLow != "" {
		rising = fmt.Sprintf("(((%s<1)&&(%s<=0)) ? 0 : %s)", below, e.text(st.leavesLow), rising)
		falling = fmt.Sprintf("(((%s<1)&&(%s<=0)) ? 0 : %s)", above, e.text(st.leavesHigh), falling)
	}
	return fmt.Sprintf("max(%s,0)*%s+min(%[1]s,0)*%[3]s", rate, rising, falling)
}
