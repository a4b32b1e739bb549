package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
)

// Value is a number under a name. It is NaN if there is none.
type Value struct {
	Name  string
	Value float64
}

// Row is the outcome of one run.
type Row struct {
	waveform.Run
	// Sample is counted from 1, or is 0 outside Monte Carlo.
	Sample int
	// Random holds what was drawn, and Results the measurements and any operating point.
	Random, Results []Value
	// Status is "ok", or tells why the run or a measurement failed.
	Status string
	// Failed is set if the run did not reach its end.
	Failed bool
}

const statusOK = "ok"

// Results reads the finished runs of a sweep from its journals, in order. It serves one goroutine.
type Results struct {
	sweep    *Sweep
	journals []storedJournal
	places   []place // by index
	buffer   []byte
	// Finished counts the runs that are there, and Failed those of them that failed.
	Finished, Failed int
	// The names of the table's columns, in the order in which runs first gave them.
	random, results []string
}

type storedJournal struct {
	*os.File
	Shard
	size int64
	// window holds the bytes from start on. Rows are read in nearly the order in which they were written.
	window []byte
	start  int64
}

const windowSize = 8 << 10

func (j *storedJournal) ReadAt(into []byte, at int64) (int, error) {
	if len(into) > windowSize/2 || at+int64(len(into)) > j.size {
		return j.File.ReadAt(into, at)
	}
	if at < j.start || at+int64(len(into)) > j.start+int64(len(j.window)) {
		j.start = max(at-windowSize/4, 0)
		j.window = slices.Grow(j.window[:0], windowSize)[:min(windowSize, j.size-j.start)]
		if _, err := j.File.ReadAt(j.window, j.start); err != nil {
			j.window = nil
			return 0, err
		}
	}
	return copy(into, j.window[at-j.start:]), nil
}

// place is where a frame is.
type place struct {
	journal int
	at      int64 // 0 if the run has not finished
}

// Collect opens the journals in a folder, however many shards wrote them. They may be of
// another Spec.Version, if that one alone finished every run. Close the Results when done.
func (s *Sweep) Collect(folder string) (*Results, error) {
	r := &Results{sweep: s, places: make([]place, s.Runs())}
	if err := r.read(folder); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Results) read(folder string) error {
	shards, err := Shards(folder)
	if err != nil {
		return err
	}
	writers := map[string]string{} // a journal of each version of the program
	for k, shard := range shards {
		file, err := os.Open(shard.file(folder))
		if err != nil {
			return err
		}
		r.journals = append(r.journals, storedJournal{File: file, Shard: shard})
		size, program, err := r.sweep.scan(file, func(index int, at int64) { r.places[index] = place{k, at} })
		if err != nil {
			return err
		}
		r.journals[k].size = size
		if size > 0 {
			writers[program] = file.Name()
		}
	}
	isWhole := len(writers) == 1 && !slices.Contains(r.places, place{})
	for _, program := range slices.Sorted(maps.Keys(writers)) {
		if program != r.sweep.header.Program && !isWhole {
			return refuseProgram(writers[program], program)
		}
	}
	return r.Rows(func(row Row) error {
		r.Finished++
		if row.Failed {
			r.Failed++
		}
		r.random, r.results = withNames(r.random, row.Random), withNames(r.results, row.Results)
		return nil
	})
}

func withNames(names []string, values []Value) []string {
	for k, v := range values {
		if (k >= len(names) || names[k] != v.Name) && !slices.Contains(names, v.Name) {
			names = append(names, v.Name)
		}
	}
	return names
}

// Close closes the journals.
func (r *Results) Close() (err error) {
	for _, j := range r.journals {
		err = errors.Join(err, j.Close())
	}
	return err
}

