package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// placedChange is a change and the command that asked for it.
type placedChange struct {
	netlist.Change
	pos netlist.Pos
}

func (c placedChange) equals(other placedChange) bool {
	return c.subject() == other.subject() && c.Target == other.Target && slices.Equal(c.Values, other.Values)
}

// subject is what a change sets. A later change of the same subject replaces it.
type subject struct {
	kind        netlist.ChangeKind
	target, key string
}

func (c placedChange) subject() subject {
	if c.Kind == netlist.OptionChange { // its Target is a value
		return subject{kind: c.Kind, key: c.Key}
	}
	return subject{c.Kind, c.Target, c.Key}
}

func bySubject(list []placedChange) map[subject]int {
	latest := make(map[subject]int, len(list))
	for k, c := range list {
		latest[c.subject()] = k
	}
	return latest
}

// withoutReplaced keeps the last change of each subject, in place.
func withoutReplaced(list []placedChange) []placedChange {
	latest, kept := bySubject(list), list[:0]
	for k, c := range list {
		if latest[c.subject()] == k {
			kept = append(kept, c)
		}
	}
	return kept
}

// withChange drops the changes that are replaced only when the list is full, so that each takes a constant time.
func withChange(list []placedChange, c placedChange) []placedChange {
	if len(list) == cap(list) {
		list = withoutReplaced(list)
		list = slices.Grow(list, len(list))
	}
	return append(list, c)
}

func (s *Session) change(change netlist.Change) {
	s.changes = withChange(s.changes, placedChange{change, s.pos})
}

func (s *Session) dropChanges(drop func(placedChange) bool) {
	s.changes = slices.DeleteFunc(s.changes, drop)
}

// applyChanges brings the simulator up to date. A change that the circuit
// cannot take is reported at its command, and leaves the value as it was.
func (s *Session) applyChanges() {
	if slices.EqualFunc(s.changes, s.applied, placedChange.equals) {
		return
	}
	wanted := withoutReplaced(s.changes)
	if !slices.EqualFunc(wanted, s.applied, placedChange.equals) && s.try(wanted) != nil {
		isWanted := bySubject(wanted)
		accepted := slices.DeleteFunc(slices.Clone(s.applied), func(c placedChange) bool {
			_, ok := isWanted[c.subject()]
			return !ok
		})
		if s.try(accepted) == nil { // otherwise the deck itself is at fault, as the next analysis will say
			earlier := bySubject(accepted)
			s.admit(slices.DeleteFunc(wanted, func(c placedChange) bool {
				k, ok := earlier[c.subject()]
				return ok && accepted[k].equals(c)
			}))
		}
	}
	s.changes = slices.Clone(s.applied)
}

// admit applies the changes that the circuit can take, and reports the others.
// Each try builds the circuit, so these are found by halving.
func (s *Session) admit(list []placedChange) {
	if len(list) == 0 || s.ctx.Err() != nil {
		return
	}
	switch err := s.try(withoutReplaced(slices.Concat(s.applied, list))); {
	case err == nil:
	case len(list) > 1:
		s.admit(list[:len(list)/2])
		s.admit(list[len(list)/2:])
	default:
		if placed, ok := errors.AsType[*netlist.Error](err); ok {
			err = placed.Err
		}
		s.Warn(list[0].pos.Wrap(fmt.Errorf("the change is not made: %w", err)))
	}
}

func (s *Session) try(list []placedChange) error {
	changes := make([]netlist.Change, len(list))
	for k, c := range list {
		changes[k] = c.Change
	}
	err := s.Simulator.Change(changes)
	if err == nil {
		s.applied = slices.Clone(list)
		clear(s.settled)
		s.models = nil
	}
	return err
}

// alteration is the "device parameter = value" of alter and altermod.
type alteration struct {
	target, key string
	values      []float64
}

// readAlterations reads "r1 = 2k", "r1 2k", "m1 w = 1u l = 2u", "@m1[w] = 1u" or "@v1[sin] = [ 0 1 1k ]".
func (s *Session) readAlterations(text string) (list []alteration, err error) {
	end := strings.IndexAny(text+" ", " \t=[")
	target, rest := strings.TrimPrefix(text[:end], "@"), strings.TrimSpace(text[end:])
	if strings.HasPrefix(text, "@") && strings.HasPrefix(rest, "[") {
		key, value, _ := strings.Cut(rest[1:], "]")
		rest = key + "=" + strings.TrimPrefix(strings.TrimSpace(value), "=")
	} else if !strings.Contains(rest, "=") {
		key, value := cutWord(rest)
		if _, err := s.values(rest); err == nil || value == "" {
			key, value = "", rest
		}
		rest = key + "=" + value
	}
	for rest != "" {
		key, value, _ := strings.Cut(rest, "=")
		rest = ""
		if strings.Contains(value, "=") { // the word before the next = is the next key
			before := strings.TrimRight(value[:strings.IndexByte(value, '=')], " \t")
			end := strings.LastIndexAny(before, " \t")
			if end > 0 {
				value, rest = value[:end], value[end:]
			}
		}
		values, err := s.values(value)
		if err != nil {
			return nil, err
		}
		list = append(list, alteration{target, strings.TrimSpace(key), values})
	}
	if target == "" {
		return nil, errors.New("expected NAME [PARAMETER] = VALUE")
	}
	return list, nil
}

