package memristor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// preset is a set of values that a card chooses with key=word. The card's own values override it.
type preset struct {
	key, word string
	values    []netlist.Arg
}

func newPreset(choice, values string) preset {
	key, word, _ := strings.Cut(choice, "=")
	return preset{key, word, argsOf(values)}
}

// argsOf reads text such as "ron=1 w=0.5 0.5".
func argsOf(text string) (args []netlist.Arg) {
	for field := range strings.FieldsSeq(text) {
		arg := netlist.Arg{Word: field}
		if key, word, named := strings.Cut(field, "="); named {
			arg.Key, arg.Word = key, word
		}
		arg.Value, arg.IsNumber = expr.ParseNumber(arg.Word)
		args = append(args, arg)
	}
	return args
}

func (p *preset) isChosenBy(args []netlist.Arg) bool {
	k := lastOf(args, p.key)
	return k >= 0 && (args[k].Word == p.word || args[k].IsNumber && strconv.FormatFloat(args[k].Value, 'g', -1, 64) == p.word)
}

// withPresets puts the values of the presets that args choose before them.
func withPresets(presets []preset, args []netlist.Arg) []netlist.Arg {
	var values []netlist.Arg
	for k := range presets {
		if presets[k].isChosenBy(args) {
			values = append(values, presets[k].values...)
		}
	}
	if values == nil {
		return args
	}
	return append(values, args...)
}

// lastOf returns the place of the last of args that has one of the keys, or -1.
func lastOf(args []netlist.Arg, keys ...string) int {
	k := len(args) - 1
	for k >= 0 && !slices.Contains(keys, args[k].Key) {
		k--
	}
	return k
}

// cards holds the values on an instance's line and on its model's, with their presets.
type cards struct{ instance, model []netlist.Arg }

// latest returns which of some keys overrides the others, or "" if none is given.
func (c cards) latest(keys ...string) string {
	for _, args := range [...][]netlist.Arg{c.instance, c.model} {
		k := lastOf(args, keys...)
		if k >= 0 {
			return args[k].Key
		}
	}
	return ""
}

// startsByState tells whether one of starts overrides r0. One card may not have both.
func (c cards) startsByState(starts []string) (bool, error) {
	for _, args := range [...][]netlist.Arg{c.instance, c.model} {
		switch byResistance, byState := lastOf(args, "r0"), lastOf(args, starts...); {
		case byResistance >= 0 && byState >= 0:
			return false, fmt.Errorf("r0 and %s both set the initial state; give one", args[byState].Key)
		case byResistance >= 0 || byState >= 0:
			return byState >= 0, nil
		}
	}
	return false, nil
}
