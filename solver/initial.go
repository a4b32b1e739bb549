package solver

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// warnOfUnheld tells of each ic= that the transient's operating point contradicts, since only uic would have read it.
func (r *run) warnOfUnheld() {
	const mostWarnings = 5 // the cells of an array are all alike
	circuit, x := r.network.Circuit, r.engine.X
	options, warned := &circuit.Options, map[netlist.Pos]bool{}
	for _, ic := range private.Of(r.network).Unheld() {
		found, pos := x[ic.Signal.P]-x[ic.Signal.N], circuit.ElementPos(ic.Element)
		floor := options.VnTol
		if r.network.System.Kinds()[ic.Signal.P] == mna.Current {
			floor = options.AbsTol
		}
		if math.Abs(found-ic.Value) <= options.RelTol*math.Abs(ic.Value)+floor || warned[pos] || len(warned) == mostWarnings {
			continue
		}
		warned[pos] = true
		r.warn(pos.Wrap(fmt.Errorf("%s starts from %.4g, since ic=%g has no effect without uic; add uic to .tran, or use .ic or --dialect ltspice",
			circuit.ElementName(ic.Element), found+0, ic.Value)))
	}
}
