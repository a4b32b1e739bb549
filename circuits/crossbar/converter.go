package crossbar

import (
	"errors"
	"fmt"
	"math"
)

// Converter is a DAC or an ADC, which rounds to the nearest of its levels.
//
// It has 2^Bits even levels from Low to High. If Low is −High and there are two
// bits or more, one of them is a sign: there is a level less, and 0 is among them.
type Converter struct {
	// Bits is 0 if there is no converter.
	Bits int
	// If Low and High are both 0, they are calibrated: to the largest size that is
	// to be converted, on the side of 0 on which there are values, or on both.
	Low, High float64
}

// mostBits keeps a converter's codes, and a sliced weight's, exact in a float64.
const mostBits = 48

// negligible is the part of the largest value within which another is taken for 0, so that the solver's rounding cannot cost a sign bit.
const negligible = 1e-6

// check takes the converter's name and its flag.
func (c Converter) check(name, flag string) error {
	switch {
	case c.Bits < 0 || c.Bits > mostBits:
		return refuseFlag(flag, fmt.Errorf("the %s cannot have %d bits; give 1 to %d", name, c.Bits, mostBits))
	case c.needsRange():
		return nil
	case c.Bits == 0:
		return refuseFlag(flag, fmt.Errorf("the %s has a range, but no number of bits", name))
	case !(c.Low < c.High) || math.IsInf(c.High-c.Low, 0):
		return refuseFlag(flag+"-range", fmt.Errorf("the %s's range runs from %g to %g, but must rise", name, c.Low, c.High))
	}
	return nil
}

func (c Converter) needsRange() bool { return c.Low == 0 && c.High == 0 }

// calibrated returns the converter for values from least to most. A range that is given stays.
func (c Converter) calibrated(least, most float64) Converter {
	if !c.needsRange() {
		return c
	}
	size := max(-least, most)
	if least < -negligible*size {
		c.Low = -size
	}
	if most > negligible*size {
		c.High = size
	}
	return c
}

func (c Converter) hasSign() bool { return c.Low == -c.High && c.Bits > 1 }

// scale returns the level of the code 0, and the code of High.
func (c Converter) scale() (origin, top float64) {
	if c.hasSign() {
		return 0, float64(uint64(1)<<(c.Bits-1) - 1)
	}
	return c.Low, float64(uint64(1)<<c.Bits - 1)
}

// code returns the number of the level that is nearest to a value.
func (c Converter) code(value float64) float64 {
	if c.Low == c.High { // calibrated on nothing but zeros
		return 0
	}
	origin, top := c.scale()
	return math.Round((min(max(value, c.Low), c.High) - origin) / (c.High - origin) * top)
}

func (c Converter) round(value float64) float64 {
	origin, top := c.scale()
	return origin + (c.High-origin)*(c.code(value)/top)
}

// clips reports whether a value lies more than half a step outside the range.
func (c Converter) clips(value float64) bool {
	origin, top := c.scale()
	half := (c.High - origin) / top / 2
	return value < c.Low-half || value > c.High+half
}

// Conversion tells what a converter has done. For the many of a network, the range covers all of theirs.
type Conversion struct {
	Converter
	// Values counts what was converted, and Clipped those more than half a step outside the range.
	Values, Clipped int
}

func (c *Conversion) count(value float64) {
	c.Values++
	if c.clips(value) {
		c.Clipped++
	}
}

// convert rounds values in place. If there is no range yet, it is calibrated on them.
func (c *Conversion) convert(values []float64) {
	if c.Bits == 0 {
		return
	}
	if c.needsRange() {
		var least, most float64
		for _, value := range values {
			least, most = min(least, value), max(most, value)
		}
		c.Converter = c.calibrated(least, most)
	}
	for k, value := range values {
		c.count(value)
		values[k] = c.round(value)
	}
}

// include adds the work of another converter.
func (c *Conversion) include(other Conversion) {
	if c.Values == 0 {
		c.Converter = other.Converter
	}
	c.Low, c.High = min(c.Low, other.Low), max(c.High, other.High)
	c.Values += other.Values
	c.Clipped += other.Clipped
}

// placeValues returns the share that each digit of a number has in its largest value, from the lowest digit on.
func placeValues(base, digits int) []float64 {
	shares, largest := make([]float64, digits), math.Pow(float64(base), float64(digits))-1
	for k := range shares {
		shares[k] = float64(base-1) * math.Pow(float64(base), float64(k)) / largest
	}
	return shares
}

// checkConverters also covers the ways to spread a number over several reads or cells.
func (a *Array) checkConverters() error {
	switch {
	case a.BitSerial && a.DAC.Bits == 0:
		return refuseFlag("dac", errors.New("bit-serial inputs need a number of bits"))
	case a.Readout == Neuron && (a.BitSerial || a.ADC.Bits > 0):
		return refuseFlag("readout", errors.New("neurons count spikes, so they take neither an ADC nor bit-serial inputs"))
	case a.Slices < 0:
		return refuseFlag("slices", fmt.Errorf("a weight cannot have %d slices", a.Slices))
	case a.Slices <= 1:
		return nil
	case a.Unit != Weights:
		return refuseFlag("weights", errors.New("only weights can be sliced, and the matrix holds "+string(a.Unit)))
	case a.Levels == 0:
		return refuseFlag("levels", errors.New("slices need the number of levels that a cell can hold"))
	case float64(a.Slices)*math.Log2(float64(a.Levels)) > mostBits:
		return refuseFlag("slices", fmt.Errorf("%d slices of %d levels hold more than the limit of %d bits", a.Slices, a.Levels, mostBits))
	}
	return nil
}
