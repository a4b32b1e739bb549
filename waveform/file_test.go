package waveform

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func samplePlots() []*Plot {
	return []*Plot{
		{
			Header: Header{Title: "rc", Name: Transient, Variables: []Variable{{Name: "time", Unit: "s"}, {Name: "v(a,b)", Unit: "V"}, {Name: "peak", Points: 1}}},
			Real:   [][]float64{{0, 0.5}, {-2, math.Pi}, {3, 0}},
		},
		{
			Header: Header{Title: "rc", Name: AC, Complex: true, Variables: []Variable{{Name: "frequency", Unit: "Hz"}, {Name: "i(v1)", Unit: "A"}}},
			Real:   [][]float64{{1000}, {0.003}}, Imag: [][]float64{{0}, {-0.004}},
		},
	}
}

func written(t *testing.T, path string, format Format, appends bool, plots ...*Plot) string {
	t.Helper()
	file := NewFile(path, format)
	if appends {
		file.Open = func(path string, flags int, mode os.FileMode) (*os.File, error) {
			return os.OpenFile(path, flags&^os.O_TRUNC, mode)
		}
	}
	var err error
	for _, plot := range plots {
		err = errors.Join(err, plot.Replay(file))
	}
	err = errors.Join(err, file.Close())
	data, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestRawLayout(t *testing.T) {
	const header = "Title: rc\nDate: not recorded\nPlotname: AC Analysis\nFlags: complex\nCommand: * written by pinch in the format of ngspice\nNo. Variables: 2\nNo. Points: 1               \n" +
		"Variables:\n\t0\tfrequency\tfrequency\n\t1\ti(v1)\tcurrent\n"
	plot := samplePlots()[1]
	plot.Real, plot.Imag = [][]float64{{2}, {1}}, [][]float64{{0}, {-0.5}}
	const zeros = "\x00\x00\x00\x00\x00\x00"
	for format, want := range map[Format]string{
		RawASCII:  "Values:\n0\t2.0000000000000000e+00,0.0000000000000000e+00\n\t1.0000000000000000e+00,-5.0000000000000000e-01\n",
		RawBinary: "Binary:\n" + zeros + "\x00\x40" + zeros + "\x00\x00" + zeros + "\xf0\x3f" + zeros + "\xe0\xbf",
	} {
		got := written(t, filepath.Join(t.TempDir(), "out"), format, false, plot)
		if got != header+want {
			t.Errorf("got %q, want %q", got, header+want)
		}
	}
}

func TestRawFilesReadBackExactly(t *testing.T) {
	for _, format := range []Format{RawBinary, RawASCII} {
		path, plots := filepath.Join(t.TempDir(), "out"), samplePlots()
		written(t, path, format, false, plots[0])
		data := written(t, path, format, true, plots[1])
		if got, err := ParseRaw([]byte(data)); err != nil || !reflect.DeepEqual(got, plots) {
			t.Errorf("format %d: got %+v and %v", format, got, err)
		}
		for _, bad := range []string{"", "prose", data[:len(data)-25], strings.Replace(data, "Points: 2    ", "Points: 99999", 1)} {
			if _, err := ParseRaw([]byte(bad)); err == nil {
				t.Errorf("format %d: no error for %q", format, bad)
			}
		}
	}
}

func TestCSVLayout(t *testing.T) {
	plots := samplePlots()
	plots[0].Variables[2].Name = "=peak"
	const want = "time,\"v(a,b)\",'=peak\n0,-2,3\n0.5,3.141592653589793,\n\nfrequency,re(i(v1)),im(i(v1))\n1000,0.003,-0.004\n"
	got := written(t, filepath.Join(t.TempDir(), "out.csv"), CSV, false, plots...)
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFileIsUntouchedUntilAPoint(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	before := written(t, path, RawBinary, false, samplePlots()...)
	after := written(t, path, RawBinary, false, &Plot{Header: samplePlots()[0].Header})
	if after != before {
		t.Errorf("the file became %q", after)
	}
}

func TestFileIsValidBeforeItsEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	file := NewFile(path, RawBinary)
	defer file.Close()
	err := file.Begin(samplePlots()[0].Header)
	for k := range flushSize / 16 {
		err = errors.Join(err, file.Point([]float64{float64(k), 0, 0}))
	}
	data, readErr := os.ReadFile(path)
	plots, parseErr := ParseRaw(data)
	if err := errors.Join(err, readErr, parseErr); err != nil {
		t.Fatal(err)
	}
	n := plots[0].Len()
	if n == 0 || plots[0].Real[0][n-1] != float64(n-1) {
		t.Errorf("the %d points so far are not those written", n)
	}
}

func TestSummaryLayout(t *testing.T) {
	var text strings.Builder
	err := samplePlots()[1].Replay(&Summary{Output: &text})
	const want = "rc AC Analysis: 1 points, frequency from 1 kHz to 1 kHz magnitude first last min max i(v1) 5 mA 5 mA 5 mA 5 mA"
	got := strings.Join(strings.Fields(text.String()), " ")
	if got != want || err != nil {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}
