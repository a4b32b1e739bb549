package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
)

// tableKinds read a file as each of the five kinds of table. They give its names, if the kind keeps any, and its values row by row.
var tableKinds = map[string]func(path string) (names []string, values []float64, err error){
	"PWL": func(path string) (_ []string, values []float64, err error) {
		deck, err := netlist.Parse(path+".cir", []byte("title\n.control\nop\n.endc\n"))
		if err != nil {
			return nil, nil, err
		}
		numbers, err := deck.Script[0].Pos.ReadNumbers(filepath.Base(path))
		for k, number := range numbers {
			if k > 0 && k%2 == 0 && strings.HasPrefix(number.Word, "+") {
				number.Value += values[k-2]
			}
			values = append(values, number.Value)
		}
		return nil, values, err
	},
	"matrix": func(path string) ([]string, []float64, error) {
		array, err := matrix.LoadArray(path)
		return nil, array.Values, err
	},
	"inputs": func(path string) ([]string, []float64, error) {
		var files crossbarFiles
		vectors := files.loadVectors(path, 2)
		return nil, vectors.Values, files.fault
	},
	"points": func(path string) (names []string, values []float64, err error) {
		steps, err := sweep.ReadPoints(path)
		var columns [][]float64
		for _, step := range steps {
			names, columns = append(names, step.Name), append(columns, step.Values)
		}
		return names, rowByRow(columns), err
	},
	"results": func(path string) (names []string, values []float64, err error) {
		plots, err := waveform.ReadFile(path)
		if err != nil || len(plots) != 1 {
			return nil, nil, errors.Join(err, fmt.Errorf("%d plots", len(plots)))
		}
		for _, variable := range plots[0].Variables {
			names = append(names, variable.Name)
		}
		return names, rowByRow(plots[0].Real), nil
	},
}

func rowByRow(columns [][]float64) (values []float64) {
	for row := 0; len(columns) > 0 && row < len(columns[0]); row++ {
		for _, column := range columns {
			values = append(values, column[row])
		}
	}
	return values
}

