package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// The pins, in the order of an element's nodes.
const (
	drain = iota
	gate
	source
	bulk
)

var (
	gateSource  = mna.Pins{P: gate, N: source}
	drainSource = mna.Pins{P: drain, N: source}
	bulkSource  = mna.Pins{P: bulk, N: source}
)

// bias is the voltages of a transistor, with the signs of an n-channel one.
type bias struct{ vgs, vds, vbs float64 }

func biasOf(sign float64, in []float64) bias { return bias{sign * in[0], sign * in[1], sign * in[2]} }

func (v bias) store(sign float64, in []float64) {
	in[0], in[1], in[2] = sign*v.vgs, sign*v.vds, sign*v.vbs
}

// forward returns the bias seen from whichever end of the channel acts as the source.
func (v bias) forward() bias {
	if v.vds < 0 {
		return bias{v.vgs - v.vds, -v.vds, v.vbs - v.vds}
	}
	return v
}

// transistor is a channel of any level.
type transistor struct {
	channel channel
	sign    float64
	guess   bias
}

// drainCurrent fills a row with the channel's term, and returns the channel's threshold and saturation voltages.
func (t *transistor) drainCurrent(v bias, kind slopes, out []float64) (von, vdsat float64) {
	f := v.forward()
	id, gm, gds, gmb, von, vdsat := t.channel.conduct(f.vgs, f.vds, f.vbs, kind)
	if v.vds < 0 {
		id, gm, gds, gmb = -id, -gm, gm+gds+gmb, -gmb
	}
	out[3], out[2], out[1], out[0] = gmb, gds, gm, t.sign*id
	return von, vdsat
}

// channelBatch has the channels of transistors without Meyer capacitances.
type channelBatch struct {
	terminal.Off
	transistors []transistor
}

func (b *channelBatch) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{gateSource, drainSource, bulkSource},
		Terms:  []mna.Term{{Pins: drainSource, Reads: []int{0, 1, 2}}},
	}
}

func (b *channelBatch) Eval(at *mna.Point, rows mna.Rows) {
	for k := range rows.Count {
		t := &b.transistors[rows.First+k]
		t.drainCurrent(biasOf(t.sign, rows.In[3*k:]), slopes(at.SmallSignal), rows.Out[4*k:])
	}
}

func (b *channelBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	transistors := b.transistors[rows.First:][:rows.Count]
	if at.Cold {
		for k, t := range transistors {
			t.guess.store(t.sign, rows.In[3*k:])
		}
	}
	b.ClampOff(rows)
	if at.Cold {
		return
	}
	for k := 0; ; k++ {
		k = junction.NextMoved(rows.In, previous, 3*k, junction.FreeStep/2) / 3
		if k == rows.Count {
			return
		}
		t, in, old := &transistors[k], rows.In[3*k:3*k+3], previous[3*k:3*k+3]
		if math.Abs(in[0]-old[0])+math.Abs(in[1]-old[1]) >= junction.FreeStep {
			t.limit(biasOf(t.sign, in), biasOf(t.sign, old)).store(t.sign, in)
		}
	}
}

func (t *transistor) limit(v, old bias) bias {
	f := old.forward()
	_, _, _, _, von, _ := t.channel.conduct(f.vgs, f.vds, f.vbs, exact)
	vgs, vds := junction.LimitChannel(v.vgs, v.vds, old.vgs, old.vds, von)
	if vds < 0 { // keep the bulk's voltage to the end that acts as the source
		v.vbs += vds - v.vds
	}
	return bias{vgs, vds, v.vbs}
}
