package sweep

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// Limit is the range, with its ends, that a value must lie in for a run to pass.
type Limit struct {
	Name      string
	Low, High float64
}

// ParseLimit reads NAME=LOW:HIGH, where either end may be left out.
func ParseLimit(text string) (Limit, error) {
	name, bounds, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, " ", "")), "=")
	low, high, isRange := strings.Cut(bounds, ":")
	limit, ok := Limit{name, math.Inf(-1), math.Inf(1)}, isRange && name != "" && low+high != ""
	if ok && low != "" {
		limit.Low, ok = expr.ParseNumber(low)
	}
	if ok && high != "" {
		limit.High, ok = expr.ParseNumber(high)
	}
	if !ok || limit.Low > limit.High {
		return Limit{}, errors.New("expected NAME=LOW:HIGH, NAME=LOW: or NAME=:HIGH, with LOW at most HIGH")
	}
	return limit, nil
}

// spread gathers the moments of a value by Welford's method, which loses no digits to a large mean.
type spread struct {
	count, mean, squares float64
	least, most          float64
}

func (s *spread) add(value float64) {
	if math.IsNaN(value) {
		return
	} else if s.count == 0 {
		s.least, s.most = value, value
	}
	s.count++
	change := value - s.mean
	s.mean += change / s.count
	s.squares += change * (value - s.mean)
	s.least, s.most = min(s.least, value), max(s.most, value)
}

// group is the runs that are summed up together.
type group struct {
	label        string
	spreads      []spread
	within       []int // for each limit
	runs, passed int
}

// Summarize prints each result's mean and spread, and the yield against limits: for each
// point of a Monte Carlo sweep, or over all runs of any other. A run that lacks a value does not pass.
func (r *Results) Summarize(w io.Writer, limits []Limit) error {
	for _, limit := range limits {
		if !slices.Contains(slices.Concat(r.results, r.random, r.sweep.Swept()), limit.Name) && r.Failed < r.Finished {
			return fmt.Errorf("there is a limit on %s, but no run gave such a value", limit.Name)
		}
	}
	var g group
	point := -1
	err := r.Rows(func(row Row) (err error) {
		own, label := 0, ""
		if r.sweep.samples() > 1 {
			own, label = (row.Number-1)/r.sweep.samples(), row.Label()
		}
		if own != point {
			err = g.print(w, r.results, limits)
			point, g = own, group{label: label, spreads: make([]spread, len(r.results)), within: make([]int, len(limits))}
		}
		g.add(row, r.results, limits)
		return err
	})
	if err != nil {
		return err
	}
	return g.print(w, r.results, limits)
}

func (g *group) add(row Row, names []string, limits []Limit) {
	for k, name := range names {
		g.spreads[k].add(valueOf(row.Results, name, k))
	}
	passes := !row.Failed
	for k, limit := range limits {
		value := row.Value(limit.Name)
		if limit.Low <= value && value <= limit.High {
			g.within[k]++
		} else {
			passes = false
		}
	}
	g.runs++
	if passes {
		g.passed++
	}
}

func (g *group) print(to io.Writer, names []string, limits []Limit) error {
	if g.runs == 0 {
		return nil
	}
	w := tabwriter.NewWriter(to, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, strings.TrimSuffix(fmt.Sprintf("%d runs at %s", g.runs, g.label), " at "))
	fmt.Fprintln(w, "  name\tvalues\tmean\tstd dev\tmin\tmax")
	for k, s := range g.spreads {
		cells := []string{"-", "-", "-", "-"}
		for k, value := range []float64{s.mean, math.Sqrt(s.squares / (s.count - 1)), s.least, s.most} {
			if s.count > 0 && !math.IsNaN(value) {
				cells[k] = fmt.Sprintf("%.6g", value)
			}
		}
		fmt.Fprintf(w, "  %s\t%.0f\t%s\n", names[k], s.count, strings.Join(cells, "\t"))
	}
	for k, limit := range limits {
		fmt.Fprintf(w, "  %s is within %g to %g in %d runs\n", limit.Name, limit.Low, limit.High, g.within[k])
	}
	if len(limits) > 0 {
		fmt.Fprintf(w, "  yield %.2f %% (%d of %d)\n", 100*float64(g.passed)/float64(g.runs), g.passed, g.runs)
	}
	return w.Flush()
}
