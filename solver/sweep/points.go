package sweep

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// ReadPoints reads Spec.Points from a table such as a CSV file: a row of names, then a row of SPICE numbers for each point.
func ReadPoints(path string) ([]netlist.Step, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, &netlist.Error{Err: err}
	}
	columns, err := parsePoints(text)
	if err != nil {
		return nil, &netlist.Error{Err: fmt.Errorf("%s: %w", path, err)}
	}
	return columns, nil
}

var errNoNames = errors.New("expected a row of names, and then a row for each point")

func parsePoints(text string) ([]netlist.Step, error) {
	t, err := table.Parse(text, table.Options{Named: true, NeedsNames: true})
	if errors.Is(err, table.ErrNoNumbers) || err == nil && t.Names == nil {
		return nil, errNoNames
	} else if err != nil {
		return nil, err
	}
	values, err := t.Values()
	if err != nil {
		return nil, err
	}
	columns := make([]netlist.Step, t.Columns)
	for k, cell := range t.Names {
		name := netlist.NormalizeStepName(cell)
		if _, isNumber := expr.ParseNumber(name); isNumber || name == "" {
			return nil, fmt.Errorf("column %d: expected the name of a parameter, found %.40q", k+1, cell)
		}
		columns[k] = netlist.Step{Name: name, Values: make([]float64, 0, len(values)/t.Columns)}
		for at := k; at < len(values); at += t.Columns {
			columns[k].Values = append(columns[k].Values, values[at])
		}
	}
	return columns, nil
}
