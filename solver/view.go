package solver

import (
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/transfer"
	"github.com/pinch-sim/pinch/mna"
)

// settings are what the module's other packages may set in a Simulation, through private.Of.
type settings struct {
	// Factored makes a Live factor its matrix, where it might otherwise iterate.
	Factored bool
}

type sharedSettings = private.Part[settings]

var _ = &(&Simulation{}).sharedSettings // used through private.Of, which the linter cannot see

// liveView is what private.Of shows of a Live to the module's other packages.
type liveView struct{ live *Live }

type sharedLive = private.Part[liveView]

var _ = &(&Live{}).sharedLive // used through private.Of, which the linter cannot see

// Transfer returns an operating point at which the named sources are all 1 as a linear function of them,
// or nil if it is none. The Simulation must be Factored. The result serves until a parameter changes.
func (v *liveView) Transfer(sources []string, branches []mna.Pair) (*transfer.Circuit, error) {
	r := v.live.run
	inputs := make([]transfer.Input, len(sources))
	for k, name := range sources {
		port, err := private.Of(r.network).Input(name)
		if err != nil {
			return nil, err
		}
		inputs[k] = transfer.Input{Flow: port.Flow, Factor: port.Factor}
	}
	return r.engine.Transfer(inputs, branches), nil
}

// Unknowns returns the two whose difference a signal is. It must be a voltage or a source's current.
func (v *liveView) Unknowns(s *Signal) mna.Pair {
	if s.probe == nil {
		return mna.Only(s.node)
	}
	return private.Of(v.live.run.network).Unknowns(s.probe)
}
