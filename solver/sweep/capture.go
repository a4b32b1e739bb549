package sweep

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/waveform"
)

// capture is the sink of a run. It notes the plots of one point for the table and,
// if waveforms are kept, sends them to the journal in frames of bounded size.
type capture struct {
	journal *journal
	keeps   bool
	grid    float64

	frames    []int64 // where this run's are
	columns   []Value
	tabled    []string // the names of the plots that have given columns
	isTooWide bool

	header   waveform.Header
	frame    []byte
	previous []float64 // the latest point of a transient that is put on the grid
	between  []float64
	tick     float64 // the next point of the grid, in steps
}

const (
	frameSize     = 256 << 10
	maxGridPoints = 100_000_000
	// gridSlack, in steps, lets a point of the grid count as the start or the stop that rounding put just inside it.
	gridSlack = 1e-6
)

func (c *capture) reset() {
	c.frames, c.columns, c.tabled, c.isTooWide = c.frames[:0], nil, c.tabled[:0], false
}

func (c *capture) Begin(header waveform.Header) error {
	c.header, c.previous = header, c.previous[:0]
	if !c.keeps {
		return nil
	}
	c.frame = appendHeader(startFrame(c.frame, plotFrame), header)
	return c.flush()
}

func (c *capture) Point(values []float64) error {
	if plotname.IsOnePoint(c.header.Name, c.header.Complex) && !slices.Contains(c.tabled, c.header.Name) {
		c.tabled = append(c.tabled, c.header.Name)
		c.addColumns(values)
	}
	switch {
	case !c.keeps:
		return nil
	case c.grid > 0 && c.header.Name == waveform.Transient && !c.header.Complex:
		return c.resample(values)
	}
	return c.add(values)
}

// addColumns keeps a plot's one point for the table. Where noise has too many shares it keeps the first two values, their sums.
func (c *capture) addColumns(values []float64) {
	if len(values) > maxDeviceColumns && (c.header.Name == waveform.OperatingPoint || c.header.Name == waveform.Sensitivity) {
		values, c.isTooWide = nil, true
	} else if len(values) > maxDeviceColumns {
		values = values[:2]
	}
	for k, value := range values {
		c.columns = append(c.columns, Value{c.header.Variables[k].Name, value})
	}
}

// resample adds the points of the grid up to a new point, on straight lines from the one before.
func (c *capture) resample(values []float64) error {
	reached := values[0] / c.grid
	if len(c.previous) == 0 {
		c.tick, c.previous = max(math.Ceil(reached-gridSlack), 0), append(c.previous, values...)
	}
	if reached > maxGridPoints {
		return fmt.Errorf("a grid of %g s would have more than %d points", c.grid, maxGridPoints)
	}
	for ; c.tick < reached; c.tick++ {
		time, part := c.tick*c.grid, 0.0
		if values[0] > c.previous[0] {
			part = max((time-c.previous[0])/(values[0]-c.previous[0]), 0)
		}
		c.between = append(c.between[:0], time)
		for k := 1; k < len(values); k++ {
			c.between = append(c.between, c.previous[k]+part*(values[k]-c.previous[k]))
		}
		if err := c.add(c.between); err != nil {
			return err
		}
	}
	copy(c.previous, values)
	return nil
}

func (c *capture) End() error {
	if len(c.previous) > 0 && c.tick <= c.previous[0]/c.grid+gridSlack {
		c.previous[0] = c.tick * c.grid
		if err := c.add(c.previous); err != nil {
			return err
		}
	}
	if len(c.frame) <= frameStart {
		return nil
	}
	return c.flush()
}

func (c *capture) add(values []float64) error {
	for _, value := range values {
		c.frame = appendNumber(c.frame, value)
	}
	if len(c.frame) < frameSize {
		return nil
	}
	return c.flush()
}

func (c *capture) flush() error {
	at, err := c.journal.write(c.frame)
	c.frames, c.frame = append(c.frames, at), startFrame(c.frame, pointsFrame)
	return err
}
