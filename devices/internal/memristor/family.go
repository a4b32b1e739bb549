package memristor

import (
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// portQuantities can be saved for every memristor. They include m0.
var portQuantities = []string{"r", "g", "i", "power"}

// family is the instances that share one set of equations. It turns these into
// trees over the inputs (the voltage, then the states' unknowns) and a column of
// constants for each parameter that they use.
type family[P any] struct {
	batch
	schema  *param.Schema[P]
	states  []state
	sources map[string]string     // the text of each defined name
	trees   map[string]*expr.Node // each name met so far
	getters []func(*P) float64    // of the constants after the first, which is the multiplier
	fixed   [][3]*expr.Node       // each state's low, high and scale; nil where it has none

	group     *mna.Group
	constants [][]float64
	probes    []probe
	evaluator expr.Evaluator
	adding    *P
	pins      []mna.Index
}

// probe is a quantity that can be saved, compiled when it is first read.
type probe struct {
	name, unit string
	tree       *expr.Node
	reader     *reader
}

func newFamily[P any](c *kit.Context, schema *param.Schema[P], eq equations) *family[P] {
	f := &family[P]{
		batch: batch{stateCount: len(eq.states), relTol: c.Options.RelTol}, schema: schema, states: eq.states,
		constants: make([][]float64, 1),
		trees:     map[string]*expr.Node{"terminal": {Kind: expr.Input}, "copies": {Kind: expr.Constant}},
		sources:   map[string]string{"own": eq.resistance, "i": "terminal/(own + m0)", "v": "i*own"},
	}
	for k, s := range eq.states {
		f.trees["stored"] = &expr.Node{Kind: expr.Input, Index: 1 + k}
		switch {
		case s.value != "":
			f.trees[s.name] = f.parse(s.value)
		case s.low != "":
			f.trees[s.name] = f.parse(fmt.Sprintf("min(max(stored, %s), %s)", s.low, s.high))
		default:
			f.trees[s.name] = f.trees["stored"]
		}
		if s.scale == "" {
			s.scale = fmt.Sprintf("%s - (%s)", s.high, s.low)
		}
		f.fixed = append(f.fixed, [3]*expr.Node{mustParse(s.low), mustParse(s.high), mustParse(s.scale)})
		f.probes = append(f.probes, probe{name: s.name, unit: s.unit, tree: f.trees[s.name]})
	}
	f.probes = append(f.probes,
		probe{name: "r", unit: "Ω", tree: f.parse("(own + m0)/copies")},
		probe{name: "g", unit: "S", tree: f.parse("copies/(own + m0)")},
		probe{name: "i", unit: "A", tree: f.parse("copies*i")},
		probe{name: "power", unit: "W", tree: f.parse("copies*i*terminal")})

	terms, margins := []*expr.Node{f.parse("copies*i")}, []*expr.Node(nil)
	for _, s := range eq.states {
		terms = append(terms, f.parse(s.rate))
		if s.leavesLow != "" {
			margins = append(margins, f.parse(s.leavesLow), f.parse(s.leavesHigh))
		}
	}
	f.group = c.Group(&f.batch)
	c.Later(func() error {
		f.finish(terms, margins)
		return nil
	})
	return f
}

// mustParse reads a model's own text, which its tests cover. Empty text gives nil.
func mustParse(text string) *expr.Node {
	if text == "" {
		return nil
	}
	tree, err := expr.Parse(text)
	if err != nil {
		panic(fmt.Sprintf("memristor: %s: %v", text, err))
	}
	return tree
}

func (f *family[P]) parse(text string) *expr.Node { return f.resolve(mustParse(text)) }

// resolve replaces the names in a tree by their definitions, or by constants.
func (f *family[P]) resolve(n *expr.Node) *expr.Node {
	if n.Kind != expr.Name {
		for k, arg := range n.Args {
			n.Args[k] = f.resolve(arg)
		}
		return n
	}
	if f.trees[n.Name] == nil {
		if text, defined := f.sources[n.Name]; defined {
			f.trees[n.Name] = f.parse(text)
		} else {
			f.trees[n.Name] = &expr.Node{Kind: expr.Constant, Index: len(f.constants)}
			f.getters, f.constants = append(f.getters, f.schema.Getter(n.Name)), append(f.constants, nil)
		}
	}
	return f.trees[n.Name]
}

// Value gives the parameters of the instance being added to the evaluator.
func (f *family[P]) Value(name string) (float64, error) { return f.schema.Getter(name)(f.adding), nil }

func (f *family[P]) add(d *kit.Device, p *P, initial func(k int) float64) error {
	f.adding, f.pins = p, append(f.pins[:0], d.Pins...)
	for k, s := range f.states {
		values := [3]float64{-unbounded, unbounded}
		for j, tree := range f.fixed[k] {
			var err error
			if tree == nil {
				continue
			} else if values[j], err = f.evaluator.Parameter(tree, f); err != nil {
				return err
			}
		}
		f.pins = append(f.pins, d.InternalState(s.name, initial(k), values[2]))
		f.bounds = append(f.bounds, bound{low: values[0], high: values[1], scale: values[2]})
	}
	instance := d.Join(f.group, f.pins...)
	f.constants[0] = append(f.constants[0], d.Multiplier)
	for k, get := range f.getters {
		f.constants[1+k] = append(f.constants[1+k], get(p))
	}
	if d.Probed {
		f.offer(d, instance)
	}
	return nil
}

func (f *family[P]) compile(trees ...*expr.Node) *expr.Program {
	program, err := expr.Compile(trees, 1+len(f.states), f.constants, 0)
	if err != nil {
		panic(fmt.Sprintf("memristor: %v", err))
	}
	return program
}

func (f *family[P]) finish(terms, margins []*expr.Node) {
	f.program = f.compile(terms...)
	for _, s := range f.states {
		var pair [2]*reader
		if s.leavesLow != "" {
			pair, margins = [2]*reader{newReader(f.compile(margins[0])), newReader(f.compile(margins[1]))}, margins[2:]
		}
		f.margins = append(f.margins, pair)
	}
}

func (f *family[P]) offer(d *kit.Device, instance int) {
	pins, in := append([]mna.Index(nil), f.pins...), make([]float64, 1+len(f.states))
	for k := range f.probes {
		p := &f.probes[k]
		read := func(_ float64, x []float64) float64 {
			if p.reader == nil {
				p.reader = newReader(f.compile(p.tree))
			}
			in[0] = x[pins[0]] - x[pins[1]]
			for j, pin := range pins[2:] {
				in[1+j] = x[pin]
			}
			return p.reader.value(instance, in)
		}
		if k < len(f.states) {
			d.OfferState(p.name, p.unit, read)
		} else {
			d.Offer(p.name, p.unit, read)
		}
	}
}

// reader runs a program of one expression for one instance at a time.
type reader struct {
	program      *expr.Program
	out, scratch []float64
}

func newReader(program *expr.Program) *reader {
	return &reader{program, make([]float64, 1+len(program.Reads[0])), make([]float64, program.Scratch())}
}

func (r *reader) value(instance int, in []float64) float64 {
	r.program.Run(0, instance, in, r.out, r.scratch)
	return r.out[0]
}
