package devices_test

import (
	"path/filepath"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// A synapse that has learnt has the same conductance in the next run.
func TestSynapseStatesGoThroughAFile(t *testing.T) {
	for model := range spikingSynapses() {
		run := func(analysis string, from *devices.States) (spikingResult, *solver.Simulation) {
			deck, err := netlist.Parse("states.cir", []byte("states\n"+spikingPair+".model m "+model+"\nN1 pre 0 pre post m\n.save @n1[g]\n"+analysis))
			if err != nil {
				t.Fatal(err)
			}
			simulation, err := solver.New(deck, solver.Options{Memory: devices.Memory{From: from, Keep: true}})
			if err != nil {
				t.Fatal(err)
			}
			plots, err := simulation.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			return spikingResult{Plot: plots[0], t: t}, simulation
		}
		learnt, simulation := run(".tran 1m 100m", nil)
		path := filepath.Join(t.TempDir(), "learnt")
		states, err := simulation.States()
		if err == nil {
			err = states.Save(path)
		}
		if err == nil {
			states, err = devices.LoadStates(path)
		}
		if err != nil {
			t.Fatal(err)
		}
		read, _ := run(".op", states)
		if learnt.last("@n1[g]") <= learnt.at("@n1[g]", 0) {
			t.Errorf("%s learnt nothing", model)
		}
		spikingNear(t, model, read.last("@n1[g]"), learnt.last("@n1[g]"), 0)
	}
}
