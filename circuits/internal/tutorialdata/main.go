// Tutorialdata writes the data files of docs/tutorial.md. All of them are made up.
//
//	go run ./circuits/internal/tutorialdata circuits/tutorial
package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/perceptron"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/safefile"
)

const (
	trainingImages = 10000
	testImages     = 200
	hiddenUnits    = 32
	epochs         = 10
	readVolts      = 0.2 // of a pixel that is fully inked
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: tutorialdata FOLDER")
		os.Exit(2)
	}
	if err := errors.Join(safefile.Write(filepath.Join(os.Args[1], "iv.csv"), writeSweep), writeNetwork(os.Args[1])); err != nil {
		fmt.Fprintln(os.Stderr, "tutorialdata:", err)
		os.Exit(1)
	}
}

// writeNetwork trains a classifier of digits, and writes it with images that it has not seen.
func writeNetwork(folder string) error {
	random := rand.New(rand.NewPCG(1, 1))
	layers := perceptron.Train(drawDigits(trainingImages, random), hiddenUnits, epochs)
	test := drawDigits(testImages, random)
	// The pixels become volts, and the first layer's weights undo that.
	test.Images.Scale(readVolts, test.Images)
	first := mat.NewDense(side*side, hiddenUnits, layers[0].Weights.Values)
	first.Scale(1/readVolts, first)
	for name, values := range map[string]*mat.Dense{
		"images.csv": test.Images,
		"labels.csv": mat.NewDense(testImages, 1, test.Labels),
		"w1.csv":     first,
		"b1.csv":     mat.NewDense(1, hiddenUnits, layers[0].Bias),
		"w2.csv":     mat.NewDense(hiddenUnits, len(glyphs), layers[1].Weights.Values),
		"b2.csv":     mat.NewDense(1, len(glyphs), layers[1].Bias),
	} {
		values.Apply(func(_, _ int, value float64) float64 { return math.Round(100*value) / 100 }, values)
		if err := safefile.Write(filepath.Join(folder, name), func(w io.Writer) error { return matrix.WriteCSV(w, values) }); err != nil {
			return err
		}
	}
	return nil
}
