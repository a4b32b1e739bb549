//go:build !amd64 || purego

package kernel

const noVectors = "kernel: no vector instructions in this build"

func vectorized() bool { return false }

func updateVector(*float64, int, int, int, *float64, *float64, int, int) { panic(noVectors) }

func combineVector(*float64, *float64, int, []float64, *float64, int, float64) float64 {
	panic(noVectors)
}

func subtractDotsVector([]float64, *float64, int, *float64, int) { panic(noVectors) }

func extendAddVector(*float64, int, *float64, int, []int32, bool) { panic(noVectors) }

func eliminateAssembly(*Rows, *float64, *Block, float64) float64 { panic(noVectors) }
