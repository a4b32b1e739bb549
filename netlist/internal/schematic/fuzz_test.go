package schematic

import (
	"errors"
	"strings"
	"testing"
)

// folder holds files by their names.
type folder map[string]string

func (f folder) Find(name string, _ Place, _ bool) string {
	if f[name] == "" {
		return ""
	}
	return name
}

func (f folder) Read(path string, _ Place) (*File, error) { return &File{path, f[path]}, nil }

// Whatever the files hold, each line of the netlist is one line, and it or the fault has a place in them.
func FuzzNetlist(f *testing.F) {
	const head = "Version 4\nSHEET 1 880 680\n"
	const pins = "PIN 0 0 NONE 8\nPINATTR PinName in[0:1]\nPINATTR SpiceOrder 2\nPIN 0 80 NONE 8\nPINATTR PinName n\n"
	const placed = head + "WIRE 0 0 64 32\nWIRE 0 80 96 80\nFLAG 0 0 d[3:0]\nFLAG 96 80 0\nSYMBOL part 0 0 R0\nSYMATTR InstName X[0:1]\n"
	f.Add(placed, "SymbolType BLOCK\n"+pins, head+"FLAG 16 16 in[0:1]\nFLAG 16 96 n\nFLAG 16 96 0\nSYMBOL res 0 0 R0\nSYMATTR InstName R[0:1]\nTEXT 0 0 Left 2 !.param r=1\\n+ c=2")
	f.Add(placed, "SymbolType CELL\nSYMATTR Prefix X\nSYMATTR SpiceModel a b.sub\nSYMATTR Value2 s\n"+pins, "")
	f.Add(placed, "SymbolType CELL\nSYMATTR Prefix A\n"+pins, placed)
	f.Add(head+"SYMBOL Digital\\\\and 0 0 M90\nSYMATTR InstName A1\nSYMBOL nmos 0 0 R0\nSYMATTR InstName Q\nSYMBOL Misc\\\\jumper 0 0 R0\n", "", "")
	f.Fuzz(func(t *testing.T, top, symbol, block string) {
		files := folder{"top.asc": top, "part.asy": symbol, "part.asc": block}
		check := func(at Place) {
			text, ok := files[at.File]
			if !ok || at.Line < 1 || at.Line > 1+strings.Count(text, "\n") {
				t.Errorf("there is no place %v", at)
			}
		}
		lines, missing, err := Netlist(&File{"top.asc", top}, files)
		if fault, ok := errors.AsType[*Error](err); ok {
			check(fault.Place)
		} else if err != nil {
			t.Errorf("a fault without a place: %v", err)
		}
		for _, m := range missing {
			check(m.Place)
		}
		for _, line := range lines {
			check(line.Place)
			if strings.Contains(line.Text, "\n") {
				t.Errorf("%q is several lines", line.Text)
			}
		}
	})
}
