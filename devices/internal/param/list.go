package param

import (
	"reflect"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Further returns the numbers that follow args[0], if that starts a list such as times=1m,2m.
func (s *Schema[T]) Further(args []netlist.Arg) []netlist.Arg {
	end := 1
	if len(args) > 1 && args[1].Key == "" {
		p := s.byName[args[0].Key]
		if p != nil && p.isList {
			for end < len(args) && args[end].Key == "" && args[end].IsNumber {
				end++
			}
		}
	}
	return args[1:end]
}

// setList stores a new slice, since instances share their model's.
func (p *Spec) setList(field reflect.Value, first netlist.Arg, more []netlist.Arg) error {
	args := append(splitNumbers(first), more...)
	values := make([]float64, len(args))
	for k, arg := range args {
		arg.Key = first.Key
		if err := p.set(reflect.ValueOf(&values[k]).Elem(), arg); err != nil {
			return err
		}
	}
	field.Set(reflect.ValueOf(values))
	return nil
}

// splitNumbers takes apart a list such as (1 -0.5), which also reads as one subtraction.
func splitNumbers(arg netlist.Arg) (numbers []netlist.Arg) {
	for word := range strings.FieldsSeq(strings.Trim(arg.Word, "()")) {
		value, ok := expr.ParseNumber(word)
		if !ok {
			return []netlist.Arg{arg}
		}
		numbers = append(numbers, netlist.Arg{Word: word, Value: value, IsNumber: true})
	}
	if len(numbers) < 2 {
		return []netlist.Arg{arg}
	}
	return numbers
}
