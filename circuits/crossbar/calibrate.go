package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// A matrix gives conductances, but a module starts from a gap or a filament. The value that
// gives each conductance is found by trying the module, since nothing else is known of it.

// read returns a signal of lone, unbiased instances with the given starts.
func (c *moduleCell) read(quantity string, starts ...float64) ([]float64, error) {
	b := netlist.NewBuilder("cell", "A cell by itself")
	c.addHDL(b)
	b.Model("mem", c.kind, netlist.Text(c.parameters))
	b.Element("v1", []string{"a", "0"}, netlist.Value(0))
	for k, start := range starts {
		c.place(b, fmt.Sprint("n", k), "a", "0", start)
	}
	b.Command("tran", netlist.Text("1 1"))
	deck, err := b.Deck()
	if err != nil {
		return nil, err
	}
	simulation, err := solver.New(deck, solver.Options{Threads: 1})
	if err != nil {
		return nil, err
	}
	live, err := simulation.Start(context.Background(), nil)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(starts))
	for k := 0; k < len(starts) && err == nil; k++ {
		values[k], err = live.Value(fmt.Sprintf("@n%d[%s]", k, quantity))
	}
	return values, errors.Join(err, live.Close())
}

// reading is the logarithm of the conductance that a start gives, or NaN if the module refuses it.
type reading struct{ start, level float64 }

func (c *moduleCell) readingAt(start float64) reading {
	ohms, err := c.read("rread", start)
	if err != nil || math.IsInf(ohms[0], 0) {
		return reading{start, math.NaN()}
	}
	return reading{start, -math.Log(ohms[0])}
}

// explore appends the readings from one on, by a factor at a time, until they cover some levels or the module refuses.
func (c *moduleCell) explore(readings []reading, factor float64, isCovered func([]reading) bool) []reading {
	const steps, halvings = 64, 45
	for range steps {
		if isCovered(readings) {
			break
		}
		last := readings[len(readings)-1]
		next := c.readingAt(last.start * factor)
		if !math.IsNaN(next.level) {
			readings = append(readings, next)
			continue
		}
		for refused, k := next.start, 0; k < halvings; k++ { // closes in on the end of the parameter's range
			middle := c.readingAt((readings[len(readings)-1].start + refused) / 2)
			if math.IsNaN(middle.level) {
				refused = middle.start
			} else {
				readings = append(readings, middle)
			}
		}
		break
	}
	return readings
}

// survey returns readings in the order of their starts, from around the default, that cover two levels if any do.
func (c *moduleCell) survey(low, high float64) ([]reading, error) {
	usual, err := c.read(c.start, math.NaN())
	if err != nil {
		if fault, ok := errors.AsType[*netlist.Error](err); ok {
			err = fault.Err // whose place is in a deck that the user has not seen
		}
		return nil, refuse(err)
	}
	first := c.readingAt(usual[0])
	for start := 1.0; (first.start == 0 || math.IsNaN(first.level)) && start > 1e-30; start /= 2 {
		first = c.readingAt(start)
	}
	span := func(readings []reading) (least, most float64) {
		byLevel := func(a, b reading) int { return cmp.Compare(a.level, b.level) }
		return slices.MinFunc(readings, byLevel).level, slices.MaxFunc(readings, byLevel).level
	}
	covers := func(readings []reading) bool {
		least, most := span(readings)
		return least <= low && high <= most
	}
	readings := c.explore([]reading{first}, 0.5, covers)
	slices.Reverse(readings)
	return c.explore(readings, 2, covers), nil
}

// calibrate finds the start of each conductance, by bisection between the readings around it.
func (c *moduleCell) calibrate(g *grid) error {
	const tolerance, atEnd, halvings = 1e-10, 1e-6, 60 // of the logarithm; a value at the end of the range may be rounded
	wanted := slices.Compact(slices.Sorted(slices.Values(g.nominal)))
	readings, err := c.survey(math.Log(wanted[0]), math.Log(wanted[len(wanted)-1]))
	if err != nil {
		return err
	}
	brackets := make([][2]reading, len(wanted))
	for k, siemens := range wanted {
		var found bool
		if brackets[k], found = bracket(readings, math.Log(siemens), atEnd); !found {
			return refuse(fmt.Errorf("%s: %s: no value of %s gives the module %.6g Ω; from %.4g to %.4g it gives %.6g Ω to %.6g Ω", g.Name, g.place(slices.Index(g.nominal, siemens)), c.start, 1/siemens,
				readings[0].start, readings[len(readings)-1].start, math.Exp(-readings[0].level), math.Exp(-readings[len(readings)-1].level)))
		}
	}
	c.starts = make(map[float64]float64, len(wanted))
	for round := 0; len(wanted) > 0; round++ {
		tries := make([]float64, len(wanted))
		for k, b := range brackets {
			part := (math.Log(wanted[k]) - b[0].level) / (b[1].level - b[0].level)
			if round%3 == 2 || !(0 <= part && part <= 1) { // a secant alone can creep
				part = 0.5
			}
			tries[k] = b[0].start + part*(b[1].start-b[0].start)
		}
		ohms, err := c.read("rread", tries...)
		if err != nil {
			return err
		}
		left := 0
		for k, b := range brackets {
			level, next := math.Log(wanted[k]), reading{tries[k], -math.Log(ohms[k])}
			miss := math.Abs(next.level - level)
			switch {
			case miss <= tolerance || b[0] == b[1] || round == halvings && miss <= atEnd:
				c.starts[wanted[k]] = next.start
				continue
			case round == halvings:
				return refuse(fmt.Errorf("%s: no value of %s gives the module %.6g Ω: its resistance jumps at %.6g", g.Name, c.start, 1/wanted[k], next.start))
			case (next.level < level) == (b[0].level < level):
				b[0] = next
			default:
				b[1] = next
			}
			wanted[left], brackets[left] = wanted[k], b
			left++
		}
		wanted, brackets = wanted[:left], brackets[:left]
	}
	return nil
}

// bracket returns two neighbours that lie on either side of a level, or else one that is near it, twice.
func bracket(readings []reading, level, near float64) (_ [2]reading, found bool) {
	for k := 1; k < len(readings); k++ {
		if (readings[k-1].level-level)*(readings[k].level-level) < 0 {
			return [2]reading{readings[k-1], readings[k]}, true
		}
	}
	nearest := slices.MinFunc(readings, func(a, b reading) int { return cmp.Compare(math.Abs(a.level-level), math.Abs(b.level-level)) })
	return [2]reading{nearest, nearest}, math.Abs(nearest.level-level) <= near
}
