package sweep

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// ReadPoints reads Spec.Points from a CSV file: a row of names, then a row of SPICE numbers for each point.
func ReadPoints(path string) ([]netlist.Step, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, &netlist.Error{Err: err}
	}
	columns, err := parsePoints(bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("%s: %w", path, err)}
	}
	return columns, nil
}

func parsePoints(data []byte) (columns []netlist.Step, err error) {
	reader := csv.NewReader(bytes.NewReader(data))
	reader.Comment, reader.TrimLeadingSpace, reader.ReuseRecord = '#', true, true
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
		isHeading := columns == nil
		for k, cell := range cells {
			line, _ := reader.FieldPos(k)
			value, isNumber := expr.ParseNumber(strings.ToLower(strings.TrimSpace(cell)))
			switch name := netlist.NormalizeStepName(cell); {
			case isHeading && (isNumber || name == ""):
				return nil, fmt.Errorf("line %d: expected the name of a parameter, found %.40q", line, cell)
			case isHeading:
				columns = append(columns, netlist.Step{Name: name})
			case !isNumber:
				return nil, fmt.Errorf("line %d: %s is %.40q, which is not a number", line, columns[k].Name, cell)
			default:
				columns[k].Values = append(columns[k].Values, value)
			}
		}
	}
}
