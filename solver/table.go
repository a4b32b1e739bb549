package solver

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/internal/printing"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/waveform"
)

// table is the Sink that prints a .print card, in ngspice's columns.
type table struct {
	output io.Writer
	parts  []string // of the signals after the axis
	// deferred keeps the text until the end, so that two tables do not mix.
	deferred bool
	degrees  bool
	style    printing.Style
	// create opens the style's file, which then is the output.
	create func() (*safefile.File, error)
	file   *safefile.File

	header waveform.Header
	rows   int
	text   []byte
}

func (t *table) Begin(header waveform.Header) error {
	t.header, t.rows = header, 0
	if header.HasAxis() {
		t.parts = append([]string{"r"}, t.parts...)
	}
	if t.create != nil {
		var err error
		if t.file, err = t.create(); err != nil {
			return err
		}
		t.output, t.deferred = t.file, false
	}
	if t.isStyled() {
		t.appendStyledHeader()
		return nil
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

func (t *table) isStyled() bool { return t.style.Separator != "" }

func (t *table) Point(values []float64) error {
	if t.isStyled() {
		t.appendStyledPoint(values)
	} else {
		t.appendPoint(values)
	}
	t.rows++
	if t.deferred || len(t.text) < 32<<10 {
		return nil
	}
	return t.flush()
}

func (t *table) appendPoint(values []float64) {
	t.text = strconv.AppendInt(t.text, int64(t.rows), 10)
	for k, part := range t.parts {
		value := t.valueOf(values, k)
		t.text = strconv.AppendFloat(append(t.text, '\t'), t.partOf(part, value)+0, 'e', 6, 64)
		if t.header.Complex && part == "" {
			t.text = strconv.AppendFloat(append(t.text, ",\t"...), imag(value), 'e', 6, 64)
		}
	}
	t.text = append(t.text, '\n')
}

func (t *table) valueOf(values []float64, k int) complex128 {
	if t.header.Complex {
		return complex(values[2*k], values[2*k+1])
	}
	return complex(values[k], 0)
}

// partOf gives a phase in degrees if the deck's dialect does, or Xyce's options are used.
func (t *table) partOf(part string, value complex128) float64 {
	if part == "p" && (t.degrees || t.isStyled()) {
		return partOf(part, value) * 180 / math.Pi
	}
	return partOf(part, value)
}

func (t *table) End() error {
	if t.file != nil {
		err := t.flush()
		return cmp.Or(t.file.Finish(err), err)
	}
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
