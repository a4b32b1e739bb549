package main

import "testing"

func TestEveryFigureIsMet(t *testing.T) {
	report, err := run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := report.Figures.Missed(); err != nil {
		t.Error(err)
	}
}
