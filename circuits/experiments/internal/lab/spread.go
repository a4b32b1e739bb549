package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// spread is the figures of an experiment over several seeds.
type spread []spreadRow

// spreadRow is one figure, from each seed that gave it.
type spreadRow struct {
	seeds   []int
	figures Figures
}

// runSeeds runs count seeds from *e.Seed on. It returns the first one's report, and the figures of all.
func (e Experiment) runSeeds(ctx context.Context, count int) (first Report, all spread, err error) {
	for k := range count {
		report, err := e.Run(ctx)
		if err != nil {
			return first, nil, fmt.Errorf("seed %d: %w", *e.Seed, err)
		}
		if k == 0 {
			first = report
		}
		all.add(*e.Seed, report.Figures)
		*e.Seed++
	}
	return first, all, nil
}

func (s *spread) add(seed int, figures Figures) {
	for _, f := range figures {
		k := slices.IndexFunc(*s, func(r spreadRow) bool { return r.figures[0].name == f.name })
		if k < 0 {
			k = len(*s)
			*s = append(*s, spreadRow{})
		}
		row := &(*s)[k]
		row.seeds = append(row.seeds, seed)
		row.figures = append(row.figures, f)
	}
}

// Write prints the table.
func (s spread) Write(w io.Writer) error {
	table := newTable(w)
	fmt.Fprint(table, "figure\tseeds\tleast\tmedian\tgreatest\texpected\t\n")
	for _, row := range s {
		var values []float64
		for _, f := range row.figures {
			values = append(values, f.value)
		}
		fmt.Fprintf(table, "%s\t%d\t%.5g\t%.5g\t%.5g\t%s\t%s\n", row.figures[0].name, len(values),
			slices.Min(values), Median(values), slices.Max(values), row.figures[0].expected, row.verdict())
	}
	return table.Flush()
}

func (r spreadRow) verdict() string {
	var seeds []string
	for k, f := range r.figures {
		if f.miss() != 0 {
			seeds = append(seeds, strconv.Itoa(r.seeds[k]))
		}
	}
	if len(seeds) == 0 {
		return r.figures[0].verdict()
	}
	return fmt.Sprintf("missed on %d: seed %s", len(seeds), strings.Join(seeds, ", "))
}

// Missed returns an error that lists the figures outside their ranges, or nil.
func (s spread) Missed() error {
	var errs []error
	for _, row := range s {
		for k, f := range row.figures {
			if err := (Figures{f}).Missed(); err != nil {
				errs = append(errs, fmt.Errorf("seed %d: %w", row.seeds[k], err))
			}
		}
	}
	return errors.Join(errs...)
}

// Median returns the middle value, or the mean of the middle two.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
