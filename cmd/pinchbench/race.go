package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

type bench struct {
	ngspice, pinch, pureGo string
	seed                   uint64
	rounds                 int
	variants               bool
	folder                 string
}

// timing is the median time of some runs, and their peak memory in bytes, or 0 if that is unknown.
type timing struct {
	seconds float64
	memory  int64
}

// row is one deck's results. The stem names its files.
type row struct {
	label, stem, plainStem        string // the last is that of the deck which ngspice runs
	peer, ours, oneThread, pureGo timing
	steps, iterations             string
	peerStops                     error // why ngspice gives up on the deck, or nil
}

func (r *row) referenceStem() string { return r.plainStem + "-ngspice" }

const (
	tolerance = 0.01
	patience  = 10 * time.Second
)

func (b *bench) race(chosen []workload, out io.Writer) (err error) {
	if b.folder, err = os.MkdirTemp("", "pinchbench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)
	if err := b.prepare(); err != nil {
		return err
	}
	var rows []row
	for k, w := range chosen {
		r := row{label: fmt.Sprint(w.name, " ", w.size), stem: fmt.Sprint(k), plainStem: fmt.Sprint(k)}
		if err := b.measure(&r, w, false); err != nil {
			return err
		}
		rows = append(rows, r)
		if w.memristive {
			r.label, r.stem = r.label+", built-in", r.stem+"-built-in"
			if err := b.measure(&r, w, true); err != nil {
				return err
			}
			rows = append(rows, r)
		}
	}
	// Results are read last: a child's peak memory is never below its parent's.
	return b.report(rows, out)
}

// prepare finds or builds the programs, and gives ngspice its best settings.
func (b *bench) prepare() (err error) {
	if b.ngspice != "none" {
		if b.ngspice, err = absolutePath(b.ngspice); err != nil {
			return fmt.Errorf("%w; name ngspice with --ngspice, or give --ngspice none", err)
		}
	}
	if b.pinch != "" {
		b.pinch, err = absolutePath(b.pinch)
	} else {
		b.pinch, err = b.build("")
	}
	if err == nil && b.variants {
		b.pureGo, err = b.build("purego")
	}
	return errors.Join(err, os.WriteFile(filepath.Join(b.folder, ".spiceinit"), []byte("option klu\nset num_threads=2\n"), 0o666))
}

func absolutePath(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

func (b *bench) build(tags string) (string, error) {
	program := filepath.Join(b.folder, "pinch"+tags+".exe")
	if said, err := exec.Command("go", "build", "-tags", tags, "-o", program, "github.com/pinch-sim/pinch/cmd/pinch").CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build pinch (%w); run this in its checkout, or use --pinch\n%s", err, said)
	}
	return program, nil
}

var workDone = regexp.MustCompile(`(?s)steps +(\d+).*iterations +(\d+)`)

// measure times one deck. With built-in memristors, which ngspice lacks, r keeps the plain deck's peer.
func (b *bench) measure(r *row, w workload, builtIn bool) error {
	deck := r.stem + ".cir"
	file, err := os.Create(filepath.Join(b.folder, deck))
	if err != nil {
		return err
	}
	if err := errors.Join(w.generate(file, b.seed, builtIn), file.Close()); err != nil {
		return err
	}
	timeInto := func(into *timing, program, stem string, flags ...string) {
		if err == nil {
			*into, _, err = b.time(b.rounds, program, append(flags, "-b", "-r", stem+".raw", deck)...)
		}
	}
	timeInto(&r.ours, b.pinch, r.stem)
	if b.variants {
		timeInto(&r.oneThread, b.pinch, "scratch", "-j", "1")
		timeInto(&r.pureGo, b.pureGo, "scratch")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.label, err)
	}
	if b.ngspice != "none" && !builtIn {
		timeInto(&r.peer, b.ngspice, r.referenceStem())
		r.peerStops = err
	}
	_, said, err := b.time(1, b.pinch, "--stats", "-r", "scratch.raw", deck)
	counts := workDone.FindSubmatch(said)
	if counts != nil {
		r.steps, r.iterations = string(counts[1]), string(counts[2])
	}
	return err
}

func (b *bench) time(rounds int, program string, args ...string) (t timing, said []byte, err error) {
	var seconds []float64
	for begun := time.Now(); len(seconds) == 0 || len(seconds) < rounds && time.Since(begun) < patience; {
		var text bytes.Buffer
		command := exec.Command(program, args...)
		command.Dir, command.Stderr = b.folder, &text
		started := time.Now()
		if err := command.Run(); err != nil {
			return t, nil, fmt.Errorf("%s: %w\n%s", program, err, &text)
		}
		seconds, said = append(seconds, time.Since(started).Seconds()), text.Bytes()
		t.memory = max(t.memory, peakMemory(command.ProcessState))
	}
	slices.Sort(seconds)
	t.seconds = seconds[len(seconds)/2]
	return t, said, nil
}
