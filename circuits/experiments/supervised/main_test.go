package main

import (
	"math"
	"strings"
	"testing"
)

func TestTheTargetIsLearnt(t *testing.T) {
	report, err := run(t.Context(), detailedSeed, standardEpochs)
	if err == nil {
		err = report.Figures.Missed()
	}
	if err != nil {
		t.Error(err)
	}
}

func TestTimingErrorCountsAMissingSpike(t *testing.T) {
	// The distances are 1 and 0 one way, and 1, 0 and 10 the other.
	got := timingError([]float64{11, 20}, []float64{10, 20, 30})
	if math.Abs(got-math.Sqrt(102.0/5)) > 1e-12 {
		t.Errorf("the error is %v", got)
	}
}

func TestEveryFigureIsANumber(t *testing.T) {
	trains := [][]float64{nil, {0.1}, {0.1, 0.2}}
	for _, target := range trains {
		for _, spikes := range trains {
			var table strings.Builder
			err := figures(23, target, []epoch{{spikes: spikes}}).Write(&table)
			if err != nil || strings.Contains(table.String(), "NaN") || strings.Contains(table.String(), "Inf") {
				t.Errorf("%v against %v: %v\n%s", spikes, target, err, &table)
			}
		}
	}
}

func TestBadFlags(t *testing.T) {
	for _, flags := range [][2]int{{0, 1}, {1, -1}} {
		if _, err := run(t.Context(), flags[0], flags[1]); err == nil {
			t.Errorf("the seed %d and %d epochs are accepted", flags[0], flags[1])
		}
	}
}
