package sweep_test

import (
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

func tryPlan(cards string, spec sweep.Spec) (*sweep.Sweep, error) {
	deck, err := netlist.Parse("deck.cir", []byte("title\n"+strings.ReplaceAll(cards, " | ", "\n")))
	if err != nil {
		return nil, err
	}
	return sweep.New(deck, spec)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func plan(t testing.TB, cards string, spec sweep.Spec) *sweep.Sweep {
	t.Helper()
	s, err := tryPlan(cards, spec)
	must(t, err)
	return s
}

func collect(t testing.TB, s *sweep.Sweep, folder string) *sweep.Results {
	t.Helper()
	results, err := s.Collect(folder)
	must(t, err)
	t.Cleanup(func() { must(t, results.Close()) })
	return results
}

func finish(t testing.TB, s *sweep.Sweep, folder string) *sweep.Results {
	t.Helper()
	_, err := s.Run(t.Context(), folder, sweep.Shard{})
	must(t, err)
	results := collect(t, s, folder)
	must(t, results.Missing())
	return results
}

func rowsOf(t testing.TB, results *sweep.Results) (rows []sweep.Row) {
	t.Helper()
	must(t, results.Rows(func(row sweep.Row) error {
		rows = append(rows, row)
		return nil
	}))
	return rows
}

func tableOf(t testing.TB, results *sweep.Results) string {
	t.Helper()
	var table strings.Builder
	must(t, results.WriteTable(&table))
	return table.String()
}

func steps(t testing.TB, texts ...string) (steps []netlist.Step) {
	t.Helper()
	for _, text := range texts {
		step, err := netlist.ParseStep(text)
		must(t, err)
		steps = append(steps, step)
	}
	return steps
}
