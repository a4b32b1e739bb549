package main

import (
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/solver"
)

// memory returns what --load-states and --save-states ask for.
func (f *runFlags) memory() (memory devices.Memory, err error) {
	memory.Keep = f.saveStates != ""
	if f.loadStates != "" {
		memory.From, err = devices.LoadStates(f.loadStates)
	}
	return memory, err
}

func saveStates(simulation *solver.Simulation, path string) error {
	states, err := simulation.States()
	if err != nil {
		return err
	}
	return states.Save(path)
}
