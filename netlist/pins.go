package netlist

import (
	"fmt"
	"strconv"
	"strings"
)

// pinLetters names the pins of transistors, in the order of their cards.
var pinLetters = map[byte]string{'m': "dgsb", 'j': "dgs", 'q': "cbes"}

// pinSignal rewrites ngspice's .probe forms that name a pin of a top-level
// element, by number or letter: v(m1:s), vd(r1), vd(m1:d:s) and
// vd(m1:d, m2:s). It returns any other text as it is.
func (c *Circuit) pinSignal(text string) (string, error) {
	head, rest, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	if head != "vd" && (head != "v" || !strings.ContainsAny(rest, ":,")) {
		return text, nil
	}
	var nodes []string
	for item := range strings.SplitSeq(strings.ReplaceAll(rest, " ", ""), ",") {
		parts := strings.Split(item, ":")
		k, isElement := c.top.body.findElement(parts[0])
		switch {
		case len(parts) == 1 && head == "vd" && isElement && !strings.Contains(rest, ","):
			parts = append(parts, "1", "2")
		case len(parts) == 1 || !isElement || item[0] == 'x' && head != "vd": // a node, or a name within an instance
			nodes = append(nodes, item)
			continue
		}
		for _, pin := range parts[1:] {
			node, err := c.pin(int(k), pin)
			if err != nil {
				return "", err
			}
			nodes = append(nodes, node)
		}
	}
	return head[:1] + "(" + strings.Join(nodes, ",") + ")", nil
}

// differenceName returns ngspice's name for a vd(): v(vd_r1), v(vd_a:b) or v(vd_m1:d_m2:s).
func differenceName(text string) string {
	items := strings.Split(strings.ReplaceAll(strings.TrimSuffix(text[len("vd("):], ")"), " ", ""), ",")
	if !strings.Contains(text, ":") {
		return "v(vd_" + strings.Join(items, ":") + ")"
	}
	for k, item := range items {
		parts := strings.Split(item, ":")
		for i, pin := range parts[1:] {
			number, _ := strconv.Atoi(pin)
			if number > 0 && number <= len(pinLetters[item[0]]) {
				parts[i+1] = pinLetters[item[0]][number-1 : number]
			}
		}
		items[k] = strings.Join(parts, ":")
	}
	return "v(vd_" + strings.Join(items, "_") + ")"
}

// pin returns the node of a pin of top-level element k. Pin 0 is ground.
func (c *Circuit) pin(k int, pin string) (string, error) {
	var st statement
	if err := c.top.parse(c.top.body.elements.at(k), &st); err != nil {
		return "", c.top.blame(k, err)
	}
	number, err := strconv.Atoi(pin)
	if err != nil && len(pin) == 1 && strings.Contains(pinLetters[st.kind], pin) {
		number, err = 1+strings.Index(pinLetters[st.kind], pin), nil
	}
	switch {
	case err != nil || number < 0 || number > len(st.nodes):
		return "", fmt.Errorf("%s has no pin %q", c.top.body.elementName(int32(k)), pin)
	case number == 0:
		return "0", nil
	}
	return c.top.body.nodes.names[st.nodes[number-1]], nil
}
