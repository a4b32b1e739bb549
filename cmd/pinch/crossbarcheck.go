package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// crossbarTasksOf returns the tasks that a flag serves, or nil for all.
func crossbarTasksOf(flag string) []string {
	switch flag {
	case "currents", "nodes":
		return []string{readTask}
	case "inputs":
		return []string{readTask, networkTask, compensateTask}
	case "readout", "load", "readout-model", "compensate":
		return []string{readTask, networkTask, compensateTask, tilesTask}
	case "pulse", "edge", "rest":
		return []string{readTask, writeTask, programTask, networkTask}
	case "dac", "dac-range", "bit-serial", "adc", "adc-range", "read-noise", "drift", "age":
		return []string{readTask, networkTask}
	case "map", "ohms":
		return []string{readTask, writeTask, programTask, compensateTask}
	case "write":
		return []string{writeTask}
	case "scheme":
		return []string{writeTask, programTask}
	case "target", "read-volts", "tolerance", "rounds", "attempts":
		return []string{programTask}
	case "volts":
		return []string{readTask, programTask, networkTask, compensateTask, tilesTask}
	case "read-time":
		return []string{programTask, networkTask}
	case "tile", "image", "channels-first":
		return []string{networkTask, tilesTask}
	case "labels", "per-sample":
		return []string{networkTask}
	}
	return nil
}

