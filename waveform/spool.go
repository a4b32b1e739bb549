package waveform

import (
	"io"
	"os"
)

// spooledPlot is a plot whose points lie in a file, at first row by row.
type spooledPlot struct {
	Header
	start  int64
	points int
	folder string // of its arrays
}

// blockSize bounds the memory that turning rows into columns takes.
const blockSize = 8 << 20

// cell returns the bytes of one value.
func (p *spooledPlot) cell() int {
	if p.Complex {
		return 16
	}
	return 8
}

func (p *spooledPlot) isComplex(k int) bool { return p.Complex && (k > 0 || !p.HasAxis()) }

func (p *spooledPlot) length(k int) int {
	points := p.Variables[k].Points
	if points > 0 {
		return min(points, p.points)
	}
	return p.points
}

// blocks gives the place and the number of rows of each block.
func (p *spooledPlot) blocks(yield func(start int64, rows int) bool) {
	width := max(p.cell()*len(p.Variables), 1)
	most := max(blockSize/width, 1)
	for row := 0; row < p.points && yield(p.start+int64(row)*int64(width), min(most, p.points-row)); {
		row += most
	}
}

// transpose rewrites each block column by column.
func (p *spooledPlot) transpose(spool *os.File) error {
	cell, columns := p.cell(), len(p.Variables)
	var read, turned []byte
	for start, rows := range p.blocks {
		size := rows * columns * cell
		if read == nil { // the first block is the largest
			read, turned = make([]byte, size), make([]byte, size)
		}
		if _, err := spool.ReadAt(read[:size], start); err != nil {
			return err
		}
		for row := range rows {
			for k := range columns {
				copy(turned[(k*rows+row)*cell:][:cell], read[(row*columns+k)*cell:])
			}
		}
		if _, err := spool.WriteAt(turned[:size], start); err != nil {
			return err
		}
	}
	return nil
}

// copyColumn writes the values of variable k, once the plot is transposed.
func (p *spooledPlot) copyColumn(to io.Writer, spool *os.File, k int) error {
	cell, left := p.cell(), p.length(k)
	for start, rows := range p.blocks {
		count := min(rows, left)
		values := make([]byte, count*cell)
		if _, err := spool.ReadAt(values, start+int64(k*rows*cell)); err != nil {
			return err
		}
		if p.Complex && !p.isComplex(k) { // an axis keeps its real parts
			for row := range count {
				copy(values[8*row:][:8], values[16*row:])
			}
			values = values[:8*count]
		}
		if _, err := to.Write(values); err != nil {
			return err
		}
		left -= count
	}
	return nil
}
