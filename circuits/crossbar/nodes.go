package crossbar

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/npy"
	"github.com/pinch-sim/pinch/mna"
)

// Nodes holds every voltage and current of a read. Its arrays have the shape (rows, columns, reads).
type Nodes struct {
	// RowVoltage and ColumnVoltage are those of the two wires at each cell.
	RowVoltage, ColumnVoltage matrix.Array
	// CellCurrent flows from row to column, RowCurrent in the segment that leads
	// to a cell, and ColumnCurrent in the segment that leads away from it.
	CellCurrent, RowCurrent, ColumnCurrent matrix.Array

	outputs *mat.Dense
}

// WriteNumPy writes an .npz file with the names and shapes of badcrossbar's solution, which has no third axis for one read.
func (n *Nodes) WriteNumPy(w io.Writer) error {
	shape := n.RowVoltage.Shape
	if shape[2] == 1 {
		shape = shape[:2]
	}
	outputs, buffered := n.outputs.RawMatrix(), bufio.NewWriter(w)
	archive := zip.NewWriter(buffered)
	for _, array := range []struct {
		name   string
		shape  []int
		values []float64
	}{
		{"currents.output", []int{outputs.Rows, outputs.Cols}, outputs.Data},
		{"currents.device", shape, n.CellCurrent.Values},
		{"currents.word_line", shape, n.RowCurrent.Values},
		{"currents.bit_line", shape, n.ColumnCurrent.Values},
		{"voltages.word_line", shape, n.RowVoltage.Values},
		{"voltages.bit_line", shape, n.ColumnVoltage.Values},
	} {
		member, err := npy.Create(archive, array.name)
		if err != nil {
			return err
		}
		if err := writeArray(member, array.shape, array.values); err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}

// writeArray writes a .npy file without a copy of the values. The buffer keeps its first error.
func writeArray(w io.Writer, shape []int, values []float64) error {
	buffered := bufio.NewWriter(w)
	_, _ = buffered.Write(npy.Header(false, shape...))
	for _, value := range values {
		_, _ = buffered.Write(binary.LittleEndian.AppendUint64(buffered.AvailableBuffer(), math.Float64bits(value)))
	}
	return buffered.Flush()
}

// nodeReader is a reader that also fills the Nodes.
type nodeReader struct {
	*reader
	reads int
}

func (g *grid) newNodeReader(r *reader) (*nodeReader, error) {
	const arrays = 5
	count, _ := r.Currents.Dims()
	if count > limit.Values/len(g.nominal) {
		return nil, refuseFlag("nodes", fmt.Errorf("%d reads of %d cells give arrays of more than the limit of %d values; use fewer vectors", count, len(g.nominal), limit.Values))
	}
	if err := memory.Check(arrays * 8 * float64(count*len(g.nominal))); err != nil {
		return nil, refuseFlag("nodes", fmt.Errorf("keeping every node %w", err))
	}
	blank := func() matrix.Array {
		return matrix.Array{Shape: []int{g.rows, g.columns, count}, Values: make([]float64, len(g.nominal)*count)}
	}
	r.Nodes = &Nodes{blank(), blank(), blank(), blank(), blank(), r.Currents}
	return &nodeReader{r, count}, nil
}

func (n *nodeReader) sample(read int) {
	n.reader.sample(read)
	v := n.survey
	for cell, current := range v.Current.RawMatrix().Data {
		at := cell*n.reads + read
		n.Nodes.RowVoltage.Values[at], n.Nodes.ColumnVoltage.Values[at] = v.rowSides[cell].Value(), v.columnSides[cell].Value()
		n.Nodes.CellCurrent.Values[at] = current
	}
	n.addUpWires(read, read+1)
	if !v.static {
		n.readChargingWires(read)
	}
}

// watch asks for both sides of each cell, at the end of the list.
func (n *nodeReader) watch(list []mna.Pair) []mna.Pair {
	v := n.survey
	return v.unknowns(v.unknowns(n.reader.watch(list), v.rowSides...), v.columnSides...)
}

func (n *nodeReader) sampleBlock(b *block) (then func()) {
	cells := len(n.survey.nominal)
	sides := b.watched[len(b.watched)-2*cells:]
	for cell := range cells {
		for lane := range b.Count {
			at, row, column := cell*n.reads+b.First+lane, sides[cell][lane], sides[cells+cell][lane]
			n.Nodes.RowVoltage.Values[at], n.Nodes.ColumnVoltage.Values[at] = row, column
			n.Nodes.CellCurrent.Values[at] = (row - column) / n.survey.resistance(cell)
			if b.Changes != nil {
				n.Nodes.CellCurrent.Values[at] += (row - column) * b.Changes[cell][lane]
			}
		}
	}
	n.addUpWires(b.First, b.First+b.Count)
	return n.reader.sampleBlock(b)
}

// addUpWires gives each segment the currents of the cells beyond it, for the reads
// from first to before end. Unlike Ohm's law, that holds for a wire of little or no resistance.
func (n *nodeReader) addUpWires(first, end int) {
	v := n.survey
	cells, inRows, inColumns := n.Nodes.CellCurrent.Values, n.Nodes.RowCurrent.Values, n.Nodes.ColumnCurrent.Values
	for i := range v.rows {
		for j := v.columns - 1; j >= 0; j-- {
			start := (i*v.columns + j) * n.reads
			for at := start + first; at < start+end; at++ {
				inRows[at], inColumns[at] = cells[at], cells[at]
				if j < v.columns-1 {
					inRows[at] += inRows[at+n.reads]
				}
				if i > 0 {
					inColumns[at] += inColumns[at-v.columns*n.reads]
				}
			}
		}
	}
}

// readChargingWires uses Ohm's law for wires with capacitors, whose currents the sums lack.
func (n *nodeReader) readChargingWires(read int) {
	v := n.survey
	across := func(from, to name) float64 { return v.voltage(from).Value() - v.voltage(to).Value() }
	for cell := range v.nominal {
		i, j, at := cell/v.columns, cell%v.columns, cell*n.reads+read
		if v.RowCap > 0 && v.RowWire > 0 {
			n.Nodes.RowCurrent.Values[at] = across(v.rowNode(i, j-1), v.rowNode(i, j)) / v.RowWire
		}
		if v.ColCap > 0 && v.ColWire > 0 {
			n.Nodes.ColumnCurrent.Values[at] = across(v.columnNode(i, j), v.columnNode(i+1, j)) / v.ColWire
		}
	}
}
