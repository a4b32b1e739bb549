package netlist

import (
	"encoding/binary"
	"strings"
	"unsafe"

	"github.com/pinch-sim/pinch/internal/textfile"
)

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
	return strings.ToLower(textfile.Plain(text))
}
