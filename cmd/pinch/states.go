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

// checkStateFiles lets the states be saved over those loaded, but no other file be written over either.
func (f *runFlags) checkStateFiles(inputs []string) error {
	if err := checkOutputs(inputs, f.rawFile, f.logFile, f.saveStates); err != nil || f.loadStates == "" {
		return err
	}
	return checkOutputs([]string{f.loadStates}, f.rawFile, f.logFile)
}

func saveStates(simulation *solver.Simulation, path string) error {
	states, err := simulation.States()
	if err != nil {
		return err
	}
	return states.Save(path)
}
