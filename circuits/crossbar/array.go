// Package crossbar builds crossbar arrays from matrices, as ordinary decks for
// the solver, and reads them, writes them and chains them into networks.
//
// Each row is driven at its first column's end through one wire segment, and
// each column leaves at its last row's end through one. An error that the
// input causes is a *netlist.Error. Messages and decks count rows and columns
// from 1, and Go values from 0.
package crossbar

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Unit says what a matrix holds.
type Unit string

// The units.
const (
	Siemens Unit = "siemens" // 0 is an open cell
	Ohms    Unit = "ohms"
	// Weights are signed. Column j becomes the pair of columns 2j and 2j+1, whose currents are subtracted.
	Weights Unit = "weights"
)

// Cell says what lies between a memory device and its column.
type Cell string

// The cells.
const (
	Passive    Cell = "1r"
	Transistor Cell = "1t1r"       // an NMOS, with a gate line for each row and its bulk at 0 V
	Diode      Cell = "diode"      // conducting from row to column
	Selector   Cell = "selector"   // two diodes, one each way
	AntiSeries Cell = "antiseries" // a second memristor, reversed
)

// Readout says where a column ends.
type Readout string

// The read-outs.
const (
	VirtualGround Readout = "ground" // gives amperes
	LoadResistor  Readout = "load"   // gives the volts across a resistor
	Summer        Readout = "summer" // gives an op-amp's volts
	Neuron        Readout = "neuron" // gives the number of spikes
)

// Array describes a crossbar. With only Matrix set, it is ideal resistors into
// virtual grounds. Models are written as on a .model card: "hp(ron=1k roff=100k)".
type Array struct {
	// Name stands for the matrix in errors and in the deck's title.
	Name string
	// Matrix gives the memory devices alone, without M0 or Access.
	Matrix *mat.Dense
	Unit   Unit
	// Low and High are the conductances of weights 0 and of the largest size, 1 µS and 100 µS by default.
	// Stuck cells rest at them; for other units they default to the matrix's least and greatest.
	Low, High float64
	// Levels, unless it is 0, rounds conductances to so many even steps from Low to High.
	Levels int
	// Slices, if above 1, spreads each weight over so many pairs of columns: one for each
	// of its digits in the base Levels, the highest first.
	Slices int

	// Model is a memristor's, or "" for resistors.
	Model string
	// HDL, if set, is the path of a Verilog-A file, and Model then names one of its modules. Start is the parameter
	// that sets such a device's initial state. Each cell gets the value at which it has its conductance at 0.1 V.
	HDL, Start string
	Cell       Cell
	// Access replaces the model of the cell's transistor, diodes or second memristor.
	Access string
	// Gate is the voltage that turns a transistor on, 3.3 by default.
	Gate float64
	// M0 is a resistance in series with each device, and RowM0 one that a row shares.
	M0, RowM0 float64

	// RowWire and ColWire are the resistances of one segment, and RowCap and ColCap its capacitances to ground.
	RowWire, ColWire, RowCap, ColCap float64
	// Driver is the resistance of each row's source, and in a write of each column's.
	Driver float64

	Readout Readout
	// Load is the resistance of a load, or of a summer's feedback; 1 kΩ by default.
	Load float64
	// ReadoutModel replaces the model of the summer, with its feedback, or of the neuron.
	ReadoutModel string

	// Variation is the standard deviation of the logarithm of a factor on each device's conductance.
	Variation float64
	// StuckOn and StuckOff are the chances that a cell is stuck at High and at Low.
	StuckOn, StuckOff float64
	// Seed picks the variation, the stuck cells, the drift exponents and the read noise.
	Seed uint64

	// The rest is for reads and networks alone.

	// DAC rounds the inputs, in volts. ADC rounds the read-out's amperes or volts; into virtual grounds,
	// and in any network, it rounds the difference between the two currents of a weight's pair.
	DAC, ADC Converter
	// BitSerial gives each of the DAC's bits a read of its own. The results are converted, and then shifted and added.
	BitSerial bool
	// ReadNoise is the relative standard deviation of each device's conductance, which is drawn anew for each read.
	ReadNoise float64
	// After Age seconds, a device that is not stuck has (Age / 1 s)^−ν of its conductance, and until 1 s all of it.
	// Each has its own ν, from a normal distribution with the mean Drift and the standard deviation DriftSpread.
	Drift, DriftSpread, Age float64
}

