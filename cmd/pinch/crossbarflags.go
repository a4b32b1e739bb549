package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const crossbarUsage = `pinch crossbar builds a crossbar from a matrix, and reads or writes it.

Usage:
  pinch crossbar MATRIX --inputs FILE [flags]          read: a line of outputs for each line of input volts
  pinch crossbar MATRIX --write FILE [flags]           apply pulses, a line each: row, column, volts
  pinch crossbar MATRIX --target FILE [flags]          write and verify, starting from MATRIX
  pinch crossbar --layer SPEC... --inputs FILE [flags] run a network on tiled arrays

Examples:
  pinch crossbar g.csv --inputs v.csv --row-wire 1.5 --col-wire 7 --out i.csv --map drop=drop.png
  pinch crossbar r.csv --ohms --model 'hp(roff=100k)' --write pulses.csv --pulse 10m --scheme v/3
  pinch crossbar --layer n.npz:w1,bias=n.npz:b1,relu --layer n.npz:w2 --inputs x.npy --tile 64x64

Files are CSV, .npy or FILE.npz:NAME. Numbers may have SPICE suffixes. Rows and columns count from 1.

Flags:
%s`

// The tasks of pinch crossbar, as messages name them.
const (
	readTask    = "a read"
	writeTask   = "a write"
	programTask = "write-and-verify"
	networkTask = "a network"
)

type crossbarFlags struct {
	array   crossbar.Array
	options crossbar.Options
	verify  crossbar.Verify
	network crossbar.Network

	task, matrix              string
	inputs, pulses, target    string
	out, currents, netlist    string
	labels, span, tile, image string
	layers, maps              []string
	volts                     float64
	ohms, weights, help       bool
}

// spiceNumber is a flag's value that may have a suffix.
type spiceNumber float64

func (n *spiceNumber) String() string { return strconv.FormatFloat(float64(*n), 'g', -1, 64) }
func (n *spiceNumber) Type() string   { return "float64" }

func (n *spiceNumber) Set(text string) error {
	value, err := matrix.ParseNumber(text)
	*n = spiceNumber(value)
	return err
}

