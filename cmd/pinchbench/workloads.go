package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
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
	{"program", 48, false, programCells},
	{"cnn", 128, false, cellularNetwork},
	{"layers", 32, false, threeLayers},
	{"read", 256, false, readCrossbar(1e-6, 1e-4, 1)},
	{"access", 48, false, accessArray(level1Cards)},
	{"lossy", 256, false, readCrossbar(1e-4, 1e-3, 20)},
	{"selector", 96, false, selectorArray},
	{"access_bsim", 32, false, accessArray(bsim4Cards)},
	{"neurons", 32, true, neuronArray},
	{"grid", 96, false, supplyGrid},
	{"ring", 301, false, ringOscillator},
	{"synapse", 20000, true, loneSynapse},
	{"multiplier", 8, false, arrayMultiplier(level1Cards)},
	{"multiplier_bsim", 8, false, arrayMultiplier(bsim4Cards)},
	{"rectifier", 500, false, bridgeRectifier},
	{"amplifier", 2000, false, feedbackAmplifier},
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

// either returns one of two numbers, with equal chances.
func (d *deck) either(a, b float64) float64 { return [...]float64{a, b}[d.random.IntN(2)] }

// staircase returns a waveform that starts at zero, and moves to level(k) a tenth of the way into slot k.
func staircase(slots int, length, edge float64, level func(slot int) float64) string {
	var points strings.Builder
	held := 0.0
	for slot := range slots {
		start, next := (float64(slot)+0.1)*length, level(slot)
		if next != held {
			fmt.Fprintf(&points, " %.9g %.4g %.9g %.4g", start, held, start+edge, next)
			held = next
		}
	}
	return "PWL(0 0" + points.String() + ")"
}
