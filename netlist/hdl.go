package netlist

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"path"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// hdl is the Verilog-A that a deck has read.
type hdl struct {
	veriloga.Library
	cards    []card   // that read each module
	files    []string // that cards have named
	unfound  []*Error // compiled models whose source is missing
	isLoaded bool     // the deck is complete, and must not change
}

func isVerilogA(name string) bool {
	return slices.Contains([]string{".va", ".vams"}, path.Ext(fold(name)))
}

// readModules takes in the Verilog-A file that a card names.
func (l *loader) readModules(c card, name string) error {
	found, err := c.pos().find(name)
	if err != nil {
		return l.noteMissing(c, name, err)
	}
	return l.readFoundModules(c, found)
}

func (l *loader) readFoundModules(c card, found search.Found) error {
	h, key := &l.deck.hdl, identity(found.Path, "")
	if slices.Contains(h.files, key) {
		return nil
	}
	if found.Doubt != nil {
		l.deck.warn(c.pos(), found.Doubt)
	}
	h.files = append(h.files, key)
	err := h.Read(found.Path, "", l.deck.opener(c.pos()))
	for len(h.cards) < len(h.Modules) {
		h.cards = append(h.cards, c)
	}
	return err
}

// opener reads the files that Verilog-A text names, for the card at a place.
func (d *Deck) opener(at Pos) veriloga.Opener {
	return func(name, from string) (path, text string, err error) {
		path = name
		if from != "" {
			if path, err = at.source.search.Written(name, from); err != nil {
				return "", "", err
			}
		}
		k := slices.IndexFunc(d.sources, func(s *source) bool { return s.path == path })
		if k >= 0 {
			return path, d.sources[k].contents(), nil
		}
		if d.hdl.isLoaded {
			text, err = readText(path)
			return path, text, err
		}
		file, err := d.readSource(path, at)
		if err != nil {
			return "", "", err
		}
		return path, file.text, nil
	}
}

// readCompiled takes in the source of each compiled model that a card or a command names.
func (l *loader) readCompiled(c card, names string) error {
	for _, name := range splitNames(names) {
		source := strings.TrimSuffix(name, path.Ext(name)) + ".va"
		found, err := c.pos().find(source)
		if err != nil {
			found, err = c.pos().find(path.Base(strings.ReplaceAll(source, `\`, "/")))
		}
		if err != nil {
			l.deck.hdl.unfound = append(l.deck.hdl.unfound, &Error{c.pos(), fmt.Errorf("pinch reads the Verilog-A source in place of %s, but %w; name the file with .hdl, or its folder with --lib-path", name, err)})
		} else if err := l.readFoundModules(c, found); err != nil {
			return c.pos().Wrap(err)
		}
	}
	return nil
}

// splitNames returns the words of a text, of which those in double quotes may hold spaces.
func splitNames(text string) (names []string) {
	for k, part := range strings.Split(text, `"`) {
		if k%2 == 1 {
			names = append(names, part)
		} else {
			names = append(names, strings.Fields(strings.ReplaceAll(part, "'", ""))...)
		}
	}
	return names
}

// hdlCard reads .hdl and its kin. What HSPICE allows after the file's name only picks among its modules.
func (l *loader) hdlCard(c card, keyword, rest string) error {
	name, _ := includeArguments(c, false)
	switch words := strings.Fields(name); {
	case name == "":
		return errors.New("a file name is missing")
	case keyword == ".osdi":
		return l.readCompiled(c, rest)
	case len(words) > 1 && isVerilogA(words[0]):
		name = words[0]
	case path.Ext(name) == "":
		name += ".va"
	}
	return l.readModules(c, name)
}

// finishModules gives each module a model of its own name, unless the deck has one.
func (l *loader) finishModules() error {
	h := &l.deck.hdl
	h.isLoaded = true
	if h.Modules == nil && h.unfound != nil {
		return h.unfound[0]
	}
	for _, top := range append([]*subcircuit{l.deck.top}, l.deck.versions...) {
		h.addModels(top)
	}
	return nil
}

func (h *hdl) addModels(top *subcircuit) {
	for k, module := range h.Modules {
		name, c := fold(module.Name), h.cards[k]
		if !slices.ContainsFunc(top.directives, func(d directive) bool { own, _ := modelNames(d.card); return own == name }) {
			c.text, c.script = ".model "+name+" "+name, false
			top.directives = append(top.directives, directive{c, top.elements.count()})
		}
	}
}

// moduleOf returns the module that a model's name stands for, or nil. One that draws random numbers makes the circuit random.
func (in *instance) moduleOf(model string) *veriloga.Module {
	c, h := in.circuit, &in.circuit.deck.hdl
	if h.Modules == nil {
		return nil
	}
	m, owner := in.findModel(model)
	for depth := 0; m != nil && m.kind == "" && depth < maxNesting; depth++ {
		if m.bins != nil {
			m = m.bins[0]
		} else {
			m, owner = owner.findModel(m.base)
		}
	}
	if m == nil {
		return nil
	}
	module := h.Module(m.kind)
	c.hasDrawn = c.hasDrawn || module != nil && (module.IsRandom || module.Instances != nil && slices.ContainsFunc(h.Modules, isRandom))
	return module
}

// callsModule reports whether an X card names a module, or a model of one, and no subcircuit.
func (in *instance) callsModule(c card) bool {
	if in.circuit.deck.hdl.Modules == nil {
		return false
	}
	name := calledName(c)
	return in.body.find(name) == nil && in.moduleOf(name) != nil
}

func isRandom(m *veriloga.Module) bool { return m.IsRandom }

type sharedModules = private.Part[modules]

var _ = &(&Circuit{}).sharedModules // used through private.Of, which the linter cannot see

// modules shows a circuit's Verilog-A to the devices, and its subcircuits' values to a fit.
type modules struct{ circuit *Circuit }

// Library returns the modules.
func (m *modules) Library() *veriloga.Library { return &m.circuit.deck.hdl.Library }

// RandomSeed returns a whole number that differs between seeds and between samples.
func (m *modules) RandomSeed() float64 {
	c, hash := m.circuit, fnv.New64a()
	for _, number := range [...]int64{c.Options.Seed, c.Options.Sample, c.redraws} {
		hash.Write(binary.LittleEndian.AppendUint64(nil, uint64(number)))
	}
	return float64(hash.Sum64() & (1<<53 - 1))
}
