package netlist_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pinch-sim/pinch/netlist"
)

// listing walks a deck and returns its elements, separated by " | ".
func listing(deck *netlist.Deck, err error) (string, error) {
	if err != nil {
		return "", err
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		return "", err
	}
	var lines []string
	err = circuit.Walk(func(e *netlist.Element) error {
		words := []string{circuit.ElementName(e.ID)}
		for _, node := range e.Nodes {
			words = append(words, circuit.NodeName(node))
		}
		for _, arg := range e.Args {
			words = append(words, fmt.Sprint(arg.Value))
		}
		lines = append(lines, strings.Join(words, " "))
		return nil
	})
	return strings.Join(lines, " | "), err
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const plain = "Title\nR1 in OUT 4.7k ; µ\nC1 out 0\n+ 2µF\n.end\n"
	wide := func(order binary.AppendByteOrder, text string) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	replaced := func(old, with string) []byte { return []byte(strings.ReplaceAll(plain, old, with)) }
	for name, data := range map[string][]byte{
		"UTF-8":             []byte(plain),
		"UTF-8 with BOM":    []byte("\ufeff" + plain),
		"UTF-16LE":          wide(binary.LittleEndian, plain),
		"UTF-16BE":          wide(binary.BigEndian, plain),
		"UTF-16LE with BOM": wide(binary.LittleEndian, "\ufeff"+plain),
		"UTF-16BE with BOM": wide(binary.BigEndian, "\ufeff"+plain),
		"Windows-1252":      replaced("µ", "\xb5"),
		"Greek mu":          replaced("µ", "\u03bc"),
		"ohm sign":          replaced("4.7k", "4.7kΩ"),
		"CRLF":              replaced("\n", "\r\n"),
		"CR":                replaced("\n", "\r"),
		"tabs":              replaced(" ", "\t"),
		"no-break spaces":   replaced(" ", "\u00a0"),
		"indented":          replaced("\n", "\n  "),
		"no .end":           replaced("\n.end\n", ""),
		"Ctrl-Z":            []byte(plain + "\x1a"),
	} {
		deck, err := netlist.Parse("deck.cir", data)
		if got, err := listing(deck, err); got != "r1 in out 4700 | c1 out 0 2e-06" || err != nil || deck.Title != "Title" {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

func loadFiles(t *testing.T, files map[string]string) (string, error) {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return listing(netlist.Load(filepath.Join(folder, "deck.cir")))
}

func TestIncludes(t *testing.T) {
	files := map[string]string{
		"My Models/Part.LIB": ".subckt part p\n.inc inner.sp\n.end\n",
		"My Models/inner.sp": "r1 p 0 5\n",
		"corners.lib":        ".lib fast\n.param r=1\n.endl\n.lib slow\n.param r=5\n.lib 'corners.lib' body\n.endl slow\n.lib body\n.subckt part p\nr1 p 0 {r}\n.ends other\n.endl\n",
	}
	for _, card := range []string{
		`.include "My Models/Part.LIB"`, `.include My Models/Part.LIB ; spaces`, `.INC 'my models\part.lib'`,
		`.lib "My Models/Part.LIB"`, `.lib C:\Users\me\My Models\Part.lib`, `.lib corners.lib SLOW`,
	} {
		files["deck.cir"] = "t\n" + card + "\nx1 a part\n"
		if got, err := loadFiles(t, files); got != "r.x1.r1 a 0 5" || err != nil {
			t.Errorf("%s: %s, %v", card, got, err)
		}
	}
}

func TestBadIncludes(t *testing.T) {
	files := map[string]string{
		"a.sp": "* a\n.include b.sp\n", "b.sp": ".include ./a.sp\n", "bad.sp": "\n\nr1 a\n", "open.sp": ".subckt s a\n",
		"model.va": "module m(p, n)\nendmodule\n", "folder/x": "", "binary": "\x7fELF\x00\x00\x00\x00\x01\x02\x00\x00a",
	}
	for card, words := range map[string][]string{
		".include gone.sp":  {"deck.cir:2", "cannot find gone.sp"},
		".include a.sp":     {"b.sp:1", "circular include", "a.sp -> "},
		".include deck.cir": {"circular include"},
		".include bad.sp":   {"bad.sp:3", "r1: needs 2 nodes, but has 1", "\n    r1 a"},
		".include open.sp":  {"open.sp:1", "s has no .ends"},
		".lib a.sp typical": {`no section "typical"`},
		".include model.va": {"deck.cir:2", "model.va:2", `found "endmodule"`},
		".include folder":   {"not an ordinary file"},
		".include binary":   {"not a text file"},
	} {
		files["deck.cir"] = "t\n" + card + "\n"
		_, err := loadFiles(t, files)
		for _, word := range words {
			if err == nil || !strings.Contains(err.Error(), word) {
				t.Errorf("%s: %q is missing from: %v", card, word, err)
			}
		}
	}
}

func TestNumberFiles(t *testing.T) {
	folder := t.TempDir()
	deck, err := netlist.Parse(filepath.Join(folder, "deck.cir"), []byte("t\nr1 a 0 1"))
	if err != nil {
		t.Fatal(err)
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{
		"0 1\n1m 2.5\n": "[0 1 0.001 2.5]", "\ufefftime,volts\r\n0,1\r\n\r\n1e-3,2.5\r\n": "[0 1 0.001 2.5]",
		"* made by hand\n0;1\n0,001;2,5\n": "[0 1 0.001 2.5]", "0 1\n1m two\n": `data.txt:2: "two" is not a number`, "0,1,2\n": "found 3 numbers",
	} {
		if err := os.WriteFile(filepath.Join(folder, "data.txt"), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		args, err := circuit.Pos().ReadNumbers("data.txt")
		var values []float64
		for _, arg := range args {
			values = append(values, arg.Value)
		}
		got := fmt.Sprint(values, err)
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
