package crossbar

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/mna"
)

// volts is the matrix of a layer's input vectors, each scaled to its largest voltage, for some of its rows.
type volts struct {
	patches   *patches
	scales    []float64 // of each vector, in its units for a volt
	top, rows int
}

func voltsOf(p *patches, largest float64) volts {
	count, rows := p.Dims()
	v, values := volts{patches: p, scales: make([]float64, count), rows: rows}, make([]float64, rows)
	for k := range v.scales {
		for _, value := range p.vector(values, k) {
			v.scales[k] = max(v.scales[k], math.Abs(value))
		}
		v.scales[k] /= largest
	}
	return v
}

func (v *volts) Dims() (rows, columns int) { return len(v.scales), v.rows }
func (v *volts) T() mat.Matrix             { return mat.Transpose{Matrix: v} }

func (v *volts) At(vector, row int) float64 {
	if v.scales[vector] == 0 {
		return 0
	}
	return v.patches.at(vector, v.top+row) / v.scales[vector]
}

// tiling is what the tiles of one layer share.
type tiling struct {
	whole    conductances
	volts    volts
	reads    *reads
	products *mat.Dense
}

// multiply runs a layer's tiles, and adds up their products.
func (r *inference) multiply(ctx context.Context, p *patches) (*mat.Dense, error) {
	if p.weights == nil {
		return p.exactProducts(), nil
	}
	whole, err := r.mapping.conductancesOf(fmt.Sprint("layer ", p.number), p.weights, 2*limit.Values)
	if err != nil {
		return nil, err
	}
	count, _ := p.Dims()
	layer := &tiling{whole: whole, volts: voltsOf(p, r.Volts), products: mat.NewDense(count, p.out.channels, nil)}
	layer.reads = r.mapping.readsOf(&layer.volts)
	r.DAC.include(layer.reads.dac)
	cells := mat.NewDense(whole.rows, whole.columns, whole.nominal)
	for top := 0; top < whole.rows; top += r.TileRows {
		for left := 0; left < whole.columns; left += r.TileColumns {
			array := r.Tile
			array.Name = fmt.Sprintf("layer%d-%d-%d", p.number, top/r.TileRows+1, left/r.TileColumns+1)
			array.Matrix = mat.DenseCopyOf(cells.Slice(top, min(top+r.TileRows, whole.rows), left, min(left+r.TileColumns, whole.columns)))
			array.Unit, array.Low, array.High, array.Levels, array.Slices = Siemens, whole.low, whole.high, 0, 0
			array.Seed = r.seeds.Uint64()
			if err := r.runTile(ctx, &array, &tile{tiling: layer, top: top, left: left, scale: 1}); err != nil {
				return nil, err
			}
		}
	}
	return layer.products, nil
}

func (r *inference) runTile(ctx context.Context, array *Array, t *tile) error {
	if r.Compensate {
		typical := spreadInputs(array.Matrix.RawMatrix().Rows, r.Volts)
		c, err := array.compensate(ctx, true, r.Tile.Levels, typical, Options{Threads: r.options.Threads, Warn: r.options.Warn})
		if err != nil {
			return err
		}
		array.Matrix, t.scale, *r.compensations = c.Matrix, c.Scale, append(*r.compensations, c)
	}
	g, err := newGrid(array)
	if err != nil {
		return err
	}
	o, work := r.options, len(g.nominal)*len(t.volts.scales)
	o.Progress = func(part float64) { r.options.progress(r.done+int(part*float64(work)), r.total) }
	if o.Deck != nil {
		o.Deck = func(_ string, text []byte) { r.options.Deck(array.Name, text) }
	}
	if err := g.deploy(&o); err != nil {
		return err
	}
	rows := t.volts
	rows.top, rows.rows = t.top, g.rows
	t.adc.Converter, t.energies, t.readTime = g.ADC, r.Energies.RawVector().Data, r.readTime
	energy, err := g.sweep(ctx, t.reads.window(&rows), o, t)
	if err != nil {
		return err
	}
	t.convert()
	r.ADC.include(t.adc)
	r.Tiles, r.Cells, r.done = r.Tiles+1, r.Cells+len(g.nominal), r.done+work
	r.Power, r.Energy = r.Power+t.power, r.Energy+energy
	return nil
}

// tile is one array of a layer, and the observer of its sweep.
type tile struct {
	*tiling
	top, left int
	scale     float64 // the part of the ideal currents that it is meant to give
	session   *session
	currents  []float64

	adc Conversion
	// waiting holds the pairs' differences that are not yet converted: those of
	// one read, or of all if the ADC is calibrated on them. converted counts the reads before.
	waiting   []float64
	converted int

	energies []float64 // of each sample
	readTime float64
	power    float64 // the mean
	metered  float64 // the energy of the pulses so far
}

func (t *tile) begin(s *session) error {
	t.session, t.currents = s, make([]float64, s.columns)
	if t.calibrates() {
		count, _ := t.reads.Dims()
		t.waiting = make([]float64, 0, count*s.columns/2)
	}
	return nil
}

func (t *tile) calibrates() bool { return t.adc.Bits > 0 && t.adc.needsRange() }

func (t *tile) sample(read int) {
	readAll(t.currents, t.session.currents)
	t.take(read, t.session.power())
}

func (t *tile) watch(list []mna.Pair) []mna.Pair { return list }

func (t *tile) sampleBlock(b *block) (then func()) {
	return func() {
		for lane := range b.Count {
			readLane(t.currents, b.currents, lane)
			t.take(b.First+lane, b.power[lane])
		}
	}
}

// take is given the reads in their order, with their currents in place.
func (t *tile) take(read int, watts float64) {
	t.waiting = append(t.waiting, subtractPairs(t.currents, t.currents)...)
	if !t.calibrates() {
		t.convert()
	}
	count, _ := t.reads.Dims()
	t.power += watts / float64(count)
	if t.session.static {
		t.spend(read, watts*t.readTime)
	}
}

func (t *tile) rest(read int) {
	t.spend(read, t.session.meter.energy-t.metered)
	t.metered = t.session.meter.energy
}

func (t *tile) spend(read int, joules float64) {
	count, _ := t.reads.Dims()
	t.energies[read/(count/len(t.energies))] += joules
}

// convert passes what waits through the ADC, and adds it to the layer's products.
func (t *tile) convert() {
	t.adc.convert(t.waiting)
	pairs, shares := len(t.currents)/2, t.reads.shares
	for start := 0; start < len(t.waiting); start += pairs {
		vector, bit := t.converted/len(shares), t.converted%len(shares)
		t.whole.addProducts(t.products.RawRowView(vector), t.left/2, t.waiting[start:start+pairs], t.volts.scales[vector]*shares[bit]/t.scale)
		t.converted++
	}
	t.waiting = t.waiting[:0]
}
