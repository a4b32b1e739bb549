package waveform

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// describe writes plots in one line, with values to 6 digits.
func describe(plots []*Plot) string {
	var text []string
	for _, p := range plots {
		text = append(text, p.Name)
		if run, _, ok := p.Run(); ok {
			text = append(text, fmt.Sprintf("#%d(%s)", run.Number, run.Label()))
		}
		for k, v := range p.Variables {
			column := fmt.Sprintf("%s/%s%.6g", v.Name, v.Unit, p.column(k))
			if p.Complex && k > 0 {
				column += fmt.Sprintf("%.6g", p.Imag[k])
			}
			text = append(text, column)
		}
	}
	return strings.Join(text, " ")
}

func littleEndian[T uint16 | float32 | float64](values ...T) string {
	var data bytes.Buffer
	if err := binary.Write(&data, binary.LittleEndian, values); err != nil {
		panic(err)
	}
	return data.String()
}

func wide(text string) string { return littleEndian(utf16.Encode([]rune(text))...) }

func ltspiceHeader(name, flags string, points int, offset, variables string) string {
	return fmt.Sprintf("Title: * C:\\µ.asc\nDate: today\nPlotname: %s\nFlags: %s\nNo. Variables: %d\nNo. Points:   %d\nOffset:   %s\n"+
		"Command: Linear Technology Corporation LTspice XVII\nVariables:\n%s", name, flags, strings.Count(variables, "\n"), points, offset, variables)
}

type sampleFile struct {
	data, want string
	// isCounted tells that the file says how long it is, so that any cut can be seen.
	isCounted bool
}

func sampleFiles() map[string]sampleFile {
	const (
		variables = "\t0\ttime\ttime\n\t1\tV(out)\tvoltage\n\t2\tI(R1)\tdevice_current\n"
		transient = "Transient Analysis time/s[0 1] v(out)/V[2 3] i(r1)/A[4 5]"
		lowPass   = "AC Analysis frequency/Hz[10] v(out)/V[0.5][-0.5]"
		xyce      = "Flags: real\nNo. Variables: 3\nNo. Points: 1   \nVariables:\n\t0\tsweep\tvoltage\n\t1\tX1:OUT\tvoltage\n\t2\tV1#branch\tcurrent\n"
	)
	f64, f32 := littleEndian[float64], littleEndian[float32]
	header := func(flags string, points int, offset string) string {
		return ltspiceHeader(Transient, "real forward"+flags, points, offset, variables)
	}
	first, second := f64(0)+f32(2, 4), f64(-1)+f32(3, 5)
	return map[string]sampleFile{
		"LTspice":            {wide(header("", 2, "0")+"Binary:\n") + first + second, transient, true},
		"LTspice IV":         {header("", 2, "0") + "Binary:\n" + first + second, transient, true},
		"LTspice double":     {wide(header(" double", 2, "0")+"Binary:\n") + f64(0, 2, 4, 1, 3, 5), transient, true},
		"LTspice fastaccess": {wide(header(" fastaccess", 2, "0")+"Binary:\n") + f64(0, 1) + f32(2, 3, 4, 5), transient, true},
		"LTspice text":       {wide(header("", 2, "0") + "Values:\n0\t\t0\n\t2\n\t4\n1\t\t1\n\t3\n\t5\n"), transient, true},
		"LTspice offset":     {wide(header("", 2, "5e-1")+"Binary:\n") + first + second, strings.Replace(transient, "[0 1]", "[0.5 1.5]", 1), true},
		"LTspice steps": {wide(header(" stepped", 4, "0")+"Binary:\n") + first + second + first + second,
			strings.Replace(transient, "is ", "is #1() ", 1) + " " + strings.Replace(transient, "is ", "is #2() ", 1), true},
		"LTspice AC": {wide(ltspiceHeader(AC, "complex forward log", 1, "0", "\t0\tfrequency\tfrequency\n\t1\tV(out)\tvoltage\n")+"Binary:\n") + f64(10, 0, 0.5, -0.5), lowPass, true},
		"LTspice export": {"Freq.\tV(out)\r\nStep Information: R=1K C=2\xb5  (Run: 1/2)\r\n10\t(-3.0103dB,-45\xb0)\r\nStep Information: R=2K C=2\xb5  (Run: 2/2)\r\n10\t0.5,-0.5\r\n",
			strings.Replace(lowPass, "is ", "is #1(r=1000 c=2e-06) ", 1) + " " + strings.Replace(lowPass, "is ", "is #2(r=2000 c=2e-06) ", 1), false},
		"Xyce": {"Title: t\nPlotname: DC Sweep: Step 2 of 6 params:  name = V1 value = 0  DC transfer characteristic\n" + xyce + "Values:\n0\t1\n\t2\n\t-nan\n",
			"DC transfer characteristic sweep/V[1] v(x1:out)/V[2] i(v1)/A[NaN]", true},
		"Xyce step": {"Title: t\nPlotname: Step Analysis: Step 2 of 3 params:  name = R1 value = 10  DC transfer characteristic\n" + xyce + "Binary:\n" + f64(1, 2, 3),
			"DC transfer characteristic #2(r1=10) sweep/V[1] v(x1:out)/V[2] i(v1)/A[3]", true},
		"Xyce prn": {"Index   TIME    V(OUT)   I(R1)  \n0   0.0e+00  2  4\n1   1.0e+00  3  5\nEnd of Xyce(TM) Simulation\n", transient, false},
		"Xyce prn steps": {"STEPNUM Index FREQ Re(V(OUT)) Im(V(OUT))\n0 0 10 1 0\n0 1 20 2 0\n1 0 10 0.5 -0.5\nEnd of Xyce(TM) Parameter Sweep\n",
			"AC Analysis #1() frequency/Hz[10 20] v(out)/V[1 2][0 0] " + strings.Replace(lowPass, "is ", "is #2() ", 1), false},
		"Xyce CSV": {"TIME,V(A,B)\n0,1\n1,2\n", "Transient Analysis time/s[0 1] v(a,b)/V[1 2]", false},
		"CSV": {"v(a),\"v(a,b)\"\n1,2\n\nfrequency,re(v(out)),im(v(out))\n10,0.5,-0.5\n\ntime,@n1[r],'-x\n0,1,7\n1,2,\n",
			"Operating Point v(a)/V[1] v(a,b)/V[2] " + lowPass + " Transient Analysis time/s[0 1] @n1[r]/Ω[1 2] -x/[7]", false},
		"wrdata":          {" time v(out) time i(r1)\n 0 2 0 4\n 1 3 1 5\n", transient, false},
		"wrdata AC":       {" frequency v(out) v(out)\n 10 0.5 -0.5\n", lowPass, false},
		"wrdata, unnamed": {" 0 2 0 4\n 1 3 1 5\n", "DC transfer characteristic column1/[0 1] column2/[2 3] column4/[4 5]", false},
		"sweep":           {"run,r,delay,status\n1,10,0.5,ok\n2,20,,\"failed, at (\nsome length\"\n", "Sweep Table run/[1 2] r/[10 20] delay/[0.5 NaN]", false},
	}
}

