package export

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// foreignWords lists, by an element's letter, what pinch takes from other simulators and ngspice would pass over or misread.
var foreignWords = map[byte][]string{
	'v': {"file", "repeat", "time_scale_factor", "value_scale_factor"},
	'i': {"load", "file", "repeat", "time_scale_factor", "value_scale_factor"},
	'e': {"opamp", "transformer"},
	't': {"l"},
	'd': {"ron", "roff", "vfwd", "vrev", "rrev"},
	's': {"von", "voff", "vser", "lser", "ilimit", "level"},
	'w': {"ion", "ioff"},
}

func refuseForeign(kind byte, args []netlist.Arg) error {
	for _, arg := range args {
		for _, word := range foreignWords[kind] {
			if arg.Key == word || !arg.IsNumber && arg.Word == word {
				return fmt.Errorf("plain ngspice has no %s on such an element", word)
			}
		}
	}
	return nil
}

func wordsOf(args []netlist.Arg) (words []string) {
	for _, arg := range args {
		word := arg.Word
		if arg.IsNumber {
			word = number(arg.Value)
		}
		if arg.Key != "" {
			word = arg.Key + "=" + word
		}
		words = append(words, word)
	}
	return words
}

// standard returns what follows the nodes of an element that ngspice has too.
func (w *writer) standard(e *netlist.Element) (words []string, err error) {
	if err := withFilePoints(e); err != nil {
		return nil, err
	}
	if err := refuseForeign(e.Kind, e.Args); err != nil {
		return nil, err
	}
	for _, control := range e.Controls {
		if w.Circuit.Copies(control) != 1 && e.Kind != 'k' {
			return nil, errSharedCurrent
		}
		words = append(words, w.nameOf(control))
	}
	args := e.Args
	if e.Kind == 'v' || e.Kind == 'i' {
		args = w.waveform(args)
		if w.device.IsLTspice() {
			args = ltspicePulse(args)
		}
	}
	if e.Model != nil {
		name, err := w.model(e)
		if err != nil {
			return nil, err
		}
		// A passive's value comes before its model.
		if strings.IndexByte("rcl", e.Kind) >= 0 && len(args) > 0 && args[0].Key == "" {
			words, args = append(words, wordsOf(args[:1])...), args[1:]
		}
		words = append(words, name)
	}
	words = append(words, wordsOf(args)...)
	switch {
	case e.Multiplier == 1 || strings.IndexByte("vehk", e.Kind) >= 0:
	case e.Kind == 's' || e.Kind == 'w':
		return nil, errors.New("ngspice's switches take no m=")
	default:
		words = append(words, "m="+number(e.Multiplier))
	}
	return words, nil
}

var errSharedCurrent = errors.New("it reads a current within an instance that has m=")

func (w *writer) model(e *netlist.Element) (string, error) {
	m := e.Model
	if name, known := w.models[m]; known {
		return name, nil
	}
	isSmooth := func(a netlist.Arg) bool { return a.Key == "vh" && a.Value < 0 && w.Circuit.Dialect()&expr.LTspice != 0 }
	if m.Type == "vswitch" || m.Type == "iswitch" || slices.ContainsFunc(m.Args, isSmooth) {
		return "", errors.New("plain ngspice has no gradual switch")
	}
	if err := refuseForeign(e.Kind, m.Args); err != nil {
		return "", err
	}
	w.models[m] = fmt.Sprint("model", len(w.models)+1, "_", m.Name)
	fmt.Fprintf(&w.definitions, ".model %s %s(%s)\n", w.models[m], m.Type, strings.Join(wordsOf(m.Args), " "))
	return w.models[m], nil
}

// edgePart is the part of the .tran step that an ideal edge is given.
const edgePart = 1e-4

// waveform makes the times of a PWL absolute and rising, as ngspice needs them.
func (w *writer) waveform(args []netlist.Arg) []netlist.Arg {
	args = slices.Clone(args)
	start := len(args)
	for k := range args {
		switch {
		case args[k].Word == "sine" && !args[k].IsNumber:
			args[k].Word = "sin"
		case args[k].Word == "pwl":
			start = k + 1
		}
	}
	var times []*float64
	step := 1e-6
	for _, analysis := range w.Circuit.Analyses {
		if analysis.Kind == "tran" {
			step = analysis.Transient.Step
		}
	}
	for k := start; k+1 < len(args) && args[k].Key == "" && args[k].IsNumber; k += 2 {
		if strings.HasPrefix(args[k].Word, "+") && k > start {
			args[k].Value += args[k-2].Value
		}
		if k > start && args[k].Value > args[k-2].Value {
			step = min(step, args[k].Value-args[k-2].Value)
		}
		times = append(times, &args[k].Value)
	}
	for k := 1; k < len(times); k++ {
		if *times[k] <= *times[k-1] {
			*times[k] = *times[k-1] + max(edgePart*step, 1e-13**times[k-1])
		}
	}
	return args
}