func saveTable(t *testing.T, contents string) string {
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEverySavedFormInEveryKindOfTable(t *testing.T) {
	const (
		rows  = "0.5,2000\n1.25,-3\n2.5,0.000002\n"
		clean = "time,level\n" + rows
	)
	want := []float64{0.5, 2000, 1.25, -3, 2.5, 2e-6}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	encode := func(to encoding.Encoding, text string) string {
		saved, err := to.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return saved
	}
	for form, contents := range map[string]string{
		"clean":                      clean,
		"mark and CRLF":              "\ufeff" + replace("\n", "\r\n"),
		"CR":                         replace("\n", "\r"),
		"no last line end":           strings.TrimSpace(clean),
		"Excel's Unicode text":       encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replace(",", "\t", "\n", "\r\n")),
		"UTF-16 without a mark":      encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":               encode(charmap.Windows1252, replace("0.000002", "2µ")),
		"typography":                 replace("0.000002", "2\u00a0μ", "-", "\u2212", "2000", "2kΩ"),
		"blanks":                     replace(",", "   "),
		"padding":                    replace(",", " ,\t"),
		"quotes":                     `"` + strings.TrimSuffix(replace(",", `","`, "\n", "\"\n\""), `"`),
		"cells kept as text":         replace("2000", `="2000"`, "1.25", "'1.25"),
		"semicolons":                 replace(",", ";"),
		"sep=":                       "sep=;\n" + replace(",", ";"),
		"decimal commas":             replace(",", ";", ".", ","),
		"decimal commas and tabs":    replace(",", "\t", ".", ","),
		"decimal commas and blanks":  replace(",", " ", ".", ","),
		"decimal commas in quotes":   "time,level\n\"0,5\",2000\n\"1,25\",-3\n\"2,5\",\"2,0E-06\"\n",
		"thousands":                  replace("2000", `"2,000"`),
		"thousands with points":      replace("2000", "2.000", ",", ";", ".", ","),
		"thousands with spaces":      replace("2000", "2\u202f000", ",", ";", ".", ","),
		"an instrument's signs":      "time,level\n+5.0E-01,+2.0E+03\n+1.25E+00,-3.0E+00\n+2.5E+00,+2.0E-06\n",
		"an instrument's settings":   "Model,DSO 2000\nRecord length,3\n\n" + clean,
		"Fortran's exponents":        replace("2000", "2.0D+03"),
		"title":                      "Wafer 7; second run\n" + clean,
		"title with a comma":         "Wafer 7, second run\n\n" + clean,
		"title that starts a number": "2026-03-01 second run,\n,\n" + clean,
		"title with a quote":         "A 6\" wafer\n" + clean,
		"comments":                   "# one, two\n% three\n" + replace("-3\n", "-3 # four\n#5,6\n"),
		"empty rows":                 "\n" + replace("\n", "\n,\n\n"),
		"trailing separators":        replace("\n", ",\n"),
		"trailing in rows only":      "time,level\n" + strings.ReplaceAll(rows, "\n", ",,\n"),
		"empty first column":         "," + strings.TrimSuffix(replace("\n", "\n,"), ","),
		"units in the header":        "time (s),level [V]\n" + rows,
		"prefixes in the header":     "time (ms),level(kV)\n500,2\n1250,-0.003\n2500,2e-9\n",
		"row of units":               "time,level\nms,V\n500,2000\n1250,-3\n2500,2e-6\n",
		"row of no units":            "time,level\n-,-\n" + rows,
		"column of remarks":          "time,level,Notes\n0.5,2000,start\n1.25,-3\n2.5,2e-6,\"3.5, or so\"\n",
		"np.savetxt":                 "# " + clean,
		"np.savetxt with blanks":     "# " + replace(",", " "),
		"pandas":                     ",time,level\n0,0.5,2000\n1,1.25,-3\n2,2.5,2e-06\n",
		"pandas, filtered":           ";time;level\n3;0.5;2000\n8;1.25;-3\n9;2.5;2e-06\n",
		"pandas, twice":              ",Unnamed: 0,time,level\n0,0,0.5,2000\n1,1,1.25,-3\n2,2,2.5,2e-06\n",
		"pandas with labels":         ",time,level\nslow,0.5,2000\nusual,1.25,-3\nfast,2.5,2e-06\n",
		"R":                          "\"time\" \"level\"\n\"1\" 0.5 2000\n\"2\" 1.25 -3\n\"3\" 2.5 2e-06\n",
		"Markdown":                   "| time | level |\n|---:|:---|\n| 0.5 | 2000 |\n| 1.25 | -3 |\n| 2.5 | 2e-6 |\n",
		"fence":                      "```csv\n" + clean + "```\n",
	} {
		path := saveTable(t, contents)
		for kind, read := range tableKinds {
			names, values, err := read(path)
			if err != nil || !slices.Equal(values, want) || names != nil && !slices.Equal(names, []string{"time", "level"}) {
				t.Errorf("%s as %s: %q %v, %v", form, kind, names, values, err)
			}
		}
	}
}

func TestEveryFaultInEveryKindOfTable(t *testing.T) {
	for rows, want := range map[string]string{
		"#N/A,1\n2,3\n":         `"#N/A" is not a number`,
		"0,1\n#DIV/0!,3\n":      `"#DIV/0!" is not a number`,
		"0,1\n#####,3\n":        `"#####" is not a number`,
		"O,1\n2,3\n":            `"O" is not a number`,
		",1\n2,3\n":             "the cell is empty",
		"0,(1)\n2,3\n":          "negative number",
		"0,1O\n2,3\n":           `"1O" is not a number`,
		"0,2\xe6\n2,3\n":        `"2æ" is not a number`,
		"0,5%\n2,3\n":           `"5%" is not a number`,
		"0,1\n2\n3,4\n":         "expected 2 values, found 1",
		"0,0,1,5\n1,0,2,5\n":    "expected 2 values, found 4",
		"0,1\ntotal,1\n":        `"total" is not a number`,
		"0,\"1,250\"\n2,3\n":    "decimals or thousands",
		"0.5,\"1,5\"\n2,3\n":    "different decimal marks",
		"0,1\n2,3\x00\x014,5\n": "text",
	} {
		path := saveTable(t, "time,level\n"+rows)
		for kind, read := range tableKinds {
			if _, values, err := read(path); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%q as %s gives %v and %v, want an error with %q", rows, kind, values, err, want)
			}
		}
	}
}