func (f *crossbarFlags) set() *pflag.FlagSet {
	set, a := pflag.NewFlagSet("pinch crossbar", pflag.ContinueOnError), &f.array
	set.SortFlags = false
	set.SetOutput(io.Discard)
	number := func(value *float64, name, usage string) { set.Var((*spiceNumber)(value), name, usage) }

	set.StringVar(&f.inputs, "inputs", "", "input vectors, one a line, from `FILE`")
	set.StringVar(&f.out, "out", "", "write the outputs, or the matrix after a write, to `FILE`: .npy, or else CSV")
	set.StringVar(&f.currents, "currents", "", "also write every column's current to `FILE`, whatever the read-out")
	set.StringArrayVar(&f.maps, "map", nil, "`NAME=FILE`: map "+strings.Join(crossbar.MapNames(), ", ")+" as .png, .svg, .csv or .npy")
	set.StringVar(&f.netlist, "netlist", "", "write the circuit as a deck to `FILE`, or a network's tiles to files named after it")

	set.BoolVar(&f.ohms, "ohms", false, "the matrix holds resistances, not siemens")
	set.BoolVar(&f.weights, "weights", false, "the matrix holds signed weights, each a pair of columns")
	set.StringVar(&f.span, "range", "", "conductances `LOW:HIGH` for weights (default 1u:100u), levels and stuck cells")
	set.IntVar(&a.Levels, "levels", 0, "round conductances to `N` levels")
	set.StringVar(&a.Model, "model", "", "memristors of this `MODEL`, such as 'hp(roff=100k)', and not resistors")
	set.StringVar(&a.HDL, "hdl", "", "the Verilog-A `FILE` whose module --model names")
	set.StringVar(&a.Start, "start", "", "the module's `PARAMETER` that sets a cell's initial state")
	set.StringVar((*string)(&a.Cell), "cell", "", "`KIND` of cell: 1r (default), 1t1r, diode, selector or antiseries")
	set.StringVar(&a.Access, "access", "", "`MODEL` of the cell's transistor, diodes or second memristor")
	number(&a.Gate, "gate", "`VOLTS` that turn a transistor on (default 3.3)")
	number(&a.M0, "m0", "`OHMS` in series with each device")
	number(&a.RowM0, "row-m0", "`OHMS` in series with each row")
	number(&a.RowWire, "row-wire", "`OHMS` of each segment of a row")
	number(&a.ColWire, "col-wire", "`OHMS` of each segment of a column")
	number(&a.RowCap, "row-cap", "`FARADS` to ground of each segment of a row")
	number(&a.ColCap, "col-cap", "`FARADS` to ground of each segment of a column")
	number(&a.Driver, "driver", "`OHMS` of each driver")
	set.StringVar((*string)(&a.Readout), "readout", "", "`KIND` of read-out: ground (default), load, summer or neuron")
	number(&a.Load, "load", "`OHMS` of the load, or of the summer's feedback (default 1k)")
	set.StringVar(&a.ReadoutModel, "readout-model", "", "`MODEL` of the summer or neuron, such as 'lif(vth=1)'")
	number(&a.Variation, "variation", "`SIGMA` of a log-normal factor on each device")
	number(&a.StuckOn, "stuck-on", "`CHANCE` that a cell is stuck at the high conductance")
	number(&a.StuckOff, "stuck-off", "`CHANCE` that a cell is stuck at the low conductance")
	set.Uint64Var(&a.Seed, "seed", 0, "seed `N` of the variation and the stuck cells")

	number(&f.options.Width, "pulse", "`SECONDS` of each pulse's top; makes a read a transient")
	number(&f.options.Edge, "edge", "`SECONDS` to rise and to fall (default: a hundredth of the pulse)")
	number(&f.options.Rest, "rest", "`SECONDS` after each pulse (default: a tenth of the pulse)")
	set.StringVar(&f.pulses, "write", "", "apply the pulses in `FILE`")
	set.StringVar((*string)(&f.verify.Scheme), "scheme", "", "`BIAS` of the other lines in a write: v/2 (default), v/3, floating or gated")
	set.StringVar(&f.target, "target", "", "write and verify to the matrix in `FILE`")
	number(&f.volts, "volts", "`VOLTS` of the pulses towards a target, or of a layer's largest input (default 0.2)")
	number(&f.verify.ReadVolts, "read-volts", "`VOLTS` of the reads that verify (default 0.1)")
	number(&f.verify.Tolerance, "tolerance", "relative `ERROR` that verifying accepts (default 0.02)")
	set.IntVar(&f.verify.Rounds, "rounds", 0, "go over the array at most `N` times (default 5)")
	set.IntVar(&f.verify.Attempts, "attempts", 0, "give a cell at most `N` pulses in a round (default 30)")

	set.StringArrayVar(&f.layers, "layer", nil, "add a layer: `SPEC` is WEIGHTS[,bias=FILE][,relu|tanh|sigmoid|softmax][,stride=N][,pad=N][,pool=N]")
	set.StringVar(&f.tile, "tile", "", "the largest array, as `ROWSxCOLUMNS` (default 64x64)")
	set.StringVar(&f.image, "image", "", "`HEIGHTxWIDTH` of the inputs of a convolution")
	set.BoolVar(&f.network.ChannelsFirst, "channels-first", false, "weights and images are ordered as in PyTorch, not as in Keras")
	set.StringVar(&f.labels, "labels", "", "report the accuracy against the classes in `FILE`, counted from 0")
	set.IntVarP(&f.options.Threads, "threads", "j", 0, "use at most `N` threads (default: one per processor)")
	set.BoolVarP(&f.help, "help", "h", false, "print this help")
	return set
}

