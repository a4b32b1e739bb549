package main

import (
	"bytes"
	"errors"
	"path/filepath"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// BenchmarkWorkloads runs every workload within the process. Its CPU profile is cmd/pinch/default.pgo, which guides the compiler.
func BenchmarkWorkloads(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			var text bytes.Buffer
			err := w.generate(&text, 1, false)
			for err == nil && b.Loop() {
				_, err = simulateToFile(b, text.Bytes())
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func simulateToFile(b testing.TB, text []byte) (*solver.Simulation, error) {
	deck, err := netlist.Reader{}.Parse("deck.cir", text)
	if err != nil {
		return nil, err
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		return nil, err
	}
	file := waveform.NewFile(filepath.Join(b.TempDir(), "deck.raw"), waveform.RawBinary)
	return simulation, errors.Join(simulation.Stream(b.Context(), file), file.Close())
}
