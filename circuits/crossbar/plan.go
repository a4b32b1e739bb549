package crossbar

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
)

// name is that of a node or an element: a prefix and up to two indices, which count from 1.
type name struct {
	prefix      string
	first, next int
}

var ground = name{prefix: "0"}

func lineName(prefix string, line int) name        { return name{prefix, line + 1, 0} }
func cellName(prefix string, row, column int) name { return name{prefix, row + 1, column + 1} }

func (n name) appendTo(b []byte) []byte {
	b = append(b, n.prefix...)
	if n.first > 0 {
		b = appendIndex(b, n.first)
	}
	if n.next > 0 {
		b = appendIndex(append(b, '_'), n.next)
	}
	return b
}

// appendIndex writes the usual indices several times faster than strconv, which an array would call a million times.
func appendIndex(b []byte, index int) []byte {
	switch {
	case index < 10:
		return append(b, byte('0'+index))
	case index < 100:
		return append(b, byte('0'+index/10), byte('0'+index%10))
	case index < 1000:
		return append(b, byte('0'+index/100), byte('0'+index/10%10), byte('0'+index%10))
	}
	return strconv.AppendInt(b, int64(index), 10)
}

func (n name) String() string {
	var buffer [24]byte
	return string(n.appendTo(buffer[:0]))
}

// plan is a circuit's deck, and what the user knows its cards as.
type plan struct {
	*netlist.Builder
	*circuit
	// exported is set if the deck repeats the run by itself, so that it is the one for Options.Deck.
	exported bool
	// enveloped is set if B elements drive the lines.
	enveloped bool

	memristors []int32        // the line of each cell's, or 0
	models     map[int]string // by line
}

// add adds an element of two pins.
func (p *plan) add(element, plus, minus name, fields ...netlist.Field) {
	p.Element(element.String(), []string{plus.String(), minus.String()}, fields...)
}

// addFour adds a switch or a transistor, whose fourth pin is grounded.
func (p *plan) addFour(element, first, second, third name, model string) {
	p.Element(element.String(), []string{first.String(), second.String(), third.String(), ground.prefix}, netlist.Word(model))
}

func (p *plan) addModel(name string, c card, more string) {
	if c.kind == "" {
		return
	}
	parameters := strings.TrimSpace(c.parameters + more)
	p.models[p.Line()] = fmt.Sprintf(".model %s %s(%s)", name, c.kind, parameters)
	p.Model(name, c.kind, netlist.Text(parameters))
}

// export hands the printed deck to Options.Deck, if that is set. Only the printed
// deck saves the states: a session reads them now and then, not at every step.
func (p *plan) export(o *Options) error {
	if o.Deck == nil {
		return nil
	}
	if p.moves() {
		_, resistance, _ := p.quantities()
		p.Command("save", netlist.Text("@nm*["+resistance+"]"))
	}
	text, err := p.Text()
	if err == nil {
		o.Deck("", text)
	}
	return err
}

// explain replaces the line of a deck that the user has not seen by the cell or the model on it.
func (p *plan) explain(err error) error {
	fault, ok := errors.AsType[*netlist.Error](err)
	if !ok || fault.Pos.Line() == 0 {
		return err
	}
	cell := slices.Index(p.memristors, int32(fault.Pos.Line()))
	if cell >= 0 {
		return refuse(fmt.Errorf("%s: %s: %w", p.Name, p.place(cell), fault.Err))
	}
	if model, ok := p.models[fault.Pos.Line()]; ok {
		return refuse(fmt.Errorf("%w\n    %s", fault.Err, model))
	}
	return err
}
