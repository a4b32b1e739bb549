package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// terminal is a pin of an element of an instance.
type terminal struct {
	in      *instance
	element int
	pin     int // from 0
}

// pinCurrentForm matches ngspice's i(q1:c) and i(m1,3), LTspice's Ix(u1:te) and Ic(q1), and HSPICE's i1(m1) and isub(x1.te).
var pinCurrentForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\bi([xcbesdg1]?|sub)\(([^()]+)\)`)
})

// withPinCurrents replaces each current into a pin, in the text of a signal, by the currents of elements.
func (c *Circuit) withPinCurrents(text string) (_ string, err error) {
	if !strings.Contains(text, "(") {
		return text, nil
	}
	return pinCurrentForm().ReplaceAllStringFunc(text, func(form string) string {
		parts := pinCurrentForm().FindStringSubmatch(strings.ReplaceAll(form, " ", ""))
		if parts == nil {
			return form
		}
		t, isPin, failure := c.terminalNamed(parts[1], parts[2])
		if isPin && failure == nil {
			form, failure = t.current()
		}
		err = cmp.Or(err, failure)
		return form
	}), err
}

// terminalNamed finds the pin of iLETTER(path). isPin is false if that is no such form, as i(r1) and i(x1:r1) are not.
func (c *Circuit) terminalNamed(letter, path string) (t terminal, isPin bool, err error) {
	dot := strings.LastIndexByte(path, '.')
	switch {
	case letter == "1":
		letter, path = "", path+":1"
	case letter == "sub" && dot > 0:
		letter, path = "x", path[:dot]+":"+path[dot+1:]
	}
	element, pin := path, strings.TrimPrefix(letter, "x")
	end := strings.LastIndexAny(path, ":,")
	if pin == "" && end >= 0 {
		element, pin = path[:end], path[end+1:]
	}
	if letter == "" && end >= 0 {
		if _, isElement := c.top.findElement(path); isElement {
			return t, false, nil
		}
	}
	t.in, t.element = c.elementAt(element)
	if t.in == nil && letter == "x" { // Ix(U1:pin) is LTspice's in any deck
		t.in, t.element = c.elementAt("x" + element)
	}
	switch {
	case t.in == nil && letter == "x":
		return t, true, fmt.Errorf("there is no instance %s", element)
	case t.in == nil, letter != "" && letter != "x" && pinLetters[t.kind()] == "":
		return t, false, nil
	case pin == "" && t.kind() != 'x':
		return t, false, nil
	}
	t.pin, err = t.pinNamed(cmp.Or(pin, "1"))
	return t, true, err
}

// elementAt finds an element by its path, or returns nil.
func (c *Circuit) elementAt(path string) (*instance, int) {
	if id, ok := c.top.findElement(path); ok {
		in, k := c.owner(id)
		return in, int(k)
	}
	return nil, 0
}

func (t terminal) kind() byte   { return t.in.body.elements.text(t.element)[0] }
func (t terminal) name() string { return t.in.prefix() + t.in.body.elementName(int32(t.element)) }

func (t terminal) nodes() ([]int32, error) {
	st, err := t.in.statement(t.element, &statement{})
	if err != nil {
		return nil, t.in.blame(t.element, err)
	}
	return st.nodes, nil
}

// pinNames returns the names of all the element's pins: a transistor's letters, a subcircuit's ports, or else numbers.
func (t terminal) pinNames() ([]string, error) {
	if t.kind() == 'x' {
		child, err := t.in.child(int32(t.element))
		if err != nil {
			return nil, err
		}
		return child.body.nodes.names[:child.body.ports], nil
	}
	nodes, err := t.nodes()
	names := make([]string, len(nodes))
	for k := range names {
		names[k] = strconv.Itoa(k + 1)
		letters := pinLetters[t.kind()]
		if k < len(letters) {
			names[k] = letters[k : k+1]
		}
	}
	return names, err
}

// pinNamed returns the index of the pin that has a name, or else a number from 1.
func (t terminal) pinNamed(name string) (int, error) {
	names, err := t.pinNames()
	number, _ := strconv.Atoi(name)
	switch k := slices.Index(names, name); {
	case err != nil || k >= 0:
		return k, err
	case number >= 1 && number <= len(names):
		return number - 1, nil
	}
	return 0, fmt.Errorf("%s has no pin %q; it has %s", t.name(), name, strings.Join(names, ", "))
}

// current returns an expression for the current into the pin. That of an instance is the sum over what is connected within it.
func (t terminal) current() (string, error) {
	kind, letters := t.kind(), pinLetters[t.kind()]
	nodes, err := t.nodes()
	switch {
	case err != nil:
		return "", err
	case kind == 'x':
		return t.instanceCurrent()
	case t.pin < len(letters):
		return "@" + t.name() + "[i" + letters[t.pin:t.pin+1] + "]", nil
	case strings.IndexByte("egs", kind) >= 0 && t.pin >= 2:
		return "0", nil
	case strings.IndexByte("ant", kind) >= 0 && len(nodes) > 2, t.pin >= 2:
		return "", fmt.Errorf("the current at pin %d of %s cannot be saved", t.pin+1, t.name())
	case t.pin == 0:
		return "i(" + t.name() + ")", nil
	}
	return "(-i(" + t.name() + "))", nil
}

func (t terminal) instanceCurrent() (string, error) {
	child, err := t.in.child(int32(t.element))
	if err != nil {
		return "", err
	}
	var terms []string
	for k := range child.body.elements.count() {
		inner := terminal{in: child, element: k}
		nodes, err := inner.nodes()
		if err != nil {
			return "", err
		}
		for pin, node := range nodes {
			if int(node) != t.pin {
				continue
			}
			inner.pin = pin
			term, err := inner.current()
			if err != nil {
				return "", err
			}
			terms = append(terms, term)
		}
	}
	return "(" + cmp.Or(strings.Join(terms, "+"), "0") + ")", nil
}

// powerOf returns an expression for the power that an element takes.
func (c *Circuit) powerOf(element string) (string, error) {
	t := terminal{}
	t.in, t.element = c.elementAt(element)
	if t.in == nil || t.kind() != 'x' {
		return "@" + element + "[power]", nil
	}
	ports, err := t.pinNames()
	terms := []string{"0"}
	for k, port := range ports {
		t.pin = k
		current, failure := t.current()
		terms, err = append(terms, "v("+t.name()+"."+port+")*"+current), errors.Join(err, failure)
	}
	return strings.Join(terms, "+"), err
}

// probeNames returns the names under which ngspice's .probe gives an item, where they are not pinch's: r1:power
// for p(r1), and i(q1:c), i(q1:b) and i(q1:e) for i(q1) or alli. KiCad looks for them.
func (c *Circuit) probeNames(item string) (names []string) {
	head, inner, _ := strings.Cut(strings.TrimSuffix(strings.ReplaceAll(item, " ", ""), ")"), "(")
	element, pin, _ := strings.Cut(inner, ",")
	k, isElement := c.top.body.findElement(element)
	switch {
	case item == "alli":
		for k := range c.top.body.elements.count() {
			names = append(names, terminal{in: c.top, element: k}.currentNames("")...)
		}
	case isElement && head == "p":
		return []string{element + ":power"}
	case isElement && head == "i":
		return terminal{in: c.top, element: int(k)}.currentNames(pin)
	}
	return names
}

// currentNames returns ngspice's names for the currents of a transistor or an instance: of one pin, or of all for "".
func (t terminal) currentNames(pin string) (names []string) {
	if t.kind() != 'x' && pinLetters[t.kind()] == "" {
		return nil
	}
	pins, _ := t.pinNames() // Walk reports a faulty element
	if len(pins) == 2 {
		return []string{"i(" + t.name() + ")"}
	}
	chosen, _ := t.pinNamed(pin)
	for k, name := range pins {
		if pin == "" || k == chosen {
			names = append(names, "i("+t.name()+":"+name+")")
		}
	}
	return names
}
