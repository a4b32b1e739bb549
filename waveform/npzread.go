package waveform

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/npy"
)

// npyArray is a vector, or a matrix with a row for each run.
type npyArray struct {
	name       string
	rows       int // 0 for a vector
	real, imag []float64
}

// npzPlot is the arrays of one folder.
type npzPlot struct {
	run    int
	kind   string
	arrays []npyArray
}

// parseNPZ reads the archives that pinch writes, also once NumPy has saved them again.
func parseNPZ(data []byte) ([]*Plot, error) {
	arrays, err := readArrays(data)
	if err != nil {
		return nil, err
	}
	var runs []Run
	if len(arrays) > 1 && arrays[0].name == "run" && (strings.Contains(arrays[1].name, "/") || arrays[len(arrays)-1].rows > 0) {
		for _, number := range arrays[0].real {
			runs = append(runs, Run{Number: int(number)})
		}
		for arrays = arrays[1:]; len(arrays) > 0 && strings.HasPrefix(arrays[0].name, "swept/") && len(arrays[0].real) == len(runs); arrays = arrays[1:] {
			for k, value := range arrays[0].real {
				runs[k].Names, runs[k].Values = append(runs[k].Names, strings.TrimPrefix(arrays[0].name, "swept/")), append(runs[k].Values, value)
			}
		}
	}
	numbered := map[int]Run{}
	for _, run := range runs {
		numbered[run.Number] = run
	}
	var plots []*Plot
	for _, folder := range foldersOf(arrays) {
		rows := folder.arrays[len(folder.arrays)-1].rows
		if rows > 0 && rows != len(runs) {
			return nil, fmt.Errorf("a matrix has %d rows, and the file lists %d runs", rows, len(runs))
		}
		for row := range max(rows, 1) {
			p, err := folder.plot(row, rows)
			if err != nil {
				return nil, err
			} else if rows > 0 {
				p.Title = runs[row].Title("")
			} else if run, ok := numbered[folder.run]; ok {
				p.Title = run.Title("")
			}
			plots = append(plots, p)
		}
	}
	if len(plots) == 0 {
		return nil, errors.New("the archive holds no signal")
	}
	return plots, nil
}

func readArrays(data []byte) (arrays []npyArray, err error) {
	archive, err := npy.OpenArchive(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	version, isOwn := strings.CutPrefix(archive.Comment, npzComment)
	if isOwn && version != npzVersion {
		return nil, fmt.Errorf("the file has version %.20q, but this pinch reads version %s", version, npzVersion)
	}
	if err := memory.Check(archive.Size()); err != nil {
		return nil, fmt.Errorf("the archive %w", err)
	}
	for k, name := range archive.Names {
		array, err := archive.Read(k, math.MaxInt)
		if err == nil && len(array.Shape) > 2 {
			err = fmt.Errorf("expected a vector or a matrix, found the shape %v", array.Shape)
		}
		if err != nil {
			return nil, fmt.Errorf("%.60q: %w", name, err)
		}
		a := npyArray{name: name, real: array.Real, imag: array.Imag}
		if len(array.Shape) == 2 && (isOwn || slices.Contains(archive.Names, "run") || array.Shape[0] > 1 && array.Shape[1] > 1) {
			a.rows = array.Shape[0]
		}
		if !isOwn {
			a.name = strings.ToLower(name)
		}
		arrays = append(arrays, a)
	}
	return arrays, nil
}

// foldersOf groups successive arrays by the folders in names such as run3/tran1/v(out).
func foldersOf(arrays []npyArray) (folders []npzPlot) {
	previous := "/"
	for _, a := range arrays {
		folder, whole := npzPlot{}, a.name
		for range 2 {
			head, rest, found := strings.Cut(a.name, "/")
			kind := strings.TrimRight(head, "0123456789")
			if found && kind == "run" {
				folder.run, _ = strconv.Atoi(head[len(kind):])
				a.name = rest
			} else if found && slices.Contains([]string{"op", "tran", "dc", "ac", "noise", "tf", "sens", "values", "plot"}, kind) {
				folder.kind, a.name = kind, rest
			}
		}
		path := whole[:len(whole)-len(a.name)]
		if path != previous {
			folders, previous = append(folders, folder), path
		}
		folders[len(folders)-1].arrays = append(folders[len(folders)-1].arrays, a)
	}
	return folders
}

// plot takes one row of each matrix, and pads short vectors.
func (f npzPlot) plot(row, rows int) (*Plot, error) {
	p, points := &Plot{}, 0
	for _, a := range f.arrays {
		if a.rows > 0 && a.rows != rows {
			return nil, errors.New("the matrices of one analysis differ in their rows")
		} else if a.rows > 0 {
			length := len(a.real) / rows
			a.real = a.real[row*length:][:length]
			if a.imag != nil {
				a.imag = a.imag[row*length:][:length]
			}
		}
		p.Variables = append(p.Variables, Variable{Name: a.name, Unit: unitOf(a.name)})
		p.Real, p.Imag, p.Complex, points = append(p.Real, a.real), append(p.Imag, a.imag), p.Complex || a.imag != nil, max(points, len(a.real))
	}
	if points*len(p.Real) > mostPadded && slices.ContainsFunc(p.Real, func(column []float64) bool { return len(column) < points }) {
		return nil, errors.New("the arrays of one analysis differ too much in length")
	}
	p.completeImag()
	for k, column := range p.Real {
		padding := make([]float64, points-len(column))
		if len(padding) > 0 {
			p.Variables[k].Points, p.Real[k] = len(column), slices.Concat(column, padding)
			if p.Complex {
				p.Imag[k] = slices.Concat(p.Imag[k], padding)
			}
		}
	}
	if f.kind == "" {
		p.putAxisFirst()
	}
	p.nameByAxis()
	if name, ok := map[string]string{"dc": DCSweep, "sens": Sensitivity, "values": ScriptValues}[f.kind]; ok {
		p.Name = name
	}
	return p, nil
}

// mostPadded bounds the values of a plot whose short vectors are padded, which a small file could make vast.
const mostPadded = 100_000_000
