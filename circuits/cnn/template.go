package cnn

import (
	"fmt"
	"math"
	"strings"
)

// The limits of a template.
const (
	maxRadius = 50
	maxWeight = 1000 // also of the bias and the initial state
)

// Template is the program that every cell runs.
type Template struct {
	Name string
	// A weighs the neighbours' outputs and B their inputs. Each is a square of odd
	// size, laid over the image as written with its centre on the cell. The two may
	// differ in size, and an empty one has no memristors.
	A, B [][]float64
	// I is the bias.
	I float64
	// X0 is the initial state of every cell. If it is nil, each starts at its input.
	X0 *float64
}

// Templates returns the built-in templates. The first two are Yang's (2014, Tables 6 and 7).
func Templates() []Template {
	square := func(centre, side, corner float64) [][]float64 {
		return [][]float64{{corner, side, corner}, {side, centre, side}, {corner, side, corner}}
	}
	return []Template{
		{Name: "denoise", A: square(1, 1, 0), B: square(0, 0, 0)},
		{Name: "edge", A: square(2, 0, 0), B: square(2, -0.25, -0.25), I: -1.5},
		{Name: "threshold", A: [][]float64{{2}}},
		{Name: "invert", B: [][]float64{{-1}}},
		{Name: "dilate", B: square(2, 2, 2), I: 16},
		{Name: "erode", B: square(2, 2, 2), I: -16},
	}
}

// TemplateNamed returns the built-in template of that name, in any letter case.
func TemplateNamed(name string) (Template, error) {
	var names []string
	for _, t := range Templates() {
		if strings.EqualFold(t.Name, name) {
			return t, nil
		}
		names = append(names, t.Name)
	}
	return Template{}, fmt.Errorf("there is no template %q; the built-in ones are %s", name, strings.Join(names, ", "))
}

func (t *Template) check() error {
	if err := checkWeights("A", t.A); err != nil {
		return err
	}
	if err := checkWeights("B", t.B); err != nil {
		return err
	}
	if t.X0 != nil && !inRange(*t.X0) {
		return outOfRange("the initial state", *t.X0)
	}
	if !inRange(t.I) {
		return outOfRange("the bias", t.I)
	}
	return nil
}

func checkWeights(name string, weights [][]float64) error {
	size := len(weights)
	for r, row := range weights {
		if len(row) != size || size%2 == 0 {
			return fmt.Errorf("%s must be a square of odd size, but it has %d rows and row %d has %d entries", name, size, r+1, len(row))
		}
		for c, w := range row {
			if !inRange(w) {
				return outOfRange(fmt.Sprintf("%s, row %d, column %d,", name, r+1, c+1), w)
			}
		}
	}
	if size/2 > maxRadius {
		return fmt.Errorf("%s has radius %d, past the limit of %d", name, size/2, maxRadius)
	}
	return nil
}

func inRange(value float64) bool { return math.Abs(value) <= maxWeight }

func outOfRange(what string, value float64) error {
	return fmt.Errorf("%s is %g, but must be a number within ±%d", what, value, maxWeight)
}
