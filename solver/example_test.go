package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// Load a deck, run it and read a signal. The memristor's closed form,
// R² = R(0)² − 2·(roff − ron)·K·∫v dt, gives 10316 Ω after half a period.
func Example() {
	deck, err := netlist.Load("testdata/memristor.cir")
	if err != nil {
		log.Fatal(err)
	}
	simulation, err := solver.New(deck, solver.Options{Save: []string{"@n1[r]"}})
	if err != nil {
		log.Fatal(err)
	}
	plots, err := simulation.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	resistance, err := plots[0].At("@n1[r]", 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f Ω\n", resistance)
	// Output: 10316 Ω
}
