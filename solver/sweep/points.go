package sweep

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/waveform"
)

// ReadPoints reads Spec.Points from a CSV file: a row of names, then a row of SPICE numbers for each point.
func ReadPoints(path string) ([]netlist.Step, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, &netlist.Error{Err: err}
	}
	columns, err := parsePoints(data)
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("%s: %w", path, err)}
	}
	return columns, nil
}

func parsePoints(data []byte) (columns []netlist.Step, err error) {
	if data, _, err = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data); err != nil {
		return nil, err
	}
	text := withoutRemarks(string(data))
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separatorOf(text), -1, true
	reader.TrimLeadingSpace = reader.Comma != '\t' // which would swallow an empty cell
	for {
		cells, err := reader.Read()
		switch {
		case err == io.EOF && (columns == nil || columns[0].Values == nil):
			return nil, errors.New("expected a row of names, and then a row for each point")
		case err == io.EOF:
			return columns, nil
		case err != nil:
			return nil, err
		}
		for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
			cells = cells[:len(cells)-1]
		}
		switch {
		case len(cells) == 0:
		case columns == nil:
			columns, err = columnsNamed(cells)
		default:
			err = addPoint(columns, cells)
		}
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

// withoutRemarks empties the comment lines and a spreadsheet's "sep=" line.
func withoutRemarks(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00b5", "u", "\u03bc", "u", "\u2212", "-").Replace(text), "\n")
	for k, line := range lines {
		line = strings.TrimSpace(line)
		if waveform.IsCSVComment(line) || k == 0 && strings.HasPrefix(line, "sep=") {
			lines[k] = ""
		}
	}
	return strings.Join(lines, "\n")
}

// separatorOf looks at the row of names. A tab beside another separator is padding.
func separatorOf(text string) rune {
	names, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	for _, separator := range ";,\t" {
		if strings.ContainsRune(names, separator) {
			return separator
		}
	}
	return ','
}

func columnsNamed(cells []string) (columns []netlist.Step, err error) {
	for _, cell := range cells {
		name := netlist.NormalizeStepName(cell)
		if _, isNumber := expr.ParseNumber(name); isNumber || name == "" {
			return nil, fmt.Errorf("expected the name of a parameter, found %.40q", cell)
		}
		columns = append(columns, netlist.Step{Name: name})
	}
	return columns, nil
}

func addPoint(columns []netlist.Step, cells []string) error {
	if len(cells) != len(columns) {
		return fmt.Errorf("wrong number of values: %d, for %d names", len(cells), len(columns))
	}
	for k, cell := range cells {
		value, isNumber := expr.ParseNumber(strings.ToLower(strings.TrimSpace(cell)))
		switch {
		case !isNumber && strings.Contains(cell, ","):
			return fmt.Errorf("%s is %.40q; write a number with a decimal point, and no commas", columns[k].Name, cell)
		case !isNumber:
			return fmt.Errorf("%s is %.40q, which is not a number", columns[k].Name, cell)
		}
		columns[k].Values = append(columns[k].Values, value)
	}
	return nil
}
