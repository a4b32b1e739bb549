package fit

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/printable"
	"github.com/pinch-sim/pinch/internal/si"
	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/waveform"
)

// dataFile is a table of measurements as it was read.
type dataFile struct {
	columns []*column
	isNamed bool
	// lines has each row's line in a text. It is nil for a file of results.
	lines []int
}

type column struct {
	name   string
	values []float64
	// fault is its first bad cell, which matters only if the column is used.
	fault  error
	isUsed bool
}

// overflow is what instruments write for a reading beyond their range: 9.9e37, or 9.91e37 for no reading.
const overflow = 9e37

func readDataFile(path string) (*dataFile, error) {
	if slices.Contains([]string{".raw", ".npz"}, strings.ToLower(filepath.Ext(path))) {
		return readResults(path)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	file, err := parseDataFile(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return file, nil
}

func parseDataFile(text string) (*dataFile, error) {
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty")
	}
	t, err := table.Parse(text, table.Options{Named: true})
	if err != nil {
		return nil, err
	} else if err := memory.Check(16 * float64(t.MostRows()) * float64(t.Columns)); err != nil {
		return nil, fmt.Errorf("the table %w", err)
	}
	f := &dataFile{isNamed: t.Names != nil}
	for k := range t.Columns {
		f.columns = append(f.columns, &column{name: "column " + strconv.Itoa(k+1)})
		if f.isNamed && t.Names[k] != "" {
			f.columns[k].name = printable.Line(fmt.Sprintf("%.200s", t.Names[k]), " ")
		}
	}
	return f, t.Rows(func(row *table.Row) error {
		f.lines = append(f.lines, row.Line)
		for k, c := range f.columns {
			value := math.NaN()
			if c.fault == nil {
				value, c.fault = readCell(t, row, k)
			}
			c.values = append(c.values, value)
		}
		return nil
	})
}

func readCell(t *table.Table, row *table.Row, k int) (float64, error) {
	value, err := t.Number(row, k)
	if err == nil && !(math.Abs(value) < overflow) {
		err = t.Fault(row, k, fmt.Errorf("%.40q is no measured value; delete the row", row.Cells[k]))
	}
	return value, err
}

// readResults takes a simulator's results as data, which fits one model to another.
func readResults(path string) (*dataFile, error) {
	plots, err := waveform.ReadFile(path)
	if err != nil {
		return nil, err
	}
	plots = slices.DeleteFunc(plots, func(p *waveform.Plot) bool { return !p.HasAxis() || p.Complex || p.Len() == 0 })
	if len(plots) != 1 {
		return nil, fmt.Errorf("%s: expected one transient or DC sweep, found %d", path, len(plots))
	}
	f := &dataFile{isNamed: true}
	for k, v := range plots[0].Variables {
		c := &column{name: printable.Line(v.Name, " "), values: plots[0].Real[k]}
		if v.Points > 0 || slices.ContainsFunc(c.values, func(value float64) bool { return !(math.Abs(value) < overflow) }) {
			c.fault = fmt.Errorf("%s lacks some values", c.name)
		}
		f.columns = append(f.columns, c)
	}
	return f, nil
}

// placeOf names a row for a message.
func placeOf(lines []int, row int) string {
	if lines == nil {
		return "point " + strconv.Itoa(row+1)
	}
	return "line " + strconv.Itoa(lines[row])
}

func namesOf(columns []*column) string {
	const mostNames = 12
	var names []string
	for _, c := range columns[:min(len(columns), mostNames)] {
		names = append(names, c.name)
	}
	if len(columns) > mostNames {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

func (f *dataFile) unused() []*column {
	return slices.DeleteFunc(slices.Clone(f.columns), func(c *column) bool { return c.isUsed })
}

// named returns the first unused column that has one of the names, or nil.
func (f *dataFile) named(names ...string) *column {
	for _, name := range names {
		for _, c := range f.unused() {
			if strings.EqualFold(strings.ReplaceAll(c.name, " ", ""), strings.ReplaceAll(name, " ", "")) {
				return c
			}
		}
	}
	return nil
}

// chosen returns the column that a user has given by its name, with or without its unit, or by its number.
func (f *dataFile) chosen(text string) (*column, error) {
	c := f.named(text, strings.TrimSpace(text[:max(strings.LastIndexAny(text, "(["), 0)]))
	number, _ := strconv.Atoi(text)
	if c == nil && number >= 1 && number <= len(f.columns) {
		c = f.columns[number-1]
	}
	if c == nil || c.isUsed {
		return nil, fmt.Errorf("there is no column %.60q, or it is used twice; the columns are %s", text, namesOf(f.columns))
	}
	return c, nil
}

// quantity is what an instrument logs. Each pattern matches the last word or two of its usual names.
type quantity struct {
	name, unit string
	// patterns come in order of preference.
	patterns []string
}

var (
	timeQuantity    = quantity{"time", "s", []string{`time`, `(.* )?(times?|timestamps?|seconds|elapsed)`, `t`}}
	voltageQuantity = quantity{"voltage", "V", []string{`(.* )?(v|u|volts?|voltage|bias|av|v ?(in|app|applied|meas|src|source)) ?\d*`}}
	currentQuantity = quantity{"current", "A", []string{`((smu|meas|source|device|ch)\w* )?(i|amps?|current|ai|i ?meas) ?\d*`, `(.* )?current ?\d*`, `abs ?(i|current) ?\d*|(i|current) ?abs`}}
)

// plainName reduces a name such as Smu1.I[1][1], I(A) or current_uA to its words, and returns the factor of its unit.
func (q quantity) plainName(name string) (words string, factor float64) {
	name = regexp.MustCompile(`(\[\d+\])+$`).ReplaceAllString(name, "")
	factor = 1
	// A prefix within brackets is left to the table's reader, which knows that v(nv) is a node's voltage.
	unit := regexp.MustCompile(`(?:[_/ ]([munpµμ]?)|[(\[])(?i:` + q.unit + `)[)\]]?$`).FindStringSubmatch(name)
	if unit != nil && !strings.HasPrefix(strings.ToLower(name), "abs") {
		name = strings.TrimSuffix(name, unit[0])
		factor = si.Leading(strings.NewReplacer("µ", "u", "μ", "u").Replace(unit[1])).Factor()
	}
	return strings.Join(regexp.MustCompile(`[a-z0-9]+`).FindAllString(strings.ToLower(name), -1), " "), factor
}

// holding returns the unused columns that an instrument's names mark as a quantity.
func (f *dataFile) holding(q quantity) (found []*column) {
	for _, pattern := range q.patterns {
		matches := regexp.MustCompile("^(" + pattern + ")$").MatchString
		for _, c := range f.unused() {
			words, _ := q.plainName(c.name)
			if matches(words) {
				found = append(found, c)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// take marks a column as used, and returns its values.
func (c *column) take() ([]float64, error) {
	c.isUsed = true
	return c.values, c.fault
}

// takeAs is take for a quantity whose unit may end the name, as in time_ms.
func (c *column) takeAs(q quantity) ([]float64, error) {
	_, factor := q.plainName(c.name)
	for k := range c.values {
		c.values[k] *= factor
	}
	return c.take()
}

func (c *column) isConstant() bool {
	return c.fault == nil && slices.Min(c.values) == slices.Max(c.values)
}
