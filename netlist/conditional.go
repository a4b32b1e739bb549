package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// variant identifies a body: its subcircuit, and the outcome of each condition evaluated.
type variant struct {
	def      *subcircuit
	outcomes string
}

// openIf is an .if whose .endif is still to come.
type openIf struct {
	pos             Pos
	active, decided bool
	sawElse         bool
}

// chooseBody gives in, whose arguments are set, the body of def that they select.
func (c *Circuit) chooseBody(in *instance, def *subcircuit) error {
	if !def.hasIf {
		return c.useBody(in, variant{def: def}, &def.elements, def.directives)
	}
	c.reading.conditional = true
	var (
		elements   cardList
		directives []directive
		open       []openIf
		outcomes   string
		taken      int // elements passed so far
	)
	active := func(open []openIf) bool { return len(open) == 0 || open[len(open)-1].active }
	for k, d := range def.directives {
		if active(open) {
			elements.addFrom(&def.elements, taken, d.after)
		}
		taken = d.after
		keyword, condition := d.keyword()
		switch keyword {
		case ".if":
			open = append(open, openIf{pos: d.pos(), decided: !active(open)})
		case ".elseif", ".else", ".endif":
			if len(open) == 0 || keyword != ".endif" && open[len(open)-1].sawElse {
				return d.pos().Wrap(fmt.Errorf("%s follows no open .if", keyword))
			}
		default:
			if active(open) {
				directives = append(directives, d)
			}
			continue
		}
		top := &open[len(open)-1]
		switch {
		case keyword == ".endif":
			open = open[:len(open)-1]
		case top.decided || keyword == ".else":
			top.active, top.decided, top.sawElse = !top.decided, true, keyword == ".else"
		default:
			// A condition sees the parameters chosen so far, and those outside every .if.
			visible := append(slices.Clip(directives), unconditional(def.directives[k+1:], len(open))...)
			if err := c.useBody(in, variant{def, outcomes + "?"}, &cardList{}, visible); err != nil {
				return err
			}
			holds, err := in.holds(condition)
			if err != nil {
				return d.pos().Wrap(err)
			}
			top.active, top.decided = holds, holds
			outcomes += fmt.Sprint(holds)
		}
	}
	if len(open) > 0 {
		return open[0].pos.Wrap(errors.New(".if has no .endif"))
	}
	elements.addFrom(&def.elements, taken, def.elements.count())
	return c.useBody(in, variant{def, outcomes}, &elements, directives)
}

// unconditional returns the directives outside every .if, from a point inside depth of them.
func unconditional(directives []directive, depth int) (outside []directive) {
	for _, d := range directives {
		switch keyword, _ := d.keyword(); {
		case keyword == ".if":
			depth++
		case keyword == ".endif":
			depth--
		case depth == 0:
			outside = append(outside, d)
		}
	}
	return outside
}

func (c *Circuit) useBody(in *instance, key variant, elements *cardList, directives []directive) error {
	in.body = c.reading.bodies[key]
	if in.body == nil {
		remarks, err := c.noting(func() (err error) {
			in.body, err = c.compile(key.def, elements, directives)
			return err
		})
		if err != nil {
			return err
		}
		c.reading.bodies[key], in.body.remarks = in.body, remarks
	}
	b := in.body
	if b.statements == nil && (b.parent != nil || c.reading.repeated && elements.count() <= maxKeptCards) {
		b.statements = make([]*statement, elements.count())
	}
	in.body.remarks.giveTo(c)
	in.bindParameters()
	return nil
}

func (in *instance) holds(condition string) (bool, error) {
	// In a condition, "=" can only compare.
	tree, err := expr.Parse(strings.NewReplacer("==", "==", "<=", "<=", ">=", ">=", "!=", "!=", "=", "==").Replace(condition))
	if err != nil {
		return false, err
	}
	value, err := in.evaluate(tree)
	return value != 0, err
}
