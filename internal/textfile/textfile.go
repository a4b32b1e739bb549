// Package textfile reads text as editors, spreadsheets and instruments save it.
// Every text file that pinch reads is decoded here.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pinch-sim/pinch/internal/memory"
)

// MaxSize is the length in bytes of the largest text that is read.
const MaxSize = 1 << 30

var (
	// ErrBinary is the error for data that no encoding makes text of.
	ErrBinary = errors.New("this is not a text file")
	// ErrTooLarge is the error for more than MaxSize bytes.
	ErrTooLarge = fmt.Errorf("a text file may have at most %d bytes", MaxSize)
)

// Read returns the decoded text of a file, a pipe or a device. Its errors are of the type *fs.PathError.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := ReadAll(file)
	if _, hasPath := errors.AsType[*fs.PathError](err); err != nil && !hasPath {
		return "", &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return text, err
}

// ReadAll returns the decoded text of a stream.
func ReadAll(stream io.Reader) (string, error) {
	data, err := readBytes(stream)
	if err != nil {
		return "", err
	}
	return Decode(data)
}

// Decode returns data as UTF-8 without a byte-order mark, and with lines that end in "\n" or "\r\n".
// It reads UTF-8, UTF-16 with or without a mark, UTF-32 with one, and otherwise Windows-1252.
// The text may share data's memory, so data must not be changed afterwards.
func Decode(data []byte) (string, error) {
	from := wideEncodingOf(data)
	if from != nil {
		if err := checkRoom(len(data)); err != nil {
			return "", err
		}
		var err error
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", err
		}
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.IndexByte(data, 0) >= 0 {
		return "", ErrBinary
	}
	text := unsafe.String(unsafe.SliceData(data), len(data))
	hasBareReturns := strings.Contains(text, "\r") && strings.Count(text, "\r") != strings.Count(text, "\r\n")
	isUTF8 := utf8.ValidString(text)
	if hasBareReturns || !isUTF8 {
		if err := checkRoom(len(text)); err != nil {
			return "", err
		}
	}
	if hasBareReturns {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if !isUTF8 {
		text = fromWindows1252(text)
	}
	return text, nil
}

// checkRoom asks for the copies that decoding a text takes.
func checkRoom(length int) error {
	const copies = 2
	if err := memory.Check(copies * float64(length)); err != nil {
		return fmt.Errorf("decoding the text %w", err)
	}
	return nil
}

// sniffLength is how much of its start shows a file's encoding.
const sniffLength = 512

// wideEncodingOf returns nil unless data is UTF-16 or UTF-32. Without a byte-order
// mark, UTF-16 shows in the zero bytes of its ASCII characters, which are all on one side.
func wideEncodingOf(data []byte) encoding.Encoding {
	var zeros [2]int
	head := data[:min(len(data), sniffLength)]
	for k, b := range head {
		if b == 0 {
			zeros[k%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch lead := len(head) / 8; {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || zeros[1] > zeros[0]+lead:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff") || zeros[0] > zeros[1]+lead:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// fromWindows1252 decodes the lines that are not UTF-8. The others stay, since
// a file that was pasted together may have a µ in each encoding.
func fromWindows1252(text string) string {
	var decoded strings.Builder
	decoded.Grow(len(text) + len(text)/16)
	for line := range strings.Lines(text) {
		if utf8.ValidString(line) {
			decoded.WriteString(line)
			continue
		}
		for k := range len(line) {
			decoded.WriteRune(charmap.Windows1252.DecodeByte(line[k]))
		}
	}
	return decoded.String()
}

// Plain replaces the spaces, signs and quotes of word processors and symbol palettes with those of ASCII, and µ with u.
func Plain(text string) string {
	if IsASCII(text) {
		return text
	}
	// A µ whose two bytes of UTF-8 were taken for Windows-1252, and saved again.
	text = strings.NewReplacer("\u00c2\u00b5", "u", "\u00ce\u00bc", "u").Replace(text)
	return strings.Map(plainRune, text)
}

func plainRune(r rune) rune {
	switch r {
	case '\u00a0', '\u2007', '\u2009', '\u202f', '\u3000':
		return ' '
	case '\u200b', '\ufeff':
		return -1
	case '\u00b5', '\u03bc':
		return 'u'
	case '\u2212', '\u2013':
		return '-'
	case '\u2018', '\u2019':
		return '\''
	case '\u201c', '\u201d':
		return '"'
	}
	return r
}

// IsASCII reports whether text has only characters of seven bits.
func IsASCII(text string) bool {
	const highBits = 0x8080808080808080
	for ; len(text) >= 8; text = text[8:] {
		if binary.LittleEndian.Uint64([]byte(text[:8]))&highBits != 0 {
			return false
		}
	}
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
