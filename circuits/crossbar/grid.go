package crossbar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

// grid is an array as it is built, with one row of cells after another.
type grid struct {
	*Array
	cards
	conductances
	// factors scale the devices, and stuck marks those that cannot change. Each is nil if it has no use.
	factors []float64
	stuck   []bool
	// noise holds each device's further factor in the present read, or is nil.
	noise []float64
	// isSensed asks a read for its sensitivity.
	isSensed bool
}

// conductances are what a matrix asks of the cells.
type conductances struct {
	rows, columns int
	nominal       []float64
	low, high     float64
	gain          float64 // siemens for a weight of 1
	// shares are what each of a weight's slices counts, the highest first. Other matrices have none.
	shares []float64
}

func newGrid(array *Array) (*grid, error) {
	a, err := array.settled()
	if err != nil {
		return nil, err
	}
	g := &grid{Array: a}
	if g.cards, err = a.cards(); err != nil {
		return nil, err
	}
	if g.conductances, err = a.conductancesOf(a.Name, a.Matrix, limit.Cells); err != nil {
		return nil, err
	}
	g.addFlaws()
	k := slices.Index(g.nominal, 0)
	if k >= 0 && a.Model != "" {
		return nil, refuse(fmt.Errorf("%s: %s: a memristor cannot have the conductance 0", a.Name, g.place(k)))
	}
	if g.module != nil {
		err = g.module.calibrate(g)
	}
	return g, err
}

// conductancesOf reads a matrix in the array's unit.
func (a *Array) conductancesOf(name string, m *mat.Dense, mostCells int) (conductances, error) {
	if m == nil || m.IsEmpty() {
		return conductances{}, refuse(fmt.Errorf("%s is empty", name))
	}
	c := conductances{low: a.Low, high: a.High}
	c.rows, c.columns = m.Dims()
	if a.Unit == Weights {
		c.columns *= 2 * max(a.Slices, 1)
	}
	if c.rows > mostCells/c.columns {
		return c, refuse(fmt.Errorf("%s needs %d x %d cells, but the limit is %d in all", name, c.rows, c.columns, mostCells))
	}
	c.nominal = make([]float64, 0, c.rows*c.columns)
	for i := range c.rows {
		for j, value := range m.RawRowView(i) {
			fault := a.Unit.fault(value)
			if fault != "" {
				return c, refuse(fmt.Errorf("%s: row %d, column %d: %g %s", name, i+1, j+1, value, fault))
			}
			switch a.Unit {
			case Ohms:
				c.nominal = append(c.nominal, 1/value)
			case Weights:
				c.nominal = append(c.nominal, max(value, 0), max(-value, 0))
			default:
				c.nominal = append(c.nominal, value)
			}
		}
	}
	if a.Slices > 1 {
		c.slice(a.Slices, a.Levels)
	} else {
		c.spread(a.Unit, a.Levels)
	}
	return c, nil
}

// fault says what is wrong with a value, or returns "".
func (u Unit) fault(value float64) string {
	switch {
	case u == Ohms && math.IsInf(value, 1): // an open cell
	case math.IsNaN(value) || math.IsInf(value, 0):
		return "is not a finite number"
	case u == Siemens && value < 0:
		return "is a negative conductance; signed values must be given as weights"
	case u == Ohms && value <= 0:
		return "is not a positive resistance"
	case u != Weights && value != 0 && (value < 1e-100 || value > 1e100):
		return "is out of range"
	}
	return ""
}

// spread puts weights on the range, and rounds to its levels.
func (c *conductances) spread(unit Unit, levels int) {
	largest := slices.Max(c.nominal)
	if c.high == 0 {
		c.low, c.high = slices.Min(c.nominal), largest
	}
	span := c.high - c.low
	if unit == Weights {
		c.gain, c.shares = gainOf(span, largest), []float64{1}
		for k, size := range c.nominal {
			c.nominal[k] = min(c.low+c.gain*size, c.high)
		}
	}
	if levels > 0 && span > 0 {
		steps := float64(levels - 1)
		for k, g := range c.nominal {
			c.nominal[k] = min(c.low+span*max(math.Round((g-c.low)/span*steps), 0)/steps, c.high)
		}
	}
}

// gainOf returns the siemens for a weight of 1, if the largest spans the range.
func gainOf(span, largest float64) float64 {
	if largest < 1e-290 {
		return span
	}
	return span / largest
}

// slice is spread for weights that are rounded to count digits in the base levels, each in a pair of its own.
func (c *conductances) slice(count, levels int) {
	sizes, span, base := c.nominal, c.high-c.low, uint64(levels)
	c.gain, c.shares = gainOf(span, slices.Max(sizes)), placeValues(levels, count)
	slices.Reverse(c.shares)
	c.nominal = make([]float64, len(sizes)*count)
	top := math.Pow(float64(levels), float64(count)) - 1
	for k, size := range sizes {
		code := uint64(math.Round(size * c.gain / span * top))
		for digit := count - 1; digit >= 0; digit-- {
			c.nominal[2*(k/2*count+digit)+k%2] = min(c.low+span*float64(code%base)/float64(base-1), c.high)
			code /= base
		}
	}
}

// addFlaws draws the same numbers for a cell whatever the settings, so that one can be swept.
func (g *grid) addFlaws() {
	if g.Variation == 0 && g.StuckOn == 0 && g.StuckOff == 0 {
		return
	}
	random := rand.New(rand.NewPCG(g.Seed, flawStream))
	g.factors, g.stuck = make([]float64, len(g.nominal)), make([]bool, len(g.nominal))
	for k := range g.nominal {
		g.factors[k] = math.Exp(g.Variation * random.NormFloat64())
		chance := random.Float64()
		if chance < g.StuckOn {
			g.nominal[k], g.factors[k], g.stuck[k] = g.high, 1, true
		} else if chance >= 1-g.StuckOff {
			g.nominal[k], g.factors[k], g.stuck[k] = g.low, 1, true
		}
	}
}

func (g *grid) factor(cell int) float64 {
	if g.factors == nil {
		return 1
	}
	return g.factors[cell]
}

// built returns the conductance that a device starts with.
func (g *grid) built(cell int) float64 { return g.nominal[cell] * g.factor(cell) }

// resistance returns that of a resistor with its M0.
func (g *grid) resistance(cell int) float64 { return 1/(g.built(cell)*g.noiseOf(cell)) + g.M0 }

// subtractPairs returns the differences between the currents of each pair of columns, in the start of dst.
func subtractPairs(dst, currents []float64) []float64 {
	dst = dst[:len(currents)/2]
	for j := range dst {
		dst[j] = currents[2*j] - currents[2*j+1]
	}
	return dst
}

// addProducts adds what the differences of some pairs, from the first on, stand for in the weights' scale, times a factor.
func (c *conductances) addProducts(products []float64, first int, differences []float64, factor float64) {
	weight, slice := first/len(c.shares), first%len(c.shares)
	for _, difference := range differences {
		products[weight] += factor * c.shares[slice] * (difference / c.gain)
		slice++
		if slice == len(c.shares) {
			weight, slice = weight+1, 0
		}
	}
}
