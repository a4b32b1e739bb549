package sweepjob

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/pinch-sim/pinch/solver/sweep"
)

// Cluster says how a sweep is handed to Slurm.
type Cluster struct {
	sweep.SlurmJob
	// Wait returns only once the merge has ended. DryRun writes the scripts and submits nothing.
	Wait, DryRun bool
}

// Submit hands the job to a cluster. It prints the scripts' names in a dry run, and the merge's log after waiting.
func (j *Job) Submit(ctx context.Context, cluster Cluster, output io.Writer) error {
	if err := j.settleEarlierRuns(); err != nil {
		return err
	}
	earlier, err := j.Sweep.Collect(j.Journal) // what no task could go on from is refused here
	if err != nil {
		return err
	}
	if err := earlier.Close(); err != nil {
		return err
	}
	cluster.Folder, cluster.Shards = j.Journal, min(cluster.Shards, j.Sweep.Runs())
	if cluster.DryRun {
		array, merge, err := cluster.Write()
		if err == nil {
			_, err = fmt.Fprintf(output, "%s\n%s\n", array, merge)
		}
		return err
	}
	array, merge, err := cluster.Submit(ctx, cluster.Wait)
	switch {
	case array == "":
		return err
	case merge == "":
		fmt.Fprintf(j.Messages, "pinch: Slurm has the array as job %s; once it ends, run this with --merge in place of --slurm\n", array)
		return err
	}
	fmt.Fprintf(j.Messages, "pinch: submitted %d runs as job %s with %d tasks, and their merge as job %s, which reports to %s\n",
		j.Sweep.Runs(), array, cluster.Shards, merge, cluster.MergeLog())
	if cluster.Wait {
		log, _ := os.ReadFile(cluster.MergeLog()) // a merge that never started has none
		fmt.Fprintf(output, "%s", log)
	}
	return err
}
