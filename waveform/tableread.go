package waveform

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/table"
)

// SweepTable is the name of the plot that ReadFile makes of a sweep's table. Its
// axis is the run's number, a missing value is NaN, and the status is left out.
const SweepTable = "Sweep Table"

// IsCSVComment reports whether a line starts with #, and not with what a spreadsheet
// writes for a failed formula: #N/A, #NV, or capitals that end in ! or ?, as in #DIV/0!.
func IsCSVComment(line string) bool { return table.IsComment(line) }

// stepMark starts the line above each run in LTspice's exported text.
const stepMark = "Step Information:"

// parseTables reads CSV, Xyce's .prn, LTspice's exported text and the tables of wrdata.
func parseTables(text string) (plots []*Plot, err error) {
	isAside := func(line string) bool {
		return strings.HasPrefix(line, stepMark) || strings.HasPrefix(line, "End of Xyce")
	}
	tables, err := table.ParseAll(text, table.Options{Named: true, Aside: isAside})
	if err != nil {
		return nil, err
	}
	for _, t := range tables {
		runs, err := readRuns(t)
		if err != nil {
			return nil, err
		}
		for _, run := range runs {
			more, err := run.plots()
			if err != nil {
				return nil, err
			}
			plots = append(plots, more...)
		}
	}
	return plots, nil
}

// columns are the values of a table, or of one run in it.
type columns struct {
	title   string
	names   []string
	units   []string // that the header gives
	isNamed bool
	// imag has a column for cells that hold a whole phasor, as LTspice's do.
	real, imag [][]float64
	filled     []int // the rows up to each column's last cell that is not empty
	rows       int
}

func newColumns(t *table.Table) *columns {
	n := t.Columns
	c := &columns{names: make([]string, n), isNamed: t.Names != nil, real: make([][]float64, n), imag: make([][]float64, n), filled: make([]int, n)}
	for k := range n {
		c.names[k], c.units = "column"+strconv.Itoa(k+1), append(c.units, t.Unit(k))
		if c.isNamed && t.Names[k] != "" {
			c.names[k] = strings.Clone(strings.ToLower(t.Names[k])) // or the name would keep the whole text
		}
	}
	return c
}

func (c *columns) isSweep() bool { return c.names[0] == "run" && c.names[len(c.names)-1] == "status" }

// bytesPerCell allows for a phasor, or for the slack of a column that grows.
const bytesPerCell = 16

func readRuns(t *table.Table) ([]*columns, error) {
	if err := memory.Check(bytesPerCell * float64(t.MostRows()) * float64(t.Columns)); err != nil {
		return nil, fmt.Errorf("the table %w", err)
	}
	run := newColumns(t)
	runs, aside := []*columns{run}, 0
	err := t.Rows(func(row *table.Row) error {
		if step, ok := strings.CutPrefix(row.Aside, stepMark); ok && row.AsideLine != aside {
			if run.rows > 0 {
				run = newColumns(t)
				runs = append(runs, run)
			}
			run.title, aside = titleOfRun("", len(runs), step), row.AsideLine
		}
		err := run.addRow(t, row)
		// Only CSV may lack the end of its last line.
		if !row.IsWhole && (err != nil || t.IsBlankSeparated() && t.Columns > 1 || row.Cells[t.Columns-1] == "") {
			return &table.Error{Line: row.Line, Err: table.ErrCutShort}
		}
		return err
	})
	return runs, err
}

func (c *columns) addRow(t *table.Table, row *table.Row) error {
	cells := row.Cells
	if c.isSweep() {
		cells = cells[:len(cells)-1]
	}
	for k, cell := range cells {
		value, isPhasor := complex(math.NaN(), 0), t.IsTabSeparated() && isPhasor(cell)
		switch {
		case cell == "" && k == 0 && len(cells) > 1 && c.rows == 0:
			return t.Fault(row, k, errors.New("the cell is empty"))
		case cell == "":
		case isPhasor:
			var err error
			value, err = parsePhasor(cell)
			if err != nil {
				return t.Fault(row, k, err)
			}
		default:
			number, err := t.Number(row, k)
			if err != nil {
				return err
			}
			value = complex(number, 0)
		}
		if cell != "" {
			c.filled[k] = c.rows + 1
		}
		if c.rows > 0 && isPhasor != (c.imag[k] != nil) {
			return t.Fault(row, k, errors.New("the column mixes real and complex values"))
		} else if isPhasor {
			c.imag[k] = append(c.imag[k], imag(value))
		}
		c.real[k] = append(c.real[k], real(value))
	}
	c.rows++
	return nil
}

