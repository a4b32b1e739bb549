package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// A circuit can be built by a program, with no deck to print or to parse. This is the example of docs/go.md.
func ExampleNew_builder() {
	b := netlist.NewBuilder("chain", "three memristors in series")
	b.Model("cell", "hp", netlist.Param("roff", 16e3), netlist.Text("window=none"))
	b.Element("v1", []string{"n3", "0"}, netlist.Value(0.6))
	below := "0"
	for k := 1; k <= 3; k++ {
		above := fmt.Sprint("n", k)
		b.Element(fmt.Sprint("nm", k), []string{above, below}, netlist.Word("cell"), netlist.Param("r0", 1e3*float64(k)))
		below = above
	}
	b.Command("op")

	deck, err := b.Deck()
	if err != nil {
		log.Fatal(err)
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	live, err := simulation.Start(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	defer live.Close()
	volts, err := live.Value("v(n2)")
	if err != nil {
		log.Fatal(err)
	}
	text, err := b.Text()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n%s", volts, text)
	// Output:
	// 0.3000
	// three memristors in series
	// .model cell hp(roff=16000 window=none)
	// v1 n3 0 0.6
	// nm1 n1 0 cell r0=1000
	// nm2 n2 n1 cell r0=2000
	// nm3 n3 n2 cell r0=3000
	// .op
	// .end
}
