package main

import "testing"

func TestTheTargetIsLearnt(t *testing.T) {
	report, err := run(t.Context(), standardSeed, standardEpochs)
	if err == nil {
		err = report.Figures.Missed()
	}
	if err != nil {
		t.Error(err)
	}
}

func TestBadFlags(t *testing.T) {
	for _, flags := range [][2]int{{0, 1}, {1, -1}} {
		if _, err := run(t.Context(), flags[0], flags[1]); err == nil {
			t.Errorf("the seed %d and %d epochs are accepted", flags[0], flags[1])
		}
	}
}