// check finds the task, and completes the settings that are more than one flag's value.
func (f *crossbarFlags) check(set *pflag.FlagSet) (err error) {
	switch f.matrix = set.Arg(0); {
	case f.layers != nil || f.layersFile != "":
		f.task = networkTask
		if f.network.Compensate && f.inputs == "" {
			f.task = tilesTask
		}
	case f.target != "":
		f.task = programTask
	case f.pulses != "":
		f.task = writeTask
	case f.network.Compensate:
		f.task = compensateTask
	default:
		f.task = readTask
	}
	hasLayers := f.task == networkTask || f.task == tilesTask
	switch {
	case hasLayers && set.NArg() > 0:
		return fmt.Errorf("a network has its matrices in its layers, so %q has no use", f.matrix)
	case !hasLayers && set.NArg() != 1:
		return fmt.Errorf("crossbar takes one matrix file, not %d; see 'pinch crossbar --help'", set.NArg())
	case f.layers != nil && f.layersFile != "":
		return errors.New("the layers cannot come from both --layer and --network")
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
	f.verify.ReadTime, f.network.ReadTime, f.options.Nodes = f.readTime, f.readTime, f.nodes != ""
	return cmp.Or(err, f.checkNeeds(), f.checkMaps(), f.checkGradients(), f.checkFormats(), f.parseDrift(set),
		parseRange("--dac-range", f.dacRange, &f.array.DAC),
		parseRange("--adc-range", f.adcRange, &f.array.ADC),
		parsePair("--range LOW:HIGH", f.span, ":", matrix.ParseNumber, &f.array.Low, &f.array.High),
		parsePair("--tile ROWSxCOLUMNS", f.tile, "x", parseCount, &f.network.TileRows, &f.network.TileColumns),
		parsePair("--image HEIGHTxWIDTH", f.image, "x", parseCount, &f.network.Height, &f.network.Width))
}

// checkNeeds names at once all the flags that the task lacks.
func (f *crossbarFlags) checkNeeds() error {
	var flags, meanings []string
	need := func(lacking bool, flag, meaning string, tasks ...string) {
		if lacking && slices.Contains(tasks, f.task) {
			flags, meanings = append(flags, flag), append(meanings, meaning)
		}
	}
	showsArray := f.maps != nil || f.netlist != "" || f.nodes != ""
	need(f.inputs == "" && !showsArray, "--inputs", "the volts of the rows; only --map, --nodes and --netlist can do without", readTask)
	need(f.inputs == "", "--inputs", "the samples", networkTask)
	need(f.array.Model == "", "--model", "the memristor", programTask)
	need(f.volts == 0, "--volts", "a pulse's voltage", programTask)
	need(f.options.Width == 0, "--pulse", "a pulse's width in seconds", writeTask, programTask)
	if flags != nil {
		return fmt.Errorf("%s needs %s: %s; see 'pinch crossbar --help'", f.task, inWords(flags), inWords(meanings))
	}
	if f.task == readTask && f.inputs != "" && f.volts != 0 {
		return errors.New("--volts has no use in a read with --inputs, which are in volts")
	}
	return nil
}

// inWords joins a list as in "a, b and c".
func inWords(list []string) string {
	last := len(list) - 1
	if last == 0 {
		return list[0]
	}
	return strings.Join(list[:last], ", ") + " and " + list[last]
}

func (f *crossbarFlags) checkFormats() error {
	if f.nodes != "" && !hasExtension(f.nodes, ".npz") {
		return fmt.Errorf("--nodes writes several arrays, so the name %s must end in .npz", f.nodes)
	}
	if hasExtension(f.perSample, ".npy") {
		return fmt.Errorf("--per-sample writes CSV, so the name %s cannot end in .npy", f.perSample)
	}
	return nil
}

func (f *crossbarFlags) parseDrift(set *pflag.FlagSet) (err error) {
	switch hasAge := set.Changed("age"); {
	case f.drift == "" && hasAge:
		return errors.New("--age needs --drift, the exponent of the power law")
	case f.drift == "":
		return nil
	case !hasAge:
		return errors.New("--drift needs --age, the seconds since the array was programmed")
	}
	text := f.drift
	if !strings.Contains(text, ":") {
		text += ":0"
	}
	return parsePair("--drift NU[:SPREAD]", text, ":", matrix.ParseNumber, &f.array.Drift, &f.array.DriftSpread)
}

func parseRange(flag, text string, c *crossbar.Converter) error {
	err := parsePair(flag+" LOW:HIGH", text, ":", matrix.ParseNumber, &c.Low, &c.High)
	if err == nil && text != "" && c.Low == 0 && c.High == 0 { // which would stand for calibration
		return fmt.Errorf("%s must rise; leave it out to have it calibrated", flag)
	}
	return err
}

// warnOfIdleValues tells of numbers that have no effect: a 0 that stands for a default, or an age such as 1m, which is a millisecond.
func (f *crossbarFlags) warnOfIdleValues(set *pflag.FlagSet, warn func(error)) {
	if f.array.Age > 0 && f.array.Age < 1 {
		warn(fmt.Errorf("--age is %g s, and nothing drifts in the first second", f.array.Age))
	}
	for _, name := range []string{"gate", "load", "edge", "rest", "volts", "read-volts", "read-time", "tolerance", "rounds", "attempts"} {
		if set.Changed(name) && set.Lookup(name).Value.String() == "0" {
			warn(fmt.Errorf("--%s cannot be 0, so its default is used", name))
		}
	}
}

// flagFault is an error of package crossbar that a flag can mend.
type flagFault interface {
	error
	Flag() string
}

// nameFlag puts that flag before an error, if there is one.
func nameFlag(err error) error {
	if fault, ok := errors.AsType[flagFault](err); ok {
		return fmt.Errorf("--%s: %w", fault.Flag(), err)
	}
	return err
}

func (f *crossbarFlags) checkMaps() error {
	if f.maps == nil && f.page.AreGiven() {
		return errors.New("the flags that start with --plot- need --map")
	}
	for _, request := range f.maps {
		name, path, _ := strings.Cut(request, "=")
		if !slices.Contains(crossbar.MapNames(), name) || path == "" {
			return fmt.Errorf("--map takes NAME=FILE with one of the names %q, not %q", crossbar.MapNames(), request)
		}
		if _, err := chart.FormatOf(path); err != nil && !hasExtension(path, ".csv") && !hasExtension(path, ".npy") {
			return fmt.Errorf("cannot write the map %s: its name must end in .png, .svg, .pdf, .csv or .npy", path)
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
