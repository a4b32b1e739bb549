package sweep_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

func readPoints(t *testing.T, text string) ([]netlist.Step, error) {
	path := filepath.Join(t.TempDir(), "points.csv")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return sweep.ReadPoints(path)
}

func TestPointsAsSpreadsheetsSaveThem(t *testing.T) {
	const plain = "r,c\n1000,1u\n2.5k,-2\n"
	want := []netlist.Step{{Name: "r", Values: []float64{1000, 2500}}, {Name: "c", Values: []float64{1e-6, -2}}}
	for _, text := range []string{
		plain,
		"\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00",
		strings.ReplaceAll(plain, "\n", "\r"),
		strings.ReplaceAll(plain, ",", "\t"),
		strings.ReplaceAll(plain, ",", ",\t"),
		"sep=;\n" + strings.ReplaceAll(plain, ",", ";"),
		"# a, remark\n\"R\", \"C\",\n  \n1000,1\u00b5,\n#3,4\n2.5k,\u22122,\n,,\n",
	} {
		if got, err := readPoints(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestBadPointsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                    "row of names",
		"r\n":                 "row of names",
		"1,2\n3,4":            "row of names",
		"r,2\n3,4\n":          "row of names",
		"r,c\n1,x":            `line 2: c: "x" is not a number`,
		"r,c\n\n1":            "line 3: expected 2 values, found 1",
		"r,c\n#N/A,1\n2,3":    `line 2: r: "#N/A"`,
		"r\n1\n#DIV/0!\n":     `line 3: r: "#DIV/0!"`,
		"r\n1,500":            "decimals or thousands",
		"r\tc\tl\n1\t\t2\n":   "c: the cell is empty",
		"r,c\n1,2\n3,4,5\n6,": "line 3: expected 2 values, found 3",
	} {
		if _, err := readPoints(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
