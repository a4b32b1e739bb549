package devices

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
)

// view is what private.Of shows of a Network to the module's other packages.
type view struct{ network *Network }

type shared = private.Part[view]

var _ = &(&Network{}).shared // used through private.Of, which the linter cannot see

// StartFromZero makes every independent source rise from 0 at the start of a transient.
func (v *view) StartFromZero() { v.network.sources.StartFromZero() }

// Unheld returns the ic= values of capacitors and inductors that count only with uic.
func (v *view) Unheld() []kit.Unheld { return v.network.context.Unheld }

// Unknowns returns the two whose difference a linear probe reads.
func (v *view) Unknowns(p *Probe) mna.Pair { return p.pair }
