package crossbar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
)

// moduleCell is a memory device that is written in Verilog-A.
type moduleCell struct {
	card
	path, start string
	pins        int
	// starts holds the value of the start parameter that gives each conductance.
	starts map[float64]float64
}

// newModuleCell reads the array's module.
func (a *Array) newModuleCell() (*moduleCell, error) {
	path, err := filepath.Abs(a.HDL)
	if err = cmp.Or(err, modelcard.CheckLine("path", strings.ReplaceAll(path, `"`, "\n"))); err != nil {
		return nil, refuse(err)
	}
	library, _, err := veriloga.ReadFile(a.HDL)
	if err != nil {
		return nil, refuse(err)
	}
	var kinds []string
	for _, m := range library.Modules {
		kinds = append(kinds, strings.ToLower(m.Name))
	}
	c := &moduleCell{path: path, start: strings.ToLower(a.Start)}
	if c.card, err = parseCard("model", "module", a.Model, kinds...); err != nil {
		return nil, err
	}
	switch m := library.Module(c.kind); {
	case len(m.Ports) < 2:
		err = fmt.Errorf("module %s has fewer than two pins", m.Name)
	case !m.HasParameter(c.start):
		err = fmt.Errorf("name the parameter that sets a cell's start (--start): module %s has no parameter %q", m.Name, a.Start)
	case m.HasParameter("m") && (a.Variation > 0 || a.drifts()):
		err = fmt.Errorf("variation and drift need the multiplier m, but module %s has a parameter of that name", m.Name)
	case a.Cell == AntiSeries:
		err = errors.New("an anti-series cell needs a built-in memristor")
	default:
		c.pins = len(m.Ports)
	}
	return c, refuse(err)
}

// place adds an instance. Any pin after the second gets a node of its own, and a start that is NaN is left to the model.
func (c *moduleCell) place(b *netlist.Builder, element, plus, minus string, start float64, more ...netlist.Field) {
	nodes := []string{plus, minus}
	for len(nodes) < c.pins {
		nodes = append(nodes, fmt.Sprintf("%s_pin%d", element, len(nodes)+1))
	}
	fields := []netlist.Field{netlist.Word("mem")}
	if !math.IsNaN(start) {
		fields = append(fields, netlist.Param(c.start, start))
	}
	b.Element(element, nodes, append(fields, more...)...)
}

func (c *moduleCell) addHDL(b *netlist.Builder) { b.Cards(`.hdl "` + c.path + `"`) }

// addModuleDevice is addDevice for a module, from a node on the side of the row.
func (p *plan) addModuleDevice(i, j int, row name) {
	cell := i*p.columns + j
	var multiplier []netlist.Field
	if p.factor(cell) != 1 {
		multiplier = append(multiplier, netlist.Param("m", p.factor(cell)))
	}
	p.memristors[cell] = int32(p.Line())
	p.module.place(p.Builder, cellName("nm", i, j).String(), row.String(), p.innerNode(i, j).String(), p.module.starts[p.nominal[cell]], multiplier...)
}

// quantities returns the names of a memory device's current and resistance, and what of the latter is not its own.
func (g *grid) quantities() (current, resistance string, series float64) {
	if g.module != nil {
		return "idc", "rread", 0
	}
	return "i", "r", g.ownM0()
}
