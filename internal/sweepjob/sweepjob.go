// Package sweepjob takes a sweep through the life of its journal. The journal is made or
// resumed, filled here or by a cluster, turned into results, and removed only once these are on the disk.
package sweepjob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/solver/sweep"
)

// Job is a sweep, with the places where its runs and its results go.
type Job struct {
	Sweep *sweep.Sweep
	// Journal is the journal's folder. Without one, Run uses a temporary folder.
	Journal string
	// Resume keeps the runs that the journal has, and Restart discards them. With neither, Run and Submit refuse them.
	Resume, Restart bool
	// Write writes the results to Outputs, among which empty names are passed over.
	Write   func(*sweep.Results) error
	Outputs []string
	// Messages receives what the user should know of the journal.
	Messages io.Writer
}

// ErrEarlierRuns is in the error for a journal whose runs were neither to be kept nor discarded.
var ErrEarlierRuns = errors.New("holds the runs of an earlier sweep")

// JournalBeside returns the journal that goes with an output, or "" for a device, a pipe or no output.
func JournalBeside(output string) string {
	if output == "" || safefile.IsStream(output) {
		return ""
	}
	return output + ".journal"
}

// Run does the runs that are missing, writes the results, and removes the journal.
func (j *Job) Run(ctx context.Context) error {
	if j.Journal == "" {
		return j.runTemporary(ctx)
	}
	if err := j.settleEarlierRuns(); err != nil {
		return err
	}
	done, err := j.Sweep.Run(ctx, j.Journal, sweep.Shard{})
	if err != nil {
		if done > 0 || ctx.Err() != nil {
			j.tellOfJournal()
		}
		return err
	}
	earlier := j.Sweep.Runs() - done
	if earlier > 0 {
		fmt.Fprintf(j.Messages, "pinch: resumed: %d runs had finished, and %d were done now\n", earlier, done)
	}
	results, err := j.write(j.Journal, false)
	for _, output := range j.Outputs {
		if err == nil && output != "" {
			err = safefile.Sync(output) // the journal holds the only other copy
		}
	}
	if err != nil {
		j.tellOfJournal()
		return err
	}
	return cmp.Or(sweep.Discard(j.Journal), failureOf(results))
}

// runTemporary cannot be resumed, so after an interruption it writes the results of the runs so far.
func (j *Job) runTemporary(ctx context.Context) (err error) {
	folder, err := os.MkdirTemp("", "pinch-sweep-")
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, sweep.Discard(folder)) }()
	_, interruption := j.Sweep.Run(ctx, folder, sweep.Shard{})
	if interruption != nil && !errors.Is(interruption, context.Canceled) {
		return interruption
	}
	results, err := j.write(folder, interruption != nil)
	if err := cmp.Or(interruption, err); err != nil {
		return err
	}
	return failureOf(results)
}

// RunShard adds the runs of one shard to the journal.
func (j *Job) RunShard(ctx context.Context, shard sweep.Shard) error {
	done, err := j.Sweep.Run(ctx, j.Journal, shard)
	fmt.Fprintf(j.Messages, "pinch: shard %d/%d did %d runs\n", shard.Number, shard.Count, done)
	return err
}

// Merge writes the results of all the shards. A cluster's work is kept for further merges.
func (j *Job) Merge() error {
	results, err := j.write(j.Journal, false)
	if err != nil {
		return err
	}
	return failureOf(results)
}

// settleEarlierRuns lets no earlier sweep's runs be used or lost unless the user says so.
func (j *Job) settleEarlierRuns() error {
	switch shards, err := sweep.Shards(j.Journal); {
	case err != nil:
		return err
	case j.Restart:
		return sweep.Discard(j.Journal)
	case len(shards) > 0 && !j.Resume:
		return fmt.Errorf("%s %w", j.Journal, ErrEarlierRuns)
	}
	return nil
}

// write returns the results, closed, for their counts.
func (j *Job) write(journal string, mayLackRuns bool) (*sweep.Results, error) {
	results, err := j.Sweep.Collect(journal)
	if err != nil {
		return nil, err
	}
	missing := results.Missing()
	if missing != nil && !mayLackRuns {
		return nil, errors.Join(fmt.Errorf("cannot merge %s: %w", journal, missing), results.Close())
	}
	return results, cmp.Or(j.Write(results), results.Close())
}

func failureOf(results *sweep.Results) error {
	if results.Failed == 0 {
		return nil
	}
	return fmt.Errorf("%d of %d runs failed; the table's status says why", results.Failed, results.Finished)
}

func (j *Job) tellOfJournal() {
	fmt.Fprintf(j.Messages, "pinch: the finished runs are in %s; add --resume to go on from them\n", j.Journal)
}
