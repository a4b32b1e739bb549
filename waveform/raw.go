package waveform

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/printable"
)

// rawEncoder writes the SPICE raw format as ngspice does: a text header, then
// each point's values as little-endian doubles or as text.
type rawEncoder struct {
	ascii   bool
	served  bool // the header is that of ngspice's server mode
	stepped bool // the plot holds the runs of a .step, one after another
}

// The Command lines of a header. spicelib learns the format from the simulators that one names. ngspice
// runs it when it loads the file, so it is a comment.
const (
	writtenByPinch = "* written by pinch"
	plainCommand   = writtenByPinch + " in the format of ngspice"
	steppedCommand = plainCommand + ", with steps arranged as by LTspice"
)

// typeOf returns the type of a variable. Clients of the server mode know only four.
func (e rawEncoder) typeOf(unit string) string {
	if e.served && unit != "s" && unit != "Hz" && unit != "A" {
		return "voltage"
	}
	return cmp.Or(rawTypes[unit], "notype")
}

// rawTypes gives ngspice's name for the type of a variable with a given unit.
var rawTypes = map[string]string{
	"s": "time", "Hz": "frequency", "V": "voltage", "A": "current", "Ω": "impedance", "S": "admittance",
	"W": "power", "F": "capacitance", "C": "charge", "°C": "temp-sweep",
	"V/√Hz": "voltage-density", "A/√Hz": "current-density", "V²/Hz": "voltage^2-density", "A²/Hz": "current^2-density", "V²": "voltage^2", "A²": "current^2",
}

func (e rawEncoder) header(buffer []byte, h *Header, firstInFile bool) ([]byte, int) {
	if e.ascii && !firstInFile { // without an empty line here, spicelib reads for ever
		buffer = append(buffer, '\n')
	}
	flags := "real"
	if h.Complex {
		flags = "complex"
	}
	// Some readers expect a date, but equal runs should give equal files.
	buffer = fmt.Appendf(buffer, "Title: %s\nDate: not recorded\nPlotname: %s\nFlags: %s", shortLine(h.Title), shortLine(h.Name), flags)
	if e.stepped {
		buffer = append(buffer, " stepped\nCommand: "+steppedCommand...)
	} else if !e.served {
		buffer = append(buffer, "\nCommand: "+plainCommand...)
	}
	buffer = fmt.Appendf(buffer, "\nNo. Variables: %d\nNo. Points: ", len(h.Variables))
	countAt := len(buffer)
	buffer = slices.Grow(buffer, 40*len(h.Variables)) // enough for the names and a first point
	buffer = append(buffer, "0               \nVariables:\n"...)
	if e.served {
		buffer = fmt.Appendf(buffer, "No. of Data Columns : %d\n", len(h.Variables))
	}
	unit, kind := "", e.typeOf("")
	for k, v := range h.Variables {
		if plotname.HasOwnResults(h.Name) {
			v = rawResult(h.Name, v)
		}
		if v.Unit != unit {
			unit, kind = v.Unit, e.typeOf(v.Unit)
		}
		buffer = strconv.AppendInt(append(buffer, '\t'), int64(k), 10)
		if e.served && v.Name == "i(i-sweep)" { // PySpice knows only this older name
			v.Name = "v(i-sweep)"
		}
		buffer = append(append(buffer, '\t'), rawName(v.Name)...)
		buffer = append(append(buffer, '\t'), kind...)
		if v.Points > 0 {
			buffer = fmt.Appendf(buffer, " dims=%d", v.Points)
		}
		buffer = append(buffer, '\n')
	}
	if e.ascii {
		return append(buffer, "Values:\n"...), countAt
	}
	return append(buffer, "Binary:\n"...), countAt
}

// rawName spells a name as ngspice does, which wraps a device's quantity in v() or i() by
// its first letter. The quantities of built-in devices stay as they are.
func rawName(name string) string {
	name = strings.ReplaceAll(name, " ", "")
	if !strings.HasPrefix(name, "@") {
		return name
	}
	device, quantity, _ := strings.Cut(name[1:], "[")
	device = device[strings.LastIndexAny(device, ".:")+1:]
	switch {
	case device == "" || strings.Contains("any", device[:1]) || strings.IndexByte(quantity, ']') != len(quantity)-1 || quantity == "":
		return name
	case quantity[0] == 'i', device[0] == 'i' && (quantity == "dc]" || quantity == "current]"):
		return "i(" + name + ")"
	case strings.Contains("gcq", quantity[:1]), quantity == "p]", quantity == "power]":
		return name
	}
	return "v(" + name + ")"
}

// rawResult spells a result of a transfer function, a sensitivity or integrated noise as ngspice does: as a voltage or a current.
func rawResult(plot string, v Variable) Variable {
	if plot == TransferFunction {
		v.Name, v.Unit = strings.NewReplacer("transfer_f", "Transfer_f", "#input_", "#Input_", "#output_", "#Output_", "_at_v(", "_at_V(").Replace(v.Name), "V"
	}
	if plot == Sensitivity && v.Unit == "" {
		v.Unit = "V"
	}
	if letter, ok := map[string]string{"V": "v", "A": "i"}[v.Unit]; ok {
		v.Name = letter + "(" + v.Name + ")"
	}
	return v
}

// plainResult undoes rawResult, for a name in lower case.
func plainResult(plot string, v Variable) Variable {
	if strings.HasSuffix(v.Name, ")") && (strings.HasPrefix(v.Name, "v(") || strings.HasPrefix(v.Name, "i(")) {
		v.Name = v.Name[2 : len(v.Name)-1]
	}
	if plot == TransferFunction {
		v.Unit = map[bool]string{true: "Ω"}[strings.Contains(v.Name, "_impedance")]
	}
	if plot == Sensitivity && v.Unit == "V" {
		v.Unit = ""
	}
	return v
}

// unwrapped undoes rawName.
func unwrapped(name string) string {
	if (strings.HasPrefix(name, "v(@") || strings.HasPrefix(name, "i(@")) && strings.HasSuffix(name, "])") {
		return name[2 : len(name)-1]
	}
	return name
}

// shortLine keeps a user's text from starting another line of the header. ngspice reads lines of at most 512 bytes.
func shortLine(text string) string {
	text = printable.Line(text, " ")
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