// isPhasor tells LTspice's "5.0e-01,-5.0e-01" and "(-3dB,45°)" from a number with a decimal comma or with thousands.
func isPhasor(cell string) bool {
	first, second, hasComma := strings.Cut(cell, ",")
	return hasComma && (strings.ContainsAny(first, "(eE") || strings.Contains(first, ".") && strings.ContainsAny(second, ".+-"))
}

func parsePhasor(cell string) (complex128, error) {
	first, second, _ := strings.Cut(cell, ",")
	first, isPolar := strings.CutSuffix(strings.TrimPrefix(first, "("), "dB")
	if isPolar {
		second = strings.TrimSuffix(second, "°)")
	}
	a, firstErr := table.ParseFloat(first)
	b, secondErr := table.ParseFloat(second)
	if isPolar {
		return cmplx.Rect(math.Pow(10, a/20), b*math.Pi/180), cmp.Or(firstErr, secondErr)
	}
	return complex(a, b), cmp.Or(firstErr, secondErr)
}

// partOf takes apart re(v(a)), im(v(a)), and Xyce's vr(a) and vi(a).
func partOf(name string) (signal, part string) {
	head, rest, _ := strings.Cut(name, "(")
	switch head {
	case "re", "im":
		return strings.TrimSuffix(rest, ")"), head
	case "vr", "ir":
		return head[:1] + "(" + rest, "re"
	case "vi", "ii":
		return head[:1] + "(" + rest, "im"
	}
	return name, ""
}

func (c *columns) plots() ([]*Plot, error) {
	p := &Plot{Header: Header{Title: c.title}}
	var index []float64
	for k := 0; k < len(c.names); k++ {
		v, re, im := Variable{Name: c.names[k]}, c.real[k], c.imag[k]
		if c.filled[k] < c.rows && !c.isSweep() {
			v.Points = c.filled[k]
		}
		switch isFirst := len(p.Variables) == 0; {
		case re == nil, isFirst && v.Name == "stepnum":
			continue
		case isFirst && v.Name == "index":
			index = re
			continue
		case !isFirst && (!c.isNamed || v.Name == p.Variables[0].Name) && slices.Equal(re, p.Real[0]): // wrdata repeats the axis
			continue
		case k+1 < len(c.names) && c.real[k+1] != nil && !c.isSweep():
			signal, part := partOf(v.Name)
			next, nextPart := partOf(c.names[k+1])
			if next == signal && (part == "re" && nextPart == "im" || part+nextPart == "" && !isFirst && isFrequency(p.Variables[0].Name)) {
				v.Name, im, k = signal, c.real[k+1], k+1
			}
		}
		v.Unit = cmp.Or(unitOf(v.Name), c.units[k])
		if v.Points > 0 {
			clear(re[v.Points:])
		}
		p.Variables, p.Real, p.Imag, p.Complex = append(p.Variables, v), append(p.Real, re), append(p.Imag, im), p.Complex || im != nil
	}
	if len(p.Variables) == 0 {
		return nil, errors.New("the table holds no signal")
	}
	p.putAxisFirst()
	p.completeImag()
	p.nameByAxis()
	if c.isSweep() {
		p.Name = SweepTable
	}
	if index != nil { // Xyce counts from 0 again at each step
		return p.splitRuns(index), nil
	}
	return []*Plot{p}, nil
}

// completeImag gives every variable of a complex plot an imaginary part, and none of a real one.
func (p *Plot) completeImag() {
	if !p.Complex {
		p.Imag = nil
	}
	for k, column := range p.Imag {
		if column == nil {
			p.Imag[k] = make([]float64, len(p.Real[k]))
		}
	}
}
