package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// header is the Python dictionary that starts a .npy file. Its keys may come in any order and with any spacing.
type header struct {
	dtype     string
	isFortran bool
	shape     []int
}

var errDamagedHeader = errors.New("the NumPy header is damaged")

// longestHeader is far more than any array of plain numbers needs.
const longestHeader = 1 << 20

func readHeader(stream io.Reader) (header, error) {
	var start [len(Magic) + 2]byte
	if _, err := io.ReadFull(stream, start[:]); err != nil || string(start[:len(Magic)]) != Magic {
		return header{}, errDamagedHeader
	}
	// Version 1 gives the length in two bytes. Versions 2 and 3 take four, and differ only in the text's encoding.
	var length [4]byte
	width := len(length)
	switch version := start[len(Magic)]; version {
	case 1:
		width = 2
	case 2, 3:
	default:
		return header{}, fmt.Errorf("the NumPy file has version %d, but pinch reads versions 1 to 3", version)
	}
	if _, err := io.ReadFull(stream, length[:width]); err != nil || binary.LittleEndian.Uint32(length[:]) > longestHeader {
		return header{}, errDamagedHeader
	}
	text := make([]byte, binary.LittleEndian.Uint32(length[:]))
	if _, err := io.ReadFull(stream, text); err != nil {
		return header{}, errDamagedHeader
	}
	return parseHeader(strings.ReplaceAll(strings.Join(strings.Fields(string(text)), ""), `"`, "'"))
}

// parseHeader reads a dictionary without blanks, whose strings are in single quotes.
func parseHeader(text string) (h header, err error) {
	valueOf := func(key, open, close string) (string, bool) {
		_, rest, opens := strings.Cut(text, "'"+key+"':"+open)
		value, _, closes := strings.Cut(rest, close)
		return value, opens && closes
	}
	if strings.Contains(text, "'descr':[") {
		return h, errors.New("the array has named fields; save plain numbers, such as float32 or float64")
	}
	dtype, hasType := valueOf("descr", "'", "'")
	lengths, hasShape := valueOf("shape", "(", ")")
	h.dtype, h.isFortran = dtype, strings.Contains(text, "'fortran_order':True")
	if !hasType || !hasShape || !h.isFortran && !strings.Contains(text, "'fortran_order':False") {
		return h, errDamagedHeader
	}
	for word := range strings.FieldsFuncSeq(lengths, func(r rune) bool { return r == ',' }) {
		length, err := strconv.Atoi(strings.TrimSuffix(word, "L")) // Python 2 marked long integers
		if err != nil || length < 0 {
			return h, errDamagedHeader
		}
		h.shape = append(h.shape, length)
	}
	return h, nil
}

// Header returns what precedes the values of an array of float64 or complex128 in C order.
// That is version 1.0 of the format, padded to a multiple of 64 bytes.
func Header(isComplex bool, shape ...int) []byte {
	dtype, lengths := "<f8", ""
	if isComplex {
		dtype = "<c16"
	}
	for _, length := range shape {
		lengths += strconv.Itoa(length) + ","
	}
	const start = Magic + "\x01\x00"
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, lengths)
	text += strings.Repeat(" ", 63-(len(start)+2+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(start), uint16(len(text))), text...)
}
