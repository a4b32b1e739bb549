package waveform_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"codeberg.org/sbinet/npyio/npz"

	"github.com/pinch-sim/pinch/waveform"
)

// ramps returns a plot whose variable k is i·(k+1) + offset·k at point i.
func ramps(title, name string, points int, offset float64) *waveform.Plot {
	p := &waveform.Plot{Header: waveform.Header{Title: title, Name: name, Variables: []waveform.Variable{{Name: "time"}, {Name: "v(a)"}, {Name: "@n1[x]"}}}}
	for k := range p.Variables {
		column := make([]float64, points)
		for i := range column {
			column[i] = float64(i*(k+1)) + offset*float64(k)
		}
		p.Real = append(p.Real, column)
	}
	return p
}

func writeNPZ(t *testing.T, stack bool, plots ...*waveform.Plot) (*npz.Reader, error) {
	t.Helper()
	folder := t.TempDir()
	path := filepath.Join(folder, "out.npz")
	file := waveform.NewFile(path, waveform.NPZ)
	file.Stack = stack
	var err error
	for _, p := range plots {
		err = errors.Join(err, p.Replay(file))
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	entries, _ := os.ReadDir(folder)
	if len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
	reader, err := npz.Open(path)
	if err == nil {
		t.Cleanup(func() { _ = reader.Close() })
	}
	return reader, err
}

func checkArray[T float64 | complex128](t *testing.T, reader *npz.Reader, name string, want []T, shape ...int) {
	t.Helper()
	var got []T
	if err := reader.Read(name+".npy", &got); err != nil {
		t.Fatal(err, reader.Keys())
	}
	same := slices.EqualFunc(got, want, func(a, b T) bool { return a == b || fmt.Sprint(a, b) == "NaN NaN" })
	stored := reader.Header(name + ".npy").Descr.Shape
	if !same || !slices.Equal(stored, shape) {
		t.Errorf("%s has the shape %v and starts with %v", name, stored, got[:min(len(got), 8)])
	}
}

func TestNPZOfOneLongPlot(t *testing.T) {
	p := ramps("", waveform.Transient, 400_000, 0.5) // more than one block
	reader, err := writeNPZ(t, false, p)
	if err != nil {
		t.Fatal(err)
	}
	for k, v := range p.Variables {
		checkArray(t, reader, v.Name, p.Real[k], p.Len())
	}
}

func TestNPZOfSeveralAnalyses(t *testing.T) {
	ac := ramps("", waveform.AC, 2, 1)
	ac.Complex, ac.Imag, ac.Variables[0].Name = true, [][]float64{{0, 0}, {5, 6}, {7, 8}}, "frequency"
	reader, err := writeNPZ(t, false, ramps("", waveform.Transient, 2, 0), ac, ramps("", waveform.Transient, 1, 9))
	if err != nil {
		t.Fatal(err)
	}
	checkArray(t, reader, "ac1/frequency", []float64{0, 1}, 2)
	checkArray(t, reader, "ac1/v(a)", []complex128{1 + 5i, 3 + 6i}, 2)
	checkArray(t, reader, "tran2/v(a)", []float64{9}, 1)
}

func TestNPZOfASweep(t *testing.T) {
	run := func(number, points int) *waveform.Plot {
		return ramps(waveform.Run{Number: number, Names: []string{"m[r]"}, Values: []float64{1e-3 * float64(number)}}.Title("a (b): c"), waveform.Transient, points, float64(number))
	}
	for _, stack := range []bool{false, true} {
		reader, err := writeNPZ(t, stack, run(1, 2), run(4, 3))
		if err != nil {
			t.Fatal(err)
		}
		checkArray(t, reader, "run", []float64{1, 4}, 2)
		checkArray(t, reader, "swept/m[r]", []float64{1e-3, 4e-3}, 2)
		if stack {
			checkArray(t, reader, "time", []float64{0, 1, 2}, 3)
			checkArray(t, reader, "v(a)", []float64{1, 3, math.NaN(), 4, 6, 8}, 2, 3)
		} else {
			checkArray(t, reader, "run4/v(a)", []float64{4, 6, 8}, 3)
		}
	}
	late := run(2, 2)
	late.Real[0][1] = 7
	if _, err := writeNPZ(t, true, run(1, 2), late); err == nil {
		t.Error("runs on different axes were stacked")
	}
}
