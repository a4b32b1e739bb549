package textfile

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const text = "C1 a 0 2µ\r\n* 25 °C, 3 €\r\n"
	for name, to := range map[string]encoding.Encoding{
		"UTF-8":                 unicode.UTF8,
		"UTF-8 with a mark":     unicode.UTF8BOM,
		"Windows-1252":          charmap.Windows1252,
		"UTF-16 LE":             unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 BE":             unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16 LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32 LE with a mark": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32 BE with a mark": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		saved, err := to.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := ReadAll(strings.NewReader(saved)); got != text || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestOddEndsAndMixedEncodings(t *testing.T) {
	for saved, want := range map[string]string{
		"a\rb\r":            "a\nb\n",
		"a\r\r\nb\r\r\n":    "a\nb\n",
		"a\n\x1a":           "a\n",
		"a\nb\n\x00\x00":    "a\nb\n",
		"1µ\n2\xb5\n":       "1µ\n2µ\n",
		"\ufeff1µ\r2\xb5\r": "1µ\n2µ\n",
	} {
		if got, err := Decode([]byte(saved)); got != want || err != nil {
			t.Errorf("%q: got %q, %v, want %q", saved, got, err, want)
		}
	}
}

func TestBinaryIsRefused(t *testing.T) {
	if _, err := Decode([]byte("\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR")); !errors.Is(err, ErrBinary) {
		t.Errorf("got %v", err)
	}
}
