package export

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist"
)

// builtInRelTol is the loosest reltol for a deck with built-in devices. ngspice
// gives a state no closer care than a voltage, though its errors never decay.
const builtInRelTol = 1e-5

func (w *writer) writeCommands() error {
	c, out := w.Circuit, &w.commands
	w.writeOptions()
	for _, v := range c.Initial {
		fmt.Fprintf(out, ".ic v(%s)=%g\n", c.NodeName(v.Node), v.Value)
	}
	for _, v := range c.Guesses {
		fmt.Fprintf(out, ".nodeset v(%s)=%g\n", c.NodeName(v.Node), v.Value)
	}
	for _, analysis := range c.Analyses {
		card, err := w.analysis(analysis)
		if err != nil {
			return analysis.Pos.Wrap(err)
		}
		fmt.Fprintln(out, card)
	}
	return w.writeSignals()
}

func (w *writer) writeOptions() {
	o, out := w.Circuit.Options, &w.commands
	if len(w.builtIn) > 0 {
		o.RelTol, o.Method = min(o.RelTol, builtInRelTol), "gear"
	}
	fmt.Fprintf(out, ".options reltol=%g abstol=%g vntol=%g chgtol=%g trtol=%g gmin=%g method=%s maxord=%d\n",
		o.RelTol, o.AbsTol, o.VnTol, o.ChgTol, o.TrTol, o.Gmin, o.Method, o.MaxOrd)
	fmt.Fprintf(out, "+ temp=%g tnom=%g scale=%g defl=%g defw=%g defad=%g defas=%g\n", o.Temp, o.TNom, o.Scale, o.DefL, o.DefW, o.DefAD, o.DefAS)
	if o.RShunt > 0 {
		fmt.Fprintf(out, "+ rshunt=%g\n", o.RShunt)
	}
	if o.CShunt > 0 {
		fmt.Fprintf(out, "+ cshunt=%g\n", o.CShunt)
	}
	if o.Interp {
		fmt.Fprintln(out, "+ interp")
	}
	if o.SaveCurrents {
		fmt.Fprintln(out, "+ savecurrents")
	}
}

// leastSteps is how many steps ngspice is made to take over a run with built-in devices, whose thresholds it cannot see coming.
const leastSteps = 5000

func (w *writer) analysis(a netlist.Analysis) (string, error) {
	if err := checkAnalysis(a); err != nil {
		return "", err
	}
	switch a.Kind {
	case "tran":
		t := a.Transient
		if len(w.builtIn) > 0 {
			t.MaxStep = min(cmp.Or(t.MaxStep, t.Step), t.Stop/leastSteps)
		}
		card := fmt.Sprintf(".tran %g %g %g", t.Step, t.Stop, t.Start)
		if t.MaxStep > 0 {
			card += " " + number(t.MaxStep)
		}
		if t.UIC {
			card += " uic"
		}
		return card, nil
	case "dc":
		return w.sweeps(a.Sweeps)
	case "ac":
		return ".ac " + frequencies(a.Frequencies), nil
	case "tf", "noise":
		return w.transfer(a)
	case "sens": // without the filters, which ngspice 39 refuses
		if a.Frequencies != nil {
			return ".sens " + a.Transfer.Output + " ac " + frequencies(a.Frequencies), nil
		}
		return ".sens " + a.Transfer.Output, nil
	}
	return "." + a.Kind, nil
}

func (w *writer) transfer(a netlist.Analysis) (string, error) {
	t := a.Transfer
	if id, ok := w.Circuit.Element(t.Input); ok {
		t.Input = w.nameOf(id)
	}
	card := fmt.Sprintf(".%s %s %s", a.Kind, t.Output, t.Input)
	switch {
	case a.Kind == "tf":
		return card, nil
	case t.Output[0] != 'v':
		return "", errors.New("cannot be exported: the output of ngspice's noise analysis is a voltage")
	}
	return fmt.Sprintf("%s %s %d", card, frequencies(a.Frequencies), t.SharesEvery), nil
}

func (w *writer) sweeps(sweeps []netlist.Sweep) (string, error) {
	card := ".dc"
	for _, sweep := range sweeps {
		name, n := sweep.Name, len(sweep.Values)
		if id, ok := w.Circuit.Element(name); ok {
			name = w.nameOf(id)
		} else if name != "temp" {
			return "", fmt.Errorf("cannot be exported: ngspice does not sweep the parameter %s", name)
		}
		first, last := sweep.Values[0], sweep.Values[n-1]
		card += fmt.Sprintf(" %s %.12g %.12g %.12g", name, first, last, cmp.Or((last-first)/float64(max(n-1, 1)), 1))
	}
	return card, nil
}

func frequencies(f []float64) string {
	n, first, last := len(f), f[0], slices.Max(f)
	if n < 3 || math.Abs(f[2]-2*f[1]+f[0]) <= 1e-12*f[2] {
		return fmt.Sprintf("lin %d %g %g", n, first, last)
	}
	density := 1 / math.Log2(f[1]/first)
	if math.Abs(density-math.Round(density)) < 1e-9 {
		return fmt.Sprintf("oct %.0f %g %g", density, first, last)
	}
	return fmt.Sprintf("dec %.0f %g %g", math.Ceil(float64(n-1)/math.Log10(last/first)-1e-6), first, last)
}