// Missing returns nil if every run has finished, or else an error that names the shards which lack some.
func (r *Results) Missing() error {
	runs := r.sweep.Runs()
	if r.Finished == runs {
		return nil
	} else if len(r.journals) == 0 {
		return errors.New("no shard has started")
	}
	count := slices.MaxFunc(r.journals, func(a, b storedJournal) int { return a.Count - b.Count }).Count
	lacking := make([]int, count)
	for index, p := range r.places {
		if p.at == 0 {
			lacking[index%count]++
		}
	}
	var named []string
	for k, lacks := range lacking {
		switch shard := (Shard{k + 1, count}); {
		case lacks == 0:
		case slices.ContainsFunc(r.journals, func(j storedJournal) bool { return j.Shard == shard }):
			named = append(named, fmt.Sprintf("shard %d/%d lacks %d", shard.Number, count, lacks))
		default:
			named = append(named, fmt.Sprintf("shard %d/%d is missing", shard.Number, count))
		}
	}
	return fmt.Errorf("%d of %d runs have not finished: %s", runs-r.Finished, runs, strings.Join(named, ", "))
}

func (r *Results) frame(p place) (frame []byte, err error) {
	j := &r.journals[p.journal]
	if frame, err = readFrame(io.NewSectionReader(j, p.at, j.size-p.at), j.size-p.at, r.buffer); err != nil {
		return nil, fmt.Errorf("%s: %w", j.Name(), err)
	}
	r.buffer = frame
	return frame, nil
}

// records visits the finished runs, each with the journal that holds it.
func (r *Results) records(visit func(rec record, journal int) error) error {
	for _, p := range r.places {
		if p.at == 0 {
			continue
		}
		frame, err := r.frame(p)
		if err != nil {
			return err
		}
		rec, err := parseRecord(frame)
		if err == nil {
			err = visit(rec, p.journal)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Rows visits the finished runs in order, until visit returns an error.
func (r *Results) Rows(visit func(Row) error) error {
	return r.records(func(rec record, _ int) error {
		run, sample := r.sweep.runAt(rec.index)
		return visit(Row{run, sample, rec.random, rec.results, rec.status, rec.failed})
	})
}

// Waveforms streams the plots of all runs into a sink, each under a title from waveform.Run.
func (r *Results) Waveforms(sink waveform.Sink) error {
	return r.records(func(rec record, journal int) error {
		run, sample := r.sweep.runAt(rec.index)
		if sample > 0 {
			run.Names, run.Values = append(run.Names, "sample"), append(run.Values, float64(sample))
		}
		p := replay{sink: sink, run: run}
		for _, at := range rec.frames {
			frame, err := r.frame(place{journal, at})
			if err == nil {
				err = p.play(frame)
			}
			if err != nil {
				return cmp.Or(err, p.end())
			}
		}
		return p.end()
	})
}

// replay turns the frames of one run back into plots.
type replay struct {
	sink  waveform.Sink
	run   waveform.Run
	point []float64 // nil unless a plot is open
}

func (p *replay) play(frame []byte) error {
	if frame[frameStart-1] == plotFrame {
		return p.begin(frame)
	} else if len(p.point) == 0 {
		return errDamaged
	}
	for d := (decoder{rest: frame[frameStart:]}); len(d.rest) > 0; {
		for k := range p.point {
			p.point[k] = d.number()
		}
		if d.err != nil {
			return d.err
		} else if err := p.sink.Point(p.point); err != nil {
			return err
		}
	}
	return nil
}

func (p *replay) begin(frame []byte) error {
	header, err := parseHeader(frame)
	if err = cmp.Or(err, p.end()); err != nil {
		return err
	}
	header.Title = p.run.Title(header.Title)
	if err := p.sink.Begin(header); err != nil {
		return err
	}
	p.point = make([]float64, len(header.Variables))
	if header.Complex {
		p.point = append(p.point, p.point...)
	}
	return nil
}

func (p *replay) end() error {
	if p.point == nil {
		return nil
	}
	p.point = nil
	return p.sink.End()
}
