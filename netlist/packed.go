package netlist

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// A Builder's large circuits are made of elements that have only names and numbers. Such an element is packed,
// so that no number is printed or scanned, and millions of them hold no pointers for the collector to trace:
//
//	name node... [model] { item...
//
// An item is a key, which may be empty, then "=" and the eight bytes of a number; or it is a waveform's name and "(".
// The brace ends a scanner's words, so the names can be read as on any other card.
const (
	itemsMark  = '{'
	numberMark = '='
	waveMark   = '('
)

// hasTarget reports whether the elements of a kind name a model or a subcircuit after their nodes.
func hasTarget(kind byte) bool { return strings.IndexByte("ndjqmsx", kind) >= 0 }

// isPackable reports whether an element has a form in which its fields mean no more than they say.
func isPackable(kind byte, nodes int, fields []Field) bool {
	isValue := len(fields) > 0 && fields[0].kind == valueField
	switch {
	case len(fields) == 0:
		return false
	case kind == 'r' || kind == 'c' || kind == 'l':
		return nodes == 2 && isValue && len(fields) == 1
	case kind == 'v' || kind == 'i':
		return nodes == 2 && len(fields) == 1 && (isValue || fields[0].kind == waveField)
	case kind == 'e' || kind == 'g':
		return nodes == 4 && isValue && len(fields) == 1
	}
	return hasTarget(kind) && fields[0].kind == wordField && !slices.ContainsFunc(fields[1:], func(f Field) bool { return f.kind != paramField })
}

// addPacked completes an element whose name and nodes are on the card.
func (b *Builder) addPacked(fields []Field) {
	if fields[0].kind == wordField {
		b.addName(fields[0].text)
		fields = fields[1:]
	}
	b.card = append(b.card, itemsMark)
	lines := 1
	for _, f := range fields {
		f = b.checked(f)
		b.card = append(b.card, f.text...)
		if f.kind != waveField {
			b.card = packNumber(b.card, f.number)
			continue
		}
		b.card = append(b.card, waveMark)
		for _, value := range f.values {
			b.card = packNumber(b.card, value)
		}
		lines += max(len(f.values)-1, 0) / valuesPerLine
	}
	b.records.add(b.card, lines, true)
}

func packNumber(card []byte, number float64) []byte {
	return binary.LittleEndian.AppendUint64(append(card, numberMark), math.Float64bits(number+0))
}

func cutPacked(text string) (names, items string) {
	end := strings.IndexByte(text, itemsMark)
	return text[:end], text[end+1:]
}

// nextItem returns the first item, as a number with its key or as a waveform's name.
func nextItem(items string) (f field, rest string) {
	end := 0
	for items[end] != numberMark && items[end] != waveMark {
		end++
	}
	if items[end] == waveMark {
		return classify(items[:end]), items[end+1:]
	}
	number := math.Float64frombits(binary.LittleEndian.Uint64([]byte(items[end+1:][:8])))
	return field{key: items[:end], number: number, literal: true}, items[end+1+8:]
}

// unpack fills the statement from a packed card. It reports false, and does nothing, if the card
// names no model or subcircuit of the deck: the parser knows what else a name can mean.
func (p *parser) unpack(text string) bool {
	names, items := cutPacked(text)
	if hasTarget(p.kind) {
		last := strings.LastIndexByte(names, ' ')
		target := names[last+1:]
		if p.kind == 'x' && p.in.body.find(target) == nil || p.kind != 'x' && !p.in.hasModel(target) {
			return false
		}
		names, p.target = names[:last], target
	}
	for start, end := 0, 0; end < len(names); start = end + 1 {
		end = start
		for end < len(names) && names[end] != ' ' {
			end++
		}
		if start > 0 { // the first is the element's own
			p.addNode(names[start:end])
		}
	}
	for items != "" {
		var f field
		f, items = nextItem(items)
		p.statement.fields = append(p.statement.fields, f)
	}
	return true
}

// appendPacked prints a packed card.
func appendPacked(text []byte, packed string) []byte {
	names, items := cutPacked(packed)
	text = append(text, names...)
	var wave Field
	for items != "" {
		var f field
		f, items = nextItem(items)
		switch {
		case !f.literal:
			wave = Wave(f.word)
		case wave.kind == waveField:
			wave.values = append(wave.values, f.number)
		case f.key == "":
			text = Value(f.number).appendTo(text)
		default:
			text = Param(f.key, f.number).appendTo(text)
		}
	}
	return wave.appendTo(text)
}

// spelled returns the card's text as a deck would have it, on one line.
func (c card) spelled() string {
	if !c.packed {
		return c.text
	}
	return strings.ReplaceAll(string(appendPacked(nil, c.text)), "\n+", "")
}
