package solver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"time"

	"github.com/james-bowman/sparse"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/waveform"
)

// Sum is a weighted sum of signals. Each is a voltage such as "v(out)" or "v(a,b)", or a current such as "i(v1)".
type Sum map[string]float64

// SensitivityRequest says which derivatives to find.
type SensitivityRequest struct {
	// Outputs each cost one more linear solve, however many parameters there are.
	Outputs []Sum
	// Parameters are names such as "r1", "m1_w", "d1:is", "n1_x", "model:dm:is" or "param:gain",
	// or patterns of them with * and ?. Without any, all are taken.
	Parameters []string
	// Frequencies, if there are any, ask for the derivatives of the outputs' phasors in an AC analysis.
	Frequencies []float64
}

// Sensitivity is the derivatives of outputs by parameters. Its matrices have a row for each output, and a column for each parameter.
type Sensitivity struct {
	// Parameters are in the order of the request, and Values has their present values.
	// A pattern passes over those in which the circuit jumps, so that it has no derivative.
	Parameters []string
	Values     []float64
	// Jacobian is that of the operating point. It is nil if the request has frequencies.
	Jacobian *sparse.CSR
	// Real and Imag are the two parts of the phasors' Jacobian at each frequency.
	Real, Imag []*sparse.CSR
}

// Sensitivity finds the operating point, and the derivatives there by the adjoint method.
func (s *Simulation) Sensitivity(ctx context.Context, request SensitivityRequest) (*Sensitivity, error) {
	defer s.startThreads()()
	needed := &output{missing: func(error) {}}
	names := []string{devices.Steered}
	for _, sum := range request.Outputs {
		names = slices.AppendSeq(names, maps.Keys(sum))
	}
	for _, name := range names {
		signals, _ := s.circuit.ParseSignals(netlist.Line{Text: name}) // a fault is reported below
		needed.requested = append(needed.requested, signals...)
	}
	r := s.newRun(ctx, netlist.Analysis{Kind: "op"}, needed)
	if err := r.rebuild(); err != nil {
		return nil, err
	}
	if err := r.solveForSlopes(request.Frequencies); err != nil {
		return nil, r.explain(err)
	}
	return r.answer(request)
}

// Sensitivity returns the derivatives at the present operating point, with all that has been set. After a Set, Solve must come first.
func (l *Live) Sensitivity(ctx context.Context, request SensitivityRequest) (*Sensitivity, error) {
	switch {
	case l.stepper != nil:
		return nil, errors.New("sensitivities are found at an operating point, not in a transient")
	case l.unsolved:
		return nil, errors.New("values have been set since the last solution; call Solve first")
	}
	r := l.run
	defer r.addTime(&r.stats.Analysis, time.Now())
	r.ctx = ctx
	r.engine.SetContext(ctx)
	return r.answer(request)
}

// Gains returns the slope of a sum by a flow that leaves each unknown's equation, at the present operating point.
func (v *liveView) Gains(ctx context.Context, sum Sum) ([]float64, error) {
	r := v.live.run
	r.engine.SetContext(ctx)
	output, err := r.outputOf(sum)
	if err != nil {
		return nil, err
	}
	gains, err := r.engine.Gains(output)
	return gains, r.explain(err)
}

func (r *run) answer(request SensitivityRequest) (*Sensitivity, error) {
	if len(request.Outputs) == 0 {
		return nil, errors.New("a sensitivity needs an output")
	}
	if slices.ContainsFunc(request.Frequencies, func(f float64) bool { return !(f >= 0) || math.IsInf(f, 0) }) {
		return nil, errors.New("frequencies must be finite and not negative")
	}
	t, err := r.findSlopes(request)
	if err != nil {
		return nil, r.explain(err)
	}
	result := &Sensitivity{Parameters: t.names, Values: t.values}
	realPart, imagPart := func(z complex128) float64 { return real(z) }, func(z complex128) float64 { return imag(z) }
	if len(request.Frequencies) == 0 {
		result.Jacobian = compressed(t.rows, realPart)
		return result, nil
	}
	for rows := range slices.Chunk(t.rows, len(request.Outputs)) {
		result.Real, result.Imag = append(result.Real, compressed(rows, realPart)), append(result.Imag, compressed(rows, imagPart))
	}
	return result, nil
}

func compressed(rows [][]complex128, part func(complex128) float64) *sparse.CSR {
	starts, columns, values := []int{0}, make([]int, 0, len(rows[0])), make([]float64, 0, len(rows[0]))
	for _, row := range rows {
		for k, z := range row {
			if part(z) != 0 {
				columns, values = append(columns, k), append(values, part(z))
			}
		}
		starts = append(starts, len(columns))
	}
	return sparse.NewCSR(len(rows), len(rows[0]), starts, columns, values)
}

// solveForSlopes finds the operating point as .op does or, if there are frequencies, as .ac does.
func (r *run) solveForSlopes(frequencies []float64) error {
	return r.engine.OperatingPoint(r.start(len(frequencies) == 0 && r.circuit.Dialect() != netlist.LTspice))
}

// slopes has a column for each parameter, and the rows of engine.Slopes.
type slopes struct {
	names  []string
	values []float64
	rows   [][]complex128
}

// bytesPerSlope is what one takes by number, by parameter, and in its result.
const bytesPerSlope = 48

