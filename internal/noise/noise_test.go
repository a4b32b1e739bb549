package noise

import (
	"math"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

func TestDensity(t *testing.T) {
	linear := Table{Frequencies: []float64{1, 100}, Densities: []float64{100, 1}}
	logarithmic := linear
	logarithmic.Logarithmic = true
	for name, c := range map[string]struct {
		source          Source
		frequency, want float64
	}{
		"white":         {White("", mna.Only(1), 3), 0, 3},
		"flicker":       {Flicker("", mna.Only(1), 3, 2), 10, 0.03},
		"linear table":  {Source{Power: 2, Table: &linear}, 10, 182},
		"log-log table": {Source{Power: 2, Table: &logarithmic}, 10, 20},
		"below a table": {Source{Power: 1, Table: &linear}, 0.1, 100},
		"above a table": {Source{Power: 1, Table: &linear}, 1e3, 1},
	} {
		got := c.source.Density(c.frequency)
		if math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}
