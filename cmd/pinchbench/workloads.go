package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
)

// workload is a family of decks in plain SPICE, which ngspice and pinch both run.
type workload struct {
	name string
	size int
	// memristive is set if the deck can also be written with built-in memristors.
	memristive bool
	write      func(d *deck, size int)
}

var workloads = []workload{
	{"write", 64, true, writeCrossbar},
	{"cnn", 128, false, cellularNetwork},
	{"read", 256, false, readCrossbar},
	{"neurons", 32, true, neuronArray},
	{"synapse", 20000, true, loneSynapse},
	{"ring", 301, false, ringOscillator},
}

// deck is a workload being written. A write error surfaces when it is flushed.
type deck struct {
	*bufio.Writer
	random  *rand.Rand
	builtIn bool
}

func (w workload) generate(to io.Writer, seed uint64, builtIn bool) error {
	d := &deck{bufio.NewWriter(to), rand.New(rand.NewPCG(seed, 0)), builtIn}
	fmt.Fprintf(d, "%s %d with seed %d\n", w.name, w.size, seed)
	w.write(d, w.size)
	fmt.Fprintln(d, ".end")
	return d.Flush()
}

func (d *deck) between(low, high float64) float64 { return low + (high-low)*d.random.Float64() }

// defineMemristor defines a linear-drift device of 2 kΩ to roff with Biolek's window, whose state moves by drift·i.
func (d *deck) defineMemristor(roff, drift float64) {
	if d.builtIn {
		fmt.Fprintf(d, ".model drift hp(ron=2k roff=%g d=1 uv=%g window=biolek p=1)\n", roff, drift/2e3)
		return
	}
	fmt.Fprintf(d, `.subckt drift p n params: x0=0.5
.func current() {v(p,n)/(%[1]g - (%[1]g - 2k)*v(x))}
Bport p n I={current()}
Bstate 0 x I={%[2]g*current()*(1 - (v(x) - u(-v(p,n)))**2)}
Cstate x 0 1
Rleak x 0 1T
.ic v(x)={x0}
.ends
`, roff, drift)
}

func (d *deck) memristor(name, p, n string, x0 float64) {
	fmt.Fprintf(d, "%s%s %s %s drift x0=%.4f\n", map[bool]string{true: "N", false: "X"}[d.builtIn], name, p, n, x0)
}

// state returns the signal that is a memristor's state.
func (d *deck) state(name string) string {
	if d.builtIn {
		return "@n" + name + "[x]"
	}
	return "v(x" + name + ".x)"
}

// eachCrossing lays 1 Ω word lines from the nodes in<i> and bit lines to the
// nodes col<j>, and calls cell with each crossing's name and its two nodes.
func (d *deck) eachCrossing(size int, cell func(name, word, bit string)) {
	for i := range size {
		left := fmt.Sprint("in", i)
		for j := range size {
			name, below := fmt.Sprint(i, "_", j), fmt.Sprint("b", i+1, "_", j)
			if i == size-1 {
				below = fmt.Sprint("col", j)
			}
			fmt.Fprintf(d, "Rw%[1]s %[2]s w%[1]s 1\nRb%[1]s b%[1]s %[3]s 1\n", name, left, below)
			cell(name, "w"+name, "b"+name)
			left = "w" + name
		}
	}
}

// readCrossbar is the operating point of a resistive array with wire resistance.
func readCrossbar(d *deck, size int) {
	for k := range size {
		fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 %.4[2]f\nRload%[1]d col%[1]d 0 10\n", k, d.between(0, 0.3))
	}
	d.eachCrossing(size, func(name, word, bit string) {
		fmt.Fprintf(d, "Rx%s %s %s %.6g\n", name, word, bit, 1/d.between(1e-6, 1e-4))
	})
	fmt.Fprintln(d, ".op")
}

// writeCrossbar pulses every memristor of an array with RC wires and 1 GHz summing amplifiers.
func writeCrossbar(d *deck, size int) {
	d.defineMemristor(100e3, 4e9)
	fmt.Fprintf(d, ".subckt amp sum out\nGin pole 0 sum 0 1\nRpole pole 0 100k\nCpole pole 0 160p\nEout out 0 pole 0 1\nRback sum out %g\n.ends\n", 20e3/float64(size))
	for k := range size {
		height := math.Copysign(d.between(0.5, 1.2), d.between(-1, 1))
		fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 PULSE(0 %.3[2]f %[3]du 100n 100n 2u 5u)\nXamp%[1]d col%[1]d out%[1]d amp\n", k, height, 1+k%2)
		fmt.Fprintf(d, ".save v(out%d) %s\n", k, d.state(fmt.Sprint(k, "_", size-1-k)))
	}
	d.eachCrossing(size, func(name, word, bit string) {
		d.memristor(name, word, bit, d.between(0.1, 0.7))
		fmt.Fprintf(d, "Cw%[1]s %[2]s 0 1f\nCb%[1]s %[3]s 0 1f\n", name, word, bit)
	})
	fmt.Fprintln(d, ".tran 100n 20u")
}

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

func (d *deck) defineTransistors(more string) {
	fmt.Fprintf(d, ".model n nmos(vto=0.5 kp=120u lambda=0.04 %[1]s)\n.model p pmos(vto=-0.5 kp=40u lambda=0.05 %[1]s)\nVdd vdd 0 1.8\n", more)
}

// neuronArray drives axon-hillock neurons through one-transistor-one-memristor cells.
func neuronArray(d *deck, size int) {
	d.defineMemristor(2e5*float64(size), 4e9)
	d.defineTransistors("gamma=0.4 cgso=0.3n cgdo=0.3n")
	fmt.Fprint(d, `Vleak leak 0 0.95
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

// ringOscillator is an odd number of CMOS inverters: an ordinary circuit.
func ringOscillator(d *deck, stages int) {
	d.defineTransistors("")
	for k := range stages {
		fmt.Fprintf(d, "Mn%[1]d s%[2]d s%[1]d 0 0 n w=2u l=1u\nMp%[1]d s%[2]d s%[1]d vdd vdd p w=6u l=1u\n", k, (k+1)%stages)
		fmt.Fprintf(d, "C%[1]d s%[1]d 0 %.3[2]ff\n.ic v(s%[1]d)=%[3]g\n", k, d.between(18, 22), 1.8*float64(k%2))
	}
	fmt.Fprintf(d, ".save v(s1) v(s%d)\n.tran 5p %gn uic\n", stages/2, 0.6*float64(stages))
}
