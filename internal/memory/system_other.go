//go:build !linux

package memory

import "math"

func systemRoom() (physical, addresses float64) { return math.Inf(1), math.Inf(1) }
