package switches

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// seriesParams are what LTspice puts in series with a switch.
type seriesParams struct {
	Vser   float64 `unit:"V" doc:"voltage in series"`
	Lser   float64 `range:">=0" unit:"H" doc:"inductance in series"`
	ILimit float64 `range:">=0" unit:"A" doc:"limit that the current approaches, along a tanh; 0 for none"`
}

// series is the part of them that the switch's own equation holds.
type series struct{ offset, limit float64 }

// add puts Lser between the element's first pin and the switch.
func (p *seriesParams) add(d *kit.Device) series {
	if p.Lser > 0 {
		across := mna.Pair{P: d.Pins[0], N: d.Internal(mna.Voltage, "lser")}
		current := d.Internal(mna.Current, "ilser")
		d.Branch(current, across)
		d.Capacitance(mna.Only(current), mna.Only(current), -p.Lser/d.Multiplier)
		d.Pins[0] = across.N
	}
	return series{p.Vser, p.ILimit * d.Multiplier}
}

// current returns the current at a voltage, and its derivatives by that and by the logarithm of the conductance g.
func (s series) current(g, v float64) (i, byVoltage, byLogG float64) {
	i = g * (v - s.offset)
	if s.limit == 0 {
		return i, g, i
	}
	share := math.Tanh(i / s.limit)
	slope := 1 - share*share
	return s.limit * share, g * slope, i * slope
}

// limitStep stops a step that leaps from one limit of the current to the other at the middle.
func (s series) limitStep(g, v, old float64) float64 {
	if s.limit > 0 && (v-s.offset)*(old-s.offset) < 0 && g*math.Abs(v-old) > s.limit {
		return s.offset
	}
	return v
}

func (b *sharpBatch) Limit(_ *mna.Point, rows mna.Rows, previous []float64) {
	for i := range rows.Count {
		s := &b.switches[rows.First+i]
		rows.In[2*i] = s.limitStep(s.conductance(), rows.In[2*i], previous[2*i])
	}
}

func (b *gradualBatch) Limit(_ *mna.Point, rows mna.Rows, previous []float64) {
	for i := range rows.Count {
		w := &b.switches[rows.First+i]
		if w.limit > 0 {
			g, _ := w.conductance(rows.In[2*i+1])
			rows.In[2*i] = w.limitStep(g, rows.In[2*i], previous[2*i])
		}
	}
}
