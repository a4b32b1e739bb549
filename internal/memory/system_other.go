//go:build !linux

package memory

import "math"

func physicalRoom() float64 { return math.Inf(1) }

func unmappedRoom() float64 { return math.Inf(1) }