// values reads an expression, or a list of them in square brackets.
func (s *Session) values(text string) (values []float64, err error) {
	list := []string{text}
	if inner, ok := strings.CutPrefix(strings.TrimSpace(text), "["); ok {
		list = strings.Fields(strings.TrimSuffix(inner, "]"))
	}
	for _, item := range list {
		v, err := s.evaluate(item)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(v.Im, func(x float64) bool { return x != 0 }) || slices.ContainsFunc(v.Re, func(x float64) bool { return math.IsNaN(x - x) }) {
			return nil, fmt.Errorf("%s is not a finite real number", strings.TrimSpace(item))
		}
		values = append(values, v.Re...)
	}
	if len(values) == 0 {
		return nil, errors.New("expected a value")
	}
	return values, nil
}

func (s *Session) alter(text string) error {
	list, err := s.readAlterations(text)
	for _, a := range list {
		id, ok := s.Simulator.Circuit().Element(a.target)
		if !ok {
			return fmt.Errorf("there is no element %s", a.target)
		}
		if len(a.values) > 1 && a.key == "" {
			return fmt.Errorf("expected one number, found a vector of %d", len(a.values))
		}
		s.change(netlist.Change{Kind: netlist.ElementChange, Target: s.Simulator.Circuit().ElementName(id), Key: a.key, Values: a.values})
	}
	return err
}

// alterModel changes a model, given by its own name or by that of an element that uses it.
func (s *Session) alterModel(text string) error {
	list, err := s.readAlterations(text)
	for _, a := range list {
		if a.key == "" || len(a.values) > 1 {
			return errors.New("expected MODEL PARAMETER = NUMBER")
		}
		if id, ok := s.Simulator.Circuit().Element(a.target); ok {
			a.target = cmp.Or(s.modelOf(id), a.target)
		}
		s.change(netlist.Change{Kind: netlist.ModelChange, Target: a.target, Key: a.key, Values: a.values})
	}
	return err
}

func (s *Session) modelOf(id netlist.ElementID) string {
	if s.models == nil {
		s.models = map[netlist.ElementID]string{}
		s.eachElement(func(e *netlist.Element) {
			if e.Model != nil {
				s.models[e.ID] = e.Model.Name
			}
		})
	}
	return s.models[id]
}

// eachElement visits as much of the circuit as is sound. An analysis reports the rest.
func (s *Session) eachElement(f func(*netlist.Element)) {
	if circuit, err := s.Simulator.Circuit().Again(); err == nil {
		_ = circuit.Walk(func(e *netlist.Element) error { f(e); return nil })
	}
}

func (s *Session) alterParameter(text string) error {
	left, right, _ := strings.Cut(text, "=")
	names := append([]string{""}, strings.Fields(left)...)
	if len(names) < 2 || len(names) > 3 || right == "" {
		return errors.New("expected [SUBCIRCUIT] PARAMETER = VALUE")
	}
	value, err := s.Simulator.Circuit().Evaluate(right)
	if err != nil {
		if value, err = s.number(right); err != nil {
			return err
		}
	}
	change := netlist.Change{Kind: netlist.ParameterChange, Target: names[len(names)-2], Key: names[len(names)-1], Values: []float64{value}}
	s.parameters = withChange(s.parameters, placedChange{change, s.pos})
	return nil
}

// reset reads the deck anew: it undoes alter and altermod, and brings in alterparam.
func (s *Session) reset(string) error {
	s.dropChanges(func(c placedChange) bool { return c.Kind == netlist.ElementChange || c.Kind == netlist.ModelChange })
	for _, c := range s.parameters {
		s.changes = withChange(s.changes, c)
	}
	s.parameters = nil
	s.redraw()
	s.applyChanges()
	s.loadConstants()
	return nil
}

// redraw gives a deck's random functions new values, as ngspice's reset does.
func (s *Session) redraw() {
	s.resets++
	if s.resets == 1 {
		_, s.isRandom, _ = s.Simulator.Circuit().Draws() // the next analysis reports a fault in the deck
	}
	if s.isRandom {
		s.change(netlist.Change{Kind: netlist.OptionChange, Key: netlist.RedrawOption, Values: []float64{float64(s.resets)}})
	}
}
