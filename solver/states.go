package solver

import (
	"errors"

	"github.com/pinch-sim/pinch/devices"
)

// ending is the solution from which States are read.
type ending struct {
	network     *devices.Network
	time        float64
	x           []float64
	isTransient bool
}

// keepEnding notes a run's last solution. Only a transient moves states, so no other analysis replaces one.
func (r *run) keepEnding(err error) {
	isTransient := r.analysis.Kind == "tran"
	switch {
	case !r.options.Memory.Keep:
	case err != nil && isTransient:
		r.ending = ending{isTransient: true}
	case err == nil && (isTransient || !r.ending.isTransient):
		r.ending = ending{r.network, r.time, r.engine.X, isTransient}
	}
}

// States returns the states in which the latest transient analysis left the
// memristors and synapses. It needs Options.Memory.Keep.
func (s *Simulation) States() (*devices.States, error) {
	if s.ending.network == nil {
		return nil, errors.New("there are no states to save: no analysis has run to its end with states being kept")
	}
	return s.ending.network.States(s.ending.time, s.ending.x)
}

// States returns the present states of the memristors and synapses. It needs Options.Memory.Keep.
func (l *Live) States() (*devices.States, error) {
	return l.run.network.States(l.Time(), l.run.engine.X)
}
