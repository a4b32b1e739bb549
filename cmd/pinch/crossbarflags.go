package main

import (
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/pageflags"
)

const crossbarUsage = `pinch crossbar builds a crossbar from a matrix, and reads or writes it.

Usage:
  pinch crossbar MATRIX --inputs FILE [flags]           read: a line of outputs for each line of input volts
  pinch crossbar MATRIX --map NAME=FILE [flags]         draw the array, with every row at --volts
  pinch crossbar MATRIX --write FILE --pulse SECONDS    apply pulses, a line each: row, column, volts
  pinch crossbar MATRIX --target FILE --model MODEL --volts VOLTS --pulse SECONDS
                                                        write and verify, starting from MATRIX
  pinch crossbar MATRIX --compensate --range LOW:HIGH   find the conductances that give MATRIX's ideal product
  pinch crossbar --layer SPEC... --inputs FILE [flags]  run a network on tiled arrays
  pinch crossbar --network FILE --inputs FILE [flags]   the same, with a SPEC on each line of FILE

Examples:
  pinch crossbar g.csv --inputs v.csv --row-wire 1.5 --col-wire 7 --out i.csv --map drop=drop.png
  pinch crossbar w.csv --weights --inputs v.csv --dac 8 --adc 6 --read-noise 0.02 --drift 0.05:0.01 --age 30d
  pinch crossbar r.csv --ohms --model 'hp(roff=100k)' --write pulses.csv --pulse 10m --scheme v/3
  pinch crossbar --layer n.npz:w1,bias=n.npz:b1,relu --layer n.npz:w2 --inputs x.npy --tile 64x64

Files are CSV, .npy or FILE.npz:NAME. Numbers may have SPICE suffixes. Rows and columns count from 1.

Flags:
%s
` + layerUsage

// The tasks of pinch crossbar, as messages name them.
const (
	readTask       = "a read"
	writeTask      = "a write"
	programTask    = "write-and-verify"
	networkTask    = "a network"
	compensateTask = "compensation"
	tilesTask      = "the compensation of a network without --inputs"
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
	nodes, perSample          string
	dacRange, adcRange, drift string
	layersFile                string
	page                      pageflags.Flags
	layers, maps              []string
	volts, readTime           float64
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
	whole := func(value *int, name, usage string) { set.Var((*wholeNumber)(value), name, usage) }

	set.StringVar(&f.inputs, "inputs", "", "input vectors, one a line, from `FILE`")
	set.StringVar(&f.out, "out", "", "write the outputs, or the matrix after a write, to `FILE`: .npy, or else CSV")
	set.StringVar(&f.currents, "currents", "", "also write every column's current to `FILE`, whatever the read-out")
	set.StringArrayVar(&f.maps, "map", nil, "`NAME=FILE`: map "+strings.Join(crossbar.MapNames(), ", ")+" as .png, .svg, .pdf, .csv or .npy")
	f.page.Add(set, "plot-")
	set.StringVar(&f.nodes, "nodes", "", "write every read's node voltages and wire currents to `FILE`, an .npz")
	set.StringVar(&f.netlist, "netlist", "", "write the circuit as a deck to `FILE`, or a network's tiles to files named after it")

	set.BoolVar(&f.ohms, "ohms", false, "the matrix holds resistances, not siemens")
	set.BoolVar(&f.weights, "weights", false, "the matrix holds signed weights, each a pair of columns")
	set.StringVar(&f.span, "range", "", "conductances `LOW:HIGH` for weights (default 1u:100u), levels and stuck cells")
	whole(&a.Levels, "levels", "round conductances to `N` levels")
	whole(&a.Slices, "slices", "spread each weight over `N` pairs of cells, each a digit in the base of --levels")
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
	set.Uint64Var(&a.Seed, "seed", 0, "seed `N` of the variation, the stuck cells, the drift and the read noise")

	whole(&a.DAC.Bits, "dac", "round the inputs to `BITS`")
	set.StringVar(&f.dacRange, "dac-range", "", "the DAC's volts, `LOW:HIGH` (default: calibrated on the inputs)")
	set.BoolVar(&a.BitSerial, "bit-serial", false, "apply the DAC's bits one at a time, and shift and add the results")
	whole(&a.ADC.Bits, "adc", "round the outputs of each read to `BITS`")
	set.StringVar(&f.adcRange, "adc-range", "", "the ADC's amperes, or a read-out's volts, `LOW:HIGH` (default: calibrated on the outputs)")
	number(&a.ReadNoise, "read-noise", "relative `SIGMA` of each device's conductance, drawn for each read")
	set.StringVar(&f.drift, "drift", "", "`NU[:SPREAD]`: conductances fall as (age / 1 s)^-NU; SPREAD is NU's standard deviation")
	set.Var(longTime{(*spiceNumber)(&a.Age)}, "age", "`SECONDS` since the array was programmed, for --drift; or as in 10min, 2h, 30d or 1y")

	set.BoolVar(&f.network.Compensate, "compensate", false, "undo wires, M0, access devices and stuck cells with other conductances; in a network, tile by tile")

	number(&f.options.Width, "pulse", "`SECONDS` of each pulse's top; makes a read a transient")
	number(&f.options.Edge, "edge", "`SECONDS` to rise and to fall (default: a hundredth of the pulse)")
	number(&f.options.Rest, "rest", "`SECONDS` after each pulse (default: a tenth of the pulse)")
	set.StringVar(&f.pulses, "write", "", "apply the pulses in `FILE`")
	set.StringVar((*string)(&f.verify.Scheme), "scheme", "", "`BIAS` of the other lines in a write: v/2 (default), v/3, floating or gated")
	set.StringVar(&f.target, "target", "", "write and verify to the matrix in `FILE`")
	number(&f.volts, "volts", "`VOLTS` of the pulses towards a --target, which needs them; otherwise of a layer's largest input, or of every row if there are no --inputs (0.2 unless given)")
	number(&f.verify.ReadVolts, "read-volts", "`VOLTS` of the reads that verify (default 0.1)")
	number(&f.readTime, "read-time", "`SECONDS` of a read that verifies (default: the pulse, or less if that moves cells), or of a network's read, for its energy (default 100n)")
	number(&f.verify.Tolerance, "tolerance", "relative `ERROR` that verifying accepts (default 0.02)")
	whole(&f.verify.Rounds, "rounds", "go over the array at most `N` times (default 5)")
	whole(&f.verify.Attempts, "attempts", "give a cell at most `N` pulses in a round (default 30)")

	set.StringArrayVar(&f.layers, "layer", nil, "add a layer; its `SPEC` is explained below")
	set.StringVar(&f.layersFile, "network", "", "take the layers from `FILE`, a SPEC on each line")
	set.StringVar(&f.tile, "tile", "", "the largest array, as `ROWSxCOLUMNS` (default 64x64)")
	set.StringVar(&f.image, "image", "", "`HEIGHTxWIDTH` of the inputs of a convolution (default: from the shape of an .npy)")
	set.BoolVar(&f.network.ChannelsFirst, "channels-first", false, "weights and images are ordered as in PyTorch, not as in Keras")
	set.StringVar(&f.labels, "labels", "", "report the accuracy against the classes in `FILE`, counted from 0")
	set.StringVar(&f.perSample, "per-sample", "", "write each sample's energy and class to `FILE`, as CSV")
	set.IntVarP(&f.options.Threads, "threads", "j", 0, "use at most `N` threads (default: one per processor)")
	set.BoolVarP(&f.help, "help", "h", false, "print this help")
	return set
}
