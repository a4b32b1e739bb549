package netlist

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// LTspice's netlists name libraries of its own whether or not they are used. Those are read
// last, and only for what the deck leaves undefined. The op-amps among them are built in.

const opampLibrary = libraryPrefix + "opamps.lib"

var (
	// standardLibrary holds the models of diodes and transistors that come with LTspice.
	standardLibrary = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(^|/)standard\.(dio|bjt|mos|jft|res|cap|ind|bead)$`)
	})
	// universalLibrary holds the universal op-amps.
	universalLibrary = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(^|/)universalopamps?(\d[ab]?)?\.(lib|sub)$`)
	})
	// installedLibrary is any other file of its installation.
	installedLibrary = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(ltspice|swcad)[^/]*/lib/|(^|/)(opamp\.sub|(ltc|adi)\d*\.lib)$`)
	})
)

func slashed(name string) string { return strings.ReplaceAll(fold(name), `\`, "/") }

// defers notes an include that waits until the deck has been read.
func (l *loader) defers(c card, name string) bool {
	switch name = slashed(name); {
	case l.deck.isLTspice() && universalLibrary().MatchString(name):
		return true
	case !standardLibrary().MatchString(name) || l.open != l.deck.top:
		return false
	}
	l.deferred = append(l.deferred, c)
	return true
}

// noteMissing lets the loader go on past a file that is not there, to learn what else is missing.
func (l *loader) noteMissing(c card, name string, err error) error {
	isOwn := standardLibrary().MatchString(slashed(name)) || l.deck.isLTspice() && installedLibrary().MatchString(slashed(name))
	switch {
	case errors.Is(err, textfile.ErrBinary) && l.deck.isLTspice():
		return fmt.Errorf("%w; a library that is encrypted for LTspice serves no other simulator", err)
	case !errors.Is(err, search.ErrNotFound):
		return err
	case isOwn:
		l.unread.add("library "+name, "", c.pos(), nil)
	default:
		l.missing.add("file "+name, "", c.pos(), err)
	}
	return nil
}

// finish supplies what the deck leaves to LTspice's libraries, and reports all that is still missing.
func (l *loader) finish() error {
	top := l.deck.top
	if !l.deck.isLTspice() && l.deferred == nil {
		return l.missing.err()
	}
	top.dropDefaultModels()
	s := surveyOf(top)
	if l.deck.isLTspice() && slices.ContainsFunc(s.undefined, func(u use) bool { return u.text[0] == 'x' }) {
		if err := l.supplySubcircuits(); err != nil {
			return err
		}
		s = surveyOf(top)
	}
	for _, c := range l.deferred {
		if err := l.supplyModels(c, s.undefined); err != nil {
			return err
		}
	}
	if s.undefined != nil {
		s = surveyOf(top)
	}
	for _, u := range s.dataFiles {
		name := u.pos().asWritten(u.name)
		found, err := u.pos().find(name)
		if err != nil {
			l.missing.add("data file "+name, u.element(), u.pos(), nil)
		} else if found.Doubt != nil {
			l.deck.warn(u.pos(), found.Doubt)
		}
	}
	l.noteUndefined(s.undefined)
	return l.missing.err()
}

// noteUndefined lists models and subcircuits, and the libraries that might have held them. Cards under an .if
// may never be in force, and Verilog-A defines names of its own, so such decks are left to fail where they are expanded.
func (l *loader) noteUndefined(uses []use) {
	if len(uses) == 0 || len(l.missing.list) == 0 && l.definesMore() {
		return
	}
	spelled := map[string]string{}
	for _, u := range uses {
		kind := "model "
		if u.text[0] == 'x' {
			kind = "subcircuit "
		}
		if spelled[u.name] == "" {
			spelled[u.name] = u.pos().asWritten(u.name)
		}
		l.missing.add(kind+spelled[u.name], u.element(), u.pos(), nil)
	}
	for _, library := range l.unread.list {
		if slices.ContainsFunc(uses, func(u use) bool { return mayDefine(library.what, u) }) {
			l.missing.add("LTspice's own "+library.what, "", library.pos, nil)
		}
	}
}

func (l *loader) definesMore() bool {
	return l.hasIf || slices.ContainsFunc(l.deck.Files, func(file string) bool { return strings.HasPrefix(path.Ext(fold(file)), ".va") })
}

// mayDefine tells whether one of LTspice's libraries is of the kind that an element needs.
func mayDefine(library string, u use) bool {
	letter, isStandard := map[string]byte{".dio": 'd', ".bjt": 'q', ".mos": 'm', ".jft": 'j'}[path.Ext(slashed(library))]
	if isStandard {
		return u.text[0] == letter || u.text[0] == '.'
	}
	return u.text[0] == 'x'
}

// dropDefaultModels removes a card such as ".model D D", which LTspice adds to every netlist, if the deck has its own model of that name.
func (s *subcircuit) dropDefaultModels() {
	isDefault := func(d directive) bool {
		words := strings.Fields(d.text)
		return len(words) == 3 && words[0] == ".model" && words[1] == words[2]
	}
	own := map[string]bool{}
	for _, d := range s.directives {
		name, _ := modelNames(d.card)
		if name != "" && !isDefault(d) {
			own[name] = true
		}
	}
	s.directives = slices.DeleteFunc(s.directives, func(d directive) bool {
		name, _ := modelNames(d.card)
		return own[name] && isDefault(d)
	})
}

// supplySubcircuits adds those of the built-in op-amps whose names the deck has not taken.
func (l *loader) supplySubcircuits() error {
	top, library := l.deck.top, &subcircuit{}
	cards, err := l.cardsOf(opampLibrary, Pos{})
	if err != nil {
		return err
	}
	if err := (&loader{deck: l.deck, open: library}).read(cards); err != nil {
		return err
	}
	if top.children == nil {
		top.children = map[string]*subcircuit{}
	}
	for name, def := range library.children {
		def.parent = top
		for _, name := range []string{name, strings.Replace(name, "level", "level.", 1)} { // older symbols have the dot
			if top.children[name] == nil {
				top.children[name] = def
			}
		}
	}
	return nil
}

// supplyModels adds the models that are needed from the library that a card names.
func (l *loader) supplyModels(c card, uses []use) error {
	uses = slices.DeleteFunc(slices.Clone(uses), func(u use) bool { return u.text[0] == 'x' })
	if len(uses) == 0 {
		return nil
	}
	name, _ := includeArguments(c, true)
	_, cards, err := l.cardsNamed(c, name)
	if err != nil {
		return c.pos().Wrap(l.noteMissing(c, name, err))
	}
	models := map[string]card{}
	for _, model := range slices.Backward(cards) {
		name, _ := modelNames(model)
		models[name] = model
	}
	top := l.deck.top
	for _, u := range uses {
		for name := u.name; name != "" && models[name].text != ""; {
			model := models[name]
			top.directives = append(top.directives, directive{model, top.elements.count()})
			delete(models, name)
			_, name = modelNames(model)
		}
	}
	return nil
}

// libraryCards returns the cards that LTspice's .lib takes from a file: not the circuit or the analyses at its top level.
func libraryCards(cards []card) []card {
	depth := 0
	return slices.DeleteFunc(slices.Clone(cards), func(c card) bool {
		keyword, _ := c.keyword()
		switch keyword {
		case ".subckt", ".macro":
			depth++
		case ".ends", ".eom":
			depth--
		}
		isSimulation := slices.Contains([]string{".tran", ".ac", ".dc", ".op", ".noise", ".tf", ".step"}, keyword)
		return depth == 0 && (c.text[0] != '.' || isSimulation)
	})
}

// dropRepeatedName reads "X1 a b cell cell", which LTspice writes for a symbol that has the name as both model and value.
func (p *parser) dropRepeatedName() {
	last := len(p.nodes) - 1
	if last < 0 || !p.in.circuit.deck.isLTspice() || p.in.body.nodes.names[p.nodes[last]] != p.target {
		return
	}
	def := p.in.body.find(p.target)
	if def != nil && len((&parser{scanner: scanner{def.header}}).positionals()) == last {
		p.nodes = p.nodes[:last]
	}
}

// mentions reports whether a name stands anywhere in the body. In LTspice that is all the declaration that a parameter needs.
func (b *body) mentions(name string) bool {
	has := func(c card) bool {
		for word := range strings.FieldsFuncSeq(c.spelled(), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
			if word == name {
				return true
			}
		}
		return false
	}
	return b.elements.contains(has) || slices.ContainsFunc(b.directives, func(d directive) bool { return has(d.card) })
}