// Options say how an array is run. The zero value reads at operating points.
type Options struct {
	// Width is the flat top of a pulse, in seconds. Unless it is 0, a read is a
	// transient in which states move. A write needs it.
	Width float64
	// Edge is a pulse's rise and fall time, Width/100 by default, and Rest the pause after it, Width/10 by default.
	Edge, Rest float64
	// Nodes asks a read for Reading.Nodes.
	Nodes bool
	// Sensitivity asks a read at operating points for Maps.Sensitivity.
	Sensitivity bool
	// Threads is the most threads to use, or 0 for one per processor.
	Threads int
	// Deck, if set, is given each circuit as a deck that gives the same result.
	// The name is "" but for the tiles of a network.
	Deck func(name string, text []byte)
	// Progress, if set, is told now and then which part of the work is done.
	Progress func(part float64)
	// Warn, if set, is given the solver's warnings.
	Warn func(warning error)
}

func (o *Options) progress(done, total int) {
	if o.Progress != nil {
		o.Progress(float64(done) / float64(total))
	}
}

// settled returns a checked copy with the defaults filled in.
func (a Array) settled() (*Array, error) {
	a.Name = cmp.Or(a.Name, "the matrix")
	a.Unit, a.Cell, a.Readout = cmp.Or(a.Unit, Siemens), cmp.Or(a.Cell, Passive), cmp.Or(a.Readout, VirtualGround)
	if a.Unit == Weights && a.Low == 0 && a.High == 0 {
		a.Low, a.High = 1e-6, 1e-4
	}
	if err := cmp.Or(
		checkChoice("weights", "unit", a.Unit, Siemens, Ohms, Weights),
		checkChoice("cell", "cell", a.Cell, Passive, Transistor, Diode, Selector, AntiSeries),
		checkChoice("readout", "read-out", a.Readout, VirtualGround, LoadResistor, Summer, Neuron),
		checkAmounts(amount{"range", "the low conductance", a.Low}, amount{"range", "the high conductance", a.High},
			amount{"gate", "the gate voltage", a.Gate}, amount{"m0", "M0", a.M0}, amount{"row-m0", "the row's M0", a.RowM0},
			amount{"row-wire", "the row wire", a.RowWire}, amount{"col-wire", "the column wire", a.ColWire},
			amount{"row-cap", "the row capacitance", a.RowCap}, amount{"col-cap", "the column capacitance", a.ColCap},
			amount{"driver", "the driver resistance", a.Driver}, amount{"load", "the load", a.Load}, amount{"variation", "the variation", a.Variation},
			amount{"stuck-on", "the chance to be stuck on", a.StuckOn}, amount{"stuck-off", "the chance to be stuck off", a.StuckOff}),
		a.checkCombination(),
		a.DAC.check("DAC", "dac"), a.ADC.check("ADC", "adc"), a.checkConverters(), a.checkNoiseAndDrift(),
	); err != nil {
		return nil, err
	}
	a.Gate, a.Load = cmp.Or(a.Gate, 3.3), cmp.Or(a.Load, 1e3)
	return &a, nil
}

// checkCombination also refuses settings that would have no effect.
func (a *Array) checkCombination() error {
	switch {
	case a.Low >= a.High && a.Low > 0:
		return refuseFlag("range", fmt.Errorf("the conductance range runs from %g to %g, but must rise", a.Low, a.High))
	case a.Levels < 0 || a.Levels == 1:
		return refuseFlag("levels", fmt.Errorf("there cannot be %d levels; give 2 or more", a.Levels))
	case a.StuckOn+a.StuckOff > 1:
		return refuseFlag("stuck-on", fmt.Errorf("the chances to be stuck add up to %g, which is more than 1", a.StuckOn+a.StuckOff))
	case a.Variation > 5:
		return refuseFlag("variation", fmt.Errorf("the variation is %g, but may be 5 at most; 0.1 is about 10%%", a.Variation))
	case a.HDL != "" && a.Model == "":
		return refuseFlag("model", errors.New("a Verilog-A cell needs the name of its module"))
	case a.HDL == "" && a.Start != "":
		return refuseFlag("hdl", errors.New("a start parameter is for a Verilog-A cell, which needs its file"))
	case a.Cell == AntiSeries && a.Model == "":
		return refuseFlag("model", errors.New("an anti-series cell needs a memristor model"))
	case a.Cell == Passive && a.Access != "":
		return refuseFlag("cell", errors.New("a 1r cell has no access device; choose another cell"))
	case a.Cell != Transistor && a.Gate != 0:
		return refuseFlag("cell", errors.New("only a 1t1r cell has a gate"))
	case a.ReadoutModel != "" && a.Readout != Summer && a.Readout != Neuron:
		return refuseFlag("readout", errors.New("only a summer or a neuron takes a read-out model"))
	case a.Load != 0 && (a.Readout != LoadResistor && a.Readout != Summer || a.ReadoutModel != ""):
		return refuseFlag("load", errors.New("a load needs the load or summer read-out, and no read-out model, which has its own rf"))
	}
	return nil
}
