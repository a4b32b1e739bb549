package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	deck, err := netlist.Parse("divider.cir", []byte("divider\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k\n.op\n"))
	check(err)
	s, err := sweep.New(deck, sweep.Spec{Steps: []netlist.Step{{Name: "r2", Values: []float64{1e3, 3e3}}}})
	check(err)
	journal, err := os.MkdirTemp("", "journal")
	check(err)
	defer os.RemoveAll(journal)
	_, err = s.Run(context.Background(), journal, sweep.Shard{})
	check(err)
	results, err := s.Collect(journal)
	check(err)
	defer results.Close()
	check(results.Rows(func(row sweep.Row) error {
		_, err := fmt.Printf("%s gives %.2f V\n", row.Label(), row.Value("v(out)"))
		return err
	}))
	// Output:
	// r2=1000 gives 0.50 V
	// r2=3000 gives 0.75 V
}
