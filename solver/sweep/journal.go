package sweep

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/pinch-sim/pinch/netlist"
)

// journalHeader is the first line of a journal, in JSON. It tells what the runs were made from.
type journalHeader struct {
	Format   string     `json:"format"`
	Version  int        `json:"version"`
	Program  string     `json:"program"`
	Settings string     `json:"settings"`
	Files    []fileHash `json:"files"`
}

type fileHash struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

const (
	journalFormat  = "pinch sweep journal"
	journalVersion = 1
	shardName      = "shard-%d-of-%d"
	syncInterval   = 10 * time.Second
)

// headerOf must give the same hashes in every release, or stored journals no longer open.
func (s *Sweep) headerOf(circuit *netlist.Circuit) journalHeader {
	settings, spec := sha256.New(), s.spec
	fmt.Fprintln(settings, spec.Samples, spec.Sample, spec.Waveforms, spec.Grid, circuit.Dialect(), s.common)
	fmt.Fprintf(settings, "%q %q\n", spec.Options.Save, spec.Options.Variables)
	for _, k := range s.knobs {
		fmt.Fprintln(settings, k.Name, k.stride, k.Values)
	}
	h := journalHeader{Format: journalFormat, Version: journalVersion, Program: spec.Version, Settings: fmt.Sprintf("%x", settings.Sum(nil))}
	for _, digest := range circuit.Digests() {
		h.Files = append(h.Files, fileHash{digest.File, fmt.Sprintf("%x", digest.Sum)})
	}
	return h
}

// ErrOtherSweep is in the error for a journal whose runs do not belong to the sweep.
var ErrOtherSweep = errors.New("cannot go on from this journal")

func refuseJournal(path, why string) error { return fmt.Errorf("%s: %w: %s", path, ErrOtherSweep, why) }

// accept reads a stored header, and tells why the runs under it cannot be used, or returns "".
func (h journalHeader) accept(line []byte) (stored journalHeader, why string) {
	err := json.Unmarshal(line, &stored)
	switch {
	case stored.Format == journalFormat && stored.Version != journalVersion:
		return stored, fmt.Sprintf("its format is version %d, and this program reads version %d", stored.Version, journalVersion)
	case stored.Format != journalFormat || err != nil:
		return stored, "it is not the journal of a sweep"
	}
	return stored, h.mismatch(stored)
}

// mismatch tells how the inputs of a stored header differ, or returns "".
func (h journalHeader) mismatch(stored journalHeader) string {
	for k, file := range h.Files {
		if k >= len(stored.Files) || stored.Files[k].SHA256 != file.SHA256 {
			return file.Name + " has changed"
		}
	}
	switch {
	case len(stored.Files) > len(h.Files):
		return stored.Files[len(h.Files)].Name + " is no longer read"
	case stored.Settings != h.Settings:
		return "the swept values, the samples, the seed, the options or the waveforms to keep have changed"
	}
	return ""
}

// refuseProgram is the error for adding to the runs of another version, whose results may differ.
func refuseProgram(path, program string) error {
	return refuseJournal(path, fmt.Sprintf("it was written by version %.80q of the program, and another can only merge it once it is finished", program))
}

// scanToContinue is scan for a sweep that will add runs.
func (s *Sweep) scanToContinue(file *os.File, found func(index int, at int64)) (sound int64, err error) {
	sound, program, err := s.scan(file, found)
	if err == nil && sound > 0 && program != s.header.Program {
		return 0, refuseProgram(file.Name(), program)
	}
	return sound, err
}

// scan tells found the index and place of each finished run. It returns the length of
// the journal's sound part: a kill, a crash or a full disk can leave half a frame.
// Unless that is 0, it also returns the version of the program that wrote the journal.
func (s *Sweep) scan(file *os.File, found func(index int, at int64)) (sound int64, program string, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, "", err
	}
	reader := bufio.NewReaderSize(io.NewSectionReader(file, 0, info.Size()), 64<<10)
	line, err := reader.ReadBytes('\n')
	if err == io.EOF {
		return 0, "", nil
	} else if err != nil {
		return 0, "", err
	}
	stored, why := s.header.accept(line)
	if why != "" {
		return 0, "", refuseJournal(file.Name(), why)
	}
	var frame []byte
	for sound = int64(len(line)); ; sound += int64(len(frame)) {
		if frame, err = readFrame(reader, info.Size()-sound, frame); errors.Is(err, errDamaged) {
			return sound, stored.Program, nil
		} else if err != nil {
			return 0, "", err
		}
		switch frame[frameStart-1] {
		case loadedFrame:
			if err := checkLoaded(file.Name(), frame); err != nil {
				return 0, "", err
			}
		case rowFrame:
			index := (&decoder{rest: frame[frameStart:]}).whole()
			if index >= int64(s.Runs()) {
				return sound, stored.Program, nil
			}
			found(int(index), sound)
		}
	}
}

