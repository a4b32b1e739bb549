package crossbar

import (
	"strconv"
	"strings"
)

// name is that of a node or an element: a prefix and up to two indices, which count from 1.
type name struct {
	prefix      string
	first, next int
}

func lineName(prefix string, line int) name        { return name{prefix, line + 1, 0} }
func cellName(prefix string, row, column int) name { return name{prefix, row + 1, column + 1} }

func (n name) appendTo(b []byte) []byte {
	b = append(b, n.prefix...)
	if n.first > 0 {
		b = strconv.AppendInt(b, int64(n.first), 10)
	}
	if n.next > 0 {
		b = strconv.AppendInt(append(b, '_'), int64(n.next), 10)
	}
	return b
}

func (n name) String() string {
	var buffer [24]byte
	return string(n.appendTo(buffer[:0]))
}

// text is a deck being written. Each card starts its own line.
type text struct{ bytes []byte }

func (t *text) add(words ...string) *text {
	for _, word := range words {
		t.bytes = append(t.bytes, word...)
	}
	return t
}

func (t *text) number(value float64) *text {
	t.bytes = strconv.AppendFloat(t.bytes, value+0, 'g', -1, 64)
	return t
}

// ohms writes 15 digits, which is the most that is read back quickly.
func (t *text) ohms(value float64) *text {
	t.bytes = strconv.AppendFloat(t.bytes, value, 'g', 15, 64)
	return t
}

// element starts a card, and leaves a blank for its value.
func (t *text) element(names ...name) *text {
	t.bytes = append(t.bytes, '\n')
	for _, n := range names {
		t.bytes = append(n.appendTo(t.bytes), ' ')
	}
	return t
}

func (t *text) model(name string, c card, more string) {
	if c.kind != "" {
		t.add("\n.model ", name, " ", c.kind, "(", strings.TrimSpace(c.parameters+more), ")")
	}
}

// corner adds the kth point of a PWL.
func (t *text) corner(k int, time, value float64) {
	if k%8 == 7 {
		t.add("\n+")
	}
	t.add(" ").number(time).add(" ").number(value)
}
