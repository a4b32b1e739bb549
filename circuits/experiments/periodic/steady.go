package main

import (
	"fmt"
	"math"
)

// The device and its pulses, as the deck has them.
const (
	seriesResistance   = 280.113        // Ω, Rs
	kth1, kth2         = 2.8e-5, 5.4e-5 // W/K
	activation         = 9855.07        // K, Ea/kB
	leastRadius        = 0.8 / 2.5      // rm/r0
	hopRate            = 1.28e13        // 1/s, (a/r0)²·β·f
	vPre, vPost, vHeat = 2, 1.97, 0.8   // V

	lowest = 0.34 // mS, just above Gmin, where the rate is singular
)

// afterPre and afterPost are the paper's per-spike map. They return G, in mS, after a
// spike that starts an interval after the one before it.
func afterPre(g, interval float64) float64 { return g - change(g, vPre, interval) }

func afterPost(g, interval float64) float64 {
	x := 1e-3 * g * seriesResistance
	return min(g+change(g, vPost, interval)*(1-x)/x, highest)
}

// change returns ts·G·exp(−Ea/(kB·T))·|η| for a depressing pulse. T has the pulse's own
// heat, and what is left of the heating pulse before it.
func change(g, volts, interval float64) float64 {
	gamma := (interval - programming) / heating
	left := math.Exp(-(programming+max(gamma-1, 0)*heating)/bulkTau) * -math.Expm1(-min(gamma, 1)*heating/bulkTau)
	kelvin := 300 + 1e-3*g*(volts*volts/kth1-volts*volts/kth2*math.Expm1(-programming/bulkTau)+left*vHeat*vHeat/kth2)
	x := 1e-3 * g * seriesResistance
	eta := math.Sqrt(math.Pow(1-x, 3)/x) / (math.Sqrt(x/(1-x)) - leastRadius) * hopRate
	return programming * g * math.Exp(-activation/kelvin) * eta
}

// steady is a state that repeats with each spike of the neuron.
type steady struct {
	g     []float64 // mS, of a group's synapses, just after that spike
	delay float64   // φ: the neuron fires φ·tH into the group's last heating pulse
	peaks []float64 // mS, of the membrane: at the end of each earlier pulse, and at φ
}

// solveSteady finds the steady state with one spike to period inputs, without running the network.
// For a given φ, each synapse stands where a round leaves it unchanged. φ is where the membrane then meets its threshold.
func solveSteady(spacing float64, period int) (steady, error) {
	const scans = 50
	lack := func(delay float64) float64 { return threshold - balanced(spacing, period, delay).peaks[period-1] }
	for k := range scans {
		from, to := float64(k)/scans, float64(k+1)/scans
		if lack(from) <= 0 || lack(to) > 0 {
			continue
		}
		s := balanced(spacing, period, bisect(lack, from, to))
		if !s.firesEarly() {
			return s, nil
		}
	}
	return steady{}, fmt.Errorf("the spacing %g has no steady state of period %d", spacing, period)
}

func (s steady) firesEarly() bool {
	for _, u := range s.peaks[:len(s.peaks)-1] {
		if u >= threshold {
			return true
		}
	}
	return false
}

// balanced returns the group in which every synapse gains as much as it loses, or rests at Gmax, if the neuron fires at a given φ.
func balanced(spacing float64, period int, delay float64) steady {
	s, u := steady{delay: delay}, 0.0
	for p := 1; p <= period; p++ {
		sincePost := (float64(p)*spacing-delay)*heating - programming
		sincePre := float64(period)*spacing*heating - sincePost
		g := bisect(func(g float64) float64 { return afterPost(afterPre(g, sincePost), sincePre) - g }, lowest, highest)
		seen, length := afterPre(g, sincePost), heating
		if p == period {
			length *= delay
		}
		u = seen + (u-seen)*math.Exp(-length/bulkTau)
		s.g, s.peaks = append(s.g, g), append(s.peaks, u)
		u *= math.Exp(-(spacing - 1) * heating / bulkTau)
	}
	return s
}

// bisect returns where f turns negative, or high if it does not.
func bisect(f func(float64) float64, low, high float64) float64 {
	const halvings = 40
	for range halvings {
		middle := (low + high) / 2
		if f(middle) >= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
