package devices_test

import (
	"testing"
)

// A synapse that has learnt has the same conductance in the next run.
func TestSynapseStatesGoThroughAFile(t *testing.T) {
	for model := range spikingSynapses() {
		cards := spikingPair + ".model m " + model + " | N1 pre 0 pre post m | .save @n1[g] | "
		learnt, states := carryStates(t, cards+".tran 1m 100m", nil)
		read, _ := carryStates(t, cards+".op", states)
		if learnt.last("@n1[g]") <= learnt.at("@n1[g]", 0) {
			t.Errorf("%s learnt nothing", model)
		}
		checkNear(t, model, read.last("@n1[g]"), learnt.last("@n1[g]"), 0)
	}
}
