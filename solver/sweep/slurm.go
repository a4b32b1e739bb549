package sweep

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/safefile"
)

// SlurmJob is a sweep as a Slurm job array: a task for each shard, and a second job that merges them.
// The nodes must see the program, the deck and Folder under the same paths.
type SlurmJob struct {
	// Folder holds the journals, the two scripts and their logs.
	Folder string
	Shards int
	// CPUs, unless it is 0, is the number of processors to ask for in each task.
	CPUs int
	// Command runs the sweep from the present working folder. A task adds
	// "--threads=N --shard=NUMBER/COUNT" to it, and the merge "--merge".
	Command []string
	// Options are given to sbatch for both jobs.
	Options []string
}

const (
	arrayScript = "array.sh"
	mergeScript = "merge.sh"
)

// MergeLog returns the file that receives what the merge prints.
func (j *SlurmJob) MergeLog() string { return filepath.Join(j.Folder, "merge.log") }

// quote makes any text one word of a POSIX shell.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// Write writes the scripts of the two jobs, and returns their paths.
func (j *SlurmJob) Write() (array, merge string, err error) {
	if j.Shards < 1 || j.Shards > MaxShards {
		return "", "", fmt.Errorf("a job array has from 1 to %d tasks, not %d", MaxShards, j.Shards)
	}
	working, err := os.Getwd()
	if err != nil {
		return "", "", err
	}
	folder, err := filepath.Abs(j.Folder)
	if err != nil {
		return "", "", err
	}
	var command string
	for _, word := range j.Command {
		command += quote(word) + " "
	}
	// #SBATCH lines have no quoting to rely on, so they hold only numbers.
	script := func(directives, log, arguments string) []byte {
		return fmt.Appendf(nil, "#!/bin/sh\n%sexec >%s/%s 2>&1\ncd %s || exit\nexec %s%s\n", directives, quote(folder), log, quote(working), command, arguments)
	}
	directives := fmt.Sprintf("#SBATCH --job-name=pinch-sweep\n#SBATCH --array=1-%d\n", j.Shards)
	if j.CPUs > 0 {
		directives += fmt.Sprintf("#SBATCH --cpus-per-task=%d\n", j.CPUs)
	}
	array, merge = filepath.Join(folder, arrayScript), filepath.Join(folder, mergeScript)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", "", err
	}
	return array, merge, errors.Join(
		safefile.WriteBytes(array, script(directives, `task-"$SLURM_ARRAY_TASK_ID".log`,
			fmt.Sprintf(`--threads="${SLURM_CPUS_PER_TASK:-1}" --shard="$SLURM_ARRAY_TASK_ID"/%d`, j.Shards))),
		safefile.WriteBytes(merge, script("#SBATCH --job-name=pinch-merge\n", "merge.log", "--merge")))
}

// Submit writes and submits the jobs, and returns their IDs. The merge starts when
// every task has ended, well or not, so that it can name what is missing.
// With waits, Submit returns once the merge has ended, and fails if that did.
func (j *SlurmJob) Submit(ctx context.Context, waits bool) (arrayID, mergeID string, err error) {
	array, merge, err := j.Write()
	if err != nil {
		return "", "", err
	}
	_ = os.Remove(j.MergeLog()) // an earlier job's, if any
	if arrayID, err = j.sbatch(ctx, array); err != nil {
		return "", "", err
	}
	options := []string{"--dependency=afterany:" + arrayID}
	if waits {
		options = append(options, "--wait")
	}
	mergeID, err = j.sbatch(ctx, merge, options...)
	return arrayID, mergeID, err
}

func (j *SlurmJob) sbatch(ctx context.Context, script string, options ...string) (id string, err error) {
	// Slurm's own messages, as of a time limit, go to this file. It takes % and \ in the name for patterns.
	output := filepath.Join(filepath.Dir(script), "slurm.log")
	if strings.ContainsAny(output, "%\\") {
		output = os.DevNull
	}
	arguments := slices.Concat([]string{"--parsable", "--output=" + output, "--open-mode=append"}, j.Options, options, []string{script})
	var messages bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", arguments...)
	command.Stderr = &messages
	answer, err := command.Output()
	id = string(regexp.MustCompile(`(?m)^\d+`).Find(answer))
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("sbatch is not on the PATH, so %s was not submitted; run this on a login node of the cluster", script)
	case ctx.Err() != nil:
		return id, ctx.Err()
	case err != nil && id != "":
		return id, fmt.Errorf("job %s failed", id)
	case id == "":
		return "", fmt.Errorf("sbatch did not take %s: %s", script, bytes.TrimSpace(append(messages.Bytes(), answer...)))
	}
	return id, nil
}

// discardJob removes what jobs left in a folder, as far as it can.
func discardJob(folder string) {
	ours := regexp.MustCompile(`^((array|merge)\.sh|(merge|slurm|task-\d+)\.log)$`)
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if ours.MatchString(entry.Name()) {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}