func TestEachFormatIsRead(t *testing.T) {
	for name, file := range sampleFiles() {
		if plots, err := parse([]byte(file.data)); err != nil || describe(plots) != file.want {
			t.Errorf("%s: %v\n got %s\nwant %s", name, err, describe(plots), file.want)
		}
	}
}

func TestEveryCutOfARawFileIsNamed(t *testing.T) {
	for name, file := range sampleFiles() {
		for length := len(wide("Title:")); length < len(file.data) && file.isCounted; length++ {
			if _, err := parse([]byte(file.data[:length])); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Fatalf("%s, cut to %d of %d bytes: %v", name, length, len(file.data), err)
			}
		}
	}
}

func TestBadFilesSayWhy(t *testing.T) {
	const header = "Title: t\nPlotname: p\nFlags: real\nNo. Variables: 1\nNo. Points: %s\nVariables:\n0 a notype\n%s"
	for data, want := range map[string]string{
		" \n":                                         "empty",
		"\x7fELF\x00\x00":                             "neither",
		"PK\x03\x04":                                  "cut short",
		"time,v(a)\n":                                 "no values under it",
		"time,v(a)\n0,1\n1":                           "line 3: the file is cut short",
		"time,v(a)\n0,1\n1,2e":                        "line 3: the file is cut short",
		"Index TIME V(1)\n0 0 1.2":                    "line 2: the file is cut short",
		"time,v(a)\n0,1,2\n":                          "line 2: expected 2 values, found 3",
		"time,v(a)\n0,one\n":                          `line 2: v(a): "one" is not a number`,
		"f\tv(a)\n1\t1e0,2e0\n2\t3\n":                 "mixes real and complex",
		"time\tv(a)\n1\t(1dB,x°)\n":                   "not a number",
		"Title: t\nVariables:\n":                      "numbers of variables and points",
		"Title: a deck\nr1 a 0 1k\n":                  "cut short within a header",
		fmt.Sprintf(header, "0", "Binary:\n12345678"): "did not finish",
		fmt.Sprintf(header, "4611686018427387904", "Binary:\n12345678"): "holds 1 of",
		fmt.Sprintf(header, "4611686018427387904", "Values:\n0 1\n"):    "holds 1 of",
		fmt.Sprintf(header, "2", "Values:\n0 1\n2.5\n1 1\n"):            "point 2 of 2 does not start with its number",
	} {
		if _, err := parse([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func sampleRuns() (plots []*Plot) {
	for k, r := range []float64{1e3, 2e3} {
		title := Run{k + 1, []string{"r"}, []float64{r}}.Title("")
		plots = append(plots,
			&Plot{Header{title, Transient, false, []Variable{{Name: "time", Unit: "s"}, {Name: "v(a/b)", Unit: "V"}}}, [][]float64{{0, 1}, {r, 2}}, nil},
			&Plot{Header{title, AC, true, []Variable{{Name: "frequency", Unit: "Hz"}, {Name: "i(v1)", Unit: "A"}}}, [][]float64{{1}, {2}}, [][]float64{{0}, {r}}})
	}
	return plots
}

func archiveOf(t testing.TB, plots []*Plot) []byte {
	path := filepath.Join(t.TempDir(), "out.npz")
	file := NewFile(path, NPZ)
	for _, p := range plots {
		if err := p.Replay(file); err != nil {
			t.Fatal(err)
		}
	}
	closeErr := file.Close()
	data, err := os.ReadFile(path)
	if err != nil || closeErr != nil {
		t.Fatal(err, closeErr)
	}
	return data
}

func TestArchivesReadBack(t *testing.T) {
	for _, plots := range [][]*Plot{sampleRuns(), sampleRuns()[:1]} {
		if got, err := parse(archiveOf(t, plots)); err != nil || describe(got) != describe(plots) {
			t.Errorf("%v\n got %s\nwant %s", err, describe(got), describe(plots))
		}
	}
}

// checkWhole fails unless every plot is a full rectangle of values, which is what its users index by.
func checkWhole(t *testing.T, plots []*Plot, err error) {
	if err == nil && len(plots) == 0 {
		t.Fatal("no plot and no error")
	}
	for _, p := range plots {
		if len(p.Variables) == 0 || len(p.Real) != len(p.Variables) || p.Complex && len(p.Imag) != len(p.Real) {
			t.Fatalf("%+v", p)
		}
		for k, v := range p.Variables {
			if len(p.Real[k]) != p.Len() || p.Complex && len(p.Imag[k]) != p.Len() || v.Points < 0 {
				t.Fatalf("%+v", p)
			}
		}
	}
}

func FuzzRaw(f *testing.F) {
	for _, file := range sampleFiles() {
		if file.isCounted {
			f.Add([]byte(file.data))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		plots, err := ParseRaw(data)
		checkWhole(t, plots, err)
	})
}

func FuzzTables(f *testing.F) {
	for _, file := range sampleFiles() {
		if !file.isCounted {
			f.Add([]byte(file.data))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		plots, err := parse(data)
		checkWhole(t, plots, err)
	})
}

// FuzzNPZ makes an archive of "name shape" lines, since a checksum would refuse nearly every change to one.
func FuzzNPZ(f *testing.F) {
	f.Add("run 2,\nswept/r 2,\ntime 3,\nv(a) 2,3", archiveOf(f, sampleRuns()))
	f.Add("run 1,\nrun1/ac1/frequency 2,\nrun1/ac1/v(a) 1,j\nrun1/op1/x 1,", []byte("\x93NUMPY\x01\x00  {'descr': '<f8', 'shape': (1,), }\n12345678"))
	f.Fuzz(func(t *testing.T, listing string, data []byte) {
		var made bytes.Buffer
		a := archive{Writer: zip.NewWriter(&made)}
		for line := range strings.Lines(listing[:min(len(listing), 300)]) {
			var name string
			var first, second uint8
			fmt.Sscanf(line, "%s %d,%d", &name, &first, &second)
			shape := slices.DeleteFunc([]int{int(first % 8), int(second % 8)}, func(n int) bool { return n == 0 })
			a.array(name, strings.Contains(line, "j"), shape...)
			a.numbers(slices.Repeat([]float64{1}, int(max(first%8, 1)*max(second%8, 1))<<min(strings.Count(line, "j"), 1))...)
		}
		if err := a.Close(); err != nil {
			t.Skip(err)
		}
		for _, file := range [][]byte{made.Bytes(), data} {
			plots, err := parseNPZ(file)
			checkWhole(t, plots, err)
		}
	})
}
