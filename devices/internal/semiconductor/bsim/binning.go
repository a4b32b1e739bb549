package bsim

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
)

// binning makes a card's parameters depend on an element's size:
//
//	NAME + lNAME/Leff + wNAME/Weff + pNAME/(Leff·Weff)
type binning struct {
	terms  []terms
	bySize map[[len(sizeKeys)]netlist.Arg][]netlist.Arg
}

// terms are the l, w and p terms of a parameter.
type terms struct {
	parameter *veriloga.Symbol
	values    [len(termPrefixes)]float64
}

const termPrefixes = "lwp"

// sizeKeys are the fields of an element that Leff and Weff depend on.
var sizeKeys = [...]string{"l", "w", "nf"}

// addTerm takes in an arg if it is a term of one of the version's parameters.
func (b *binning) addTerm(arg netlist.Arg, v version) (ok bool) {
	if arg.Key == "" {
		return false
	}
	prefix, s := strings.IndexByte(termPrefixes, arg.Key[0]), v.parameter(arg.Key[1:])
	if prefix < 0 || s == nil || s.Attributes["binned"] == "" {
		return false
	}
	k := slices.IndexFunc(b.terms, func(t terms) bool { return t.parameter == s })
	if k >= 0 {
		b.terms[k].values[prefix] = arg.Value
	} else if arg.Value != 0 {
		t := terms{parameter: s}
		t.values[prefix] = arg.Value
		b.terms = append(b.terms, t)
	}
	return true
}

// sized returns the parameters that have terms, at the size that an element's fields give.
func (c *card) sized(own []netlist.Arg, options *netlist.Options) ([]netlist.Arg, error) {
	if c.terms == nil {
		return nil, nil
	}
	var size [len(sizeKeys)]netlist.Arg
	for k, key := range sizeKeys {
		size[k], _ = last(own, key)
	}
	if known, found := c.bySize[size]; found {
		return known, nil
	}
	givenSize := slices.DeleteFunc(slices.Clone(size[:]), func(arg netlist.Arg) bool { return arg.Key == "" })
	values, err := module.Values(equations(), slices.Concat(c.args, givenSize), options)
	if err != nil {
		return nil, err
	}
	if c.bySize == nil {
		c.bySize = map[[len(sizeKeys)]netlist.Arg][]netlist.Arg{}
	}
	c.bySize[size] = c.applyTerms(values)
	return c.bySize[size], nil
}

// applyTerms is given the value of each parameter without its terms.
func (c *card) applyTerms(values map[string]float64) (sized []netlist.Arg) {
	length, width := values["leff"], values["weff"]
	if !(length > 0 && width > 0) {
		return nil // the module says what is wrong
	}
	if values["binunit"] == 1 {
		length, width = 1e6*length, 1e6*width
	}
	// These default to another parameter, but not to its terms.
	for _, name := range []string{"dsub", "ckappad"} {
		if c.version.parameter(name) != nil {
			sized = append(sized, number(name, values[name]))
		}
	}
	for _, t := range c.terms {
		name := t.parameter.Name
		if t.parameter.Attributes["binned"] == "always" || c.gives(t.parameter) {
			sized = append(sized, number(name, values[name]+t.values[0]/length+t.values[1]/width+t.values[2]/(length*width)))
		}
	}
	return sized
}

func (c *card) gives(s *veriloga.Symbol) bool {
	return slices.ContainsFunc(c.args, func(arg netlist.Arg) bool { return arg.Key == s.Name || slices.Contains(s.Aliases, arg.Key) })
}
