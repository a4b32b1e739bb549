package netlist_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

func part(ohms int) string { return fmt.Sprintf(".subckt part p\nR1 p 0 %d\n.ends\n", ohms) }

func TestTheNearestFileIsTaken(t *testing.T) {
	// Each place is removed once it has been found.
	places := []struct{ path, warning string }{
		{"work/bench/part.sub", ""},
		{"work/bench/lib/sub/PART.SUB", ""},
		{"work/bench/old/part.sub", ""},
		{"vendor/deep/part.sub", ""},
		{"work/part.sub", ""},
		{"work/Models/part.sub", ""},
		{"work/other/part.sub", "part.sub is taken to be"},
		{"sub/part.sub", ""},
	}
	for first, nearest := range places {
		files := map[string]string{"work/bench/deck.net": "* deck.asc\n.lib C:\\Users\\me\\part.sub\nX1 a part\n", "vendor/README": ""}
		for k, place := range places[first:] {
			files[place.path] = part(first + k + 1)
		}
		folder := project(t, files)
		deck, err := netlist.Reader{LibraryPath: filepath.Join(folder, "vendor")}.Load(filepath.Join(folder, "work/bench/deck.net"))
		got, err := listing(deck, err)
		if got != fmt.Sprint("r.x1.r1 a 0 ", first+1) {
			t.Fatalf("%s: %s, %v", nearest.path, got, err)
		}
		warnings := fmt.Sprint(deck.Warnings)
		if !strings.Contains(warnings, nearest.warning) || nearest.warning == "" && len(deck.Warnings) > 0 {
			t.Errorf("%s: the warnings are %s", nearest.path, warnings)
		}
	}
}

func TestFilesOfOneName(t *testing.T) {
	folder := project(t, map[string]string{
		"lib/fast/part.sub": part(1), "lib/slow/part.sub": part(2),
		"chosen.net": "* a.asc\n.lib D:\\kit\\slow\\part.sub\nX1 a part\n", "unclear.net": "* a.asc\n.lib part.sub\nX1 a part\n",
		"plain.cir": "plain SPICE looks only where it is told\n.lib part.sub\nX1 a part\n",
	})
	got, err := listing(netlist.Load(filepath.Join(folder, "chosen.net")))
	if got != "r.x1.r1 a 0 2" {
		t.Errorf("%s, %v", got, err)
	}
	deck, err := netlist.Load(filepath.Join(folder, "unclear.net"))
	if err != nil || !strings.Contains(fmt.Sprint(deck.Warnings), "has that name too") {
		t.Errorf("no warning of two files: %v", err)
	}
	_, err = netlist.Load(filepath.Join(folder, "plain.cir"))
	expectError(t, err, "cannot find part.sub")
}

func TestVariablesInPaths(t *testing.T) {
	t.Setenv("Pinch_Kit", project(t, map[string]string{"part.sub": part(4)}))
	for _, path := range []string{"$Pinch_Kit/part.sub", "${Pinch_Kit}/part.sub $ a comment", `"%Pinch_Kit%\part.sub"`} {
		got, err := listing(netlist.Parse("deck.cir", []byte("t\n.include "+path+"\nX1 a part\n")))
		if got != "r.x1.r1 a 0 4" {
			t.Errorf("%s: %s, %v", path, got, err)
		}
	}
	_, err := netlist.Parse("deck.cir", []byte("t\n.lib $PINCH_UNSET/part.sub tt\n"))
	expectError(t, err, "deck.cir:2", "the environment variable PINCH_UNSET is not set")
}

func TestAllThatIsMissingIsListed(t *testing.T) {
	_, err := loadDrawing(t, map[string]string{"top.asc": sheet(strings.Join([]string{
		place(`OpAmps\\LT1001`, "0 0 R0", "U1"), place(`OpAmps\\LT1001`, "0 200 R0", "U2"),
		place("diode", "200 0 R0", "D1", "Value 1N4148"),
		place("npn", "400 0 R0", "Q1", "Value 2N2222"),
		place("voltage", "600 0 R0", "V1", "Value PWL file=Wave.txt"),
		place(`OpAmps\\opamp2`, "800 0 R0", "U3", "Value TL072"),
		"TEXT 0 0 Left 2 !.include TL072.301\\n.lib LTC.lib\\n.subckt unused a\\nX1 a absent\\n.ends",
	}, " | "))})
	expectError(t, err, "top.asc:3: symbol OpAmps/LT1001, for U1, U2", "top.asc:7: model 1N4148, for d1", "model 2N2222, for q1",
		"data file Wave.txt, for v1", "subcircuit TL072, for xu3", "top.asc:19: file TL072.301", "library standard.dio")
	if strings.Contains(err.Error(), "absent") {
		t.Errorf("an unused subcircuit needs nothing:\n%v", err)
	}
}

func TestLTspicesOwnLibraries(t *testing.T) {
	const standard = ".lib C:\\Users\\me\\AppData\\Local\\LTspice\\lib\\cmp\\standard.dio\n"
	const library = ".model fast d(is=1)\n.model heir ako:base\n.model base d(is=2)\n.model mine d(is=9)\n"
	saturation := func(files map[string]string) (values []float64) {
		deck, err := netlist.Load(filepath.Join(project(t, files), "deck.net"))
		if err != nil || len(deck.Warnings) > 0 {
			t.Fatal(err, deck)
		}
		circuit, err := deck.Elaborate()
		if err == nil {
			err = circuit.Walk(func(e *netlist.Element) error {
				values = append(values, e.Model.Args[0].Value)
				return nil
			})
		}
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
	unused := saturation(map[string]string{"deck.net": "title\nD1 a 0 D\n.model D D\n" + standard + ".model D D(is=3)\n"})
	used := saturation(map[string]string{
		"deck.net":             "* a.asc\nD1 a 0 fast\nD2 a 0 heir\nD3 a 0 mine\n" + standard + ".model mine d(is=4)\n",
		"lib/cmp/standard.dio": library,
	})
	got := fmt.Sprint(unused, used)
	if got != "[3] [1 2 4]" {
		t.Errorf("the saturation currents are %s", got)
	}
}
