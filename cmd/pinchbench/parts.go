package main

import "fmt"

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

// defineThresholdCell defines a memristor with a sinh characteristic, whose state moves only beyond ±1.1 V.
func (d *deck) defineThresholdCell() {
	fmt.Fprint(d, `.subckt threshold p n params: x0=0.3
.func excess(u) {uramp(exp(u) - exp(1.1))}
Bport p n I={(2u + 40u*v(x))*sinh(1.5*v(p,n))/1.5}
Bstate 0 x I={5e5*(excess(v(p,n))*(1 - v(x)) - excess(-v(p,n))*v(x))}
Cstate x 0 1
Rleak x 0 1T
.ic v(x)={x0}
.ends
`)
}

// defineAmplifier defines a summing amplifier of 1 GHz with the given feedback resistance.
func (d *deck) defineAmplifier(ohms float64) {
	fmt.Fprintf(d, ".subckt amp sum out\nGin pole 0 sum 0 1\nRpole pole 0 100k\nCpole pole 0 160p\nEout out 0 pole 0 1\nRback sum out %g\n.ends\n", ohms)
}

const overlaps = "cgso=0.3n cgdo=0.3n"

// squareLawCards returns the level 1 models n and p, with more parameters for both.
func squareLawCards(more string) string {
	return fmt.Sprintf(".model n nmos(vto=0.5 kp=120u lambda=0.04 %[1]s)\n.model p pmos(vto=-0.5 kp=40u lambda=0.05 %[1]s)\n", more)
}

// The models n and p with all their capacitances.
var (
	level1Cards = squareLawCards("gamma=0.4 cbd=1f cbs=1f " + overlaps)
	bsim4Cards  = fmt.Sprintf(".model n nmos(%[1]s vth0=0.45 u0=0.035 vsat=90k rdsw=200)\n.model p pmos(%[1]s vth0=-0.45 u0=0.01 vsat=80k rdsw=400)\n",
		"level=54 toxe=4n k1=0.5 k2=0 "+overlaps)
)

// array is a square of word lines, which start at the nodes in<i>, and bit lines, which end
// at the nodes col<j>. The prefix leads all of its names, and ohms is a wire's between two cells.
type array struct {
	prefix string
	size   int
	ohms   float64
}

// crossing is the place of a cell, with its name and its nodes on the two lines.
type crossing struct {
	row             int
	name, word, bit string
}

// eachCrossing lays an array's wires, and calls cell at each crossing.
func (d *deck) eachCrossing(a array, cell func(at crossing)) {
	for i := range a.size {
		left := fmt.Sprint(a.prefix, "in", i)
		for j := range a.size {
			name, below := fmt.Sprint(a.prefix, i, "_", j), fmt.Sprint("b", a.prefix, i+1, "_", j)
			if i == a.size-1 {
				below = fmt.Sprint(a.prefix, "col", j)
			}
			fmt.Fprintf(d, "Rw%[1]s %[2]s w%[1]s %[4]g\nRb%[1]s b%[1]s %[3]s %[4]g\n", name, left, below, a.ohms)
			cell(crossing{i, name, "w" + name, "b" + name})
			left = "w" + name
		}
	}
}

// loadWires gives both lines their capacitance at a crossing.
func (d *deck) loadWires(at crossing) {
	fmt.Fprintf(d, "Cw%[1]s %[2]s 0 1f\nCb%[1]s %[3]s 0 1f\n", at.name, at.word, at.bit)
}
