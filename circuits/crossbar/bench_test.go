package crossbar_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// BenchmarkRead times a whole read with 1 Ω wires: building the deck,
// solving, and surveying the cells. MB-peak is all that the process has taken from the system.
func BenchmarkRead(b *testing.B) {
	for _, size := range []struct{ side, vectors int }{{64, 1}, {64, 1000}, {256, 1}, {256, 100}, {1024, 1}} {
		b.Run(fmt.Sprintf("%dx%[1]d/%d", size.side, size.vectors), func(b *testing.B) {
			array := crossbar.Array{Matrix: uniform(1, size.side, size.side, 1e-6, 1e-4), RowWire: 1, ColWire: 1}
			inputs := uniform(2, size.vectors, size.side, 0, 0.3)
			for b.Loop() {
				if _, err := array.Read(b.Context(), inputs, crossbar.Options{}); err != nil {
					b.Fatal(err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB-peak")
		})
	}
}

// BenchmarkReadNoise shows what noise costs, which gives each read a circuit of its own.
func BenchmarkReadNoise(b *testing.B) {
	for _, sigma := range []float64{0, 0.05} {
		b.Run(fmt.Sprint(sigma), func(b *testing.B) {
			array := crossbar.Array{Matrix: uniform(1, 64, 64, 1e-6, 1e-4), RowWire: 1, ColWire: 1, ReadNoise: sigma}
			inputs := uniform(2, 500, 64, 0, 0.3)
			for b.Loop() {
				if _, err := array.Read(b.Context(), inputs, crossbar.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkProgram(b *testing.B) {
	array := crossbar.Array{Matrix: filled(8, 8, 1e-4), Model: threshold, RowWire: 1, ColWire: 1}
	for b.Loop() {
		if _, err := array.Program(b.Context(), uniform(1, 8, 8, 5e-5, 2.5e-4), crossbar.Verify{Volts: 1.8}, crossbar.Options{Width: 1e-5}); err != nil {
			b.Fatal(err)
		}
	}
}
