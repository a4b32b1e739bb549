package main

import (
	"fmt"
	"math"
	"slices"
)

// readCrossbar is the operating point of a resistive array, given the range of its cells' conductances and its wires' resistance.
func readCrossbar(least, most, ohms float64) func(*deck, int) {
	return func(d *deck, size int) {
		for k := range size {
			fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 %.4[2]f\nRload%[1]d col%[1]d 0 10\n", k, d.between(0, 0.3))
		}
		d.eachCrossing(array{size: size, ohms: ohms}, func(at crossing) {
			fmt.Fprintf(d, "Rx%s %s %s %.6g\n", at.name, at.word, at.bit, 1/d.between(least, most))
		})
		fmt.Fprintln(d, ".op")
	}
}

// writeCrossbar pulses every memristor of an array with RC wires and 1 GHz summing amplifiers.
func writeCrossbar(d *deck, size int) {
	d.defineMemristor(100e3, 4e9)
	d.defineAmplifier(20e3 / float64(size))
	for k := range size {
		height := math.Copysign(d.between(0.5, 1.2), d.between(-1, 1))
		fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 PULSE(0 %.3[2]f %[3]du 100n 100n 2u 5u)\nXamp%[1]d col%[1]d out%[1]d amp\n", k, height, 1+k%2)
		fmt.Fprintf(d, ".save v(out%d) %s\n", k, d.state(fmt.Sprint(k, "_", size-1-k)))
	}
	d.eachCrossing(array{size: size, ohms: 1}, func(at crossing) {
		d.memristor(at.name, at.word, at.bit, d.between(0.1, 0.7))
		d.loadWires(at)
	})
	fmt.Fprintln(d, ".tran 100n 20u")
}

// selectorArray sweeps the voltage across one cell of an array with selectors, while all other lines float.
func selectorArray(d *deck, size int) {
	for k := range size {
		fmt.Fprintf(d, "Rin%[1]d in%[1]d 0 1G\nRcol%[1]d col%[1]d 0 1G\n", k)
	}
	d.eachCrossing(array{size: size, ohms: 2.5}, func(at crossing) {
		fmt.Fprintf(d, "B%[1]s %[2]s m%[1]s I=1n*sinh(v(%[2]s,m%[1]s)/0.12)\n", at.name, at.word)
		fmt.Fprintf(d, "Rx%[1]s m%[1]s %[2]s %[3]g\n", at.name, at.bit, d.either(10e3, 1e6))
	})
	fmt.Fprintf(d, "Vread in0 0 0\nRsense col%[1]d 0 10k\n.save i(vread) v(in%[1]d) v(col0) v(col%[1]d)\n.dc Vread 0 2 0.1\n", size-1)
}

// The writes of programCells and accessArray take a slot each, in seconds.
const writeSlot, writeEdge = 1e-6, 20e-9

// programCells writes single cells in turn, with half the voltage on each of a cell's lines, so most cells rest.
func programCells(d *deck, size int) {
	const writes = 40
	d.defineThresholdCell()
	onRow, onColumn := map[[2]int]float64{}, map[[2]int]float64{} // volts, by line and slot
	var states []string
	for slot := range writes {
		row, column, half := d.random.IntN(size), d.random.IntN(size), d.either(-0.9, 0.9)
		onRow[[2]int{row, slot}], onColumn[[2]int{column, slot}] = half, -half
		states = append(states, d.state(fmt.Sprint(row, "_", column)))
	}
	for k := range size {
		drive := func(volts map[[2]int]float64) string {
			return staircase(writes+1, writeSlot, writeEdge, func(slot int) float64 { return volts[[2]int{k, slot}] })
		}
		fmt.Fprintf(d, "Vin%[1]d in%[1]d 0 %[2]s\nVcol%[1]d col%[1]d 0 %[3]s\n", k, drive(onRow), drive(onColumn))
	}
	d.eachCrossing(array{size: size, ohms: 2}, func(at crossing) {
		fmt.Fprintf(d, "X%s %s %s threshold x0=%.4f\n", at.name, at.word, at.bit, d.between(0.1, 0.9))
		d.loadWires(at)
	})
	slices.Sort(states)
	for _, state := range slices.Compact(states) {
		fmt.Fprintln(d, ".save", state)
	}
	fmt.Fprintf(d, ".tran 100n %du\n", writes+2)
}

// accessArray writes up to eight rows of one-transistor-one-memristor cells in turn.
func accessArray(cards string) func(*deck, int) {
	return func(d *deck, size int) {
		d.defineThresholdCell()
		fmt.Fprint(d, cards)
		rows := d.random.Perm(size)[:min(size, 8)]
		for k := range size {
			gate := staircase(len(rows)+1, writeSlot, writeEdge, func(slot int) float64 {
				if slot == slices.Index(rows, k) {
					return 2.5
				}
				return 0
			})
			data := staircase(len(rows)+1, writeSlot, writeEdge, func(slot int) float64 {
				if slot < len(rows) {
					return d.either(0.2, 1.8)
				}
				return 0
			})
			fmt.Fprintf(d, "Vgate%[1]d gate%[1]d 0 %[2]s\nVcol%[1]d col%[1]d 0 %[3]s\nVin%[1]d in%[1]d 0 0\n", k, gate, data)
		}
		d.eachCrossing(array{size: size, ohms: 0.2}, func(at crossing) {
			fmt.Fprintf(d, "X%[1]s %[2]s d%[1]s threshold x0=%.4[3]f\nCb%[1]s %[2]s 0 1f\n", at.name, at.bit, d.between(0.1, 0.5))
			fmt.Fprintf(d, "M%[1]s d%[1]s gate%[2]d %[3]s 0 n w=10u l=1u\n", at.name, at.row, at.word)
		})
		for _, row := range rows {
			for column := 0; column < size; column += 8 {
				fmt.Fprintln(d, ".save", d.state(fmt.Sprint(row, "_", column)))
			}
		}
		fmt.Fprintf(d, ".tran 50n %du\n", len(rows)+1)
	}
}
