package waveform

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// rawEncoder writes the SPICE raw format as ngspice does: a text header, then
// each point's values as little-endian doubles or as text.
type rawEncoder struct{ ascii bool }

// rawTypes gives ngspice's name for the type of a variable with a given unit.
var rawTypes = map[string]string{
	"s": "time", "Hz": "frequency", "V": "voltage", "A": "current", "Ω": "impedance", "S": "admittance",
	"W": "power", "F": "capacitance", "C": "charge", "°C": "temp-sweep",
}

func (e rawEncoder) header(buffer []byte, h *Header, _ bool) ([]byte, int) {
	flags := "real"
	if h.Complex {
		flags = "complex"
	}
	// Some readers expect a date, but equal runs should give equal files.
	buffer = fmt.Appendf(buffer, "Title: %s\nDate: not recorded\nPlotname: %s\nFlags: %s\nNo. Variables: %d\nNo. Points: ",
		oneLine(h.Title), oneLine(h.Name), flags, len(h.Variables))
	countAt := len(buffer)
	buffer = slices.Grow(buffer, 40*len(h.Variables)) // enough for the names and a first point
	buffer = append(buffer, "0               \nVariables:\n"...)
	unit, kind := "", "notype"
	for k, v := range h.Variables {
		if v.Unit != unit {
			unit, kind = v.Unit, cmp.Or(rawTypes[v.Unit], "notype")
		}
		buffer = strconv.AppendInt(append(buffer, '\t'), int64(k), 10)
		buffer = append(append(buffer, '\t'), strings.ReplaceAll(v.Name, " ", "")...)
		if buffer = append(append(buffer, '\t'), kind...); v.Points > 0 {
			buffer = fmt.Appendf(buffer, " dims=%d", v.Points)
		}
		buffer = append(buffer, '\n')
	}
	if e.ascii {
		return append(buffer, "Values:\n"...), countAt
	}
	return append(buffer, "Binary:\n"...), countAt
}

// oneLine keeps a user's text from starting another line of the header. ngspice reads lines of at most 512 bytes.
func oneLine(text string) string {
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r < ' ' }), " ")
	return strings.ToValidUTF8(text[:min(len(text), 400)], "")
}

func (e rawEncoder) point(buffer []byte, h *Header, index int, values []float64) []byte {
	if !e.ascii {
		for _, value := range values {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(value))
		}
		return buffer
	}
	buffer = strconv.AppendInt(buffer, int64(index), 10)
	for k, value := range values {
		switch {
		case !h.Complex:
			buffer = append(strconv.AppendFloat(append(buffer, '\t'), value, 'e', 16, 64), '\n')
		case k%2 == 0:
			buffer = strconv.AppendFloat(append(buffer, '\t'), value, 'e', 16, 64)
		default:
			buffer = append(strconv.AppendFloat(append(buffer, ','), value, 'e', 16, 64), '\n')
		}
	}
	return buffer
}
