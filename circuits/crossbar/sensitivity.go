package crossbar

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/solver"
)

// findGains solves the adjoint of the present operating point, for the columns' total current.
func (s *session) findGains(ctx context.Context) (err error) {
	total := solver.Sum{}
	for j := range s.columns {
		total["i("+lineName("vcol", j).String()+")"] = 1
	}
	s.gains, err = private.Of(s.live).Gains(ctx, total)
	return err
}

// sensitivity returns the slope of that current by the logarithm of each device's conductance. A device of any
// model that conducts better by the part ε carries ε times its current more, and the gains tell what that does.
func (v *survey) sensitivity() *mat.Dense {
	live, slopes := private.Of(v.live), mat.NewDense(v.rows, v.columns, nil)
	gainAt := func(node *solver.Signal) float64 { return v.gains[live.Unknowns(node).P] }
	for cell, siemens := range v.nominal {
		if siemens == 0 {
			continue
		}
		i, j := cell/v.columns, cell%v.columns
		from, to, share := v.rowSides[cell], v.columnSides[cell], 1.0
		if v.Model == "" { // one resistor holds the device and M0
			share = 1 - v.M0/v.resistance(cell)
		} else if v.M0 > 0 {
			from = v.voltage(cellName("s", i, j))
		}
		if v.Cell != Passive {
			to = v.voltage(v.innerNode(i, j))
		}
		slopes.Set(i, j, share*v.Current.At(i, j)*(gainAt(from)-gainAt(to)))
	}
	return slopes
}
