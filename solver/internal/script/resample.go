package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/pinch-sim/pinch/internal/harmonics"
	"github.com/pinch-sim/pinch/solver/internal/script/vector"
)

// The names of the plots made here, as ngspice has them.
const (
	linearized = " (linearized)"
	spectrum   = "Spectrum"
)

// overTime evaluates a list, or takes every vector, of real signals along the current plot's time.
func (s *Session) overTime(text string) (list []*vector.Vector, time *vector.Vector, err error) {
	time = s.current.scale
	if !s.current.hasAxis || time.Unit != "s" || time.Len() < 2 {
		return nil, nil, fmt.Errorf("the current plot, %s, is not a transient", s.current.id)
	}
	all, err := s.evaluateList(cmp.Or(text, "all"))
	for _, v := range all {
		if v.Len() != time.Len() || v.Im != nil {
			if text != "" {
				return nil, nil, fmt.Errorf("%s is not a real signal over time", v.Name)
			}
		} else if v.Name != time.Name {
			list = append(list, &vector.Vector{Name: v.Name, Unit: v.Unit, Re: v.Re, Scale: time})
		}
	}
	return list, time, err
}

// linearize makes a plot with equal steps: those of the analysis, or of the vectors lin-tstart, lin-tstop and lin-tstep.
func (s *Session) linearize(text string) error {
	list, time, err := s.overTime(text)
	if err != nil {
		return err
	}
	old := s.current
	setting := func(name string, otherwise float64) float64 {
		v, _ := s.find(name)
		if v != nil {
			return v.Re[0]
		}
		return otherwise
	}
	end := time.Re[time.Len()-1]
	start, stop := setting("lin-tstart", old.transient.Start), setting("lin-tstop", end)
	step := setting("lin-tstep", cmp.Or(old.transient.Step, (end-time.Re[0])/float64(time.Len()-1)))
	grid, err := vector.Generate(math.Floor((stop-start)/step+1.5), func(k float64) float64 { return start + k*step })
	if err != nil {
		return err
	}
	grid.Name, grid.Unit = time.Name, time.Unit
	p := &plot{title: old.title, name: old.name + linearized, hasAxis: true, transient: old.transient}
	p.add(grid)
	for _, v := range list {
		even, err := v.Interpolate(grid)
		if err = cmp.Or(err, s.ctx.Err()); err != nil {
			return err
		}
		p.add(even)
	}
	s.addPlot("tran", p)
	return nil
}

// cosineWindows gives the windows Σ aₖ cos(2πkx), each with a mean of 1.
var cosineWindows = map[string][]float64{
	"none": {1}, "rectangular": {1}, "hanning": {1, -1}, "hann": {1, -1}, "cosine": {1, -1}, "hamming": {1, -0.46 / 0.54},
	"blackman": {1, -0.5 / 0.42, 0.08 / 0.42}, "flattop": {1, -1.93, 1.29, -0.388, 0.032},
}

// fft makes a plot of the spectra of signals with equal steps, padded with zeros to a power of two.
func (s *Session) fft(text string) error {
	list, time, err := s.overTime(text)
	if err != nil {
		return err
	}
	name := cmp.Or(s.Variable("specwindow"), "hanning")
	window := cosineWindows[name]
	if window == nil {
		return fmt.Errorf("the window %s is not supported: use none, hanning, hamming, blackman or flattop", name)
	}
	n, size := time.Len(), 1<<bits.Len(uint(time.Len()-1))
	step := (time.Re[n-1] - time.Re[0]) / float64(n-1)
	for k, t := range time.Re {
		if !(math.Abs(t-time.Re[0]-float64(k)*step) <= step/100) {
			return errors.New("the time steps are not equal; use linearize first")
		}
	}
	frequency, err := vector.Generate(float64(size/2+1), func(k float64) float64 { return k / (step * float64(size)) })
	if err != nil {
		return err
	}
	frequency.Name, frequency.Unit = "frequency", "Hz"
	p, transform := &plot{title: s.current.title, name: spectrum, hasAxis: true}, fourier.NewFFT(size)
	p.add(frequency)
	for _, v := range list {
		samples := make([]float64, size)
		for k, y := range v.Re {
			for order, a := range window {
				samples[k] += 2 / float64(n) * y * a * math.Cos(2*math.Pi*float64(order*k)/float64(n-1))
			}
		}
		result, lines := &vector.Vector{Name: v.Name, Scale: frequency}, transform.Coefficients(nil, samples)
		lines[0] /= 2
		for _, line := range lines {
			result.Append(vector.Complex(line))
		}
		p.add(result)
	}
	s.addPlot("sp", p)
	return nil
}

// fourier prints the harmonics of signals over their last period, and keeps them in vectors such as fourier11 and thd11.
func (s *Session) fourier(text string) error {
	word, rest := cutWord(text)
	fundamental, err := s.number(word)
	if err != nil {
		return err
	}
	list, time, err := s.overTime(rest)
	if err != nil {
		return err
	}
	spec := harmonics.Spec{
		Fundamental: fundamental, Count: s.count("nfreqs", s.Simulator.Circuit().Options.NFreqs, 2, harmonics.MaxCount),
		Samples: s.count("fourgridsize", s.Simulator.Circuit().Options.FourGridSize, 2, harmonics.MaxSamples),
	}
	s.fouriers++
	for k, v := range list {
		series, err := spec.Analyze(time.Re, v.Re)
		if err != nil {
			return err
		}
		number := fmt.Sprint(s.fouriers, "", k+1)
		s.assign("fourier"+number, vectorOfSeries(series))
		s.assign("thd"+number, vector.Scalar(series.Distortion()))
		if _, err := fmt.Fprintln(s.output, series.Table(v.Name)); err != nil {
			return err
		}
	}
	return nil
}

// vectorOfSeries has three rows: the frequencies, the amplitudes and the phases.
func vectorOfSeries(series *harmonics.Series) *vector.Vector {
	n := series.Count
	v := &vector.Vector{Re: make([]float64, 3*n), Dims: []int{3, n}}
	for h := range n {
		v.Re[h], v.Re[n+h], v.Re[2*n+h] = series.Harmonic(h)
	}
	return v
}
