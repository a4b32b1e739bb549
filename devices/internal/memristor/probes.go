package memristor

import (
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// probe is a quantity that can be saved, compiled when it is first read.
type probe struct {
	name, unit string
	isState    bool
	tree       *expr.Node
	reader     *reader
}

// probes lists the states, the modes with a memory and the port's quantities.
// A state that is the resistance itself is shown with m0, as every r is.
func (s *scope) probes(eq *equations) (probes []probe) {
	stateIsR := false
	for _, st := range eq.states {
		if st.name == "r" {
			stateIsR = true
		} else {
			probes = append(probes, probe{name: st.name, unit: st.unit, isState: true, tree: s.trees[st.name]})
		}
	}
	for _, m := range eq.modes {
		if m.remembers() {
			probes = append(probes, probe{name: m.name, isState: true, tree: s.trees[m.name]})
		}
	}
	return append(probes,
		probe{name: "r", unit: "Ω", isState: stateIsR, tree: s.port(eq, "r")},
		probe{name: "g", unit: "S", tree: s.port(eq, "g")},
		probe{name: "i", unit: "A", tree: s.port(eq, "i")},
		probe{name: "power", unit: "W", tree: s.port(eq, "power")})
}

func (f *family) defineProbes() {
	f.probes = f.scope.probes(&f.equations)
	if f.metered {
		f.probes = append(f.probes, probe{name: "energy", unit: "J", tree: f.scope.trees["energy"]})
	}
}

func (f *family) offer(d *kit.Device, instance int) {
	for k, read := range f.readings(instance) {
		p := &f.probes[k]
		d.Offers = append(d.Offers, kit.Offer{Name: p.name, Unit: p.unit, Read: read, IsState: p.isState})
	}
}

// readings returns one for each probe of the instance being added.
func (f *family) readings(instance int) []kit.Reading {
	readings := make([]kit.Reading, len(f.probes))
	pins, in := slices.Clone(f.pins), make([]float64, f.inputs)
	for k := range f.probes {
		p := &f.probes[k]
		plain := slices.IndexFunc(f.states, func(st state) bool { return st.name == p.name && st.name != "r" && st.value == "" })
		if plain >= 0 { // it needs no program
			readings[k] = f.stateReading(plain)
			continue
		}
		readings[k] = func(_ float64, x []float64) float64 {
			if p.reader == nil {
				p.reader = f.newReader(p.name, p.tree)
			}
			in[0] = x[pins[0]] - x[pins[1]]
			for j, pin := range pins[2:] {
				in[1+j] = x[pin]
			}
			if f.multirate {
				copy(in[1:], f.ownStates(instance))
			}
			return p.reader.read(instance, in)[0]
		}
	}
	return readings
}

// reader computes some expressions for one instance at a time.
type reader struct {
	batch                    *batch
	program                  *expr.Program
	in, out, values, scratch []float64
}

// newReader returns nil if there are no trees.
func (f *family) newReader(purpose string, trees ...*expr.Node) *reader {
	if len(trees) == 0 {
		return nil
	}
	program, width := f.compile(purpose, trees...), 0
	for _, reads := range program.Reads {
		width += 1 + len(reads)
	}
	return &reader{
		batch: &f.batch, program: program, in: make([]float64, f.inputs+f.flagCount),
		out: make([]float64, width), values: make([]float64, len(trees)), scratch: make([]float64, program.Scratch(1)),
	}
}

// read returns the values, which last until the next call.
func (r *reader) read(instance int, in []float64) []float64 {
	r.batch.widen(r.in, in, instance)
	r.program.Run(0, instance, r.in, r.out, r.scratch)
	offset := 0
	for k, reads := range r.program.Reads {
		r.values[k], offset = r.out[offset], offset+1+len(reads)
	}
	return r.values
}
