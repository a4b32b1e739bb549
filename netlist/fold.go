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

// largeText is the size from which a file is not kept both as written and folded.
const largeText = 8 << 20

// keepOnlyFolded lets go of a large file's text as written, if only its capitals tell it from the folded one.
func (s *source) keepOnlyFolded() {
	if len(s.text) < largeText || len(s.cardTexts) != 1 || s.origins != nil || !textfile.IsASCII(s.text) {
		return
	}
	written, folded := s.text, s.cardTexts[0]
	s.text, s.capitals = folded, make([]byte, len(written)/8+1)
	whole := len(written) &^ 7
	for k := 0; k < whole; k += 8 { // the product gathers bit 5 of each byte
		differences := binary.LittleEndian.Uint64([]byte(written[k:k+8])) ^ binary.LittleEndian.Uint64([]byte(folded[k:k+8]))
		s.capitals[k/8] = byte(differences >> 5 * 0x0102040810204080 >> 56)
	}
	for k := whole; k < len(written); k++ {
		s.capitals[k/8] |= (written[k] ^ folded[k]) >> 5 << (k % 8)
	}
}

// folded returns the file's text as it is parsed, which is at hand once it has been cut into cards.
func (s *source) folded() string {
	if s.built == nil && len(s.cardTexts) == 1 {
		return s.cardTexts[0]
	}
	return fold(s.text)
}

// written returns a stretch of the file's text as it was written.
func (s *source) written(from, to int) string {
	if s.capitals == nil {
		return s.text[from:to]
	}
	text := []byte(s.text[from:to])
	for k := from; k < to; k++ {
		text[k-from] ^= s.capitals[k/8] >> (k % 8) & 1 << 5
	}
	return string(text)
}
