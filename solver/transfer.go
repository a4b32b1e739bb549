package solver

import (
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// hasTransfer reports whether an analysis gives results of its own, not the circuit's signals.
func hasTransfer(analysis netlist.Analysis) bool {
	return analysis.Kind == "noise" || analysis.Kind == "tf" || analysis.Kind == "sens"
}

// transferSignals returns what such an analysis needs of the equations, its output first.
func (r *run) transferSignals() ([]netlist.Signal, error) {
	signals, err := r.circuit.ParseSignals(netlist.Line{Text: r.analysis.Transfer.Output, Pos: r.analysis.Pos})
	if err == nil && len(signals) != 1 {
		err = r.analysis.Pos.Wrap(fmt.Errorf("%s: the output must be one signal", r.analysis.Kind))
	}
	if r.analysis.Kind == "sens" {
		steered, _ := r.circuit.ParseSignals(netlist.Line{Text: devices.Steered})
		return append(signals, steered...), err
	}
	// A source whose value is probed keeps the unknown of its current, which the input's port is made of.
	input, _ := r.circuit.ParseSignals(netlist.Line{Text: "@" + r.analysis.Transfer.Input + "[dc]", Pos: r.analysis.Pos})
	signals = append(signals, input...) // ports reports a wrong name
	if r.analysis.Kind == "noise" {
		signals = append(signals, noise.Request(noise.Quantity))
		if r.isSet("enable_noisy_r") {
			signals = append(signals, noise.Request(noise.BehaviouralQuantity))
		}
	}
	return signals, err
}

// ports returns the two ends of the analysis's path.
func (r *run) ports() (input, output noise.Port, err error) {
	signals, err := r.transferSignals()
	if err != nil {
		return input, output, err
	}
	network := private.Of(r.network)
	if output, err = network.Output(signals[0]); err == nil {
		input, err = network.Input(r.analysis.Transfer.Input)
	}
	if err != nil {
		err = r.analysis.Pos.Wrap(fmt.Errorf("%s: %w", r.analysis.Kind, err))
	}
	return input, output, err
}

// inputUnit and outputUnit differ since a branch is driven by a voltage, and read as a current.
func inputUnit(p noise.Port) string  { return map[bool]string{true: "V", false: "A"}[p.IsBranch] }
func outputUnit(p noise.Port) string { return map[bool]string{true: "A", false: "V"}[p.IsBranch] }

// openCircuit is ngspice's resistance of a port that takes no current.
const openCircuit = 1e20

// transferFunction gives the gain and the two resistances for a small change in the operating point.
func (r *run) transferFunction() error {
	input, output, err := r.ports()
	if err != nil {
		return err
	}
	// Strict in any dialect: a node that had to be given a voltage would have no gain at DC either.
	if err := r.engine.OperatingPoint(r.start(true)); err != nil {
		return err
	}
	r.where = " in the transfer function"
	adjoints, err := r.engine.StaticAdjoints(input.Pair, output.Pair)
	if err != nil {
		return err
	}
	gain := func(to int, from mna.Pair) float64 { return real(adjoints[to].Gain(from)) }
	resistance := func(p noise.Port, ownGain float64) float64 {
		switch {
		case !p.IsBranch:
			return 0 - ownGain
		case math.Abs(ownGain) < 1/openCircuit:
			return openCircuit
		}
		return 1 / ownGain
	}
	t := r.analysis.Transfer
	outputName := "output_impedance_at_" + t.Output
	if source, isCurrent := strings.CutPrefix(t.Output, "i("); isCurrent {
		outputName = strings.TrimSuffix(source, ")") + "#output_impedance"
	}
	gainUnit := map[string]string{"VA": "Ω", "AV": "S"}[outputUnit(output)+inputUnit(input)]
	err = r.beginResults(waveform.TransferFunction, []waveform.Variable{
		{Name: "transfer_function", Unit: gainUnit}, {Name: t.Input + "#input_impedance", Unit: "Ω"}, {Name: outputName, Unit: "Ω"},
	})
	if err != nil {
		return err
	}
	err = r.emitResults([]float64{input.Factor*gain(1, input.Flow) + 0, resistance(input, gain(0, input.Flow)), resistance(output, gain(1, output.Flow))})
	if err != nil {
		return err
	}
	return r.checkResultsFound()
}
