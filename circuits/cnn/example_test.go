package cnn_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pinch-sim/pinch/circuits/cnn"
)

func Example() {
	input, err := cnn.ReadImage(strings.NewReader("P2 4 1 1  0 1 1 0"))
	if err != nil {
		log.Fatal(err)
	}
	shiftRight := cnn.Template{B: [][]float64{{0, 0, 0}, {2, 0, 0}, {0, 0, 0}}}
	network, err := cnn.New(input, []cnn.Template{shiftRight}, cnn.Options{Boundary: cnn.Periodic})
	if err != nil {
		log.Fatal(err)
	}
	results, err := network.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(input.Pix, results[0].Output.Pix)
	// Output: [1 -1 -1 1] [1 1 -1 -1]
}
