package solver

import "time"

// Stats is the size of a simulation and the work that it has done.
type Stats struct {
	Unknowns int
	// MatrixEntries and FactorEntries count the stored entries of the Jacobian and of its factors.
	MatrixEntries, FactorEntries int
	// Steps counts accepted time steps, and Rejected those that were tried again shorter.
	Steps, Rejected int
	// OwnSteps counts the multirate steps, rejected ones too, of devices between ideal sources.
	OwnSteps int
	// Events counts the times at which devices changed mode.
	Events                     int
	Iterations, Factorizations int
	// Sweeps counts the steps of the iterative linear solver, where it is used.
	Sweeps int

	// Setup is the time spent building equations, and Analysis that spent solving them.
	Setup, Analysis time.Duration
	// With Options.TimePhases, these are the parts of Analysis spent evaluating
	// devices, factoring, solving with the factors and writing results.
	Load, Factor, Solve, Output time.Duration
}

// Stats returns the totals so far.
func (s *Simulation) Stats() Stats {
	stats, c := s.stats, s.counts
	stats.FactorEntries, stats.Steps, stats.Rejected, stats.Events = c.FactorEntries, c.Steps, c.Rejected, c.Events
	stats.Iterations, stats.Factorizations, stats.Sweeps, stats.OwnSteps = c.Iterations, c.Factorizations, c.Sweeps, c.OwnSteps
	stats.Load, stats.Factor, stats.Solve = c.Load, c.Factor, c.Resolve
	return stats
}

func (s *Simulation) addTime(total *time.Duration, since time.Time) { *total += time.Since(since) }
