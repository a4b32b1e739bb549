package solver

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/script"
	"github.com/pinch-sim/pinch/waveform"
)

// Xyce's form of a table has a row of names and then the rows of numbers, with nothing around them.

// appendStyledHeader adds the row of names. A phasor takes two columns.
func (t *table) appendStyledHeader() {
	var names []string
	for k, v := range t.header.Variables {
		if t.header.Complex && t.parts[k] == "" {
			names = append(names, "re("+v.Name+")", "im("+v.Name+")")
		} else {
			names = append(names, v.Name)
		}
	}
	for k, name := range names {
		if t.style.Separator == "," {
			names[k] = waveform.CSVCell(name)
		}
	}
	t.appendStyledRow("Index", names)
}

func (t *table) appendStyledPoint(values []float64) {
	var cells []string
	add := func(value float64) { cells = append(cells, strconv.FormatFloat(value+0, 'e', t.style.Digits, 64)) }
	for k, part := range t.parts {
		value := t.valueOf(values, k)
		switch {
		case k == 0 && t.header.Name == waveform.Transient:
			add(real(value) * t.style.AxisScale)
		case t.header.Complex && part == "":
			add(real(value))
			add(imag(value))
		case k > 0 && math.Abs(t.partOf(part, value)) < t.style.Floor:
			add(0)
		default:
			add(t.partOf(part, value))
		}
	}
	t.appendStyledRow(strconv.Itoa(t.rows), cells)
}

func (t *table) appendStyledRow(index string, cells []string) {
	const indexWidth = 7
	width, firstWidth := 0, 0
	if t.style.Separator == " " {
		width, firstWidth = t.style.Width, indexWidth
	}
	if !t.style.NoIndex {
		t.text = fmt.Appendf(t.text, "%-*s%s", firstWidth, index, t.style.Separator)
	}
	for _, cell := range cells[:len(cells)-1] {
		t.text = fmt.Appendf(t.text, "%-*s%s", width, cell, t.style.Separator)
	}
	t.text = append(append(t.text, cells[len(cells)-1]...), '\n')
}

// tableOf returns the sink of a .print card. Its file is guarded as those of a script are.
func (s *Simulation) tableOf(card netlist.Print, output io.Writer, deferred bool) *table {
	t := &table{output: output, deferred: deferred, degrees: inDegrees(s.circuit), style: *private.Of(&card)}
	if t.style.File != "" {
		t.create = func() (*safefile.File, error) {
			file, err := script.NewSession(s.scriptConfig(nil)).Create(t.style.File)
			if err != nil {
				return nil, card.Signals[0].Pos.Wrap(err)
			}
			return file, nil
		}
	}
	return t
}
