package solver

import (
	"fmt"
	"io"
	"strconv"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/waveform"
)

// table is the Sink that prints a .print card, in ngspice's columns.
type table struct {
	output io.Writer
	parts  []string // of the signals after the axis
	// deferred keeps the text until the end, so that two tables do not mix.
	deferred bool

	header waveform.Header
	rows   int
	text   []byte
}

func (t *table) Begin(header waveform.Header) error {
	t.header, t.rows = header, 0
	if header.HasAxis() {
		t.parts = append([]string{"r"}, t.parts...)
	}
	t.text = fmt.Appendf(t.text, "%s\nIndex   ", header.Name)
	for k, v := range header.Variables {
		width := 15
		if header.Complex && t.parts[k] == "" {
			width = 31
		}
		t.text = fmt.Appendf(t.text, "%-*s ", width, v.Name)
	}
	t.text = append(t.text, '\n')
	return nil
}

func (t *table) Point(values []float64) error {
	t.text = strconv.AppendInt(t.text, int64(t.rows), 10)
	t.rows++
	for k, part := range t.parts {
		value := complex(values[k], 0)
		if t.header.Complex {
			value = complex(values[2*k], values[2*k+1])
		}
		t.text = strconv.AppendFloat(append(t.text, '\t'), partOf(part, value)+0, 'e', 6, 64)
		if t.header.Complex && part == "" {
			t.text = strconv.AppendFloat(append(t.text, ",\t"...), imag(value), 'e', 6, 64)
		}
	}
	t.text = append(t.text, '\n')
	if t.deferred || len(t.text) < 32<<10 {
		return nil
	}
	return t.flush()
}

func (t *table) End() error {
	t.text = append(t.text, '\n')
	return t.flush()
}

func (t *table) flush() error {
	_, err := t.output.Write(t.text)
	t.text = t.text[:0]
	return err
}

// partOf returns the part of a value that a signal such as vdb(out) names. Phase is in radians, as in ngspice.
func partOf(part string, value complex128) float64 {
	if part == "" {
		return real(value)
	}
	return algebra.FunctionNamed(algebra.PartNamed(part)).Part(value)
}
