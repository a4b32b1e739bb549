package matrix_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

func save(t testing.TB, name, contents string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func packed[T uint16 | int16 | float32 | float64](order binary.ByteOrder, values ...T) string {
	data, _ := binary.Append(nil, order, values)
	return string(data)
}

func numpy(dtype, fortran, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", dtype, fortran, shape)
	return "\x93NUMPY\x01\x00" + packed(binary.LittleEndian, uint16(len(header))) + header + data
}

func archive(t *testing.T, members map[string]string) string {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for name, contents := range members {
		member, err := w.Create(name)
		if err == nil {
			_, err = io.WriteString(member, contents)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestEveryFormGivesTheSameMatrix(t *testing.T) {
	const clean = "0.5,2000,-3\n0.125,1500.25,6\n"
	want := mat.NewDense(2, 3, []float64{0.5, 2000, -3, 0.125, 1500.25, 6})
	byColumn := numpy("<f4", "True", "2, 3", packed[float32](binary.LittleEndian, 0.5, 0.125, 2000, 1500.25, -3, 6))
	var csv, npy strings.Builder
	if err := errors.Join(matrix.WriteCSV(&csv, want), matrix.WriteNumPy(&npy, want)); err != nil || csv.String() != clean {
		t.Fatalf("%v: %q", err, &csv)
	}
	for name, contents := range map[string]string{
		"clean":                 clean,
		"mark and CRLF":         "\ufeff0.5,2000,-3\r\n0.125,1500.25,6",
		"CR":                    "0.5,2000,-3\r0.125,1500.25,6\r",
		"UTF-16":                packed(binary.LittleEndian, utf16.Encode([]rune("\ufeff"+clean))...),
		"UTF-16 without a mark": packed(binary.BigEndian, utf16.Encode([]rune(clean))...),
		"decimal commas":        "sep=;\n0,5;2.000;-3\n0,125;1.500,25;6\n",
		"quoted commas":         `"0,5",2000,-3` + "\n" + `"0,125","1500,25",6`,
		"thousands":             "0.5\t2,000\t-3\n0.125\t1,500.25\t6\n",
		"spaced thousands":      "0,5;2\u00a0000;\u22123\n0,125;1 500,25;6\n",
		"blanks":                "# saved by NumPy\nRun 2 of 3\n 5.0e-01   2.0E+03 -3\n1.25e-1 1500.25 +6 # last\n",
		"title and header":      "Array 3; wafer 7,,\n,,\nc1,c2,c3\n\n0.5, 2000, -3,\n,,\n0.125,\t1500.25,6,\n\n",
		"units and a fence":     "```\na,b,c\n-,S,S\n" + clean + "```\n",
		"labels":                "row,a,b,c\nfirst,0.5,2000,-3\nsecond,0.125,1500.25,6\n",
		"data frame":            ",0,1,2\n0,0.5,2000,-3\n1,0.125,1500.25,6\n",
		"margin":                ",,,\n,0.5,2000,-3\n,0.125,1500.25,6\n",
		"suffixes":              "500m,2K,-3V\n125000 µS,1.50025kΩ,6e-6meg\n",
		"Windows-1252":          "0.5,2000,-3\n125000\xb5,1500.25,6\n",
		"npy":                   npy.String(),
		"big-endian":            numpy(">f8", "False", "2, 3", packed(binary.BigEndian, want.RawMatrix().Data...)),
		"version 3":             "\x93NUMPY\x03\x00\x3d\x00\x00\x00{'shape': (2, 3), 'fortran_order': False, 'descr': '<f8'}   \n" + packed(binary.LittleEndian, want.RawMatrix().Data...),
		"no comma at the end":   "\x93NUMPY\x01\x00\x34\x00{\"descr\":\"<f8\",\"fortran_order\":False,\"shape\":(2,3)}\n" + packed(binary.LittleEndian, want.RawMatrix().Data...),
		"Fortran float32":       byColumn,
		"npz":                   archive(t, map[string]string{"g.npy": byColumn}),
	} {
		if got, err := matrix.Load(save(t, "g", contents)); err != nil || !mat.Equal(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestArraysOfAnArchive(t *testing.T) {
	path := save(t, "net.npz", archive(t, map[string]string{
		"cube.npy": numpy("<i2", "True", "2, 2, 2", packed[int16](binary.LittleEndian, 0, 4, 2, 6, -1, 5, 3, 7)),
		"half.npy": numpy("<f2", "False", "2,", packed[uint16](binary.LittleEndian, 0x3c00, 0xc100)),
	}))
	for name, want := range map[string][]float64{"cube": {0, -1, 2, 3, 4, 5, 6, 7}, "half": {1, -2.5}} {
		if got, err := matrix.LoadArray(path + ":" + name); err != nil || !slices.Equal(got.Values, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
	for source, words := range map[string]string{path: `"cube"`, path + ":other": `"half"`, path + ":cube": "two dimensions"} {
		if _, err := matrix.Load(source); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestFaultsAreRefusedWithTheirPlace(t *testing.T) {
	for contents, words := range map[string]string{
		"":                               "no numbers",
		"a,b,c\n1,2,\n3,4,\n":            "row 1, column 3 (line 2): the cell is empty",
		"a,b\n":                          "no numbers",
		"1,2,3\n4,5\n":                   "row 2, column 3",
		"1,2\n4,5,6\n":                   "row 2, column 3",
		"1,2\n3\n":                       "row 2, column 2",
		"a,b,c\n1,2,3\n4,,6\n":           "row 2, column 2 (line 3): the cell is empty",
		",2,3\n4,5,6\n":                  "row 1, column 1: the cell is empty",
		",0,1\n4,5,6\n7,8,9\n":           "row 1, column 1: the cell is empty",
		"a,b,c\n,2,3\n4,5,6\n":           "row 1, column 1 (line 2)",
		"NaN,nan\n1,2\n":                 "row 1, column 1",
		"1,2\n#WERT!,3\n":                "row 2, column 1",
		"1,2\n#N/A,3\n":                  "row 2, column 1",
		"x,2\n3,4\n":                     "row 1, column 1",
		"1,2\n3,1e999\n":                 "row 2, column 2",
		"1,2\nmean,total\n":              "row 2, column 1",
		"1,2\n3,4x\n":                    "row 2, column 2",
		"1,2\n3,4e\n":                    "row 2, column 2",
		"1 2 3\n4 5 - 6\n":               "row 2, column 4",
		"1M,2M\n3,4\n":                   "write m or meg",
		"1,250\t2,500\n":                 "decimals or thousands",
		"1,5;2.5\n":                      "different decimal marks",
		"0,0001\n0,0002\n":               "decimal comma",
		"0,1,2\n0.1,0.2,0.3\n":           "as a header might",
		"\x00\x01\x02\x03\x04":           "neither",
		"PK\x03\x04 and so on":           "not a whole .npz",
		"\x93NUMPY\x01\x00\x05\x00abcde": "damaged",
		numpy("<f8", "False", "2, 2", packed(binary.LittleEndian, 1, 2, math.NaN(), 4)): "row 2, column 1",
		numpy("<f8", "False", "2, 2", packed(binary.LittleEndian, 1.0, 2, 3)):           "cut off after 3 of 4",
		numpy("<f8", "False", "100000, 100000", ""):                                     "the limit is",
		numpy("<f8", "False", "0, 3", ""):                                               "no values",
		numpy("<c8", "False", "1,", "12345678"):                                         "save real numbers",
		numpy("|O", "False", "1,", ""):                                                  "save real numbers",
	} {
		if got, err := matrix.Load(save(t, "g.csv", contents)); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%q gives %v and %v, want an error with %q", contents, got, err, words)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, seed := range []string{"t\na;b\n1,5;2k\n", ",0,1\n0,\"1,000.5\",3\n", numpy("<i2", "True", "1, 2", "abcd")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, contents string) {
		if m, err := matrix.Load(save(t, "g", contents)); err == nil && math.IsNaN(mat.Max(m)-mat.Max(m)) {
			t.Errorf("a value is not finite in %v", m)
		}
	})
}