// Shards lists the shards that have a journal in a folder, which need not exist.
func Shards(folder string) (shards []Shard, err error) {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		var shard Shard
		if _, err := fmt.Sscanf(entry.Name(), shardName, &shard.Number, &shard.Count); err == nil && shard.file("") == entry.Name() && 0 < shard.Count && shard.Count <= MaxShards {
			shards = append(shards, shard)
		}
	}
	return shards, err
}

func (shard Shard) file(folder string) string {
	return filepath.Join(folder, fmt.Sprintf(shardName, shard.Number, shard.Count))
}

// Discard removes the journals and job files in a folder, and the folder if it holds nothing else.
func Discard(folder string) error {
	shards, err := Shards(folder)
	if err != nil {
		return err
	}
	for _, shard := range shards {
		file, err := openLocked(shard.file(folder))
		if err != nil {
			return err
		} else if err := errors.Join(file.Close(), os.Remove(file.Name())); err != nil {
			return err
		}
	}
	discardJob(folder)
	_ = os.Remove(folder) // it fails if the user keeps something there
	return nil
}

func openLocked(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err == nil && !lock(file) {
		return nil, errors.Join(fmt.Errorf("%s is in use by a sweep that is still running", path), file.Close())
	}
	return file, err
}

// journal is a shard's file, open for its workers to add to.
type journal struct {
	mutex  sync.Mutex
	file   *os.File
	size   int64
	synced time.Time
	err    error // the first failure to write

	noting sync.Mutex
	loaded map[loadedFile]bool // those that have their frame
}

// continueJournal opens a shard's journal, and lists the runs that it has still to do.
func (s *Sweep) continueJournal(folder string, shard Shard) (j *journal, pending []int32, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, nil, err
	}
	done := make([]bool, s.Runs())
	note := func(index int, _ int64) { done[index] = true }
	if err := s.scanOthers(folder, shard, note); err != nil {
		return nil, nil, err
	}
	j = &journal{synced: time.Now(), loaded: map[loadedFile]bool{}}
	if j.file, err = openLocked(shard.file(folder)); err != nil {
		return nil, nil, err
	}
	if j.size, err = s.scanToContinue(j.file, note); err == nil {
		err = j.file.Truncate(j.size)
	}
	if err == nil && j.size == 0 {
		line, _ := json.Marshal(s.header) // it holds only text and numbers
		_, err = j.add(append(line, '\n'))
	}
	if err != nil {
		return nil, nil, errors.Join(err, j.file.Close())
	}
	for index := shard.Number - 1; index < len(done); index += shard.Count {
		if !done[index] {
			pending = append(pending, int32(index))
		}
	}
	return j, pending, nil
}

// scanOthers reads the journals from when the sweep was cut into another number of shards.
func (s *Sweep) scanOthers(folder string, own Shard, found func(index int, at int64)) error {
	shards, err := Shards(folder)
	for _, shard := range shards {
		if err != nil || shard.Count == own.Count {
			continue
		}
		var file *os.File
		if file, err = os.Open(shard.file(folder)); err == nil {
			_, err = s.scanToContinue(file, found)
			err = errors.Join(err, file.Close())
		}
	}
	return err
}

// write adds a frame and returns its place. Once it has returned, a kill cannot lose the frame.
func (j *journal) write(frame []byte) (at int64, err error) {
	sealFrame(frame)
	return j.add(frame)
}

func (j *journal) add(data []byte) (at int64, err error) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	at = j.size
	if j.err == nil {
		_, j.err = j.file.WriteAt(data, at)
		j.size += int64(len(data))
	}
	if j.err == nil && time.Since(j.synced) > syncInterval { // bounds what a power cut loses
		j.err, j.synced = j.file.Sync(), time.Now()
	}
	return at, j.err
}

func (j *journal) failure() error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return j.err
}
