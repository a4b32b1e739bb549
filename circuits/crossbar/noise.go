package crossbar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/transfer"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Each use of the seed has its own stream of random numbers, so that turning one on leaves the others as they were.
const (
	flawStream = iota
	tileStream
	driftStream
	noiseStream // and one more for each read after the first
)

const (
	// driftStart is the age, in seconds, at which a device has the conductance that it was given.
	driftStart = 1
	// mostAge, about 30,000 years, keeps the power law within the range of a float64.
	mostAge = 1e12
	// leastNoiseFactor keeps a conductance positive, however far out its noise is drawn.
	leastNoiseFactor = 1e-6
	// mostNoiseTogether is the read noise up to which resistors are solved with the factors of their
	// noiseless array. At seven standard deviations, that is a change of 70%, which package transfer can follow.
	mostNoiseTogether = 0.1
)

func (a *Array) checkNoiseAndDrift() error {
	err := checkAmounts(amount{"read-noise", "the read noise", a.ReadNoise}, amount{"drift", "the drift exponent", a.Drift},
		amount{"drift", "the spread of the drift exponent", a.DriftSpread}, amount{"age", "the age", a.Age})
	switch {
	case err != nil:
		return err
	case a.ReadNoise > 1:
		return refuseFlag("read-noise", fmt.Errorf("the read noise is %g, but may be 1 at most; 0.05 is 5%%", a.ReadNoise))
	case max(a.Drift, a.DriftSpread) > 1:
		return refuseFlag("drift", fmt.Errorf("the drift exponent is %g with a spread of %g, but each may be 1 at most", a.Drift, a.DriftSpread))
	case a.Age > mostAge:
		return refuseFlag("age", fmt.Errorf("the age is %g s, but may be %g s at most", a.Age, mostAge))
	}
	return nil
}

// hasReadSettings reports whether anything is set that only reads and networks use.
func (a *Array) hasReadSettings() bool {
	return a.DAC.Bits+a.ADC.Bits > 0 || a.ReadNoise+a.Drift+a.DriftSpread+a.Age > 0
}

func (a *Array) drifts() bool { return a.Drift+a.DriftSpread > 0 && a.Age > driftStart }

// deploy gives a grid what comes after it has been programmed: drift, and the noise of its reads.
func (g *grid) deploy(o *Options) error {
	if g.drifts() {
		g.addDrift()
	}
	if g.ReadNoise == 0 {
		return nil
	}
	if o.Deck != nil {
		return refuseFlag("netlist", errors.New("a deck cannot hold noise that is drawn anew for each read; leave out the one or the other"))
	}
	g.noise = slices.Repeat([]float64{1}, len(g.nominal))
	return nil
}

// addDrift applies G(t) = G(t0)·(t/t0)^−ν. A device has the same ν at any age.
func (g *grid) addDrift() {
	if g.factors == nil {
		g.factors = slices.Repeat([]float64{1}, len(g.nominal))
	}
	random := rand.New(rand.NewPCG(g.Seed, driftStream))
	for cell := range g.factors {
		nu := g.Drift + g.DriftSpread*random.NormFloat64()
		if g.stuck == nil || !g.stuck[cell] {
			g.factors[cell] *= math.Pow(g.Age/driftStart, -nu)
		}
	}
}

// drawNoise fills in each device's factor for a read. It depends on nothing but the seed and the read's number.
func (g *grid) drawNoise(factors []float64, read int) {
	random := rand.New(rand.NewPCG(g.Seed, noiseStream+uint64(read)))
	for cell := range factors {
		factors[cell] = max(1+g.ReadNoise*random.NormFloat64(), leastNoiseFactor)
	}
}

// noiseOf returns a device's factor in the present read.
func (g *grid) noiseOf(cell int) float64 {
	if g.noise == nil {
		return 1
	}
	return g.noise[cell]
}

// addNoiseSource puts an ammeter before a memristor, and beside both a source that adds a part of its current.
// That scales the conductance of any model, in any state. It returns the node after the ammeter.
func (p *plan) addNoiseSource(i, j int, from name) name {
	ammeter, after := cellName("vn", i, j), cellName("n", i, j)
	p.add(ammeter, from, after, netlist.Value(0))
	p.add(cellName("fn", i, j), from, p.innerNode(i, j), netlist.Word(ammeter.String()), netlist.Value(leastNoiseFactor)) // a gain of 0 could not be changed
	return after
}

// applyNoise gives the devices their conductances for a read, if there is noise.
func (s *session) applyNoise(read int) (err error) {
	if s.noise == nil {
		return nil
	}
	if s.noiseTargets == nil {
		element, quantity := "@rm", "[r]"
		if s.Model != "" {
			element, quantity = "@fn", "[gain]"
		}
		for cell := range s.noise {
			s.noiseTargets = append(s.noiseTargets, cellName(element, cell/s.columns, cell%s.columns).String()+quantity)
		}
	}
	s.drawNoise(s.noise, read)
	for cell, target := range s.noiseTargets {
		if s.Model != "" {
			err = cmp.Or(err, s.live.Set(target, s.noise[cell]-1))
		} else if s.nominal[cell] > 0 {
			err = cmp.Or(err, s.live.Set(target, s.resistance(cell)))
		}
	}
	return err
}

// sharesFactors reports whether one factorization of a resistor array can serve all reads in spite
// of their noise. Summers are not solved side by side, and would be factored for each read.
func (g *grid) sharesFactors() bool {
	return g.noise == nil || g.ReadNoise <= mostNoiseTogether && g.Readout != Summer
}

// noisyBranches returns the nodes of each resistor, or nil if there is no noise.
func (s *session) noisyBranches() (branches []mna.Pair) {
	unknown := func(node name) mna.Index { return private.Of(s.live).Unknowns(s.voltage(node)).P }
	for cell := range s.noise {
		i, j := cell/s.columns, cell%s.columns
		branches = append(branches, mna.Pair{P: unknown(s.rowNode(i, j)), N: unknown(s.columnNode(i, j))})
	}
	return branches
}

// varyBlock is applyNoise for resistors whose reads are solved side by side.
func (g *grid) varyBlock(b *transfer.Block) {
	factors := make([]float64, len(g.nominal))
	withM0 := func(siemens float64) float64 { return siemens / (1 + siemens*g.M0) }
	for lane := range b.Count {
		g.drawNoise(factors, b.First+lane)
		for cell, factor := range factors {
			b.Changes[cell][lane] = withM0(g.built(cell)*factor) - withM0(g.built(cell))
		}
	}
}
