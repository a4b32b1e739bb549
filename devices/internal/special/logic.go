package special

import "math/bits"

// levels has a bit for each input pin, the first pin's lowest.
type levels uint8

const (
	pin1 levels = 1 << iota
	pin2
	pin3
	pin4
	pin5
)

// inputs is what a rule sees: the pins in use, those that are high, and those that have just risen.
type inputs struct{ used, high, risen levels }

// rule is the logic of one kind of gate.
type rule struct {
	next func(in inputs, state bool) bool
	// isDifferential makes the voltage from pin 1 to pin 2 the only input.
	isDifferential bool
}

func anyHigh(in inputs, _ bool) bool { return in.high != 0 }

var rules = map[string]rule{
	"buf":     {next: anyHigh},
	"or":      {next: anyHigh},
	"and":     {next: func(in inputs, _ bool) bool { return in.high == in.used }},
	"xor":     {next: func(in inputs, _ bool) bool { return bits.OnesCount8(uint8(in.high)) == 1 }},
	"schmitt": {next: anyHigh, isDifferential: true},
	"dflop":   {next: dFlipFlop},
	"srflop":  {next: setReset},
}

func dFlipFlop(in inputs, state bool) bool {
	const data, clock, preset, clear = pin1, pin3, pin4, pin5
	switch {
	case in.high&clear != 0:
		return false
	case in.high&preset != 0:
		return true
	case in.risen&clock != 0:
		return in.high&data != 0
	}
	return state
}

func setReset(in inputs, state bool) bool {
	const set, reset = pin1, pin2
	return in.high&reset == 0 && (state || in.high&set != 0)
}
