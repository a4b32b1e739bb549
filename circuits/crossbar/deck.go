package crossbar

import (
	"strconv"
	"strings"
	"unicode"
)

// circuit is a grid with the sources that one kind of run needs.
type circuit struct {
	*grid
	// static holds every state still, and leaves the capacitors out.
	static bool
	// writing drives the columns and each row's gates, and floating puts a switch in every line.
	writing, floating bool
}

// source is one that a run sets. A control holds its level, and any other pulses to it.
type source struct {
	element, node name
	control       bool
}

// sources lists those of the rows, the columns, the gates and the switches, as far as there are any.
func (c *circuit) sources() (sources []source) {
	add := func(count int, element, node string, control bool) {
		for k := range count {
			sources = append(sources, source{lineName(element, k), lineName(node, k), control})
		}
	}
	add(c.rows, "vin", "in", false)
	if c.writing {
		add(c.columns, "vcol", "end", false)
	}
	if c.writing && c.Cell == Transistor {
		add(c.rows, "vgate", "gate", true)
	}
	if c.floating {
		add(c.rows, "vrowon", "rowon", true)
		add(c.columns, "vcolon", "colon", true)
	}
	return sources
}

// rowHead is where a row's wire starts, and columnFoot where a column's ends.
func (c *circuit) rowHead(i int) name {
	if c.floating || c.Driver+c.RowM0 > 0 {
		return lineName("row", i)
	}
	return lineName("in", i)
}

func (c *circuit) columnFoot(j int) name {
	if c.floating || c.writing && c.Driver > 0 {
		return lineName("col", j)
	}
	return lineName("end", j)
}

func (c *circuit) rowNode(i, j int) name {
	if j < 0 || c.RowWire == 0 {
		return c.rowHead(i)
	}
	return cellName("r", i, j)
}

func (c *circuit) columnNode(i, j int) name {
	if i == c.rows || c.ColWire == 0 {
		return c.columnFoot(j)
	}
	return cellName("c", i, j)
}

// innerNode is the memory device's end towards the column.
func (c *circuit) innerNode(i, j int) name {
	if c.Cell == Passive {
		return c.columnNode(i, j)
	}
	return cellName("m", i, j)
}

// deck writes the circuit. The sources and the analysis are drive's.
func (c *circuit) deck(drive func(t *text)) []byte {
	const bytesForCell = 112
	t := &text{make([]byte, 0, 1024+bytesForCell*len(c.nominal))}
	title := strings.Join(strings.FieldsFunc(c.Name, unicode.IsControl), " ")
	t.add("Crossbar of ", strconv.Itoa(c.rows), " x ", strconv.Itoa(c.columns), " ", string(c.Cell), " cells from ", title)
	c.writeModels(t)
	for i := range c.rows {
		c.writeFeed(t, "row", i, lineName("in", i), c.rowHead(i), c.Driver+c.RowM0)
	}
	for j := range c.columns {
		c.writeColumnEnd(t, j)
	}
	c.writeCrossings(t)
	drive(t)
	c.writeSaves(t)
	return t.add("\n.end\n").bytes
}

func (c *circuit) writeModels(t *text) {
	freeze := ""
	if c.static {
		freeze = " freeze=1"
	}
	t.model("mem", c.memory, freeze)
	if c.Cell != AntiSeries {
		freeze = ""
	}
	t.model("access", c.access, freeze)
	if !c.writing {
		t.model("readout", c.readout, "")
	}
	if c.floating {
		t.model("line", card{"sw", "vt=0.5 ron=1m roff=1t"}, "")
	}
	if c.Cell == Transistor && !c.writing {
		t.add("\nvgate gate 0 ").number(c.Gate)
	}
}

// writeFeed joins a source to its line, whose kind is "row" or "col".
func (c *circuit) writeFeed(t *text, kind string, line int, source, head name, ohms float64) {
	if c.floating {
		after := head
		if ohms > 0 {
			after = lineName(kind+"sw", line)
		}
		t.element(lineName("s"+kind, line), source, after, lineName(kind+"on", line)).add("0 line")
		source = after
	}
	if ohms > 0 {
		t.element(lineName("r"+kind, line), source, head).number(ohms)
	}
}

