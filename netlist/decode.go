package netlist

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode turns a file as an editor saved it into UTF-8 with lines that end in "\n" or "\r\n".
// It takes over data, which must not be changed afterwards.
func decode(data []byte) (string, error) {
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	text := strings.TrimRight(strings.TrimPrefix(unsafe.String(unsafe.SliceData(data), len(data)), "\ufeff"), "\x00\x1a")
	if strings.Contains(text, "\x00") {
		return "", errors.New("this is not a text file")
	}
	if strings.Contains(text, "\r") && strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, nil
}

// encodingOf returns nil for UTF-8. UTF-16 without a byte-order mark shows in
// the zero bytes of its ASCII characters.
func encodingOf(data []byte) encoding.Encoding {
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for k, b := range head {
		if b == 0 {
			zeros[k%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}) || zeros[1] > len(head)/8+zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}) || zeros[0] > len(head)/8+zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

// typography maps what word processors and symbol palettes put in a deck to ASCII.
var typography = []string{
	"\u00a0", " ", "\u2007", " ", "\u2009", " ", "\u202f", " ", "\u3000", " ", "\u200b", "", "\ufeff", "",
	"\u00b5", "u", "\u03bc", "u", "\u2212", "-", "\u2013", "-",
	"\u2018", "'", "\u2019", "'", "\u201c", `"`, "\u201d", `"`,
}

// fold returns text in the form that is parsed: lower case and plain
// typography, with the same lines.
func fold(text string) string {
	const ones = 0x0101010101010101
	folded := append(make([]byte, 0, len(text)+8), text...)
	var all uint64
	for k := 0; k < len(folded); k += 8 { // eight letters at a time: bit 7 of each sum tells which are past A, and past Z
		word := binary.LittleEndian.Uint64(folded[k : k+8])
		all |= word
		upper := (word + (0x80-'A')*ones) &^ (word + (0x7f-'Z')*ones) & (0x80 * ones)
		binary.LittleEndian.PutUint64(folded[k:k+8], word|upper>>2)
	}
	if all&(0x80*ones) == 0 {
		return unsafe.String(unsafe.SliceData(folded), len(folded))
	}
	return strings.ToLower(strings.NewReplacer(typography...).Replace(text))
}
