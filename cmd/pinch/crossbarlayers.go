package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/npy"
	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/internal/textfile"
)

const layerUsage = `A layer's SPEC is its weights and then any of these steps, joined by commas. They act in this order.
  FILE, FILE.npz:NAME         the weights, or - for none; NAME may be a PyTorch module, with its bias
  from=LAYER                  take the outputs of that layer, or "input", and not those of the one before
  stride=N, pad=N             of a convolution
  bias=FILE
  norm=FILE, eps=NUMBER       batch normalisation: a PyTorch module, or rows of scale, shift, mean and variance
  add=LAYER                   add the outputs of that layer: a skip connection
  relu, tanh, sigmoid, softmax
  pool=N, avgpool=N           the greatest or the mean of each square; N may be all, or SIDE:STRIDE[:PAD]
  name=LAYER                  a name for from= and add=, which also take a layer's number
`

// The epsilon of a batch normalisation, as each library has it by default.
const (
	torchEpsilon = 1e-5
	kerasEpsilon = 1e-3
)

// layerSpec is the text of a layer, the place that errors name, and the folder in which its files are found.
type layerSpec struct{ text, place, folder string }

// layerSpecs returns those of the flags, or the lines of the network's file.
func (r *crossbarRun) layerSpecs() (specs []layerSpec, err error) {
	for _, text := range r.layers {
		specs = append(specs, layerSpec{text: text, place: "--layer " + text})
	}
	if r.layersFile == "" {
		return specs, nil
	}
	r.read = append(r.read, r.layersFile)
	text, err := textfile.Read(r.layersFile)
	if err != nil {
		return nil, fmt.Errorf("--network takes a text file with a layer on each line: %w", err)
	}
	for k, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(" "+strings.ReplaceAll(line, "\t", " "), " #")
		line = strings.TrimSpace(line)
		if line != "" {
			specs = append(specs, layerSpec{line, fmt.Sprintf("%s:%d", r.layersFile, k+1), filepath.Dir(r.layersFile)})
		}
	}
	if specs == nil {
		return nil, fmt.Errorf("%s has no layers", r.layersFile)
	}
	return specs, nil
}

func (r *crossbarRun) loadLayers() error {
	specs, err := r.layerSpecs()
	if err != nil {
		return usageError{err}
	}
	for _, spec := range specs {
		if hasMember(spec.source(spec.parts()[0]) + ".weight") {
			r.network.ChannelsFirst = true // only PyTorch names its arrays so
		}
	}
	for _, spec := range specs {
		layer, err := r.loadLayer(spec)
		if err = cmp.Or(err, r.fault); err != nil {
			return usageError{fmt.Errorf("%s: %w", spec.place, err)}
		}
		r.network.Layers = append(r.network.Layers, layer)
	}
	return nil
}

func (s layerSpec) parts() []string {
	parts := strings.Split(s.text, ",")
	for k := range parts {
		parts[k] = strings.TrimSpace(parts[k])
	}
	return parts
}

func (s layerSpec) source(name string) string {
	path, member := table.SplitSource(name)
	if s.folder == "" || filepath.IsAbs(path) {
		return name
	}
	return filepath.Join(s.folder, path) + strings.TrimSuffix(":"+member, ":")
}

// hasMember reports whether a source names an array that an .npz file has. Any fault is left for loading to report.
func hasMember(source string) bool {
	path, name := table.SplitSource(source)
	info, err := os.Stat(path)
	if name == "" || err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	archive, err := npy.OpenArchive(file, info.Size())
	return err == nil && slices.Contains(archive.Names, name)
}

