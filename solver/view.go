package solver

import (
	"context"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/transfer"
	"github.com/pinch-sim/pinch/mna"
)

// liveView is what private.Of shows of a Live to the module's other packages.
type liveView struct{ live *Live }

type sharedLive = private.Part[liveView]

// Transfer returns an operating point as a linear function of the named sources, or nil if it is none.
// It changes the sources' values. The result serves until the Live solves again.
func (v *liveView) Transfer(ctx context.Context, sources []string) (*transfer.Circuit, error) {
	r := v.live.run
	system := r.network.System
	if v.live.stepper != nil || !system.IsLinear() || system.GuardCount() > 0 {
		return nil, nil
	}
	inputs := make([]transfer.Input, len(sources))
	for k, name := range sources {
		port, err := private.Of(r.network).Input(name)
		if err != nil {
			return nil, err
		}
		id, _ := r.network.Circuit.Element(name)
		r.network.SourceSetter(id)(1)
		inputs[k] = transfer.Input{Flow: port.Flow, Factor: port.Factor}
	}
	r.engine.SetContext(ctx)
	circuit, err := r.engine.Transfer(inputs)
	return circuit, r.explain(err)
}

// Unknowns returns the two whose difference a signal is. It must be a voltage or a source's current.
func (v *liveView) Unknowns(s *Signal) mna.Pair {
	if s.probe == nil {
		return mna.Only(s.node)
	}
	return private.Of(v.live.run.network).Unknowns(s.probe)
}
