package cnn

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

// LoadWeights reads a template's A or B. The source is either the numbers themselves,
// with rows parted by / or ; as in "0 1 0 / 1 2 1 / 0 1 0", or else a file for matrix.Load.
// An empty source gives no weights. New checks the shape.
func LoadWeights(source string) ([][]float64, error) {
	weights, notNumbers := parseWeights(source)
	if notNumbers == nil {
		return weights, nil
	}
	path, _ := matrix.SplitSource(source)
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%.80q is neither a file nor a matrix: %w", source, notNumbers)
	}
	m, err := matrix.Load(source)
	if err != nil {
		return nil, err
	}
	rows, _ := m.Dims()
	for r := range rows {
		weights = append(weights, slices.Clip(m.RawRowView(r)))
	}
	return weights, nil
}

func parseWeights(text string) ([][]float64, error) {
	if text == "" {
		return nil, nil
	}
	var weights [][]float64
	for r, line := range strings.Split(strings.ReplaceAll(text, ";", "/"), "/") {
		var row []float64
		for c, word := range strings.Fields(strings.ReplaceAll(line, ",", " ")) {
			w, err := strconv.ParseFloat(word, 64)
			if err != nil {
				return nil, fmt.Errorf("row %d, column %d: %.40q is not a number", r+1, c+1, word)
			}
			row = append(row, w)
		}
		weights = append(weights, row)
	}
	return weights, nil
}
