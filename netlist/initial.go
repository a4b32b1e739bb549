package netlist

import (
	"fmt"
	"strings"
)

// initialCurrentKey is the key of the Arg by which an inductor learns of ".ic i(L1)=value".
const initialCurrentKey = ".ic"

// readInitialCurrents notes the inductor currents on an instance's .ic cards, ahead of its elements.
func (in *instance) readInitialCurrents() error {
	c := in.circuit
	for _, command := range in.body.commands {
		keyword, rest := command.keyword()
		if keyword != ".ic" {
			continue
		}
		for s := (scanner{rest}); strings.Contains(s.rest, "i("); {
			name, f, err := s.initialCurrent()
			if name == "" {
				_, s.rest, _ = strings.Cut(s.rest, " ")
				continue
			}
			id, found := in.findElement(name)
			var amperes float64
			switch {
			case err != nil:
			case !found || c.ElementName(id)[0] != 'l':
				err = fmt.Errorf("there is no inductor %s%s to give a current to", in.prefix(), name)
			default:
				amperes, err = in.number(f)
			}
			if err != nil {
				return command.pos().Wrap(err)
			}
			if c.initialCurrents == nil {
				c.initialCurrents = map[ElementID]float64{}
			}
			if _, given := c.initialCurrents[id]; !given || in == c.top { // the top level has the last word
				c.initialCurrents[id] = amperes
			}
		}
	}
	return nil
}

// initialCurrent reads "i(name)=value" if that comes next, and else returns no name.
func (s *scanner) initialCurrent() (name string, value field, err error) {
	ahead := *s
	if ahead.word() != "i" || !ahead.accept('(') {
		return "", value, nil
	}
	name = ahead.word()
	ahead.accept(')')
	ahead.accept('=')
	s.rest = trim(ahead.rest)
	value, err = s.spacedValue()
	return name, value, err
}
