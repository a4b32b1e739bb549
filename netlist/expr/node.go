// Package expr reads the arithmetic of SPICE decks, evaluates it, and compiles
// it to register programs with exact derivatives.
package expr

import (
	"strconv"
	"strings"
)

// Kind tells which fields of a Node hold its meaning.
type Kind uint8

// The kinds of node. Parse makes the first four; a caller replaces names and
// probes by the last two before Compile.
const (
	Number   Kind = iota // Value
	Name                 // Name: a parameter, a constant or "time"
	Call                 // Name applied to Args; operators are calls named by their symbol
	Probe                // Name "v", "i" or "@" of the Name nodes in Args
	Input                // variable number Index
	Constant             // per-instance constant number Index
)

// Node is an expression tree. Trees are shared, so they are never changed.
type Node struct {
	Kind  Kind
	Index int
	Value float64
	Name  string
	Args  []*Node
}

// Literal returns the tree of a number.
func Literal(value float64) *Node { return &Node{Kind: Number, Value: value} }

// Apply returns the tree of a call or an operation such as "+".
func Apply(name string, args ...*Node) *Node { return &Node{Kind: Call, Name: name, Args: args} }

// ProbeOf returns the tree of v(a), v(a,b) or i(a), or for the quantity "@" of @device[name].
func ProbeOf(quantity string, names ...string) *Node {
	probe := &Node{Kind: Probe, Name: quantity}
	for _, name := range names {
		probe.Args = append(probe.Args, &Node{Kind: Name, Name: name})
	}
	return probe
}

// MapArgs returns a call with each argument replaced by f's result, or any other node as it is.
func (n *Node) MapArgs(f func(*Node) (*Node, error)) (*Node, error) {
	if n.Kind != Call {
		return n, nil
	}
	call := Apply(n.Name, make([]*Node, len(n.Args))...)
	for k, arg := range n.Args {
		var err error
		if call.Args[k], err = f(arg); err != nil {
			return nil, err
		}
	}
	return call, nil
}

// String returns the tree as text with every operation in parentheses. Two
// trees are equal if their texts are.
func (n *Node) String() string {
	var text strings.Builder
	n.write(&text)
	return text.String()
}

func (n *Node) write(text *strings.Builder) {
	list := func(open, separator, end string, args []*Node) {
		text.WriteString(open)
		for k, arg := range args {
			if k > 0 {
				text.WriteString(separator)
			}
			arg.write(text)
		}
		text.WriteString(end)
	}
	switch {
	case n.Kind == Number:
		text.WriteString(strconv.FormatFloat(n.Value, 'g', -1, 64))
	case n.Kind == Name:
		text.WriteString(n.Name)
	case n.Kind == Input:
		text.WriteString("$" + strconv.Itoa(n.Index))
	case n.Kind == Constant:
		text.WriteString("#" + strconv.Itoa(n.Index))
	case n.Name == "@":
		list("@", "[", "]", n.Args)
	case isNameStart(n.Name[0]):
		list(n.Name+"(", ",", ")", n.Args)
	case len(n.Args) == 1:
		list("("+n.Name, "", ")", n.Args)
	default:
		list("(", n.Name, ")", n.Args)
	}
}
