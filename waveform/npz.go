package waveform

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/pinch-sim/pinch/internal/npy"
	"github.com/pinch-sim/pinch/internal/plotname"
)

// The zip file's comment, which NumPy passes over, gives the version of the arrays' names and order.
const (
	npzComment = "pinch results "
	npzVersion = "1"
)

// npzEncoder writes NumPy's .npz, a zip file with one array for each signal. Points
// arrive as rows and arrays are columns, so the rows wait in a spool file until pack.
type npzEncoder struct {
	stacks bool
	plots  []*spooledPlot
	size   int64 // of the spool
}

func (e *npzEncoder) header(buffer []byte, h *Header, _ bool) ([]byte, int) {
	p := &spooledPlot{Header: *h, start: e.size}
	last := len(e.plots) - 1
	if last >= 0 && slices.Equal(e.plots[last].Variables, h.Variables) {
		p.Variables = e.plots[last].Variables // the runs of a sweep share one list
	}
	e.plots = append(e.plots, p)
	return buffer, -1
}

func (e *npzEncoder) point(buffer []byte, h *Header, index int, values []float64) []byte {
	e.plots[len(e.plots)-1].points++
	e.size += 8 * int64(len(values))
	return rawEncoder{}.point(buffer, h, index, values)
}

// pack writes the archive.
func (e *npzEncoder) pack(to io.Writer, spool *os.File) error {
	buffered := bufio.NewWriterSize(to, flushSize)
	a := archive{Writer: zip.NewWriter(buffered), spool: spool}
	a.err = a.SetComment(npzComment + npzVersion)
	for _, p := range e.plots {
		if err := p.transpose(spool); err != nil {
			return err
		}
	}
	runs := groupByRun(e.plots)
	a.runList(runs)
	if e.stacks && len(runs) > 0 {
		a.stacks(runs)
	} else {
		a.separately(runs)
	}
	if a.err != nil {
		return a.err
	} else if err := a.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

// spooledRun is the plots of one run of a sweep. Those of no sweep are run 0.
type spooledRun struct {
	Run
	plots []*spooledPlot
}

func groupByRun(plots []*spooledPlot) (runs []spooledRun) {
	var counts map[string]int
	for _, p := range plots {
		run, _, _ := p.Run()
		if len(runs) == 0 || runs[len(runs)-1].Number != run.Number {
			runs, counts = append(runs, spooledRun{Run: run}), map[string]int{}
		}
		kind := cmp.Or(plotname.Kind(p.Name), "plot")
		if p.Name == ScriptValues {
			kind = "values"
		}
		counts[kind]++
		p.folder = kind + strconv.Itoa(counts[kind]) + "/"
		runs[len(runs)-1].plots = append(runs[len(runs)-1].plots, p)
	}
	if !slices.ContainsFunc(plots, func(p *spooledPlot) bool { return p.folder != plots[0].folder }) {
		for _, p := range plots {
			p.folder = ""
		}
	}
	return runs
}

// archive keeps its first error, and writes nothing after it.
type archive struct {
	*zip.Writer
	spool *os.File
	entry io.Writer
	names map[string]bool
	err   error
}

// array starts an array, whose values follow.
func (a *archive) array(name string, isComplex bool, shape ...int) {
	if a.names == nil {
		a.names = map[string]bool{}
	}
	for a.names[name] { // a node may be called run
		name += "_"
	}
	a.names[name] = true
	if a.err == nil {
		a.entry, a.err = npy.Create(a.Writer, name)
	}
	a.write(npy.Header(isComplex, shape...))
}

func (a *archive) write(data []byte) {
	if a.err == nil {
		_, a.err = a.entry.Write(data)
	}
}

func (a *archive) numbers(values ...float64) { a.write(rawEncoder{}.point(nil, nil, 0, values)) }

func (a *archive) column(p *spooledPlot, k int) {
	if a.err == nil {
		a.err = p.copyColumn(a.entry, a.spool, k)
	}
}

// runList writes the numbers of a sweep's runs and their swept values.
func (a *archive) runList(runs []spooledRun) {
	if len(runs) == 0 || runs[0].Number == 0 {
		return
	}
	a.array("run", false, len(runs))
	for _, run := range runs {
		a.numbers(float64(run.Number))
	}
	for k, name := range runs[0].Names {
		a.array("swept/"+name, false, len(runs))
		for _, run := range runs {
			if k < len(run.Values) {
				a.numbers(run.Values[k])
			} else {
				a.numbers(math.NaN())
			}
		}
	}
}

func (a *archive) separately(runs []spooledRun) {
	for _, run := range runs {
		folder := ""
		if run.Number > 0 {
			folder = "run" + strconv.Itoa(run.Number) + "/"
		}
		for _, p := range run.plots {
			for k, v := range p.Variables {
				a.array(folder+p.folder+v.Name, p.isComplex(k), p.length(k))
				a.column(p, k)
			}
		}
	}
}

// stacks writes each signal as a matrix with a row for each run. NaN fills what a run lacks.
func (a *archive) stacks(runs []spooledRun) {
	var folders []string
	stacks := map[string][]*spooledPlot{}
	for row, run := range runs {
		for _, p := range run.plots {
			if stacks[p.folder] == nil {
				folders, stacks[p.folder] = append(folders, p.folder), make([]*spooledPlot, len(runs))
			}
			stacks[p.folder][row] = p
		}
	}
	for _, folder := range folders {
		a.stack(stacks[folder])
	}
}

func (a *archive) stack(rows []*spooledPlot) {
	present := slices.DeleteFunc(slices.Clone(rows), func(p *spooledPlot) bool { return p == nil })
	longest := slices.MaxFunc(present, func(p, q *spooledPlot) int { return p.points - q.points })
	if a.err == nil {
		a.err = a.checkAligned(longest, present)
	}
	for k, v := range longest.Variables {
		if k == 0 && longest.HasAxis() {
			a.array(longest.folder+v.Name, false, longest.points)
			a.column(longest, k)
			continue
		}
		a.array(longest.folder+v.Name, longest.Complex, len(rows), longest.points)
		for _, p := range rows {
			missing := longest.points
			if p != nil {
				a.column(p, k)
				missing -= p.length(k)
			}
			for range missing * longest.cell() / 8 {
				a.numbers(math.NaN())
			}
		}
	}
}

func (a *archive) checkAligned(longest *spooledPlot, plots []*spooledPlot) error {
	var common, own bytes.Buffer
	if err := longest.copyColumn(&common, a.spool, 0); err != nil {
		return err
	}
	for _, p := range plots {
		own.Reset()
		if err := p.copyColumn(&own, a.spool, 0); err != nil {
			return err
		}
		sameNames := slices.EqualFunc(p.Variables, longest.Variables, func(v, w Variable) bool { return v.Name == w.Name })
		if !sameNames || p.Complex != longest.Complex || p.HasAxis() && !bytes.HasPrefix(common.Bytes(), own.Bytes()) {
			return errors.New("the runs differ in their signals or along their axes, so they do not fit one matrix; write a raw file")
		}
	}
	return nil
}
