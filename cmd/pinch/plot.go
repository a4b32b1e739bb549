package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const plotUsage = `pinch plot draws a result file of pinch, ngspice, LTspice or Xyce, the table of a sweep, or a matrix.

Usage:
  pinch plot FILE [SIGNAL...] [flags]   a SIGNAL is a name, a pattern such as 'v(n*)', or an expression

Examples:
  pinch plot out.raw                                 the first signals, or a Bode plot, to out.png
  pinch plot out.raw '-i(v1)' -x 'v(in)' -o loop.svg one signal against another
  pinch plot out.raw 'i(v1)' -x 'v(in)' --ylog       the logarithmic I-V loop
  pinch plot out.raw --size 85mm -o figure.pdf       for a column of a paper
  pinch plot weights.npy                             a heat map
  pinch plot table.csv dw --xlabel 'post - pre (s)'  a measurement against what was swept
  pinch plot table.csv delay --histogram --limit delay=:1.1m
  pinch plot out.raw 'v(out*)' --raster

Flags:
%s`

// newCommandFlags returns an empty set of flags that prints nothing by itself.
func newCommandFlags(name string) *pflag.FlagSet {
	set := pflag.NewFlagSet(name, pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	return set
}

// parseCommand reads a command's flags. The command is done if they are at fault or ask for help.
func (c *console) parseCommand(set *pflag.FlagSet, args []string, usage string) (done bool, err error) {
	if err = set.Parse(args); errors.Is(err, pflag.ErrHelp) {
		_, err = fmt.Fprintf(c.out, usage, set.FlagUsages())
		return true, err
	} else if err != nil {
		return true, usageError{err}
	}
	return false, nil
}

type plotFlags struct {
	view                      chart.View
	z                         chart.Axis // a heat map's colours
	page                      pageflags.Flags
	out                       string
	xLimits, yLimits, zLimits string
	limits                    []string
	threshold                 spiceNumber
	histogram, raster         bool
}

func (f *plotFlags) set() *pflag.FlagSet {
	set, v := newCommandFlags("pinch plot"), &f.view
	set.StringVarP(&f.out, "out", "o", "", "write `FILE`, a .png, .svg or .pdf (default: the input's name with .png)")
	set.StringVarP(&v.Against, "against", "x", "", "put `SIGNAL` along x")
	set.StringVarP(&v.Analysis, "analysis", "a", "", "draw this `KIND`: tran, ac, dc, op, noise, or a plot's number")
	set.BoolVar(&f.histogram, "histogram", false, "count a table's column, or the signals' last values in all runs")
	set.IntVar(&v.Bins, "bins", 0, "give it `N` bins")
	set.StringArrayVar(&f.limits, "limit", nil, "mark `NAME=LOW:HIGH` in it, as pinch sweep takes a limit")
	set.BoolVar(&f.raster, "raster", false, "draw a row of spikes for each signal")
	set.Var(&f.threshold, "threshold", "the `LEVEL` through which a spike rises (default: the middle of the range)")
	set.Bool("heatmap", false, "read the file as a matrix, even if it looks like curves")
	set.BoolVar(&v.X.Log, "xlog", false, "make x logarithmic")
	set.BoolVar(&v.Y.Log, "ylog", false, "make y logarithmic, and draw magnitudes")
	set.BoolVar(&f.z.Log, "zlog", false, "make a heat map's colours logarithmic")
	set.StringVar(&f.xLimits, "xlimit", "", "show x over `LOW:HIGH`")
	set.StringVar(&f.yLimits, "ylimit", "", "show y over `LOW:HIGH`")
	set.StringVar(&f.zLimits, "zlimit", "", "spread the colours over `LOW:HIGH`")
	set.StringVar(&v.X.Label, "xlabel", "", "call x `TEXT`; a unit in brackets, as in 'delay (s)', gets a prefix")
	set.StringVar(&v.Y.Label, "ylabel", "", "call y `TEXT`")
	set.StringVar(&f.z.Label, "zlabel", "", "call the colours `TEXT`")
	set.Var((*pictureTitle)(&v.Title), "title", "head the picture with `TEXT`, or with nothing if it is ''")
	f.page.Add(set, "")
	return set
}

// pictureTitle is a View's Title as a flag. An empty one is wanted left out, not chosen from the results.
type pictureTitle string

func (t *pictureTitle) String() string { return string(*t) }
func (t *pictureTitle) Type() string   { return "string" }

func (t *pictureTitle) Set(text string) error {
	*t = pictureTitle(cmp.Or(text, " "))
	return nil
}

func (f *plotFlags) check(set *pflag.FlagSet) error {
	v := &f.view
	switch {
	case set.NArg() == 0:
		return errors.New("plot needs a result file")
	case f.histogram && f.raster:
		return errors.New("a picture cannot be both --histogram and --raster")
	case set.Changed("threshold") && !f.raster:
		return errors.New("--threshold needs --raster")
	case set.Changed("bins") && (!f.histogram || v.Bins < 1):
		return errors.New("--bins needs --histogram, and a number above 0")
	case (f.histogram || f.raster) && (v.Y.Log || f.yLimits != "" || v.Y.Label != ""):
		return errors.New("--ylog, --ylimit and --ylabel have no use in a histogram or a raster")
	case f.histogram:
		v.Kind = chart.AsHistogram
	case f.raster:
		v.Kind = chart.AsSpikes
	}
	if set.Changed("threshold") {
		v.Threshold = (*float64)(&f.threshold)
	}
	for _, text := range f.limits {
		limit, err := sweep.ParseLimit(text)
		if err != nil {
			return fmt.Errorf("--limit %.60s: %w", text, err)
		}
		v.Limits = append(v.Limits, chart.Limit(limit))
	}
	input, _ := matrix.SplitSource(set.Arg(0))
	v.Signals, f.out = splitSignals(set.Args()[1:]), cmp.Or(f.out, strings.TrimSuffix(input, filepath.Ext(input))+".png")
	for _, signal := range v.Signals {
		if _, err := chart.FormatOf(signal); err == nil {
			return fmt.Errorf("%s would be taken for a signal; to name the picture, use -o", signal)
		}
	}
	return cmp.Or(readLimits(&v.X, "--xlimit", f.xLimits), readLimits(&v.Y, "--ylimit", f.yLimits), readLimits(&f.z, "--zlimit", f.zLimits),
		checkPictureName(f.out), safefile.Check([]string{input}, f.out))
}

// withUnit takes a unit off the end of an axis's label, so that the ticks can give it a prefix.
func withUnit(axis chart.Axis) chart.Axis {
	open := strings.LastIndex(axis.Label, " (")
	if open >= 0 && strings.HasSuffix(axis.Label, ")") {
		switch unit := axis.Label[open+2 : len(axis.Label)-1]; unit {
		case "s", "Hz", "V", "A", "Ω", "S", "W", "J", "F", "H", "C", "m":
			axis.Label, axis.Unit = axis.Label[:open], unit
		}
	}
	return axis
}

func readLimits(axis *chart.Axis, flag, limits string) error {
	if err := parsePair(flag+" LOW:HIGH", limits, ":", matrix.ParseNumber, &axis.Min, &axis.Max); err != nil || limits == "" {
		return err
	} else if !(axis.Min < axis.Max) || axis.Log && axis.Min <= 0 {
		return fmt.Errorf("%s needs LOW below HIGH and, on a logarithmic axis, above 0", flag)
	}
	return nil
}

func (c *console) plot(args []string) error {
	flags := &plotFlags{}
	set := flags.set()
	done, err := c.parseCommand(set, shieldSignals(args), plotUsage)
	if done {
		return err
	}
	if err := flags.check(set); err != nil {
		return usageError{err}
	}
	plots, values, err := flags.read(set)
	if err != nil {
		return err
	} else if values != nil {
		return c.drawMatrix(flags, set, values)
	}
	picture, err := c.pictureOf(flags.view, plots)
	if err != nil {
		return err
	}
	if histogram, ok := picture.(*chart.Histogram); len(flags.limits) > 0 && (!ok || len(histogram.Limits) < len(flags.limits)) {
		return usageError{errors.New("--limit is marked only in a histogram of the signal that it names")}
	}
	return c.savePicture(flags.page.Fit(picture), flags.out)
}

// shieldSignals puts a space before an argument such as -i(v1), so that it is not taken for flags.
func shieldSignals(args []string) (shielded []string) {
	for _, arg := range args {
		if strings.HasPrefix(arg, "-i(") || strings.HasPrefix(arg, "-v(") || strings.HasPrefix(arg, "-@") || strings.HasPrefix(arg, "-(") {
			arg = " " + arg
		}
		shielded = append(shielded, arg)
	}
	return shielded
}

// pictureOf returns a picture of results. What cannot be drawn is a fault of the input.
func (c *console) pictureOf(view chart.View, plots []*waveform.Plot) (chart.Picture, error) {
	view.Against, view.Warn = strings.TrimSpace(view.Against), warnTo(c.err)
	view.X, view.Y = withUnit(view.X), withUnit(view.Y)
	picture, err := view.Of(plots)
	return picture, netlist.Pos{}.Wrap(err)
}

func (c *console) savePicture(picture chart.Picture, path string) error {
	format, err := chart.FormatOf(path)
	if err == nil {
		err = writeEncoded(path, func(w io.Writer) error { return netlist.Pos{}.Wrap(picture.Write(w, format)) })
	}
	if err == nil {
		fmt.Fprintln(c.err, "pinch: drew", path)
	}
	return err
}

func readResults(path string) ([]*waveform.Plot, error) {
	plots, err := waveform.ReadFile(path)
	return plots, netlist.Pos{}.Wrap(err)
}

func checkPictureName(path string) (err error) {
	if path != "" {
		_, err = chart.FormatOf(path)
	}
	return err
}

// splitSignals parts lists at the commas that are not within brackets.
func splitSignals(lists []string) (signals []string) {
	for _, list := range lists {
		pending := ""
		for part := range strings.SplitSeq(list, ",") {
			pending += part
			if strings.Count(pending, "(") > strings.Count(pending, ")") {
				pending += ","
				continue
			}
			signals, pending = append(signals, strings.TrimSpace(pending)), ""
		}
		if pending != "" {
			signals = append(signals, strings.TrimSuffix(pending, ","))
		}
	}
	return signals
}
