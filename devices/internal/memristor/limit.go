package memristor

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// limitedBatch is a batch whose current grows exponentially with either sign of its voltage.
type limitedBatch struct {
	*batch
	steepness []float64 // the voltage in which an instance's current grows e-fold
	asked     []float64 // the voltage that Newton's method last proposed
}

func (b *limitedBatch) prepare(steepness *reader, count int) {
	b.steepness, b.asked = make([]float64, count), make([]float64, count)
	in := make([]float64, b.inputs)
	for i := range count {
		b.steepness[i] = steepness.read(i, in)[0]
	}
}

// freeFolds is how many times the current may grow e-fold before a step is limited.
const freeFolds = 3

// Limit turns a long step outwards into the one that gives the current predicted for it.
func (b *limitedBatch) Limit(_ *mna.Point, rows mna.Rows, previous []float64) {
	for i := range rows.Count {
		place, instance := i*b.inputs+b.firstState-1, rows.First+i
		u, steepness := rows.In[place], b.steepness[instance]
		from := freeFolds*steepness + max(previous[place]*math.Copysign(1, u), 0)
		// A voltage that is proposed twice is set by a source, whatever the current.
		beyond := math.Abs(u) - from
		if beyond > 0 && math.Abs(u-b.asked[instance]) > 1e-12*math.Abs(u) {
			rows.In[place] = math.Copysign(from+steepness*math.Log1p(beyond/steepness), u)
		}
		b.asked[instance] = u
	}
}
