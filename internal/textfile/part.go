package textfile

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// DecodePart decodes the text within a binary file, such as the header of a raw file, and keeps all its characters.
// A wide text is little-endian UTF-16. Any other is UTF-8 or Windows-1252.
func DecodePart(data []byte, isWide bool) string {
	if isWide {
		// The decoder replaces what is not UTF-16, and so cannot fail.
		data, _ = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data[:len(data)&^1])
	}
	if !utf8.Valid(data) {
		return fromWindows1252(string(data))
	}
	return string(data)
}
