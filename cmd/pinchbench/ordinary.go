package main

import (
	"fmt"
	"slices"
)

// ringOscillator is an odd number of CMOS inverters: an ordinary circuit.
func ringOscillator(d *deck, stages int) {
	fmt.Fprint(d, squareLawCards(""), "Vdd vdd 0 1.8\n")
	for k := range stages {
		fmt.Fprintf(d, "Mn%[1]d s%[2]d s%[1]d 0 0 n w=2u l=1u\nMp%[1]d s%[2]d s%[1]d vdd vdd p w=6u l=1u\n", k, (k+1)%stages)
		fmt.Fprintf(d, "C%[1]d s%[1]d 0 %.3[2]ff\n.ic v(s%[1]d)=%[3]g\n", k, d.between(18, 22), 1.8*float64(k%2))
	}
	fmt.Fprintf(d, ".save v(s1) v(s%d)\n.tran 5p %gn uic\n", stages/2, 0.6*float64(stages))
}

// multiplierCell adds the product of the bits a and b to a sum and a carry, with eleven NAND gates.
const multiplierCell = `.subckt nand out a b vdd
Mpa out a vdd vdd p w=2u l=0.5u
Mpb out b vdd vdd p w=2u l=0.5u
Mna out a stack 0 n w=2u l=0.5u
Mnb stack b 0 0 n w=2u l=0.5u
Cout out 0 2f
.ends
.subckt half differ notboth a b vdd
Xboth notboth a b vdd nand
Xa nota a notboth vdd nand
Xb notb b notboth vdd nand
Xdiffer differ nota notb vdd nand
.ends
.subckt cell sum carry a b sumin carryin vdd
Xproduct notproduct a b vdd nand
Xinvert product notproduct notproduct vdd nand
Xfirst partial notfirst sumin product vdd half
Xsecond sum notsecond partial carryin vdd half
Xcarry carry notsecond notfirst vdd nand
.ends
`

// arrayMultiplier multiplies two pairs of numbers in CMOS logic. Each row adds one partial product.
func arrayMultiplier(cards string) func(*deck, int) {
	return func(d *deck, bits int) {
		fmt.Fprint(d, cards, multiplierCell, "Vdd vdd 0 1.8\n")
		operand := func() string {
			return staircase(2, 2e-9*float64(bits), 100e-12, func(int) float64 { return d.either(0, 1.8) })
		}
		sums := slices.Repeat([]string{"0"}, bits)
		for i := range bits {
			fmt.Fprintf(d, "Va%[1]d a%[1]d 0 %[2]s\nVb%[1]d b%[1]d 0 %[3]s\n", i, operand(), operand())
			carry := "0"
			for j, sum := range sums {
				name := fmt.Sprint(i, "_", j)
				fmt.Fprintf(d, "X%[1]s s%[1]s c%[1]s a%[2]d b%[3]d %[4]s %[5]s vdd cell\n", name, j, i, sum, carry)
				sums[j], carry = "s"+name, "c"+name
			}
			sums = append(sums[1:], carry)
			if i > 0 {
				fmt.Fprintf(d, ".save v(s%[1]d_0) v(s%[2]d_%[1]d)\n", i, bits-1)
			}
		}
		fmt.Fprintf(d, ".tran 20p %.4gn\n", 4.2*float64(bits))
	}
}

// supplyGrid is an RC mesh, fed through inductive pads, in which a tenth of the nodes draw pulses.
func supplyGrid(d *deck, size int) {
	pitch := min(16, size) // of the pads
	fmt.Fprintln(d, "Vdd vdd 0 1.8")
	for i := range size {
		for j := range size {
			name := fmt.Sprint(i, "_", j)
			fmt.Fprintf(d, "C%[1]s g%[1]s 0 1p\n", name)
			for k, to := range [][2]int{{i + 1, j}, {i, j + 1}} {
				if max(to[0], to[1]) < size {
					fmt.Fprintf(d, "R%[1]s_%[2]d g%[1]s g%[3]d_%[4]d %.4[5]f\n", name, k, to[0], to[1], d.between(0.05, 0.2))
				}
			}
			if i%pitch == pitch/2 && j%pitch == pitch/2 {
				fmt.Fprintf(d, "Rpad%[1]s vdd pad%[1]s 0.25\nLpad%[1]s pad%[1]s g%[1]s 100p\n", name)
			}
			if d.random.IntN(10) == 0 {
				fmt.Fprintf(d, "I%[1]s g%[1]s 0 PULSE(0 2m %[2]dp 100p 100p 200p 2n)\n", name, 100*d.random.IntN(10))
			}
		}
		if i%8 == 0 {
			fmt.Fprintf(d, ".save v(g%[1]d_%[1]d)\n", i)
		}
	}
	fmt.Fprintln(d, ".tran 10p 10n")
}

// bridgeRectifier charges a loaded capacitor from the mains for some cycles.
func bridgeRectifier(d *deck, cycles int) {
	fmt.Fprintf(d, `.model power d(is=50p n=1.5 rs=50m bv=1k cjo=25p m=0.33)
Vmains live neutral SIN(0 %.2f 50)
Rearth neutral 0 1meg
Dlive live out power
Dneutral neutral out power
Dbacklive 0 live power
Dbackneutral 0 neutral power
Csmooth out 0 100u
Rload out 0 1k
.save v(out)
.tran 10u %dm
`, d.between(18, 22), 20*cycles)
}

// feedbackAmplifier is a bipolar pair, a gain stage and a class AB output, with a gain of ten, for some cycles of 10 kHz.
func feedbackAmplifier(d *deck, cycles int) {
	fmt.Fprintf(d, `.model n npn(bf=80 vaf=50 rb=100 cje=3p cjc=2p cjs=2p tf=0.3n tr=6n)
.model p pnp(bf=40 vaf=50 rb=20 cje=6p cjc=4p tf=1n tr=20n)
Vcc vcc 0 12
Vee vee 0 -12
Vin in 0 SIN(0 %.3f 10k)
Qplus first in tail n
Qminus vcc back tail n
Rtail tail vee 5.6k
Rfirst vcc first 680
Qgain high first vcc p
Cmiller high first 100p
Qbias1 high high middle n
Qbias2 middle middle low n
Rsink low vee 3.3k
Qpush vcc high push n
Qpull vee low pull p
Rpush push out 22
Rpull pull out 22
Rload out 0 1k
Rback out back 9k
Rshunt back 0 1k
.save v(out) v(first)
.tran 0.5u %du
`, d.between(0.4, 0.6), 100*cycles)
}
