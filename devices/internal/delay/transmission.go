package delay

import (
	"errors"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// transmission holds the fields of a T card.
type transmission struct {
	Z0 float64 `name:"z0 zo" default:"50" range:">0"`
	TD float64 `default:"unset" range:">0"`
	// Without td, the line is NL wavelengths long at the frequency F.
	F  float64 `default:"unset" range:">0"`
	NL float64 `default:"0.25" range:">0"`
	// L is HSPICE's length, per which its td is given.
	L float64 `default:"1" range:">0"`
	// IC is the voltage and current of the first port, and then of the second.
	IC []float64
}

// TransmissionLines builds the lossless T lines of one circuit.
type TransmissionLines struct {
	schema *param.Schema[transmission]
	waves  Lines
}

// Add adds a T. Each port sends the wave w = v + Z₀·i, and the other receives it (Branin's method):
//
//	v₁ − Z₀·i₁ = w₂(t − τ)    v₂ − Z₀·i₂ = w₁(t − τ)
func (ts *TransmissionLines) Add(d *kit.Device) error {
	if ts.schema == nil {
		ts.schema = param.NewSchema[transmission]()
	}
	p := ts.schema.Defaults
	if err := ts.schema.Apply(&p, d.Args); err != nil {
		return err
	}
	tau := param.Or(p.TD*p.L, p.NL/p.F)
	if !param.Given(tau) {
		return errors.New("needs a delay: td=, or f= and nl=")
	}
	var initial [4]float64
	if copy(initial[:], p.IC) < len(p.IC) {
		return errors.New("ic= takes at most four values: v1, i1, v2, i2")
	}
	waves := [2]mna.Pair{mna.Only(d.Internal(mna.Auxiliary, "wave1")), mna.Only(d.Internal(mna.Auxiliary, "wave2"))}
	for k, sent := range waves {
		port, other := d.Across(2*k, 2*k+1), 1-k
		d.Conductance(port, sent, d.Multiplier/p.Z0)
		d.Conductance(port, port, -d.Multiplier/p.Z0)
		d.Conductance(sent, sent, 1)
		d.Conductance(sent, port, -2)
		received := Line{In: waves[other], Time: tau, IsWave: true, Initial: initial[2*other] + p.Z0*initial[2*other+1]}
		ts.waves.Add(d, received, sent, 1)
	}
	return nil
}
