package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// mostScriptPictures bounds the files that a plot command in a loop can make.
const mostScriptPictures = 200

// runPictures is --plot at work: it draws the script's plot commands or, failing those, the results.
type runPictures struct {
	path     string
	view     chart.View
	page     pageflags.Flags
	recorder *waveform.Recorder // nil unless the results are to be drawn
	drawn    int                // by the script
}

func (p *runPictures) addFlags(set *pflag.FlagSet) {
	set.StringVar(&p.path, "plot", "", "draw the results, or the script's plot commands, to `FILE`: .png, .svg or .pdf")
	set.StringArrayVar(&p.view.Signals, "plot-signals", nil, "draw the `SIGNALS`, as pinch plot does")
	set.StringVar(&p.view.Against, "plot-against", "", "put `SIGNAL` along x")
	set.StringVar(&p.view.Analysis, "plot-analysis", "", "draw this `KIND` of analysis: tran, ac, dc or noise")
	set.StringVar(&p.view.X.Label, "plot-xlabel", "", "call x `TEXT`; a unit in brackets, as in 'delay (s)', gets a prefix")
	set.StringVar(&p.view.Y.Label, "plot-ylabel", "", "call y `TEXT`")
	set.BoolVar(&p.view.X.Log, "plot-xlog", false, "make x logarithmic")
	set.BoolVar(&p.view.Y.Log, "plot-ylog", false, "make y logarithmic, and draw magnitudes")
	set.Var((*pictureTitle)(&p.view.Title), "plot-title", "head the picture with `TEXT`, or with nothing if it is ''")
	p.page.Add(set, "plot-")
}

var errPlotFlagsAlone = errors.New("the flags that start with --plot- need --plot")

// isChosen reports whether the flags say what to draw.
func (p *runPictures) isChosen() bool {
	v := &p.view
	return v.Signals != nil || v.Against+v.Analysis+v.Title != "" || v.X != chart.Axis{} || v.Y != chart.Axis{}
}

func (p *runPictures) check() error {
	if p.path == "" && (p.isChosen() || p.page.AreGiven()) {
		return errPlotFlagsAlone
	}
	return checkPictureName(p.path)
}

func (p *runPictures) draw(c *console, plots []*waveform.Plot) error {
	picture, err := c.pictureOf(p.view, plots)
	if err != nil {
		return err
	}
	return c.savePicture(p.page.Fit(picture), p.path)
}

// prepare checks the flags, and asks for the script's pictures if they are wanted. These may not replace the run's other files.
func (p *runPictures) prepare(c *console, in *input, options *solver.Options, others ...string) error {
	if err := p.check(); err != nil {
		return usageError{err}
	} else if p.path == "" {
		return nil
	}
	if p.isChosen() || !slices.ContainsFunc(in.deck.Script, isPlotCommand) {
		p.view.Signals, p.recorder = splitSignals(p.view.Signals), &waveform.Recorder{}
		return nil
	}
	options.Plot = func(picture chart.Picture) error {
		path, extension := p.path, filepath.Ext(p.path)
		p.drawn++
		if p.drawn > mostScriptPictures {
			return fmt.Errorf("the script draws more than %d pictures", mostScriptPictures)
		} else if p.drawn > 1 {
			path = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, extension), p.drawn, extension)
		}
		if err := in.check(others, "", path); err != nil {
			return err
		}
		return c.savePicture(p.page.Fit(picture), path)
	}
	return nil
}

func isPlotCommand(line netlist.Line) bool {
	words := strings.Fields(strings.ToLower(line.Text))
	return len(words) > 1 && slices.Contains([]string{"plot", "hardcopy", "gnuplot"}, words[0])
}

// beside returns a sink that also keeps the results, if they are to be drawn.
func (p *runPictures) beside(sink waveform.Sink) waveform.Sink {
	if p.recorder == nil {
		return sink
	}
	return recordingSink{sink, p.recorder}
}

// finish draws the results. Those of a run that failed may show why, so they are drawn too.
func (p *runPictures) finish(c *console, failure error) error {
	var err error
	if p.recorder != nil && (failure == nil || len(p.recorder.Plots) > 0) {
		err = p.draw(c, p.recorder.Plots)
	} else if p.path != "" && p.drawn == 0 {
		err = fmt.Errorf("%s was not written: no plot command of the script drew anything", p.path)
	}
	if failure != nil {
		return failure
	}
	return err
}

type recordingSink struct {
	waveform.Sink
	recorder *waveform.Recorder
}

func (s recordingSink) Begin(header waveform.Header) error {
	return errors.Join(s.recorder.Begin(header), s.Sink.Begin(header))
}

func (s recordingSink) Point(values []float64) error {
	return errors.Join(s.recorder.Point(values), s.Sink.Point(values))
}
