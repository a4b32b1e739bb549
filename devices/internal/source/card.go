package source

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist"
)

// card is what a source's line says.
type card struct {
	dc, magnitude, phase          float64
	series, parallel, capacitance float64 // LTspice's Rser, Rpar and Cpar
	wave                          waveform
	isLoad                        bool
	compliance                    []float64 // or nil
}

// clause is a keyword and the numbers after it.
type clause struct {
	keyword string
	args    []netlist.Arg
}

// valuesOf limits the number of values of each keyword; -1 is any number.
var valuesOf = map[string]int{
	"dc": 1, netlist.MainValue: 1, "ac": 2, "acmag": 1, "acphase": 1, "rser": 1, "rpar": 1, "cpar": 1,
	"pulse": 8, "sin": 7, "sine": 7, "exp": 8, "sffm": 8, "am": 8, "trnoise": 7, "trrandom": 5, "pwl": -1, "r": 1, "td": 1, "file": 1,
	"repeat": -1, "forever": -1, "for": -1, "endrepeat": 0, "time_scale_factor": -1, "value_scale_factor": -1, "load": 0, "distof1": 2, "distof2": 2,
	private.Compliance: 2,
}

// clauses groups a card's fields under their keywords. A bare value is the DC value.
func clauses(args []netlist.Arg) ([]clause, error) {
	list := []clause{{keyword: "dc"}}
	for _, arg := range args {
		_, isKeyword := valuesOf[arg.Word]
		last := &list[len(list)-1]
		// A parameter that is named like a keyword is a value where one may stand.
		isValue := arg.IsNumber && (len(last.args) == 0 && len(list) > 1 || arg.Word == "r" || arg.Word == "td")
		switch {
		case arg.Key != "":
			if _, ok := valuesOf[arg.Key]; !ok {
				return nil, fmt.Errorf("unknown parameter %q", arg.Key)
			}
			list = append(list, clause{arg.Key, []netlist.Arg{arg}})
		case isKeyword && !isValue:
			list = append(list, clause{keyword: arg.Word})
		default:
			last.args = append(last.args, arg)
		}
	}
	return list, nil
}

func (cl clause) numbers() ([]float64, error) {
	values := make([]float64, len(cl.args))
	for k, arg := range cl.args {
		var err error
		if values[k], err = arg.Number(); err != nil {
			return nil, err
		}
	}
	most := valuesOf[cl.keyword]
	if most >= 0 && len(values) > most {
		return nil, fmt.Errorf("%s has %d values, but takes at most %d", cl.keyword, len(values), most)
	}
	return values, nil
}

func (c *card) read(d *kit.Device) error {
	list, err := clauses(d.Args)
	if err != nil {
		return err
	}
	var points *piecewise
	for _, cl := range list {
		if cl.keyword == "pwl" {
			points = newPiecewise()
			c.wave = points
		}
		switch cl.keyword {
		case "pwl", "r", "td", "file", "repeat", "forever", "for", "endrepeat", "time_scale_factor", "value_scale_factor":
			if points == nil {
				return fmt.Errorf("%s belongs after pwl", cl.keyword)
			}
			err = points.read(cl, d.Pos)
		default:
			err = c.readClause(cl, d)
		}
		if err != nil {
			return err
		}
	}
	if points != nil {
		return points.finish()
	}
	return nil
}

func (c *card) readClause(cl clause, d *kit.Device) error {
	values, err := cl.numbers()
	if err != nil {
		return err
	}
	single := map[string]*float64{
		"dc": &c.dc, netlist.MainValue: &c.dc, "acmag": &c.magnitude, "acphase": &c.phase,
		"rser": &c.series, "rpar": &c.parallel, "cpar": &c.capacitance,
	}[cl.keyword]
	switch {
	case single != nil:
		*single = valueOr(values, 0, *single)
	case cl.keyword == private.Compliance:
		c.compliance = values
	case cl.keyword == "load":
		c.isLoad = true
	case cl.keyword == "ac":
		c.magnitude, c.phase = valueOr(values, 0, 1), valueOr(values, 1, 0)
	case cl.keyword == "distof1" || cl.keyword == "distof2": // only distortion analysis reads these
	case len(values) == 0 && d.IsLTspice(): // its editor leaves "SINE()" when the fields are empty
	case len(values) < 2:
		return fmt.Errorf("%s needs at least 2 values", cl.keyword)
	case cl.keyword == "pulse":
		if d.IsLTspice() {
			values = LTspicePulse(values)
		} else if len(values) == pulseWidth {
			d.Circuit.Warn(d.Pos, errors.New("this pulse has no width, so it never falls; LTspice takes a width of 0, as --dialect ltspice does"))
		}
		c.wave, err = newPulse(values)
	case cl.keyword == "trnoise":
		c.wave, err = newTransientNoise(values, newDice(d))
	case cl.keyword == "trrandom":
		c.wave, err = newRandomSteps(values, newDice(d))
	case cl.keyword == "exp":
		c.wave, err = newExponential(values, d.IsLTspice())
	case cl.keyword == "sffm" || cl.keyword == "am":
		c.wave = newModulated(cl.keyword, values, d)
	default:
		c.wave = newSine(values)
	}
	return err
}

func valueOr(values []float64, k int, otherwise float64) float64 {
	if k < len(values) {
		return values[k]
	}
	return otherwise
}
