package netlist_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pinch-sim/pinch/netlist"
)

// sheet returns a schematic whose lines are separated by " | ". They start at line 3.
func sheet(lines string) string {
	return "Version 4\nSHEET 1 880 680\n" + strings.ReplaceAll(lines, " | ", "\n") + "\n"
}

// place returns the lines of a part. Each attribute is "NAME VALUE".
func place(symbol, at, name string, attributes ...string) string {
	lines := fmt.Sprintf("SYMBOL %s %s | SYMATTR InstName %s", symbol, at, name)
	for _, attribute := range attributes {
		lines += " | SYMATTR " + attribute
	}
	return lines
}

// twoPins returns a symbol with pins at (0,0) and (0,80), listed in the reverse of their order.
func twoPins(kind, first, second string, attributes ...string) string {
	text := "Version 4\nSymbolType " + kind + "\n"
	for _, attribute := range attributes {
		text += "SYMATTR " + attribute + "\n"
	}
	return text + "PIN 0 80 NONE 8\nPINATTR PinName " + second + "\nPINATTR SpiceOrder 2\n" +
		"PIN 0 0 NONE 8\nPINATTR PinName " + first + "\nPINATTR SpiceOrder 1\n"
}

// project writes files below a folder that looks like a checkout, and returns it.
func project(t testing.TB, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	files[".git/HEAD"] = ""
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func loadDrawing(t *testing.T, files map[string]string) (*netlist.Deck, error) {
	t.Helper()
	return netlist.Load(filepath.Join(project(t, files), "top.asc"))
}

func expectListing(t *testing.T, files map[string]string, want string) {
	t.Helper()
	got, err := listing(loadDrawing(t, files))
	if got != want || err != nil {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func expectError(t *testing.T, err error, words ...string) {
	t.Helper()
	if _, ok := errors.AsType[*netlist.Error](err); !ok {
		t.Fatalf("got %v, want a netlist.Error with %q", err, words)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q is missing from:\n%v", word, err)
		}
	}
}

// A resistor's pins are at (16,16) and (16,96) of its symbol.
func TestOrientations(t *testing.T) {
	for orientation, pins := range map[string][2]string{
		"R0": {"16 16", "16 96"}, "R90": {"-16 16", "-96 16"}, "R180": {"-16 -16", "-16 -96"}, "R270": {"16 -16", "96 -16"},
		"M0": {"-16 16", "-16 96"}, "M90": {"16 16", "96 16"}, "M180": {"16 -16", "16 -96"}, "M270": {"-16 -16", "-96 -16"},
	} {
		text := sheet("FLAG " + pins[0] + " a | FLAG " + pins[1] + " b | " + place("res", "0 0 "+orientation, "R1", "Value 5"))
		got, err := listing(netlist.Parse("top.asc", []byte(text)))
		if got != "r1 a b 5" {
			t.Errorf("%s: %s, %v", orientation, got, err)
		}
	}
}

func TestWiring(t *testing.T) {
	// R1 has its pins at (16,16) and (16,96), and R2 at (216,16) and (216,96).
	parts := place("res", "0 0 R0", "R1", "Value 1") + " | " + place("res", "200 0 R0", "R2", "Value 2")
	for name, test := range map[string]struct{ lines, nodes string }{
		"open pins":           {"", "nc_01 nc_02 nc_03 nc_04"},
		"numbered downward":   {"WIRE 216 96 16 96 | WIRE 16 16 216 16", "n001 n002 n001 n002"},
		"a wire over pins":    {"WIRE 0 16 300 16", "n001 nc_01 n001 nc_02"},
		"a tee":               {"WIRE 16 16 100 16 | WIRE 50 16 50 96 | WIRE 50 96 216 96", "n001 nc_01 nc_02 n001"},
		"a crossing":          {"WIRE 16 16 100 16 | WIRE 50 0 50 96 | WIRE 50 96 216 96", "n001 nc_01 nc_02 n002"},
		"a gap in a row":      {"WIRE 16 16 100 16 | WIRE 116 16 216 16", "n001 nc_01 n002 nc_02"},
		"a slanted wire":      {"WIRE 16 16 216 96 | FLAG 116 56 a | FLAG 116 57 b", "a nc_01 nc_02 a"},
		"labels in any case":  {"FLAG 16 16 Out | FLAG 216 96 OUT | FLAG 16 96 GND | FLAG 216 16 0", "out 0 0 out"},
		"two labels":          {"WIRE 16 16 0 16 | FLAG 0 16 a | FLAG 16 16 b | FLAG 216 16 b", "a nc_01 a nc_02"},
		"ground wins":         {"FLAG 16 16 a | FLAG 16 16 0 | FLAG 216 16 a", "0 nc_01 0 nc_02"},
		"a label like N001":   {"FLAG 16 96 N001 | WIRE 16 16 216 16", "n002 n001 n002 nc_01"},
		"a label with spaces": {"FLAG 16 16 v (a) | FLAG 216 16 v__a_", "v__a_ nc_01 v__a__ nc_02"},
		"a jumper":            {"WIRE 16 16 68 16 | WIRE 132 16 216 16 | " + place(`Misc\\jumper`, "100 -48 R0", "X1"), "n001 nc_01 n001 nc_02"},
	} {
		n := strings.Fields(test.nodes)
		want := fmt.Sprintf("r1 %s %s 1 | r2 %s %s 2", n[0], n[1], n[2], n[3])
		got, err := listing(netlist.Parse("top.asc", []byte(sheet(test.lines+" | "+parts))))
		if got != want {
			t.Errorf("%s: %s, %v; want %s", name, got, err, want)
		}
	}
}

func TestASecondLabelCanBeUsed(t *testing.T) {
	lines := "FLAG 16 16 a | FLAG 16 16 b | FLAG 16 96 0 | " + place("res", "0 0 R0", "R1", "Value 1") + " | TEXT 0 0 Left 2 !R2 b 0 2"
	expectListing(t, map[string]string{"top.asc": sheet(lines)}, "r1 a 0 1 | r§§b b a 0 | r2 b 0 2")
}

// The cards are as in netlists that LTspice wrote for such parts.
func TestStandardSymbols(t *testing.T) {
	for _, test := range []struct{ flags, part, card string }{
		{"0 16 p | 0 96 n", place("voltage", "0 0 R0", "V1", "Value SINE(0 1 1k)", "Value2 AC 1", "SpiceLine Rser=1"), "V1 p n SINE(0 1 1k) AC 1 Rser=1"},
		{"0 16 p | 0 96 n", place(`Misc\\signal`, "0 0 R0", "in", `Value ""`, "Value2 AC 1"), "V§in p n AC 1"},
		{"0 0 p | 0 80 n", place("bi2", "0 0 R0", "B1", "Value I=time"), "B1 n p I=time"},
		{"0 16 p | 0 96 n | -48 32 a | -48 80 b", place("g", "0 0 R0", "G1", "Value 1"), "G1 n p a b 1"},
		{"0 16 p | 0 96 n | -48 32 a | -48 80 b", place("e2", "0 0 R0", "E1", "Value 1"), "E1 p n b a 1"},
		{"16 0 a | 16 64 k", place("LED", "0 0 R0", "D1"), "D1 a k D"},
		{"64 0 c | 0 48 b | 64 96 e", place("npn", "0 0 R0", "Q1"), "Q1 c b e 0 NPN"},
		{"48 0 d | 0 80 g | 48 96 s", place("pmos", "0 0 R0", "M1"), "M1 d g s s PMOS"},
		{"48 0 d | 0 80 g | 48 96 s | 48 48 b", place("nmos4", "0 0 R0", "M1", "Value2 l=1u w=2u"), "M1 d g s b NMOS l=1u w=2u"},
		{"-32 32 a | -32 96 b | 32 48 q", place(`Digital\\and`, "0 0 R0", "A1", "Value2 Td=1n"), "A1 a 0 0 0 b 0 q 0 AND Td=1n"},
		{"0 64 a | 64 64 q | 0 80 com", place(`Digital\\inv`, "0 0 R0", "A1"), "A1 a com com com com q com com BUF"},
		{"-32 48 n | -32 80 p | 32 64 o", place(`Opamps\\opamp`, "0 0 R0", "U1"), "XU1 n p o opamp Aol=100K GBW=10Meg"},
		{"-32 16 p | -32 -16 n | 0 -32 vp | 0 32 vn | 32 0 o", place(`OpAmps\\UniversalOpAmp2`, "0 0 R0", "U1", "SpiceLine Rail=1"), "XU1 p n vp vn o level2 Rail=1"},
	} {
		deck, err := netlist.Parse("top.asc", []byte(sheet("FLAG "+strings.ReplaceAll(test.flags, "| ", "| FLAG ")+" | "+test.part)))
		if err != nil {
			t.Errorf("%s: %v", test.card, err)
		} else if !slices.Contains(strings.Split(deck.SchematicNetlist(), "\n"), test.card) {
			t.Errorf("%s is missing from:\n%s", test.card, deck.SchematicNetlist())
		}
	}
}

func TestSchematicEncodings(t *testing.T) {
	text := sheet("FLAG 16 0 a | FLAG 16 64 0 | " + place("cap", "0 0 R0", "C1", "Value {c}") + ` | TEXT 0 0 Left 2 !.param c=\n+ 2µ ; \\n | TEXT 0 9 Left 2 ;R1 a 0 1\nR2 a 0 1`)
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{text, "\ufeff" + text, string(wide), strings.ReplaceAll(text, " ", "\u00a0"), strings.NewReplacer("µ", "\xb5", "\n", "\r\n").Replace(text)} {
		expectListing(t, map[string]string{"top.asc": saved}, "c1 a 0 2e-06")
	}
}

func TestTheUsersSymbols(t *testing.T) {
	for name, attributes := range map[string][]string{
		"ModelFile":        {"Prefix X", "Value cell", "ModelFile cell.sub", "SpiceLine r=3"},
		"a vendor's part":  {"Prefix X", "Value Cell-A", "SpiceModel cell.sub", "Value2 cell r=3"},
		"named twice":      {"Prefix X", "Value cell", "SpiceModel cell", "ModelFile cell.sub", "SpiceLine r=3"},
		"another machine":  {"Prefix x", "Value cell", `ModelFile D:\my parts\Cell.sub`, "SpiceLine2 r=3"},
		"values, no title": {"Prefix X", "SpiceModel cell", "Value r=3", "ModelFile cell.sub"},
	} {
		t.Run(name, func(t *testing.T) {
			expectListing(t, map[string]string{
				"top.asc":          sheet("FLAG 0 0 a | FLAG 0 80 b | " + place(`My\ Parts\\Cell`, "0 0 R0", "U1")),
				"lib/sym/cell.asy": twoPins("CELL", "p", "n", attributes...),
				"lib/sub/cell.sub": "A title that is no comment\n.subckt cell p n r=1\nR1 p n {r}\n.ends\nX1 a b cell\n.tran 1\n",
			}, "r.xu1.r1 a b 3")
		})
	}
}

func TestBlocks(t *testing.T) {
	files := map[string]string{
		"top.asc":    sheet("FLAG 0 0 a | FLAG 0 80 b | " + place("outer", "0 0 R0", "X1", "SpiceLine r=7")),
		"outer.asy":  twoPins("BLOCK", "IN", "OUT"),
		"outer.asc":  sheet("FLAG 0 0 in | IOPIN 0 0 In | FLAG 0 80 out | " + place("inner", "0 0 R0", "X2") + " | TEXT 0 0 Left 2 !.param r=1\\n.tran 1"),
		"inner.asy":  twoPins("BLOCK", "p", "n"),
		"inner.asc":  sheet("FLAG 16 16 p | FLAG 16 176 n | " + place("res", "0 0 R0", "R1", "Value {r}") + " | " + place("res", "0 80 R0", "R2", "Value 2")),
		"unused.asy": "",
	}
	expectListing(t, files, "r.xx1.xx2.r1 a xx1.xx2.p001 7 | r.xx1.xx2.r2 xx1.xx2.p001 b 2")

	files["inner.asc"] = sheet("FLAG 0 0 p | FLAG 0 0 n")
	expectListing(t, files, "r.xx1.xx2.r§§pin§2 b a 0")

	files["inner.asc"] = sheet("FLAG 16 16 p | FLAG 16 96 n | " + place("res", "0 0 R0", "Rbad", "Value {nothing}"))
	_, err := listing(loadDrawing(t, files))
	expectError(t, err, "inner.asc:5: xx1.xx2.rbad", "nothing")

	files["inner.asc"] = files["outer.asc"]
	_, err = listing(loadDrawing(t, files))
	expectError(t, err, "inner")
}

func TestABlockNeedNotDeclareItsParameters(t *testing.T) {
	deck, err := loadDrawing(t, map[string]string{
		"top.asc":  sheet("FLAG 0 0 a | FLAG 0 80 0 | " + place("load", "0 0 R0", "X1", "SpiceLine ohms=7 typo=1")),
		"load.asy": twoPins("BLOCK", "p", "n"),
		"load.asc": sheet("FLAG 16 16 p | FLAG 16 96 n | " + place("res", "0 0 R0", "R1", "Value {2*ohms}")),
	})
	got, err := listing(deck, err)
	if got != "r.xx1.r1 a 0 14" {
		t.Fatalf("%s, %v", got, err)
	}
	circuit, _ := deck.Elaborate()
	err = circuit.Walk(func(*netlist.Element) error { return nil })
	if err != nil || len(circuit.Warnings) != 1 || !strings.Contains(circuit.Warnings[0].Error(), "no parameter typo") {
		t.Errorf("%v, with the warnings %v", err, circuit.Warnings)
	}
}

func TestAUnitApartFromItsNumber(t *testing.T) {
	deck, err := netlist.Parse("deck.cir", []byte("as xschem writes it\n.subckt s a r=200 ps q=3\nR1 a 0 {r*q}\n.ends\nX1 n s\n"))
	got, err := listing(deck, err)
	if got != "r.x1.r1 n 0 600" || !strings.Contains(fmt.Sprint(deck.Warnings), `"ps"`) {
		t.Errorf("%s, %v", got, err)
	}
}

func TestBusesAndArrays(t *testing.T) {
	files := map[string]string{
		"top.asc":  sheet("FLAG 0 0 d[3:0] | FLAG 0 80 0 | " + place("pair", "0 0 R0", "X[0:1]")),
		"pair.asy": twoPins("BLOCK", "in[0:1]", "com"),
		"pair.asc": sheet("FLAG 16 16 in[0:1] | FLAG 16 96 com | " + place("res", "0 0 R0", "R[1:2]", "Value 1")),
	}
	expectListing(t, files, "r.xx[0].r[1] d[3] 0 1 | r.xx[0].r[2] d[2] 0 1 | r.xx[1].r[1] d[1] 0 1 | r.xx[1].r[2] d[0] 0 1")

	files["top.asc"] = strings.Replace(files["top.asc"], "d[3:0]", "d[2:0]", 1)
	_, err := loadDrawing(t, files)
	expectError(t, err, "top.asc:5: X[0:1]: pin 1 takes 4 signals, but its bus has 3")
}

func TestFaultySchematics(t *testing.T) {
	for lines, want := range map[string]string{
		"":                             "the schematic has no parts",
		"WIRE 0 0 16":                  "top.asc:3: WIRE: expected a coordinate",
		"SYMBOL res 0 0 R45":           "top.asc:3: SYMBOL: expected an orientation",
		"SYMBOL res 0 0":               "top.asc:3: SYMBOL: expected a name",
		"SYMBOL res 0 0 R0":            "no name",
		"SYMATTR Value 1":              "top.asc:3: SYMATTR: there is no SYMBOL above it",
		"WIRE 0 0 1 1 | WYRE 0 0":      "top.asc:4: WYRE",
		"FLAG 0 0 d[0:999999999]":      "top.asc:3: d[0:999999999]: a bus may be at most",
		"FLAG 0 0 d[0:1] | FLAG 0 0 e": "top.asc:4: e is 1 wide",
		"FLAG 0 0 a | " + place("res", "0 0 R0", "R7", "Value {r}"): "top.asc:4: r7",
	} {
		_, err := listing(netlist.Parse("top.asc", []byte(sheet(lines))))
		expectError(t, err, want)
	}
}

// A schematic either expands or is refused at one of its own lines.
func FuzzSchematic(f *testing.F) {
	block := sheet("FLAG 16 16 in[0:1] | FLAG 16 96 n | " + place("res", "0 0 R0", "R[0:1]", "Value {r}") + " | TEXT 0 0 Left 2 !.param r=1")
	f.Add(sheet("WIRE 0 0 64 32 | FLAG 0 0 d[0:1] | FLAG 0 80 0 | "+place("part", "0 0 M180", "X1", "SpiceLine r=2")), twoPins("BLOCK", "in[0:1]", "n"), block)
	f.Add(sheet(place("part", "0 0 R0", "U1")+` | TEXT 0 0 Left 2 !.subckt s a b\nR1 a b 1\n.ends`), twoPins("CELL", "a", "b", "Prefix X", "Value s"), "")
	f.Add(sheet(place(`Digital\\and`, "0 0 R90", "A1")+" | "+place("nmos", "0 0 R0", "M1")+" | "+place(`Misc\\jumper`, "0 0 R0", "X1")), "", "")
	f.Add(sheet("FLAG 32 0 o | FLAG 32 0 p | "+place("UniversalOpamp2", "0 0 R0", "U1")+" | TEXT 0 0 Left 2 !.save v(p) ix(u1:out)"), "", "")
	folder := project(f, map[string]string{})
	f.Fuzz(func(t *testing.T, top, symbol, block string) {
		for name, text := range map[string]string{"part.asy": symbol, "part.asc": block} {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		_, err := listing(netlist.Parse(filepath.Join(folder, "top.asc"), []byte(top)))
		placed, ok := errors.AsType[*netlist.Error](err)
		if err != nil && (!ok || err.Error() == "" || strings.HasPrefix(placed.Pos.File(), folder) && placed.Pos.Line() > 1+len(top+symbol+block)) {
			t.Errorf("a fault without a proper place: %v", err)
		}
	})
}
