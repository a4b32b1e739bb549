package memristor

import (
	"github.com/pinch-sim/pinch/devices/internal/corner"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// watch has the conditions on a batch's voltages. Those on its states are bounds, and so events.
type watch struct {
	stepping.Watch // of the program, whose inputs end with the flags; or nil
	*batch
	watched *expr.Program
	wide    []float64 // rows of those inputs
}

// Watch implements stepping.Conditional.
func (b *batch) Watch() stepping.Watch {
	if b.watch == nil || b.watch.watched != b.program {
		view := private.Of(b.program)
		data, time := view.Data()
		inner := corner.NewWatch(view.Conditions(b.firstState), data, time, b.instances)
		b.watch = &watch{inner, b, b.program, make([]float64, min(blockRows, b.instances)*(b.inputs+b.flagCount))}
	}
	if b.watch.Watch == nil {
		return nil
	}
	return b.watch
}

func (w *watch) Signals(time float64, first int, in, out []float64) {
	if w.flagCount == 0 {
		w.Watch.Signals(time, first, in, out)
		return
	}
	count := len(in) / w.inputs
	width := len(out) / count
	for from := 0; from < count; from += blockRows {
		rows := min(blockRows, count-from)
		for i := range rows {
			w.widen(w.wide[i*(w.inputs+w.flagCount):], in[(from+i)*w.inputs:], first+from+i)
		}
		w.Watch.Signals(time, first+from, w.wide, out[from*width:][:rows*width])
	}
}

// Terms leaves out a rate that only presses a state against its bound.
func (w *watch) Terms(time float64, instance int, in, out []float64) {
	w.widen(w.wide, in, instance)
	w.Watch.Terms(time, instance, w.wide, out)
	_, terms := w.Conditions()
	for k, term := range terms {
		state := term - w.firstState
		if 0 <= state && state < w.stateCount && w.bounds[instance*w.stateCount+state].inward*out[k] < 0 {
			out[k] = 0
		}
	}
}
