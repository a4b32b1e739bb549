package netlist

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Signal is something that a deck asks to see.
type Signal struct {
	// Name is the text of the request, such as "v(a,b)", "@n1[x]" or "vdb(out)".
	Name string
	// Tree is a probe, whose names may hold the wildcards * and ?, or an
	// expression of probes, numbers and time.
	Tree *expr.Node
	// Part is "m", "p", "r", "i" or "db" for that part of a complex value, or "".
	Part string
	// Extra marks a signal that is saved besides the usual ones, not instead of them.
	Extra bool
	Pos   Pos
}

// Print is a .print card: a table of signals, for the analyses of one kind or,
// if Analysis is "", of all.
type Print struct {
	Analysis string
	Signals  []Signal
	sharedStyle
}

// items splits a list of signals at spaces and commas outside brackets.
func items(text string) (list []string) {
	start, depth, quoted := 0, 0, false
	for k := 0; k <= len(text); k++ {
		switch {
		case k == len(text) || depth <= 0 && !quoted && (text[k] <= ' ' || text[k] == ','):
			item := text[start:k]
			if len(list) > 0 && strings.HasPrefix(item, "(") && len(list[len(list)-1]) == 1 {
				list[len(list)-1] += item // v (out)
			} else if item != "" {
				list = append(list, item)
			}
			start = k + 1
		case text[k] == '\'':
			quoted = !quoted
		case text[k] == '(' || text[k] == '{':
			depth++
		case text[k] == ')' || text[k] == '}':
			depth--
		}
	}
	return list
}

func cutAnalysis(list []string) (kind string, rest []string) {
	if len(list) > 0 && slices.Contains([]string{"op", "tran", "dc", "ac", "noise", "disto", "pz", "sp", "sens", "tf", "hb"}, list[0]) {
		return list[0], list[1:]
	}
	return "", list
}

func (c *Circuit) readSaves(extra bool, text string, pos Pos) error {
	list := items(text)
	if extra || len(list) > 1 {
		_, list = cutAnalysis(list)
	}
	for _, item := range list {
		signals, err := c.ParseSignals(Line{item, pos})
		if err != nil && !extra {
			return err
		} else if err != nil {
			c.Warn(pos, fmt.Errorf("%s is not saved: %w", item, err.(*Error).Err))
		}
		for _, signal := range signals {
			signal.Extra = extra
			if strings.HasPrefix(item, "vd(") {
				signal.Name = differenceName(item)
			}
			c.Saves = append(c.Saves, signal)
		}
		if extra {
			c.saveProbeNames(item, pos)
		}
	}
	return nil
}

// saveProbeNames adds an item of a .probe card under ngspice's names, as far as they can be computed.
func (c *Circuit) saveProbeNames(item string, pos Pos) {
	for _, name := range c.probeNames(item) {
		if signal, err := c.parseSignal(name, false); err == nil {
			signal.Name, signal.Extra, signal.Pos = name, true, pos
			c.Saves = append(c.Saves, signal)
		}
	}
}

// readPrint only warns of what it cannot read: decks written for other
// simulators put their own formatting and functions here.
func (c *Circuit) readPrint(text string, pos Pos) {
	style, text := c.cutPrintStyle(text, pos)
	kind, list := cutAnalysis(items(text))
	table := Print{Analysis: kind}
	for _, item := range list {
		if item[0] == '(' { // the axis limits of .plot
			continue
		}
		if kind == "sens" && strings.Contains(item, ":") && !strings.Contains(item, "(") { // a parameter such as d1:is, and no pin
			table.Signals = append(table.Signals, Signal{Name: item, Tree: expr.ProbeOf("v", item), Pos: pos})
			continue
		}
		signals, err := c.parseSignals(Line{item, pos}, kind == "ac")
		if err != nil {
			c.Warn(pos, fmt.Errorf("%s is not printed: %w", item, err.(*Error).Err))
		}
		table.Signals = append(table.Signals, signals...)
	}
	c.addPrint(table, style)
}

var computedSignal = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:(\w+)=)?\bpar\s*(\(\s*(?:'[^']*'|\{[^}]*\})\s*\))`)
})

// readComputed names each par('...') of an output card as ngspice does, which makes a node of it.
func (c *Circuit) readComputed(command card) {
	keyword, rest := command.keyword()
	if !strings.Contains(rest, "par") || !slices.Contains([]string{".meas", ".measure", ".print", ".plot", ".save", ".four"}, keyword) {
		return
	}
	for _, match := range computedSignal().FindAllStringSubmatch(rest, -1) {
		if match[1] != "" && !strings.HasPrefix(keyword, ".meas") {
			continue // it has a name of its own
		}
		if signal, err := c.parseSignal("par"+match[2], false); err == nil { // the card reports a fault
			signal.Name = fmt.Sprintf("v(pa_%02d)", len(c.Computed))
			c.Computed = append(c.Computed, signal)
		}
	}
}

