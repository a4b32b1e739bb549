//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// sweepSite is a folder with a deck and its include, in which commands are run.
type sweepSite struct {
	testing.TB
	folder string
	env    []string
}

func newSweepSite(t testing.TB, folder string) *sweepSite {
	s := &sweepSite{TB: t, folder: folder, env: os.Environ()}
	s.check(os.MkdirAll(folder, 0o777))
	s.write("parts.lib", "r1 in out {gauss(1k,0.1,1)}\nc1 out 0 1u\n")
	s.write("rc.cir", "rc\n.include parts.lib\nv1 in 0 pulse(0 1 0 1u)\n.tran 10u 5m\n.meas tran half when v(out)=0.5\n")
	return s
}

func (s *sweepSite) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *sweepSite) write(name, text string) {
	s.check(os.WriteFile(filepath.Join(s.folder, name), []byte(text), 0o666))
}

// read returns "" for a file that is not there.
func (s *sweepSite) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(s.folder, name))
	return string(data)
}

func (s *sweepSite) command(words ...string) *exec.Cmd {
	command := exec.Command(words[0], words[1:]...)
	command.Dir, command.Env = s.folder, s.env
	return command
}

// run checks a command's exit status and a pattern in its output, and returns the pattern's groups.
func (s *sweepSite) run(status int, pattern string, words ...string) []string {
	s.Helper()
	command := s.command(words...)
	output, err := command.CombinedOutput()
	if _, ended := errors.AsType[*exec.ExitError](err); !ended {
		s.check(err)
	}
	groups := regexp.MustCompile(pattern).FindStringSubmatch(string(output))
	got := command.ProcessState.ExitCode()
	if got != status || groups == nil {
		s.Fatalf("%q ended with %d and printed\n%s\nwant %d and %s", words, got, output, status, pattern)
	}
	return groups
}

func (s *sweepSite) same(a, b string) {
	s.Helper()
	if s.read(a) != s.read(b) || s.read(a) == "" {
		s.Errorf("%s and %s differ, or are empty", a, b)
	}
}

func (s *sweepSite) await(what string, done func() bool) {
	s.Helper()
	for end := time.Now().Add(3 * time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(end) {
			s.Fatalf("gave up waiting for %s", what)
		}
	}
}

func sweepOf(flags string) []string { return strings.Fields("pinch sweep rc.cir " + flags) }

func TestKilledSweepResumes(t *testing.T) {
	t.Parallel()
	s, flags := newSweepSite(t, t.TempDir()), "--samples 2000 --table out.csv"
	s.run(0, "", sweepOf("--samples 2000 --table whole.csv")...)

	// Should this test be held up, the sweep waits for a reader of its table, and so cannot end before the kill.
	s.check(syscall.Mkfifo(filepath.Join(s.folder, "pipe"), 0o666))
	command := s.command(sweepOf("--samples 2000 --table pipe --journal out.csv.journal")...)
	s.check(command.Start())
	s.await("the first runs", func() bool { return len(s.read("out.csv.journal/shard-1-of-1")) > 2000 })
	s.check(command.Process.Kill())
	if command.Wait() == nil {
		t.Fatal("the sweep ended before it was killed")
	}

	s.run(2, "add --resume", sweepOf(flags)...)
	parts := s.read("parts.lib")
	s.write("parts.lib", strings.Replace(parts, "1u", "2u", 1))
	s.run(2, "parts.lib has changed", sweepOf(flags+" --resume")...)
	s.write("parts.lib", parts)
	counts := s.run(0, `(\d+) runs had finished, and (\d+) were done now`, sweepOf(flags+" --resume -j 3")...)
	kept, _ := strconv.Atoi(counts[1])
	if counts[2] != fmt.Sprint(2000-kept) || kept < 10 {
		t.Error(counts[0])
	}
	s.same("out.csv", "whole.csv")
	s.run(0, "", sweepOf(flags)...) // the journal is gone
}

func TestSweepOnAFullDisk(t *testing.T) {
	t.Parallel()
	s := newSweepSite(t, t.TempDir())
	s.run(0, "", sweepOf("--samples 30 --table whole.csv -r whole.raw")...)
	s.write("out.csv", "old")

	// A limit on the size of files fails a write halfway, as a full disk does.
	limited := func(flags string) []string {
		return append([]string{"sh", "-c", `ulimit -f 200 && exec "$@"`, "sh"}, sweepOf(flags)...)
	}
	const flags = "--samples 30 --table out.csv -r out.raw"
	s.run(1, `(?s)add --resume.*file too large`, limited(flags+" -j 1")...)
	if s.read("out.csv") != "old" || s.read("out.raw") != "" {
		t.Error("an unfinished sweep wrote results")
	}
	s.run(0, `shard 1/1 did \d\d runs`, sweepOf(flags+" --shard 1/1")...)
	s.run(1, `(?s)add --resume.*cannot write out.raw: file too large`, limited(flags+" --resume")...)
	s.run(1, "no space left", sweepOf("--samples 30 --table /dev/full -r out.raw --journal out.csv.journal --resume")...)
	if s.read("out.raw") != "" {
		t.Error("part of a raw file was left")
	}
	s.run(0, "30 runs had finished, and 0 were done now", sweepOf(flags+" --resume")...)
	s.same("out.csv", "whole.csv")
	s.same("out.raw", "whole.raw")
	entries, _ := os.ReadDir(s.folder)
	if len(entries) != 6 {
		t.Errorf("the folder holds %v", entries)
	}
}

// awkward is a name that a shell or Slurm would take apart, or run, unless it is quoted.
const awkward = "a b'c\"d$(touch ran)`touch ran`;*%j\\#\n#SBATCH --é"

func TestJobScriptsQuoteEverything(t *testing.T) {
	t.Parallel()
	s := newSweepSite(t, filepath.Join(t.TempDir(), awkward))
	s.write("-"+awkward, s.read("rc.cir"))
	words := []string{"pinch", "sweep", "--samples=5", "--param=c1=1u,2u", "-D", "x=" + awkward, "--save=v(in) v(out)"}
	s.run(0, "", append(words, "--table=local.csv", "--", "-"+awkward)...)
	s.run(0, "array.sh", append(words, "--table", awkward+".csv", "--slurm=2", "--dry-run", "--", "-"+awkward)...)
	elsewhere := &sweepSite{TB: t, folder: t.TempDir(), env: s.env}
	job := filepath.Join(s.folder, awkward+".csv.journal")
	for _, task := range []string{"2", "1"} {
		elsewhere.run(0, "", "env", "SLURM_ARRAY_TASK_ID="+task, "sh", filepath.Join(job, "array.sh"))
	}
	elsewhere.run(0, "", "sh", filepath.Join(job, "merge.sh"))
	s.same(awkward+".csv", "local.csv")
	for _, folder := range []string{s.folder, elsewhere.folder} {
		if _, err := os.Stat(filepath.Join(folder, "ran")); err == nil {
			t.Error("a name was run as a command")
		}
	}
}
