package matrix

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// maxTextBytes is the size of the largest text file.
const maxTextBytes = 1 << 30

// readText returns a file as UTF-8 with plain typography and lines that end in "\n".
func readText(stream io.Reader, size int64) (string, error) {
	tooLarge := fmt.Errorf("a text file may have at most %d bytes; save it as .npy", maxTextBytes)
	if size > maxTextBytes {
		return "", tooLarge
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if n, err := buffer.ReadFrom(io.LimitReader(stream, maxTextBytes+1)); err != nil {
		return "", err
	} else if n > maxTextBytes {
		return "", tooLarge
	}
	data := buffer.Bytes()
	from := sniffEncoding(data)
	if from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is neither a text table nor a NumPy file")
	}
	return plainTypography(string(data)), nil
}

func plainTypography(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '\r' || r >= utf8.RuneSelf }) {
		return text
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u200b", "", "\u2212", "-", "\u2013", "-",
		"\u00b5", "u", "\u03bc", "u", "\u2126", "ohm", "\u03a9", "ohm", "\u201c", `"`, "\u201d", `"`, "\u2019", "'").Replace(text)
}

// sniffEncoding returns nil for UTF-8. A table ends in ASCII, so without a
// byte-order mark the zero half of the last character shows UTF-16.
func sniffEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	wide := len(data)%2 == 0 && bytes.Count(bytes.TrimRight(data, "\x00"), []byte{0}) > len(data)/4
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || wide && data[len(data)-1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case wide:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}
