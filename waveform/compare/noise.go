package compare

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/waveform"
)

// leastShare is the part of the whole noise that a smaller share's error is measured against. It is a hundredth of the power.
const leastShare = 0.1

// shareFloor returns the least size of a signal that is a share of noise, and 0 for any other.
func shareFloor(p *waveform.Plot, name string) float64 {
	const prefix = len("onoise")
	if plotname.Kind(p.Name) != "noise" || len(name) < prefix {
		return 0
	}
	whole := name[:prefix] + "_total"
	if p.HasAxis() {
		whole = name[:prefix] + "_spectrum"
	}
	values, _ := p.Signal(whole)
	if len(values) == 0 {
		return 0
	}
	return leastShare * slices.Max(values)
}
