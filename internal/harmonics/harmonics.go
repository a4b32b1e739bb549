// Package harmonics takes the Fourier series of a transient's last period, as SPICE's .four does.
package harmonics

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"sort"
	"strings"

	"gonum.org/v1/gonum/dsp/fourier"
)

// The defaults and limits of the number of harmonics, DC included, and of the samples in a period.
const (
	defaultCount, MaxCount     = 10, 1000
	defaultSamples, MaxSamples = 200, 100_000
	MaxPeriods                 = 10_000
)

// Spec says which series to take.
type Spec struct {
	Fundamental float64 // Hz
	Count       int     // of harmonics; 0 for the default
	Samples     int     // in each period; 0 for the default
	Periods     int     // 0 for 1
}

// Span returns the time that is analysed.
func (s Spec) Span() float64 { return float64(max(s.Periods, 1)) / s.Fundamental }

// Series is the result. Each phasor is taken against a sine, and the first is the mean.
type Series struct {
	Spec
	Phasors []complex128
}

// Analyze samples the end of a signal evenly, on straight lines between its points.
func (s Spec) Analyze(times, values []float64) (*Series, error) {
	s.Count, s.Periods = min(max(cmp.Or(s.Count, defaultCount), 2), MaxCount), max(s.Periods, 1)
	s.Samples = min(max(cmp.Or(s.Samples, defaultSamples), 2*s.Count), MaxSamples) // fewer would alias the harmonics
	if !(s.Fundamental > 0) {
		return nil, errors.New("the fundamental frequency must be positive")
	}
	if len(times) < 2 || times[len(times)-1]-times[0] < s.Span()*(1-1e-9) {
		return nil, fmt.Errorf("the transient is shorter than the %.6g s to be analysed", s.Span())
	}
	start, samples := times[len(times)-1]-s.Span(), make([]float64, s.Samples)
	for k := range s.Samples * s.Periods {
		t := start + float64(k)/float64(s.Samples)/s.Fundamental
		samples[k%s.Samples] += interpolate(times, values, t) / float64(s.Samples*s.Periods)
	}
	phasors := fourier.NewFFT(s.Samples).Coefficients(nil, samples)[:s.Count]
	for h := 1; h < s.Count; h++ {
		phasors[h] *= 2i
	}
	return &Series{s, phasors}, nil
}

func interpolate(times, values []float64, t float64) float64 {
	k := min(sort.SearchFloat64s(times, t), len(times)-1)
	if k == 0 || times[k] <= t {
		return values[k]
	}
	return values[k-1] + (values[k]-values[k-1])*(t-times[k-1])/(times[k]-times[k-1])
}

// Harmonic returns the frequency, amplitude and phase in degrees of harmonic h. The amplitude of harmonic 0 is the mean.
func (s *Series) Harmonic(h int) (frequency, amplitude, phase float64) {
	if h == 0 {
		return 0, real(s.Phasors[0]), 0
	}
	return float64(h) * s.Fundamental, cmplx.Abs(s.Phasors[h]), cmplx.Phase(s.Phasors[h]) * 180 / math.Pi
}

// Distortion returns the total harmonic distortion in percent.
func (s *Series) Distortion() float64 {
	rest := 0.0
	for _, phasor := range s.Phasors[2:] {
		rest = math.Hypot(rest, cmplx.Abs(phasor))
	}
	return 100 * relative(rest, cmplx.Abs(s.Phasors[1]))
}

// relative gives a constant signal no distortion.
func relative(amplitude, fundamental float64) float64 {
	if amplitude == 0 {
		return 0
	}
	return amplitude / fundamental
}

// Table returns the series in ngspice's columns.
func (s *Series) Table(signal string) string {
	const row = " %-7d %-11.6g %-11.6g %-11.6g %-11.6g %-11.6g\n"
	var table strings.Builder
	fmt.Fprintf(&table, "Fourier analysis for %s:\n  No. Harmonics: %d, THD: %.6g %%, Gridsize: %d, Interpolation Degree: 1\n\n", signal, s.Count, s.Distortion(), s.Samples)
	table.WriteString("Harmonic Frequency   Magnitude   Phase       Norm. Mag   Norm. Phase\n-------- ---------   ---------   -----       ---------   -----------\n")
	fmt.Fprintf(&table, row, 0, 0.0, real(s.Phasors[0]), 0.0, 0.0, 0.0)
	_, firstAmplitude, firstPhase := s.Harmonic(1)
	for h := 1; h < s.Count; h++ {
		frequency, amplitude, phase := s.Harmonic(h)
		fmt.Fprintf(&table, row, h, frequency, amplitude, phase, relative(amplitude, firstAmplitude), phase-firstPhase)
	}
	return table.String()
}
