package main

import (
	"fmt"
	"math"
)

// cellularNetwork cleans a noisy disc: each cell hears itself and its four neighbours.
func cellularNetwork(d *deck, size int) {
	fmt.Fprintln(d, ".subckt pixel s y\nRs s 0 1k\nCs s 0 1u\nBy y 0 V=(abs(v(s)+1) - abs(v(s)-1))/2\n.ends")
	for i := range size {
		for j := range size {
			level := math.Copysign(0.8, float64(size)/3-math.Hypot(float64(i-size/2), float64(j-size/2)))
			level = min(max(level+0.4*d.random.NormFloat64(), -1), 1)
			fmt.Fprintf(d, "X%[1]d_%[2]d s%[1]d_%[2]d y%[1]d_%[2]d pixel\n.ic v(s%[1]d_%[2]d)=%.4[3]f\n", i, j, level)
			for k, at := range [][2]int{{i, j}, {i, j - 1}, {i, j + 1}, {i - 1, j}, {i + 1, j}} {
				if min(at[0], at[1]) >= 0 && max(at[0], at[1]) < size {
					fmt.Fprintf(d, "G%[1]d_%[2]d_%[3]d 0 s%[1]d_%[2]d y%[4]d_%[5]d 0 1m\n", i, j, k, at[0], at[1])
				}
			}
		}
		fmt.Fprintf(d, ".save v(s%[1]d_%[1]d)\n", i)
	}
	fmt.Fprintln(d, ".tran 50u 5m uic")
}

// threeLayers passes ten vectors through three memristor arrays, each followed by summing amplifiers and tanh.
func threeLayers(d *deck, size int) {
	const layers, vectors = 3, 10
	d.defineThresholdCell()
	d.defineAmplifier(200e3 / float64(size))
	for k := range size {
		input := staircase(vectors, 2e-6, 100e-9, func(int) float64 { return d.between(-0.3, 0.3) })
		fmt.Fprintf(d, "Vin%[1]d l0_in%[1]d 0 %[2]s\n.save v(l%[3]d_in%[1]d)\n", k, input, layers)
	}
	for layer := range layers {
		this, next := fmt.Sprint("l", layer, "_"), fmt.Sprint("l", layer+1, "_")
		d.eachCrossing(array{this, size, 1}, func(at crossing) {
			fmt.Fprintf(d, "X%s %s %s threshold x0=%.4f\n", at.name, at.word, at.bit, d.between(0.05, 0.95))
		})
		for k := range size {
			fmt.Fprintf(d, "X%[1]samp%[2]d %[1]scol%[2]d %[1]sout%[2]d amp\n", this, k)
			fmt.Fprintf(d, "B%[1]s%[2]d %[3]sin%[2]d 0 V=0.3*tanh(8*v(%[1]sout%[2]d,%[1]sout%[4]d))\n", this, k, next, (k+1)%size)
		}
	}
	fmt.Fprintf(d, ".tran 50n %du\n", 2*vectors)
}

// neuronArray drives axon-hillock neurons through one-transistor-one-memristor cells.
func neuronArray(d *deck, size int) {
	d.defineMemristor(2e5*float64(size), 4e9)
	fmt.Fprint(d, squareLawCards("gamma=0.4 "+overlaps))
	fmt.Fprint(d, `Vdd vdd 0 1.8
Vleak leak 0 0.95
Vselect select 0 PWL(0 0 50n 2.5)
.subckt soma mem vdd leak
Cmem mem 0 4p
Cback mem spike 1p
Mn1 low mem 0 0 n w=1u l=1u
Mp1 low mem vdd vdd p w=1u l=1u
Clow low 0 20f
Mn2 spike low 0 0 n w=8u l=1u
Mp2 spike low vdd vdd p w=16u l=1u
Cspike spike 0 50f
Mreset mem spike tail 0 n w=4u l=1u
Mleak tail leak 0 0 n w=4u l=1u
Ctail tail 0 5f
.ends
`)
	for i := range size {
		fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 PWL(0 0 50n %.3[2]f)\nXsoma%[1]d mem%[1]d vdd leak soma\n.ic v(mem%[1]d)=0\n.save v(mem%[1]d)\n", i, d.between(1.1, 1.5))
		for j := range size {
			name := fmt.Sprint(i, "_", j)
			d.memristor(name, fmt.Sprint("in", i), "d"+name, d.between(0.1, 0.9))
			fmt.Fprintf(d, "M%[1]s d%[1]s select mem%[2]d 0 n w=1u l=1u\n", name, j)
		}
	}
	fmt.Fprintln(d, ".tran 0.25n 0.8u")
}

// loneSynapse is one memristor under many pulse pairs: the cost of a time step.
func loneSynapse(d *deck, pairs int) {
	d.defineMemristor(100e3, 1e9)
	fmt.Fprintf(d, "Vpre pre 0 PULSE(0 %.3f 1u 100n 100n 2u 10u)\nVpost post 0 PULSE(0 0.8 4u 100n 100n 2u 10u)\nRs pre mid 11.1k\n", d.between(0.9, 1.1))
	d.memristor("1", "mid", "post", 0.2)
	fmt.Fprintf(d, ".save v(mid) %s\n.tran 200n %du\n", d.state("1"), 10*pairs)
}