func (r *run) findSlopes(request SensitivityRequest) (*slopes, error) {
	outputs := make([]sensitivity.Output, len(request.Outputs))
	for k, sum := range request.Outputs {
		var err error
		if outputs[k], err = r.outputOf(sum); err != nil {
			return nil, r.refuseSlopes(err)
		}
	}
	frequencies := request.Frequencies
	if len(frequencies) == 0 {
		frequencies = nil
	}
	filter := sensitivity.NewFilter(request.Parameters)
	model, err := private.Of(r.network).Sense(r.ctx, r.engine.Bias(frequencies), filter)
	if err != nil {
		return nil, r.refuseSlopes(err)
	}
	for _, warning := range model.Warnings {
		r.warn(warning)
	}
	count := float64(len(outputs)) * float64(max(len(frequencies), 1)) * float64(len(model.Parameters))
	if err := memory.Check(bytesPerSlope * count); err != nil {
		return nil, r.refuseSlopes(fmt.Errorf("a table of %.3g slopes %w; choose fewer parameters", count, err))
	}
	r.where = " in the sensitivity analysis"
	defer func() { r.where = "" }()
	byNumber, err := r.engine.Slopes(model, outputs, frequencies)
	if err != nil {
		return nil, r.explain(err)
	}
	t, err := byParameter(model, byNumber, filter)
	return t, r.refuseSlopes(err)
}

// refuseSlopes puts an error, which may be nil, at the analysis's card.
func (r *run) refuseSlopes(err error) error {
	if err == nil || r.ctx.Err() != nil || r.analysis.Kind != "sens" {
		return err
	}
	return r.analysis.Pos.Wrap(fmt.Errorf("sens: %w", err))
}

func (r *run) outputOf(sum Sum) (output sensitivity.Output, err error) {
	for _, name := range slices.Sorted(maps.Keys(sum)) {
		signals, err := r.circuit.ParseSignals(netlist.Line{Text: name})
		switch {
		case err != nil:
			return nil, err
		case len(signals) != 1 || signals[0].Part != "":
			return nil, fmt.Errorf("an output is one voltage or current, which %q is not", name)
		case math.IsNaN(sum[name]) || math.IsInf(sum[name], 0):
			return nil, fmt.Errorf("the weight of %s is %g, but must be finite", name, sum[name])
		}
		port, err := private.Of(r.network).Output(signals[0])
		if err != nil {
			return nil, err
		}
		output = append(output, sensitivity.Slope[mna.Pair]{Of: port.Pair, Value: sum[name]})
	}
	return output, nil
}

// byParameter applies the chain rule. It leaves out a parameter that has no slope, unless that is asked for by name.
func byParameter(model *sensitivity.Model, byNumber []engine.Row, filter *sensitivity.Filter) (*slopes, error) {
	count := len(model.Parameters)
	t := &slopes{names: make([]string, 0, count), values: make([]float64, 0, count), rows: make([][]complex128, len(byNumber))}
	for i := range t.rows {
		t.rows[i] = make([]complex128, count)
	}
	for _, p := range model.Parameters {
		hasSlope := true
		for i, numbers := range byNumber {
			var slope complex128
			for _, share := range p.Shares {
				slope += complex(share.Value, 0) * numbers.Slopes[share.Of]
			}
			t.rows[i][len(t.names)], hasSlope = slope, hasSlope && !cmplx.IsNaN(slope) && !cmplx.IsInf(slope)
		}
		if hasSlope {
			t.names, t.values = append(t.names, p.Name), append(t.values, p.Value)
		} else if filter.IsNamed(p.Name) {
			return nil, fmt.Errorf("there is no slope by %s at its value %g: the least change of it is refused, or makes the circuit jump", p.Name, p.Value)
		}
	}
	if len(t.names) == 0 {
		return nil, errors.New("none of these parameters has a slope: the least change of each is refused, or makes the circuit jump")
	}
	for i := range t.rows {
		t.rows[i] = t.rows[i][:len(t.names)]
	}
	return t, nil
}

// sensitivities is the analysis of a .sens card.
func (r *run) sensitivities() error {
	a := r.analysis
	if err := r.solveForSlopes(a.Frequencies); err != nil {
		return err
	}
	t, err := r.findSlopes(SensitivityRequest{Outputs: []Sum{{a.Transfer.Output: 1}}, Parameters: a.Filters, Frequencies: a.Frequencies})
	if err != nil {
		return err
	}
	header := waveform.Header{Name: waveform.Sensitivity, Complex: a.Frequencies != nil}
	if header.Complex {
		header.Variables = append(header.Variables, waveform.Variable{Name: "frequency", Unit: "Hz"})
	}
	for _, name := range t.names {
		header.Variables = append(header.Variables, waveform.Variable{Name: name})
	}
	if err := r.beginPlot(header); err != nil {
		return err
	}
	var point []float64
	for k, row := range t.rows {
		point = point[:0]
		if header.Complex {
			point = append(point, a.Frequencies[k], 0)
		}
		for _, slope := range row {
			point = append(point, real(slope))
			if header.Complex {
				point = append(point, imag(slope))
			}
		}
		if err := r.emitResults(point); err != nil {
			return err
		}
	}
	return r.checkResultsFound()
}
