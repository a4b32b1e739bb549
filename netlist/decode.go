package netlist

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode turns a file as an editor saved it into UTF-8 with lines that end in "\n" or "\r\n".
func decode(data []byte) (string, error) {
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	text := strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\x00\x1a")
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
	var folded strings.Builder
	folded.Grow(len(text))
	var buffer [4096]byte
	var highBits byte
	for rest := text; rest != ""; {
		chunk := buffer[:copy(buffer[:], rest)]
		rest = rest[len(chunk):]
		for k, c := range chunk {
			highBits |= c
			if c-'A' < 26 {
				chunk[k] = c + 'a' - 'A'
			}
		}
		folded.Write(chunk)
	}
	if highBits < utf8.RuneSelf {
		return folded.String()
	}
	return strings.ToLower(strings.NewReplacer(typography...).Replace(text))
}
