package waveform

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{"time,v(a)\r0,1\r2,3\r", "# Note!\ntime,v(a)\n0,1\n,\n#1,2\n2,3\n,\n"} {
		plots, err := parse([]byte(text))
		if err != nil || len(plots) != 1 || !slices.Equal(plots[0].Real[0], []float64{0, 2}) || !slices.Equal(plots[0].Real[1], []float64{1, 3}) {
			t.Errorf("%q gives %v, %v", text, plots, err)
		}
	}
	for _, cell := range []string{"#N/A", "#DIV/0!", "#NAME?", "#NV"} {
		if _, err := parseTables("time,v(a)\n0,1\n" + cell + ",2\n2,3\n"); !strings.Contains(fmt.Sprint(err), "line 3") {
			t.Errorf("a row that starts with %s gives the error %v", cell, err)
		}
	}
}