// crossbarTasksOf returns the tasks that a flag serves, or nil for all.
func crossbarTasksOf(flag string) []string {
	switch flag {
	case "currents":
		return []string{readTask}
	case "inputs", "readout", "load", "readout-model":
		return []string{readTask, networkTask}
	case "map", "ohms":
		return []string{readTask, writeTask, programTask}
	case "write":
		return []string{writeTask}
	case "scheme":
		return []string{writeTask, programTask}
	case "target", "read-volts", "tolerance", "rounds", "attempts":
		return []string{programTask}
	case "volts":
		return []string{programTask, networkTask}
	case "tile", "image", "channels-first", "labels":
		return []string{networkTask}
	}
	return nil
}

// check finds the task, and completes the settings that are more than one flag's value.
func (f *crossbarFlags) check(set *pflag.FlagSet) (err error) {
	switch f.matrix = set.Arg(0); {
	case f.layers != nil:
		f.task = networkTask
	case f.target != "":
		f.task = programTask
	case f.pulses != "":
		f.task = writeTask
	default:
		f.task = readTask
	}
	switch {
	case f.task == networkTask && set.NArg() > 0:
		return fmt.Errorf("a network has its matrices in --layer, so %q has no use", f.matrix)
	case f.task != networkTask && set.NArg() != 1:
		return fmt.Errorf("crossbar takes one matrix file, not %d; see 'pinch crossbar --help'", set.NArg())
	case f.inputs == "" && (f.task == readTask || f.task == networkTask):
		return fmt.Errorf("%s needs --inputs; see 'pinch crossbar --help'", f.task)
	case f.options.Width == 0 && (f.task == writeTask || f.task == programTask):
		return fmt.Errorf("%s needs --pulse, the width in seconds", f.task)
	case f.ohms && f.weights:
		return errors.New("the matrix cannot hold both --ohms and --weights")
	case f.options.Threads < 0:
		return fmt.Errorf("--threads cannot be %d", f.options.Threads)
	case f.ohms:
		f.array.Unit = crossbar.Ohms
	case f.weights:
		f.array.Unit = crossbar.Weights
	}
	set.Visit(func(flag *pflag.Flag) {
		tasks := crossbarTasksOf(flag.Name)
		if tasks != nil && !slices.Contains(tasks, f.task) {
			err = fmt.Errorf("--%s has no use in %s", flag.Name, f.task)
		}
	})
	f.array.Cell, f.verify.Scheme = crossbar.Cell(strings.ToLower(string(f.array.Cell))), crossbar.Scheme(strings.ToLower(string(f.verify.Scheme)))
	f.array.Name, f.verify.Volts, f.network.Volts = f.matrix, f.volts, f.volts
	return cmp.Or(err, f.checkMaps(),
		parsePair("--range LOW:HIGH", f.span, ":", matrix.ParseNumber, &f.array.Low, &f.array.High),
		parsePair("--tile ROWSxCOLUMNS", f.tile, "x", parseCount, &f.network.TileRows, &f.network.TileColumns),
		parsePair("--image HEIGHTxWIDTH", f.image, "x", parseCount, &f.network.Height, &f.network.Width))
}

func (f *crossbarFlags) checkMaps() error {
	for _, request := range f.maps {
		name, path, _ := strings.Cut(request, "=")
		if !slices.Contains(crossbar.MapNames(), name) || path == "" {
			return fmt.Errorf("--map takes NAME=FILE with one of the names %q, not %q", crossbar.MapNames(), request)
		}
		if _, err := chart.FormatOf(path); err != nil && !hasExtension(path, ".csv") && !hasExtension(path, ".npy") {
			return fmt.Errorf("cannot write the map %s: its name must end in .png, .svg, .csv or .npy", path)
		}
	}
	return nil
}

func parseCount(text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 {
		return 0, fmt.Errorf("%q is not a positive whole number", text)
	}
	return count, nil
}

func parsePair[T int | float64](form, text, between string, parse func(string) (T, error), first, second *T) (err error) {
	if text == "" {
		return nil
	}
	before, after, found := strings.Cut(text, between)
	if !found {
		return fmt.Errorf("expected %s, found %q", form, text)
	}
	if *first, err = parse(before); err == nil {
		*second, err = parse(after)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", form, err)
	}
	return nil
}
