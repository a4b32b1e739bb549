package waveform

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/npy"
	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// ReadFile reads a result file of pinch, ngspice, LTspice or Xyce. Its contents
// tell the format: SPICE raw, NumPy's .npz, or a table of text such as CSV or Xyce's .prn.
func ReadFile(path string) ([]*Plot, error) {
	data, err := memory.ReadFile(path)
	if err != nil {
		return nil, err
	}
	plots, err := parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return plots, nil
}

func parse(data []byte) ([]*Plot, error) {
	if isRaw(data) {
		return ParseRaw(data)
	} else if npy.IsArchive(data) {
		return parseNPZ(data)
	}
	var plots []*Plot
	text, err := textfile.Decode(data)
	if err == nil && strings.TrimSpace(text) == "" {
		return nil, errors.New("the file is empty")
	} else if err == nil {
		plots, err = parseTables(text)
	}
	if errors.Is(err, textfile.ErrBinary) {
		return nil, errors.New("this is neither a SPICE raw file nor a table of text")
	}
	return plots, err
}

func isRaw(data []byte) bool {
	r := rawReader{}
	r.rest, r.wide = cutByteOrderMark(bytes.TrimLeft(data, " \r\n"))
	r.rest = r.rest[:min(len(r.rest), 20)]
	line, _ := r.line()
	key, _, found := strings.Cut(strings.ToLower(line), ":")
	return found && (key == "title" || key == "plotname")
}

// cutByteOrderMark also tells whether the text is little-endian UTF-16, which LTspice writes without a mark.
func cutByteOrderMark(data []byte) (text []byte, wide bool) {
	if text, wide = bytes.CutPrefix(data, []byte("\xff\xfe")); wide {
		return text, true
	}
	return bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[3] == 0
}

// titleOfRun marks a title with another simulator's step, whose words may be such as "R1=4.7K".
func titleOfRun(title string, number int, words string) string {
	run := Run{Number: number}
	for word := range strings.FieldsSeq(strings.ToLower(strings.ReplaceAll(words, "µ", "u"))) {
		name, text, _ := strings.Cut(word, "=")
		if value, ok := expr.ParseNumber(text); ok {
			run.Names, run.Values = append(run.Names, name), append(run.Values, value)
		}
	}
	return run.Title(title)
}

// splitRuns starts a new plot wherever a column is back at its first value.
func (p *Plot) splitRuns(column []float64) (runs []*Plot) {
	start := 0
	for end := 1; end <= len(column); end++ {
		if end < len(column) && (column[end] != column[0] || column[end-1] == column[0]) {
			continue
		} else if end-start == len(column) {
			return []*Plot{p}
		}
		cut := func(columns [][]float64) [][]float64 {
			columns = slices.Clone(columns)
			for k := range columns {
				columns[k] = columns[k][start:end:end]
			}
			return columns
		}
		run := &Plot{p.Header, cut(p.Real), cut(p.Imag)}
		run.Title = titleOfRun(p.Title, len(runs)+1, "")
		runs, start = append(runs, run), end
	}
	return runs
}