// ParseSignals reads a list such as that of a .save card. "all" stands for
// v(*) and the currents of sources and inductors, which is written @*[branch].
func (c *Circuit) ParseSignals(line Line) (signals []Signal, err error) {
	return c.parseSignals(line, false)
}

func (c *Circuit) parseSignals(line Line, arePhasors bool) (signals []Signal, err error) {
	for _, item := range items(fold(line.Text)) {
		wildcards := map[string][]string{"all": {"v(*)", "@*[branch]"}, "allv": {"v(*)"}, "alli": {"i(*)"}}[item]
		if wildcards == nil {
			wildcards = []string{item}
		}
		for _, text := range wildcards {
			signal, err := c.parseSignal(text, arePhasors)
			if err != nil {
				return nil, line.Pos.Wrap(err)
			}
			signal.Pos = line.Pos
			signals = append(signals, signal)
		}
	}
	return signals, nil
}

func (c *Circuit) parseSignal(text string, isPhasor bool) (Signal, error) {
	if name, computed, ok := strings.Cut(text, "=par("); ok && !strings.Contains(computed, "=par(") {
		signal, err := c.parseSignal("par("+computed, false)
		signal.Name = "v(" + name + ")"
		return signal, err
	}
	if element, ok := strings.CutSuffix(text, "#branch"); ok {
		text = "i(" + element + ")"
	} else if element, ok := strings.CutSuffix(text, ":power"); ok && !strings.Contains(text, "(") {
		signal, err := c.parseSignal("p("+element+")", false)
		signal.Name = text
		return signal, err
	} else if !strings.ContainsAny(text, "({'@=") {
		text = "v(" + text + ")"
	}
	signal := Signal{Name: text}
	text, err := c.pinSignal(text)
	if err == nil {
		text, err = c.withPinCurrents(text)
	}
	if err != nil {
		return signal, err
	}
	byPin := text != strings.ReplaceAll(signal.Name, " ", "")
	head, rest, _ := strings.Cut(text, "(")
	switch {
	case head == "par":
		text = "(" + rest
	case head == "p":
		text, err = c.powerOf(strings.TrimSuffix(rest, ")"))
		if err != nil {
			return signal, err
		}
	case head == "n": // Xyce's n(device_state) and n(device:quantity)
		k := strings.LastIndexAny(rest, "_:")
		if k > 0 {
			text = "@" + rest[:k] + "[" + strings.TrimSuffix(rest[k+1:], ")") + "]"
		}
	default:
		text, signal.Part = cutPart(text, isPhasor)
	}
	tree, err := expr.Parse(text)
	if err == nil {
		tree, err = c.top.inline(tree, "")
	}
	if err == nil {
		signal.Tree, err = c.withValues(tree)
	}
	if err == nil && signal.Tree.Kind == expr.Probe && signal.Part == "" && head != "p" && head != "n" && !byPin {
		signal.Name = signal.Tree.String()
	}
	return signal, err
}

// cutPart takes vdb(a) apart into v(a) and "db", and leaves other text as it is. Of a phasor,
// db(v(a)) means the same; of a real signal, it calls a function that the deck or its dialect may define.
func cutPart(text string, isPhasor bool) (probe, part string) {
	head, rest, _ := strings.Cut(text, "(")
	isProbe := func(kind string) bool { return kind == "v" || kind == "i" }
	if len(head) > 1 && isProbe(head[:1]) && algebra.PartNamed(head[1:]) != "" {
		return head[:1] + "(" + rest, head[1:]
	}
	kind, names, _ := strings.Cut(rest, "(")
	names, isWhole := strings.CutSuffix(names, "))")
	if isPhasor && isProbe(kind) && isWhole && !strings.ContainsAny(names, "()") && algebra.SuffixOf(head) != "" {
		return kind + "(" + names + ")", algebra.SuffixOf(head)
	}
	return text, ""
}

// withValues replaces the parameters in a tree by their values.
func (c *Circuit) withValues(tree *expr.Node) (*expr.Node, error) {
	varying := map[*expr.Node]bool{}
	findVarying(tree, varying)
	var replace func(n *expr.Node) (*expr.Node, error)
	replace = func(n *expr.Node) (*expr.Node, error) {
		if varying[n] {
			return n.MapArgs(replace)
		}
		value, err := c.evaluator.Behavioural(n, c.top)
		return expr.Literal(value), err
	}
	return replace(tree)
}
