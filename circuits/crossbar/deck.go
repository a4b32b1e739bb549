package crossbar

import (
	"fmt"

	"github.com/pinch-sim/pinch/circuits/internal/decimal"
	"github.com/pinch-sim/pinch/netlist"
)

// circuit is a grid with the sources that one kind of run needs.
type circuit struct {
	*grid
	// static holds every state still, and leaves the capacitors out.
	static bool
	// together is set if the array is linear, and has so many vectors that they are solved side by side.
	together bool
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

// plan builds the circuit. The sources and the analysis are drive's.
func (c *circuit) plan(drive func(p *plan)) *plan {
	title := fmt.Sprintf("Crossbar of %d x %d %s cells from %s", c.rows, c.columns, c.Cell, c.Name)
	p := &plan{Builder: netlist.NewBuilder("crossbar", title), circuit: c, models: map[int]string{}}
	if c.Model != "" {
		p.memristors = make([]int32, len(c.nominal))
	}
	p.addModels()
	for i := range c.rows {
		p.addFeed("row", i, lineName("in", i), c.rowHead(i), c.Driver+c.RowM0)
	}
	for j := range c.columns {
		p.addColumnEnd(j)
	}
	p.addCrossings()
	drive(p)
	p.addSaves()
	return p
}

func (p *plan) addModels() {
	freeze := ""
	if p.module != nil {
		p.module.addHDL(p.Builder)
	} else if p.static {
		freeze = " freeze=1"
	}
	p.addModel("mem", p.memory, freeze)
	if p.Cell != AntiSeries {
		freeze = ""
	}
	p.addModel("access", p.access, freeze)
	if !p.writing {
		p.addModel("readout", p.readout, "")
	}
	if p.floating {
		p.addModel("line", card{"sw", "vt=0.5 ron=1m roff=1t"}, "")
	}
	if p.Cell == Transistor && !p.writing {
		p.add(name{prefix: "vgate"}, name{prefix: "gate"}, ground, netlist.Value(p.Gate))
	}
}

// addFeed joins a source to its line, whose kind is "row" or "col".
func (p *plan) addFeed(kind string, line int, source, head name, ohms float64) {
	if p.floating {
		after := head
		if ohms > 0 {
			after = lineName(kind+"sw", line)
		}
		p.addFour(lineName("s"+kind, line), source, after, lineName(kind+"on", line), "line")
		source = after
	}
	if ohms > 0 {
		p.add(lineName("r"+kind, line), source, head, netlist.Value(ohms))
	}
}

func (p *plan) addColumnEnd(j int) {
	meter, end, sum, out := lineName("vcol", j), lineName("end", j), lineName("sum", j), lineName("out", j)
	switch {
	case p.writing:
		p.addFeed("col", j, end, p.columnFoot(j), p.Driver)
	case p.Readout == VirtualGround:
		p.add(meter, end, ground, netlist.Value(0))
	case p.Readout == LoadResistor:
		p.add(meter, end, out, netlist.Value(0))
		p.add(lineName("rload", j), out, ground, netlist.Value(p.Load))
	default:
		p.add(meter, end, sum, netlist.Value(0))
		p.add(lineName("nout", j), sum, out, netlist.Word("readout"))
	}
}

func (p *plan) addCrossings() {
	for i := range p.rows {
		for j := range p.columns {
			row, column := p.rowNode(i, j), p.columnNode(i, j)
			if p.RowWire > 0 {
				p.add(cellName("rr", i, j), p.rowNode(i, j-1), row, netlist.Value(p.RowWire))
			}
			if p.ColWire > 0 {
				p.add(cellName("rc", i, j), column, p.columnNode(i+1, j), netlist.Value(p.ColWire))
			}
			if p.RowCap > 0 && !p.static {
				p.add(cellName("cr", i, j), row, ground, netlist.Value(p.RowCap))
			}
			if p.ColCap > 0 && !p.static {
				p.add(cellName("cc", i, j), column, ground, netlist.Value(p.ColCap))
			}
			if p.nominal[i*p.columns+j] > 0 {
				p.addDevice(i, j)
				p.addAccess(i, j)
			}
		}
	}
}

// rounded hides the last bits of a resistance, which are the rounding of its reciprocal.
func rounded(ohms float64) float64 { return decimal.Digits(ohms, 15) }

// ownM0 returns the M0 that a memristor's model holds. A module has no such
// parameter, and neither noise nor a sensitivity may scale it, so in those cases it is a resistor.
func (g *grid) ownM0() float64 {
	if g.module != nil || g.noise != nil || g.isSensed {
		return 0
	}
	return g.M0
}

// addDevice varies a memristor by its multiplier, which holds in every state of every model.
func (p *plan) addDevice(i, j int) {
	cell, row, inner := i*p.columns+j, p.rowNode(i, j), p.innerNode(i, j)
	if p.memristors == nil {
		p.add(cellName("rm", i, j), row, inner, netlist.Value(rounded(p.resistance(cell))))
		return
	}
	m0 := p.ownM0()
	if m0 != p.M0 {
		p.add(cellName("rs", i, j), row, cellName("s", i, j), netlist.Value(p.M0))
		row = cellName("s", i, j)
	}
	if p.noise != nil {
		row = p.addNoiseSource(i, j, row)
	}
	if p.module != nil {
		p.addModuleDevice(i, j, row)
		return
	}
	factor := p.factor(cell)
	fields := append(make([]netlist.Field, 0, 5), netlist.Word("mem"), netlist.Param("r0", rounded(1/p.nominal[cell]+m0*factor)))
	if m0 > 0 {
		fields = append(fields, netlist.Param("m0", rounded(m0*factor)))
	}
	if factor != 1 {
		fields = append(fields, netlist.Param("m", factor))
	}
	if p.stuck != nil && p.stuck[cell] {
		fields = append(fields, netlist.Param("freeze", 1))
	}
	p.memristors[cell] = int32(p.Line())
	p.add(cellName("nm", i, j), row, inner, fields...)
}

func (p *plan) addAccess(i, j int) {
	inner, column := p.innerNode(i, j), p.columnNode(i, j)
	switch p.Cell {
	case Transistor:
		gate := name{prefix: "gate"}
		if p.writing {
			gate = lineName("gate", i)
		}
		p.addFour(cellName("m", i, j), inner, gate, column, "access")
	case Selector:
		p.add(cellName("db", i, j), column, inner, netlist.Word("access"))
		fallthrough
	case Diode:
		p.add(cellName("d", i, j), inner, column, netlist.Word("access"))
	case AntiSeries:
		p.add(cellName("na", i, j), column, inner, netlist.Word("access"))
	}
}

// addSaves keeps the columns' outputs.
func (p *plan) addSaves() {
	for j := range p.columns {
		signals := fmt.Sprintf("i(%s)", lineName("vcol", j))
		if !p.writing && p.Readout != VirtualGround {
			signals += fmt.Sprintf(" v(%s)", lineName("out", j))
		}
		p.Command("save", netlist.Text(signals))
	}
}

// moves reports whether the memory devices can change.
func (c *circuit) moves() bool { return c.Model != "" && !c.static }
