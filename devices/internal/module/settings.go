package module

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/netlist"
)

// settings are the values that a card or an element gives, in order.
type settings struct {
	numbers []numberSetting
	fixed   []fixedSetting
	// temp and dtemp set the temperature, unless they are parameters of the module.
	temp, dtemp *float64
}

type numberSetting struct {
	parameter *veriloga.Symbol
	value     float64
}

// fixedSetting is a list or a string.
type fixedSetting struct {
	parameter *veriloga.Symbol
	elaborate.Setting
}

func isString(s *veriloga.Symbol) bool {
	return s.Type == veriloga.String || s.Type == veriloga.Untyped && s.Value.Kind == veriloga.StringLiteral
}

func isNumber(s *veriloga.Symbol) bool { return s.Dimensions == nil && !isString(s) }

func readSettings(module *veriloga.Module, args []netlist.Arg) (*settings, error) {
	s := &settings{}
	for len(args) > 0 {
		length := 1
		for length < len(args) && args[length].Key == "" {
			length++
		}
		if err := s.read(module, args[:length]); err != nil {
			return nil, err
		}
		args = args[length:]
	}
	return s, nil
}

// read takes in an arg that has a key, and the further values of its list.
func (s *settings) read(module *veriloga.Module, args []netlist.Arg) error {
	key, found := args[0].Key, module.Parameters(args[0].Key)
	switch {
	case key == "" || key == netlist.MainValue && found == nil:
		return fmt.Errorf("the values of module %s must be name=value", module.Name)
	case len(found) > 1:
		return fmt.Errorf("module %s has the parameters %s and %s, which a deck cannot tell apart; give one an aliasparam", module.Name, found[0].Name, found[1].Name)
	case found == nil && !slices.Contains([]string{"temp", "dtemp", "trise", "level"}, key):
		return unknownParameter(module, key)
	case len(args) > 1 && (found == nil || found[0].Dimensions == nil):
		return fmt.Errorf("%s takes one value, but is given %d", key, len(args))
	case found != nil && isString(found[0]):
		s.fixed = append(s.fixed, fixedSetting{found[0], elaborate.Setting{Text: spelledAs(found[0], strings.Trim(args[0].Word, `"`))}})
		return nil
	}
	value, err := args[0].Number()
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", key, err)
	case found != nil && found[0].Dimensions != nil:
		return s.readList(found[0], args)
	case found != nil:
		s.numbers = append(s.numbers, numberSetting{found[0], value})
	case key == "temp":
		s.temp = new(value)
	case key != "level": // by which other simulators choose the model
		s.dtemp = new(value)
	}
	return nil
}

func (s *settings) readList(parameter *veriloga.Symbol, args []netlist.Arg) error {
	list := fixedSetting{parameter: parameter}
	for _, arg := range args {
		value, err := arg.Number()
		if err != nil {
			return fmt.Errorf("%s: %w", args[0].Key, err)
		}
		list.Numbers = append(list.Numbers, elaborate.Number{Value: value})
	}
	s.fixed = append(s.fixed, list)
	return nil
}

// spelledAs gives a deck's word, which has lost its letter case, that of the parameter's choices or its default.
func spelledAs(s *veriloga.Symbol, word string) string {
	for _, r := range append([]veriloga.Range{{Low: s.Value}}, s.From...) {
		if r.Low.Kind == veriloga.StringLiteral && strings.EqualFold(r.Low.Name, word) {
			return r.Low.Name
		}
	}
	return word
}

func unknownParameter(module *veriloga.Module, key string) error {
	var names []string
	for _, s := range module.Symbols {
		if s.Kind == veriloga.Parameter && !s.IsLocal {
			names = append(names, strings.ToLower(s.Name))
		}
	}
	nearest := param.Nearest(key, names)
	if nearest != "" {
		return fmt.Errorf("module %s has no parameter %q; did you mean %q?", module.Name, key, nearest)
	}
	return fmt.Errorf("module %s has no parameter %q; `pinch models %s` lists them", module.Name, key, module.Pos.File())
}

func (s *settings) spellFixed() (text string) {
	for _, f := range s.fixed {
		text += fmt.Sprintf("%s %v %q\n", f.parameter.Name, f.Numbers, f.Text)
	}
	return text
}

// byParameter returns the last setting of each parameter.
func (s *settings) byParameter() map[*veriloga.Symbol]elaborate.Setting {
	all := make(map[*veriloga.Symbol]elaborate.Setting, len(s.numbers))
	for _, n := range s.numbers {
		all[n.parameter] = elaborate.Setting{Numbers: []elaborate.Number{{Value: n.value}}}
	}
	for _, f := range s.fixed {
		all[f.parameter] = f.Setting
	}
	return all
}

const zeroCelsius = 273.15

// temperatureOf returns an instance's temperature in kelvins. Later settings override earlier ones.
func temperatureOf(circuit float64, all ...*settings) float64 {
	temp, rise := math.NaN(), 0.0
	for _, s := range all {
		if s.temp != nil {
			temp = *s.temp
		}
		if s.dtemp != nil {
			rise = *s.dtemp
		}
	}
	return zeroCelsius + param.Or(temp, circuit+rise)
}

// Values returns the value of each parameter that is one number, given or by default, under its name in lower case.
func Values(module *veriloga.Module, args []netlist.Arg, options *netlist.Options) (map[string]float64, error) {
	s, err := readSettings(module, args)
	if err != nil {
		return nil, err
	}
	values, err := elaborate.Parameters(&elaborate.Request{
		Module: module, Settings: s.byParameter(), Simulator: simulatorValues(options),
		Temperature: elaborate.Number{Value: temperatureOf(options.Temp, s)}, Multiplier: elaborate.Number{Value: 1},
	})
	byName := make(map[string]float64, len(values))
	for s, value := range values {
		byName[strings.ToLower(s.Name)] = value
	}
	return byName, err
}

// simulatorValues returns what $simparam knows.
func simulatorValues(o *netlist.Options) map[string]float64 {
	return map[string]float64{
		"gmin": o.Gmin, "gdev": 0, "tnom": o.TNom, "scale": o.Scale, "shrink": 0, "sourceScaleFactor": 1,
		"reltol": o.RelTol, "abstol": o.AbsTol, "iabstol": o.AbsTol, "vntol": o.VnTol, "vabstol": o.VnTol,
	}
}