func (c *circuit) writeColumnEnd(t *text, j int) {
	meter, end, sum, out := lineName("vcol", j), lineName("end", j), lineName("sum", j), lineName("out", j)
	switch {
	case c.writing:
		c.writeFeed(t, "col", j, end, c.columnFoot(j), c.Driver)
	case c.Readout == VirtualGround:
		t.element(meter, end).add("0 0")
	case c.Readout == LoadResistor:
		t.element(meter, end, out).add("0")
		t.element(lineName("rload", j), out).add("0 ").number(c.Load)
	default:
		t.element(meter, end, sum).add("0")
		t.element(lineName("nout", j), sum, out).add("readout")
	}
}

func (c *circuit) writeCrossings(t *text) {
	spell := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	rowWire, columnWire, rowCap, columnCap := spell(c.RowWire), spell(c.ColWire), spell(c.RowCap), spell(c.ColCap)
	for i := range c.rows {
		for j := range c.columns {
			row, column := c.rowNode(i, j), c.columnNode(i, j)
			if c.RowWire > 0 {
				t.element(cellName("rr", i, j), c.rowNode(i, j-1), row).add(rowWire)
			}
			if c.ColWire > 0 {
				t.element(cellName("rc", i, j), column, c.columnNode(i+1, j)).add(columnWire)
			}
			if c.RowCap > 0 && !c.static {
				t.element(cellName("cr", i, j), row).add("0 ", rowCap)
			}
			if c.ColCap > 0 && !c.static {
				t.element(cellName("cc", i, j), column).add("0 ", columnCap)
			}
			if c.nominal[i*c.columns+j] > 0 {
				c.writeDevice(t, i, j)
				c.writeAccess(t, i, j)
			}
		}
	}
}

// writeDevice varies a memristor by its multiplier, which holds in every state of every model.
func (c *circuit) writeDevice(t *text, i, j int) {
	cell, row, inner := i*c.columns+j, c.rowNode(i, j), c.innerNode(i, j)
	if c.Model == "" {
		t.element(cellName("rm", i, j), row, inner).ohms(c.resistance(cell))
		return
	}
	factor := c.factor(cell)
	t.element(cellName("nm", i, j), row, inner).add("mem r0=").ohms(1/c.nominal[cell] + c.M0*factor)
	if c.M0 > 0 {
		t.add(" m0=").ohms(c.M0 * factor)
	}
	if factor != 1 {
		t.add(" m=").number(factor)
	}
	if c.stuck != nil && c.stuck[cell] {
		t.add(" freeze=1")
	}
}

func (c *circuit) writeAccess(t *text, i, j int) {
	inner, column := c.innerNode(i, j), c.columnNode(i, j)
	switch c.Cell {
	case Transistor:
		gate := name{prefix: "gate"}
		if c.writing {
			gate = lineName("gate", i)
		}
		t.element(cellName("m", i, j), inner, gate, column).add("0 access")
	case Selector:
		t.element(cellName("db", i, j), column, inner).add("access")
		fallthrough
	case Diode:
		t.element(cellName("d", i, j), inner, column).add("access")
	case AntiSeries:
		t.element(cellName("na", i, j), column, inner).add("access")
	}
}

// writeSaves keeps what a run reports: the columns' outputs, and the states if they move.
func (c *circuit) writeSaves(t *text) {
	for j := range c.columns {
		t.add("\n.save i(", lineName("vcol", j).String(), ")")
		if !c.writing && c.Readout != VirtualGround {
			t.add(" v(", lineName("out", j).String(), ")")
		}
	}
	if c.moves() {
		t.add(saveStates)
	}
}

const saveStates = "\n.save @nm*[r]"

// moves reports whether the memory devices can change.
func (c *circuit) moves() bool { return c.Model != "" && !c.static }
