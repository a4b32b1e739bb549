package spiking_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/spiking"
)

func ExampleNetwork_Deck() {
	deck, err := spiking.Network{
		Layers: []spiking.Layer{
			{Name: "eye", Size: 2, Model: "spike(rate=200)"},
			{Name: "brain", Size: 1},
		},
		Crossbars: []spiking.Crossbar{
			{From: "eye", To: "brain", Rule: spiking.STDP, Conductances: mat.NewDense(2, 1, []float64{4e-6, 5e-6})},
		},
		Stop: 1,
	}.Deck()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", deck)
	// Output:
	// Spiking network
	//
	// * Layer eye
	// .model eye_cell spike(rate=200)
	// neye_1 eye_1 0 eye_cell
	// neye_2 eye_2 0 eye_cell
	// .save v(eye_1)
	// .save v(eye_2)
	//
	// * Layer brain
	// .model brain_cell lif()
	// nbrain_1 brain_1_in brain_1 brain_cell
	// .save v(brain_1)
	//
	// * Crossbar from eye to brain
	// .model eye_brain_synapse stdp()
	// neye_brain_1_1 eye_1 brain_1_in eye_1 brain_1 eye_brain_synapse r0=250000
	// neye_brain_2_1 eye_2 brain_1_in eye_2 brain_1 eye_brain_synapse r0=200000
	// .save @neye_brain_*[g]
	//
	// .tran 0.001 1
	// .end
}