func (r *crossbarRun) loadLayer(spec layerSpec) (layer crossbar.Layer, err error) {
	parts := spec.parts()
	switch source := spec.source(parts[0]); {
	case parts[0] == "":
		return layer, errors.New("a layer starts with its weights, or with - if it has none")
	case parts[0] == "-":
	case hasMember(source + ".weight"):
		layer.Weights = r.loadArray(source + ".weight")
		if hasMember(source + ".bias") {
			layer.Bias = r.loadArray(source + ".bias").Values
		}
	default:
		layer.Weights = r.loadArray(source)
	}
	epsilon := ""
	for _, part := range parts[1:] {
		switch key, value, hasValue := strings.Cut(part, "="); {
		case !hasValue && layer.Activation == "":
			layer.Activation = crossbar.Activation(key)
		case !hasValue:
			err = fmt.Errorf("a layer has one activation, so %q has no use", part)
		case value == "":
			err = fmt.Errorf("%s has no value", part)
		case key == "bias":
			layer.Bias = r.loadArray(spec.source(value)).Values
		case key == "norm" && layer.Norm == nil:
			layer.Norm, err = r.loadNorm(spec.source(value))
		case key == "eps":
			epsilon = value
		default:
			err = setLayer(&layer, key, value)
		}
		if err != nil {
			return layer, err
		}
	}
	if epsilon != "" && layer.Norm == nil {
		return layer, errors.New("eps= needs norm=")
	} else if epsilon != "" {
		layer.Norm.Epsilon, err = matrix.ParseNumber(epsilon)
	}
	return layer, err
}

// setLayer takes a step that needs no file.
func setLayer(layer *crossbar.Layer, key, value string) (err error) {
	switch {
	case key == "stride":
		layer.Stride, err = parseCount(value)
	case key == "pad":
		layer.Pad, err = parsePadding(value)
	case key == "name":
		layer.Name = value
	case key == "from" && layer.From == "":
		layer.From = value
	case key == "add" && layer.Add == "":
		layer.Add = value
	case (key == "pool" || key == "avgpool") && layer.Pool == 0:
		layer.Average = key == "avgpool"
		err = setPool(layer, value)
	case slices.Contains([]string{"from", "add", "norm", "pool", "avgpool"}, key):
		err = fmt.Errorf("a layer has only one step such as %s=; a further layer that starts with - can have another", key)
	default:
		err = fmt.Errorf("there is no step %s=; the choices are from, stride, pad, bias, norm, eps, add, pool, avgpool and name", key)
	}
	return err
}

func setPool(layer *crossbar.Layer, text string) (err error) {
	if text == "all" {
		layer.Pool = crossbar.PoolAll
		return nil
	}
	parts := strings.SplitN(text, ":", 3)
	layer.Pool, err = parseCount(parts[0])
	if len(parts) > 1 && err == nil {
		layer.PoolStride, err = parseCount(parts[1])
	}
	if len(parts) > 2 && err == nil {
		layer.PoolPad, err = parsePadding(parts[2])
	}
	return err
}

func parsePadding(text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("the padding %q is not a whole number", text)
	}
	return count, nil
}

// loadNorm reads the arrays of a PyTorch module, or the four rows of one array.
func (r *crossbarRun) loadNorm(source string) (*crossbar.BatchNorm, error) {
	if hasMember(source + ".running_mean") {
		load := func(name string) []float64 { return r.loadArray(source + "." + name).Values }
		return &crossbar.BatchNorm{Scale: load("weight"), Shift: load("bias"), Mean: load("running_mean"), Variance: load("running_var"), Epsilon: torchEpsilon}, r.fault
	}
	rows := r.loadArray(source)
	if r.fault != nil {
		return nil, r.fault
	}
	if len(rows.Shape) != 2 || rows.Shape[0] != 4 {
		return nil, fmt.Errorf("%s has the shape %v, but norm= takes four rows: scale, shift, mean and variance", source, rows.Shape)
	}
	row := rows.Matrix().RawRowView
	norm := &crossbar.BatchNorm{Scale: row(0), Shift: row(1), Mean: row(2), Variance: row(3), Epsilon: kerasEpsilon}
	if r.network.ChannelsFirst {
		norm.Epsilon = torchEpsilon
	}
	return norm, nil
}
