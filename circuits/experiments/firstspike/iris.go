package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/internal/textfile"
)

const irisFeatures, irisClasses = 4, 3

// iris is the flowers, with every fifth held out for the test.
type iris struct{ training, test samples }

// loadIris reads lines of four lengths and a class, which is any word. It skips a heading,
// whether that names the columns or, as scikit-learn's does, counts them.
func loadIris(path string) (*iris, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = irisFeatures + 1
	records, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var classes []string
	var features [2][][]float64
	var labels [2][]int
	for row, record := range records {
		lengths, err := parseLengths(record[:irisFeatures])
		if err != nil && row == 0 {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", path, row+1, err)
		}
		if !slices.Contains(classes, record[irisFeatures]) {
			classes = append(classes, record[irisFeatures])
		}
		part := 0
		if (len(labels[0])+len(labels[1]))%5 == 4 {
			part = 1
		}
		features[part], labels[part] = append(features[part], lengths), append(labels[part], slices.Index(classes, record[irisFeatures]))
	}
	if len(classes) != irisClasses || len(labels[1]) == 0 {
		return nil, fmt.Errorf("%s has %d classes and %d flowers, but needs %d classes and at least 5 flowers", path, len(classes), len(labels[0])+len(labels[1]), irisClasses)
	}
	part := func(p int) samples { return samples{labels[p], func(k int) []float64 { return features[p][k] }} }
	return &iris{part(0), part(1)}, nil
}

func parseLengths(fields []string) (lengths []float64, err error) {
	for _, field := range fields {
		length, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !(length >= 0 && length <= 100) {
			return nil, fmt.Errorf("%q is not a length from 0 to 100 cm", field)
		}
		lengths = append(lengths, length)
	}
	return lengths, nil
}

// figures trains 4-30-3 networks, and tests each in the circuit. It also returns the losses of the last.
func (d *iris) figures(ctx context.Context, starts int, random *lab.Random) (table lab.Figures, losses []float64, err error) {
	s := shape{inputs: irisFeatures, excitatory: irisFeatures, hidden: 30, outputs: irisClasses, hiddenTheta: 1.5, outputTheta: 3, largestWeight: 0.5}
	all := make([]int, len(d.training.labels))
	for k := range all {
		all[k] = k
	}
	var accuracies []float64
	var perfect, worst float64
	for range starts {
		n := s.draw(random)
		if losses, err = n.train(ctx, d.training, schedule{steps: 500, halving: 150, rate: 0.005, batch: func() []int { return all }}); err != nil {
			return nil, nil, err
		}
		spikes, difference, err := n.check(ctx, d.test, len(d.test.labels))
		if err != nil {
			return nil, nil, err
		}
		percent := accuracy(d.test.labels, func(k int) []float64 { return spikes[k] })
		accuracies, worst = append(accuracies, percent), max(worst, difference)
		if percent == 100 {
			perfect++
		}
	}
	return lab.Figures{
		lab.Between("Iris: median test accuracy, % (published: 100)", lab.Median(accuracies), 96.6, math.Inf(1)),
		lab.Beside(fmt.Sprintf("Iris: starts of %d without error", starts), perfect, "computed: 9 of 10"),
		lab.Between("Iris: circuit against exact spike times", worst, math.Inf(-1), spikeTolerance),
	}, losses, nil
}
