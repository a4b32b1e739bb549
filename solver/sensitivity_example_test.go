package solver_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

const divider = `a divider
V1 in 0 8
R1 in out 3k
R2 out 0 1k
C1 out 0 1n`

func ExampleSimulation_Sensitivity() {
	simulation := must(solver.New(must(netlist.Parse("divider.cir", []byte(divider))), solver.Options{}))
	found := must(simulation.Sensitivity(context.Background(), solver.SensitivityRequest{
		Outputs:    []solver.Sum{{"v(out)": 1}, {"v(in,out)": 0.5, "i(v1)": 1000}},
		Parameters: []string{"r?", "v1"},
	}))
	fmt.Printf("%v\n%.4g\n", found.Parameters, mat.Formatted(found.Jacobian))
	// Output:
	// [r1 r2 v1]
	// ⎡ -0.0005    0.0015      0.25⎤
	// ⎣ 0.00075  -0.00025     0.125⎦
}
