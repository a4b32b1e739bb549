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
}

// conductances are what a matrix asks of the cells.
type conductances struct {
	rows, columns int
	nominal       []float64
	low, high     float64
	gain          float64 // siemens for a weight of 1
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
		c.columns *= 2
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
	c.spread(a.Unit, a.Levels)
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
		c.gain = span / largest
		if largest < 1e-290 {
			c.gain = span
		}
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

// addFlaws draws the same numbers for a cell whatever the settings, so that one can be swept.
func (g *grid) addFlaws() {
	if g.Variation == 0 && g.StuckOn == 0 && g.StuckOff == 0 {
		return
	}
	random := rand.New(rand.NewPCG(g.Seed, 0))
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
func (g *grid) resistance(cell int) float64 { return 1/g.built(cell) + g.M0 }

// products turns a row of column currents into the inputs times the matrix.
func (c *conductances) products(dst, currents []float64) {
	if c.gain == 0 {
		copy(dst, currents)
		return
	}
	for j := range dst {
		dst[j] = (currents[2*j] - currents[2*j+1]) / c.gain
	}
}
