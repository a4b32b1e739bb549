package bsim

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
)

// version picks the equations: 3.1, 3.2, 3.24 (for 3.2.4), 3.3, or 4.5 to 4.8.
type version float64

const (
	newestBSIM3 version = 3.3
	oldestBSIM4 version = 4.5
	newestBSIM4 version = 4.8
)

// last returns the last of a card's args with a key.
func last(args []netlist.Arg, key string) (arg netlist.Arg, found bool) {
	for _, arg := range slices.Backward(args) {
		if arg.Key == key {
			return arg, true
		}
	}
	return arg, false
}

// newest returns the latest version of the model that a card's type or level selects, or 0 if that is not BSIM.
func newest(m *netlist.Model) version {
	level, _ := last(m.Args, "level")
	switch {
	case m.Type == "bsim3", level.Value == 8, level.Value == 49:
		return newestBSIM3
	case m.Type == "bsim4", level.Value == 14, level.Value == 54:
		return newestBSIM4
	}
	return 0
}

// Selects reports whether the level of an nmos or pmos card is one of BSIM's.
func Selects(m *netlist.Model) bool { return newest(m) != 0 }

// versionOf returns a card's version, which may be written 4.6.2 or 4.62.
func versionOf(m *netlist.Model) (version, error) {
	latest := newest(m)
	arg, found := last(m.Args, "version")
	if !found {
		return latest, nil
	}
	text := arg.Word
	if text == "" || text[0] > '9' { // an expression or a parameter
		text = strconv.FormatFloat(arg.Value, 'f', 2, 64)
	}
	major, rest, _ := strings.Cut(text, ".")
	digits := strings.ReplaceAll(rest, ".", "") + "00"
	release, _ := strconv.ParseFloat(major+"."+digits[:1], 64)
	switch v := version(release); {
	case latest == newestBSIM4 && v >= 4 && v <= latest:
		return max(v, oldestBSIM4), nil // as in ngspice, which gives older cards the equations of 4.5
	case latest == newestBSIM3 && v == 3.2 && digits[1] >= '4':
		return 3.24, nil
	case latest == newestBSIM3 && v >= 3.1 && v <= latest:
		return v, nil
	}
	return 0, fmt.Errorf("version %s is not supported; levels 8 and 49 have the versions 3.1 to 3.3, and levels 14 and 54 have 4.0 to 4.8", text)
}

func (v version) String() string {
	return strings.Replace(fmt.Sprintf("BSIM %g", float64(v)), "3.24", "3.2.4", 1)
}

// has reports whether a parameter of the module is one that this version's cards may give.
func (v version) has(s *veriloga.Symbol) bool {
	versions, isPublic := s.Attributes["versions"]
	from, to, _ := strings.Cut(versions, "-")
	first, _ := strconv.ParseFloat(cmp.Or(from, "0"), 64)
	final, _ := strconv.ParseFloat(cmp.Or(to, "9"), 64)
	return isPublic && version(first) <= v && v <= version(final)
}

// parameter returns the parameter with a name or alias, or nil if this version has none.
func (v version) parameter(name string) *veriloga.Symbol {
	found := equations().Parameters(name)
	if len(found) == 0 || !v.has(found[0]) {
		return nil
	}
	return found[0]
}

// isOwn reports whether an element may give a parameter.
func isOwn(s *veriloga.Symbol) bool { return s.Attributes["type"] == "instance" }

// The field min has another name in the module, since Verilog-A keeps that word for itself.
const minInDeck, minInModule = "min", "minsource"

func inModule(name string) string {
	if name == minInDeck {
		return minInModule
	}
	return name
}

func inDeck(name string) string { return strings.Replace(name, minInModule, minInDeck, 1) }

// unknownField returns the error for a field that an element may not give.
func (v version) unknownField(name string) error {
	var names []string
	for _, s := range equations().Symbols {
		if v.has(s) && isOwn(s) {
			names = append(names, inDeck(s.Name))
		}
	}
	return fmt.Errorf("a transistor of %v has no field %q; it has %s", v, inDeck(name), strings.Join(names, ", "))
}
