package waveform

import (
	"strconv"
	"strings"
)

// csvEncoder writes a row of names and then a row for each point, with the
// shortest digits that read back exactly. An empty line separates plots.
type csvEncoder struct{}

func (csvEncoder) header(buffer []byte, h *Header, firstInFile bool) ([]byte, int) {
	if !firstInFile {
		buffer = append(buffer, '\n')
	}
	for k, v := range h.Variables {
		if h.Complex && (k > 0 || !h.HasAxis()) {
			buffer = appendCell(appendCell(buffer, "re("+v.Name+")"), "im("+v.Name+")")
		} else {
			buffer = appendCell(buffer, v.Name)
		}
	}
	return endRow(buffer), -1
}

func (csvEncoder) point(buffer []byte, h *Header, index int, values []float64) []byte {
	for k, value := range values {
		variable := k
		if h.Complex {
			variable = k / 2
		}
		switch points := h.Variables[variable].Points; {
		case k == 1 && h.Complex && h.HasAxis(): // the axis has no imaginary part
		case points > 0 && index >= points:
			buffer = append(buffer, ',')
		default:
			buffer = append(strconv.AppendFloat(buffer, value, 'g', -1, 64), ',')
		}
	}
	return endRow(buffer)
}

func endRow(buffer []byte) []byte { return append(buffer[:len(buffer)-1], '\n') }

// appendCell quotes text as RFC 4180 asks, and marks as text what a spreadsheet would run as a formula.
func appendCell(buffer []byte, text string) []byte {
	if strings.IndexAny(text, "=+-@\t\r") == 0 && !isPlainQuantity(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\"\r\n") {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(append(buffer, text...), ',')
}

// CSVCell returns text as one cell of a CSV file, which no spreadsheet will run as a formula.
func CSVCell(text string) string {
	cell := appendCell(nil, text)
	return string(cell[:len(cell)-1])
}

// isPlainQuantity recognises a name such as @n1[x], which can call nothing.
func isPlainQuantity(text string) bool {
	inner, ok := strings.CutSuffix(text, "]")
	return ok && text[0] == '@' && strings.Trim(inner[1:], "abcdefghijklmnopqrstuvwxyz0123456789_.[") == ""
}