// TestWhatEachKindOfTableKnows has the files that only the kind can settle.
func TestWhatEachKindOfTableKnows(t *testing.T) {
	for _, c := range []struct{ kind, contents, want string }{
		{"PWL", "+0.0E+00,+1.0E+00\n+1.0E+00,+2.0E+00\n+2.0E+00,-1.0E+00\n", "[0 1 1 2 2 -1]"},
		{"PWL", "+1.0E+00,+2.0E+00\n+2.0E+00,+3.0E+00\n", "[1 2 2 3]"},
		{"PWL", "-1.0E+00,-1\n+1.0E+00,-2\n+2.0E+00,-3\n", "[-1 -1 1 -2 2 -3]"},
		{"PWL", "0 0\n+1 5\n+2 0\n", "[0 0 1 5 3 0]"},
		{"PWL", "+0 +0\n+1 +5\n+1 -5\n+1 +5\n", "[0 0 1 5 2 -5 3 5]"},
		{"PWL", "+0 0\n+1k 5\n+2k 0\n", "[0 0 1000 5 3000 0]"},
		{"PWL", "+0.0,0\n+1.0,5\n+2.0,0\n", "may or may not count from the point before"},
		{"PWL", "time,a,b,c\n0,1,2,3\n4,5,6,7\n", "the header names 4 columns"},
		{"PWL", "# time a b c\n0 1 2 3\n4 5 6 7\n", "the header names 4 columns"},
		{"PWL", "0,1,2,3\n1,5,6,7\n", "more than two columns"},
		{"PWL", "0,0,0,0\n1,5,2,5\n", "more than two columns"},
		{"PWL", "0,0 0,0\n1,5 2,5\n", "[0 0 1.5 2.5]"},
		{"PWL", "0,0 1,5\n2,5 3,0\n", "the commas may be decimal marks"},
		{"PWL", "0,0 1,5\n", "[0 0 1 5]"},
		{"PWL", "0,0 1k,5\n2k,5 3k,0\n", "[0 0 1000 5 2000 5 3000 0]"},
		{"PWL", "* pairs\n; as on a card\n(0, 0) (1MS, 5V)\n(2MS 0)\n", "[0 0 0.001 5 0.002 0]"},
		{"PWL", "# two points per line\n0 0 1 5\n2 5 3 0\n", "[0 0 1 5 2 5 3 0]"},
		{"PWL", "t1,v1,t2,v2\n0,0,1,5\n2,5,3,0\n", "[0 0 1 5 2 5 3 0]"},
		{"PWL", "0 0\n1,5\n2\t\t5\n3;0\n", "[0 0 1 5 2 5 3 0]"},
		{"PWL", "(1) 0\n2 5\n", "negative number"},
		{"PWL", "#N/A 0\n2 5\n", `"#N/A" is not a number`},
		{"PWL", "0 0\n1 5\n;2 0\n", "[0 0 1 5]"},
		{"PWL", "0;0\n;5\n2;0\n", "the cell is empty"},
		{"PWL", "0\t1,250\n1\t2,500\n", "decimals or thousands"},
		{"PWL", "0;1.500\n1;2.500\n", "decimals or thousands"},
		{"PWL", "0s 0\n1s 5Vpp\n", "[0 0 1 5]"},
		{"PWL", "0 0\n1 inf\n", "not a finite number"},
		{"PWL", "0,1\n0.0,0.0\n1.0,5.0\n", "as a header might"},
		{"PWL", "v,time\n1,0\n5,2\n", "[0 1 2 5]"},
		{"PWL", "index,time,v\n0,0,0\n1,2,5\n", "[0 0 2 5]"},
		{"PWL", "time,v1,v2\n0,0,0\n1,2,5\n", "the header names 3 columns"},

		{"matrix", "WL,BL1,BL2\n1,1e-4,2e-4\n2,3e-4,4e-4\n", "[0.0001 0.0002 0.0003 0.0004]"},
		{"matrix", "WL\\BL,1,2\n1,5,6\n2,7,8\n", "[5 6 7 8]"},
		{"matrix", "index,a,b\n0,5,6\n4,7,8\n", "[5 6 7 8]"},
		{"matrix", "device,g0,g1\n0,5,6\n1,7,8\n", "[5 6 7 8]"},
		{"matrix", "# WL BL1 BL2\n1.0e+00 5 6\n2.0e+00 7 8\n", "[5 6 7 8]"},
		{"matrix", "name,0,1\n0,5,6\n1,7,8\n", "[5 6 7 8]"},
		{"matrix", "WL 1,5,6\nWL 2,7,8\n", "[5 6 7 8]"},
		{"matrix", "   a  b\n0  5  6\n1  7  8\n", "[5 6 7 8]"},
		{"matrix", "n,p\n1,0\n0,1\n", "[1 0 0 1]"},
		{"matrix", "# row by row\n100 5 6\n200 7 8\n", "[100 5 6 200 7 8]"},
		{"matrix", "cell,left,right\n2,1e-4,2e-4\n4,3e-4,4e-4\n", "as an index might"},
		{"matrix", "G (uS), measured\n5,6\n7,8\n", "for some columns only"},
		{"matrix", "c1,c2,c3\n1,5,6\n2,7,8\n", "[1 5 6 2 7 8]"},
		{"matrix", "a,b,c\n0,5,6\n1,7,8\n", "[0 5 6 1 7 8]"},
		{"matrix", "row,column,volts\n1,1,2\n2,2,2\n", "[1 1 2 2 2 2]"},
		{"matrix", "cell,left,right\n1,5,6\n2,7,8\n", "as an index might"},
		{"matrix", "1,1e-4,2e-4\n2,3e-4,4e-4\n", "as an index might"},
		{"matrix", "1,2,3\n4,5,6\n", "[1 2 3 4 5 6]"},
		{"matrix", "1,2,3\n1000,2000,3000\n", "as a header might"},
		{"matrix", "1,inf\n", "not a finite number"},

		{"inputs", "1,2,3\n0.1,0.2,0.3\n", "as a header might"},
		{"inputs", "# my three inputs\n1,2,3\n0.1,0.2,0.3\n", "as a header might"},
		{"inputs", "1,2,3\n0,1,0\n", "as a header might"},
		{"inputs", "1,2\n0.1,0.2\n", "as a header might"},
		{"inputs", "1.0,2,3\n0.1,0.2,0.3\n", "[1 2 3 0.1 0.2 0.3]"},
		{"inputs", "left,right\n0,0.5\n1,0.5\n", "[0 0.5 1 0.5]"},
		{"inputs", "trial,left,right\n1,5,6\n2,7,8\n", "[5 6 7 8]"},

		{"points", "n,r\n1,5\n2,7\n", `["n" "r"] [1 5 2 7]`},
		{"points", "r\n1,5\n2\n", `["r"] [1.5 2]`},
		{"points", "r,l,f\n1kOhm,2uH,3kHz\n", "[1000 2e-06 3000]"},
		{"points", "r\n1M\n", "write m or meg"},

		{"results", "time,v(ns),@n1[V]\n0,1,2\n1,3,4\n", `["time" "v(ns)" "@n1[v]"] [0 1 2 1 3 4]`},
		{"results", "v(a),time\n1,0\n5,2\n", `["time" "v(a)"] [0 1 2 5]`},
		{"results", "2*v(a),note\n1,2\n", `["2*v(a)" "note"] [1 2]`},
		{"results", ",0,1\n0,0.5,1\n1,1.5,nan\n", `["0" "1"] [0.5 1 1.5 NaN]`},
		{"results", ",v(a)\n0.5,1\n1.5,2\n", `["column1" "v(a)"] [0.5 1 1.5 2]`},
		{"results", "run,top,status\n1,2,ok\n2,,failed: |v| is 1 2\n", `["run" "top"] [1 2 2 NaN]`},
	} {
		names, values, err := tableKinds[c.kind](saveTable(t, c.contents))
		got := fmt.Sprintf("%q %v", names, values)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q as %s gives %s, want %s", c.contents, c.kind, got, c.want)
		}
	}
}
