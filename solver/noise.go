package solver

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/waveform"
)

// noise gives the noise at the output and at the input over frequency, and then its integral.
func (r *run) noise() error {
	input, output, err := r.ports()
	if err != nil {
		return err
	}
	if err := r.engine.OperatingPoint(r.start(false)); err != nil {
		return err
	}
	budget, err := r.noiseBudget()
	if err != nil {
		return err
	}
	format := noiseFormat{squared: r.isSet("sqrnoise"), input: inputUnit(input), output: outputUnit(output)}
	if err := r.beginResults(format.spectrum(budget.Shares)); err != nil {
		return err
	}
	frequencies, every, done := r.analysis.Frequencies, max(r.analysis.Transfer.SharesEvery, 1), 0
	var row []float64
	r.where = " in the noise analysis"
	err = r.engine.Adjoints(output.Pair, frequencies, func(frequency float64, a engine.Adjoint) error {
		r.progress(float64(done) / float64(len(frequencies)))
		budget.Add(frequency, a.Gain, complex(input.Factor, 0)*a.Gain(input.Flow))
		done++
		if (done-1)%every != 0 {
			return nil
		}
		row = format.append(append(row[:0], frequency), budget.Densities()...)
		return r.emitResults(row)
	})
	if err == nil && len(frequencies) > 1 {
		err = r.emitNoiseTotals(budget, format)
	}
	if err != nil {
		return err
	}
	return r.checkResultsFound()
}

// noiseBudget gathers the devices' noise at the operating point.
func (r *run) noiseBudget() (*noise.Budget, error) {
	budget, circuit := &noise.Budget{}, r.network.Circuit
	for id, device := range private.Of(r.network).Noise(r.engine.X) {
		if r.analysis.Transfer.SharesEvery > 0 {
			device.Name = circuit.ElementName(id)
		}
		if err := budget.Include(device); err != nil {
			return nil, circuit.ElementPos(id).Wrap(fmt.Errorf("%s: %w", circuit.ElementName(id), err))
		}
	}
	return budget, nil
}

// coarseInputNoise is how far inoise_total may lie from the integral of inoise_spectrum without a warning.
const coarseInputNoise = 0.05

func (r *run) emitNoiseTotals(budget *noise.Budget, format noiseFormat) error {
	if err := r.beginResults(format.totals(budget.Shares)); err != nil {
		return err
	}
	switch excess := budget.InputTotalError(); {
	case budget.LacksGain:
		r.warn(r.analysis.Pos.Wrap(fmt.Errorf("%s has no effect on %s, so the noise at the input has no meaning", r.analysis.Transfer.Input, r.analysis.Transfer.Output)))
	case math.Abs(excess) > coarseInputNoise:
		r.warn(r.analysis.Pos.Wrap(fmt.Errorf("inoise_total differs by %+.0f %% from the integral of inoise_spectrum, since it takes "+
			"the gain to be constant between two frequencies, as in ngspice; more points bring it closer", 100*excess)))
	}
	return r.emitResults(format.append(nil, budget.Totals()...))
}

// noiseFormat gives powers the names and units of ngspice's plots.
type noiseFormat struct {
	squared       bool
	input, output string // units
}

func (f noiseFormat) append(row []float64, powers ...float64) []float64 {
	for _, power := range powers {
		if !f.squared {
			power = math.Sqrt(power)
		}
		row = append(row, power)
	}
	return row
}

func (f noiseFormat) spectrum(shares []string) (string, []waveform.Variable) {
	name, per := plotname.NoiseSpectrum, "/√Hz"
	if f.squared {
		name, per = plotname.SquaredNoiseSpectrum, "²/Hz"
	}
	variables := []waveform.Variable{{Name: "frequency", Unit: "Hz"}, {Name: "onoise_spectrum", Unit: f.output + per}, {Name: "inoise_spectrum", Unit: f.input + per}}
	for _, share := range shares {
		variables = append(variables, waveform.Variable{Name: "onoise" + share, Unit: f.output + per})
	}
	return name, variables
}

func (f noiseFormat) totals(shares []string) (name string, variables []waveform.Variable) {
	name, power := plotname.IntegratedNoise, ""
	if f.squared {
		name, power = plotname.SquaredIntegratedNoise, "²"
	}
	for _, share := range append([]string{""}, shares...) {
		variables = append(variables,
			waveform.Variable{Name: "onoise_total" + share, Unit: f.output + power}, waveform.Variable{Name: "inoise_total" + share, Unit: f.input + power})
	}
	return name, variables
}
