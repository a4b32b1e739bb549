package sweep_test

import (
	"path/filepath"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

// example runs a deck of circuits/sweeps.
func example(t testing.TB, name string, spec sweep.Spec) []sweep.Row {
	t.Helper()
	deck, err := netlist.Load(filepath.Join("../../circuits/sweeps", name+".cir"))
	must(t, err)
	s, err := sweep.New(deck, spec)
	must(t, err)
	rows := rowsOf(t, finish(t, s, t.TempDir()))
	for _, row := range rows {
		if row.Status != "ok" {
			t.Fatalf("%s at %s: %s", name, row.Label(), row.Status)
		}
	}
	return rows
}

func TestPublishedWindows(t *testing.T) {
	type point struct {
		at              string
		want, tolerance float64
	}
	within := func(at string, want float64) point { return point{at, want, 0.005 * max(want, -want)} }
	var pair []point
	for _, start := range []string{" m0=11000", " m0=21000", " m0=30000"} {
		pair = append(pair, within("dt=0.005"+start, -138.4), within("dt=0.01"+start, -125.9), within("dt=-0.005"+start, 138.4))
	}
	for _, c := range []struct {
		deck, result string
		points       []point
	}{
		{"stdp_lone", "dm", []point{
			within("dt=0.005 m0=11000", -515.4), within("dt=0.005 m0=21000", -265.3), within("dt=0.005 m0=30000", -185.1),
			within("dt=-0.005 m0=11000", 492.3), within("dt=-0.005 m0=21000", 262.0), within("dt=-0.005 m0=30000", 184.0)}},
		{"stdp_pair", "dm", pair},
		{"haas_protocol1", "dg", []point{{"dt=0.003", 23.88e-9, 0.25e-9}, {"dt=-0.003", -25.70e-9, 0.25e-9}, {"dt=0.01", 6.76e-9, 0.25e-9}, {"dt=-0.01", -7.76e-9, 0.25e-9}}},
		{"haas_protocol3", "dvy", []point{
			{"dt=-0.01", -1.721e-3, 1.5e-5}, {"dt=0.004", 1.173e-3, 1.5e-5}, {"dt=0.009", 1.585e-3, 1.5e-5}, {"dt=0.0125", 5e-5, 1.5e-5}, {"dt=0.013", -1.85e-4, 1.5e-5}}},
	} {
		values := map[string]float64{}
		for _, row := range example(t, c.deck, sweep.Spec{}) {
			values[row.Label()] = row.Value(c.result)
		}
		for _, p := range c.points {
			near(t, c.deck+" at "+p.at, values[p.at], p.want, p.tolerance)
		}
	}
}

// In its first seconds, Protocol 7 lowers the conductance without PRE, and raises it the more often PRE comes.
func TestProtocol7Starts(t *testing.T) {
	rows := example(t, "haas_protocol7", sweep.Spec{Steps: steps(t, "q=0,0.5,1", "stop=3")})
	start := 1 / (1e5/9 + 50000.5)
	if !(rows[0].Value("g") < start && start < rows[1].Value("g") && rows[1].Value("g") < rows[2].Value("g")) {
		t.Errorf("from %g S, the runs end as %+v", start, rows)
	}
}

// BenchmarkProtocol7 is the whole protocol, which is too long for a test. It checks the published fit G = λ·q.
func BenchmarkProtocol7(b *testing.B) {
	for b.Loop() {
		var products, squares float64
		for _, row := range example(b, "haas_protocol7", sweep.Spec{}) {
			products, squares = products+row.Value("q")*row.Value("g"), squares+row.Value("q")*row.Value("q")
		}
		near(b, "λ", products/squares, 9.7e-5, 0.03*9.7e-5)
		b.ReportMetric(1e6*products/squares, "µS")
	}
}
