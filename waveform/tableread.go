package waveform

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
)

// SweepTable is the name of the plot that ReadFile makes of a sweep's table. Its
// axis is the run's number, a missing value is NaN, and the status is left out.
const SweepTable = "Sweep Table"

// table is a block of text under one row of names.
type table struct {
	title     string
	separator byte // a space stands for any run of blanks
	names     []string
	isNamed   bool
	// imag has a column for cells that hold a whole phasor, as LTspice's do.
	real, imag [][]float64
	filled     []int // the rows up to each column's last cell that is not empty
	rows       int
}

// parseTables reads CSV, Xyce's .prn, LTspice's exported text and the tables of wrdata.
func parseTables(text string) (plots []*Plot, err error) {
	var tables []*table
	var t *table
	afterGap, steps := true, 0
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	for number := 1; text != ""; number++ {
		var line string
		var whole bool
		line, text, whole = cutRow(text)
		step, isStep := strings.CutPrefix(line, "Step Information:")
		switch first := strings.TrimSpace(line); {
		case strings.Trim(first, ",;") == "": // a spreadsheet pads an empty row
			afterGap = true
			continue
		case strings.HasPrefix(first, "End of Xyce"), IsCSVComment(first):
			continue
		case isStep && t != nil:
			steps++
			if t.rows > 0 {
				t = t.emptyCopy()
				tables = append(tables, t)
			}
			t.title = titleOfRun("", steps, step)
		case t == nil || afterGap && !startsWithNumber(first):
			t = newTable(line)
			tables = append(tables, t)
			if !t.isNamed {
				err = t.addRow(line, whole)
			}
		default:
			err = t.addRow(line, whole)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		afterGap = false
	}
	for _, t := range tables {
		if t.rows == 0 {
			return nil, fmt.Errorf("the row of names that starts with %.30q has no values under it", t.names[0])
		}
		more, err := t.plots()
		if err != nil {
			return nil, err
		}
		plots = append(plots, more...)
	}
	if len(plots) == 0 {
		return nil, errors.New("the file holds no values")
	}
	return plots, nil
}

// IsCSVComment reports whether a line starts with #, and not with what a spreadsheet
// writes for a failed formula: #N/A, #NV, or capitals that end in ! or ?, as in #DIV/0!.
func IsCSVComment(line string) bool {
	rest, marked := strings.CutPrefix(line, "#")
	if !marked {
		return false
	}
	word := rest[:strings.IndexAny(rest+",", " \t,;|")]
	exclaims := len(word) > 1 && word == strings.ToUpper(word) && strings.ContainsAny(word[len(word)-1:], "!?")
	return word != "N/A" && word != "NV" && !exclaims
}

// cutRow cuts at the first end of a line that is not within quotes.
func cutRow(text string) (row, rest string, whole bool) {
	quoted := false
	for k := range len(text) {
		quoted = quoted != (text[k] == '"')
		if text[k] == '\n' && !quoted {
			return strings.TrimSuffix(text[:k], "\r"), text[k+1:], true
		}
	}
	return text, "", false
}

func startsWithNumber(line string) bool {
	_, err := strconv.ParseFloat(line[:strings.IndexAny(line+" ", " \t,;")], 64)
	return err == nil
}

// splitCells splits at a separator outside quotes and brackets: Xyce does not quote V(A,B).
func splitCells(line string, separator byte) (cells []string) {
	start, depth, quoted := 0, 0, false
	for k := 0; k <= len(line); k++ {
		switch {
		case k == len(line), !quoted && depth == 0 && (line[k] == separator || separator == ' ' && line[k] == '\t'):
			cell := strings.TrimSpace(line[start:k])
			start = k + 1
			if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
				cells = append(cells, strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
			} else if cell != "" || separator != ' ' {
				cells = append(cells, cell)
			}
		case line[k] == '"':
			quoted = !quoted
		case quoted:
		case line[k] == '(' || line[k] == '{':
			depth++
		case line[k] == ')' || line[k] == '}':
			depth = max(depth-1, 0)
		}
	}
	return cells
}

func newTable(line string) *table {
	t := &table{isNamed: !startsWithNumber(strings.TrimSpace(line))}
	for _, t.separator = range []byte(",;\t ") {
		t.names = splitCells(strings.TrimSpace(line), t.separator)
		if len(t.names) > 1 {
			break
		}
	}
	for k, name := range t.names {
		t.names[k] = strings.ToLower(strings.TrimPrefix(name, "'"))
		if !t.isNamed || name == "" {
			t.names[k] = "column" + strconv.Itoa(k+1)
		}
	}
	return t.emptyCopy()
}

func (t *table) emptyCopy() *table {
	n := len(t.names)
	return &table{separator: t.separator, names: t.names, isNamed: t.isNamed, real: make([][]float64, n), imag: make([][]float64, n), filled: make([]int, n)}
}

func (t *table) isSweep() bool { return t.names[0] == "run" && t.names[len(t.names)-1] == "status" }

func (t *table) addRow(line string, whole bool) error {
	if t.separator == '\t' {
		line = strings.Trim(line, " \t")
	}
	cells := splitCells(line, t.separator)
	// Only CSV may lack the end of its last line.
	if !whole && (len(cells) < len(t.names) || t.separator == ' ' || cells[len(cells)-1] == "") {
		return errors.New("the file is cut short within this row")
	} else if len(cells) != len(t.names) {
		return fmt.Errorf("expected %d values, found %d", len(t.names), len(cells))
	}
	if t.isSweep() {
		cells = cells[:len(cells)-1]
	}
	for k, cell := range cells {
		value, isPhasor, err := complex(math.NaN(), 0), false, error(nil)
		if cell != "" {
			value, isPhasor, err = parseCell(cell, t.separator)
			t.filled[k] = t.rows + 1
		}
		switch {
		case err != nil && !whole:
			return errors.New("the file is cut short within this row")
		case err != nil:
			return fmt.Errorf("%.30s: %w", t.names[k], err)
		case t.rows > 0 && isPhasor != (t.imag[k] != nil):
			return fmt.Errorf("%.30s mixes real and complex values", t.names[k])
		case isPhasor:
			t.imag[k] = append(t.imag[k], imag(value))
		}
		t.real[k] = append(t.real[k], real(value))
	}
	t.rows++
	return nil
}

// parseCell reads a number or, between tabs, a phasor as "re,im" or "(-3dB,45°)".
func parseCell(cell string, separator byte) (value complex128, isPhasor bool, err error) {
	first, second, isPhasor := strings.Cut(cell, ",")
	if !isPhasor || separator != '\t' {
		a, err := parseValue(cell)
		return complex(a, 0), false, err
	}
	first, isPolar := strings.CutSuffix(strings.TrimPrefix(first, "("), "dB")
	if isPolar {
		second = strings.TrimSuffix(second, "°)")
	}
	a, err := parseValue(first)
	if err != nil {
		return 0, false, err
	}
	b, err := parseValue(second)
	if isPolar {
		return cmplx.Rect(math.Pow(10, a/20), b*math.Pi/180), true, err
	}
	return complex(a, b), true, err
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

func (t *table) plots() ([]*Plot, error) {
	p := &Plot{Header: Header{Title: t.title}}
	var index []float64
	for k := 0; k < len(t.names); k++ {
		v, re, im := Variable{Name: t.names[k]}, t.real[k], t.imag[k]
		if t.filled[k] < t.rows && !t.isSweep() {
			v.Points = t.filled[k]
		}
		switch isFirst := len(p.Variables) == 0; {
		case re == nil, isFirst && v.Name == "stepnum":
			continue
		case isFirst && v.Name == "index":
			index = re
			continue
		case !isFirst && (!t.isNamed || v.Name == p.Variables[0].Name) && slices.Equal(re, p.Real[0]): // wrdata repeats the axis
			continue
		case k+1 < len(t.names) && t.real[k+1] != nil && !t.isSweep():
			signal, part := partOf(v.Name)
			next, nextPart := partOf(t.names[k+1])
			if next == signal && (part == "re" && nextPart == "im" || part+nextPart == "" && !isFirst && isFrequency(p.Variables[0].Name)) {
				v.Name, im, k = signal, t.real[k+1], k+1
			}
		}
		v.Unit = unitOf(v.Name)
		if v.Points > 0 {
			clear(re[v.Points:])
		}
		p.Variables, p.Real, p.Imag, p.Complex = append(p.Variables, v), append(p.Real, re), append(p.Imag, im), p.Complex || im != nil
	}
	if len(p.Variables) == 0 {
		return nil, errors.New("the table holds no signal")
	}
	p.completeImag()
	p.nameByAxis()
	if t.isSweep() {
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

func isFrequency(name string) bool { return name == "frequency" || name == "freq" || name == "freq." }

// nameByAxis names the analysis for a format that does not record it.
func (p *Plot) nameByAxis() {
	switch axis := &p.Variables[0]; {
	case axis.Name == "time":
		p.Name = Transient
	case isFrequency(axis.Name):
		p.Name, axis.Name, axis.Unit = AC, "frequency", "Hz"
	case strings.Contains(axis.Name, "-sweep"):
		p.Name = DCSweep
	case p.Len() == 1:
		p.Name = OperatingPoint
	default:
		p.Name = DCSweep
	}
}

// unitOf tells a unit by a signal's name, for a format that does not record it.
func unitOf(name string) string {
	if name == "" {
		return ""
	} else if name[0] == '@' {
		name = name[strings.LastIndexByte(name, '[')+1:]
	} else if open := strings.IndexByte(name, '('); open >= 0 && strings.IndexByte(name, ')') == len(name)-1 {
		name = name[:open+1]
	}
	switch name {
	case "time":
		return "s"
	case "v(", "vm(", "vr(", "vi(", "v]", "v-sweep":
		return "V"
	case "i(", "ir(", "ii(", "id(", "ig(", "is(", "ic(", "ib(", "ie(", "ix(", "i]", "id]", "ic]", "ib]", "current]", "i-sweep":
		return "A"
	case "r]", "res-sweep":
		return "Ω"
	case "g]":
		return "S"
	case "p]", "power]":
		return "W"
	case "vdb(", "idb(":
		return "dB"
	case "temp-sweep":
		return "°C"
	}
	return ""
}
