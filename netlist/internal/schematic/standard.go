package schematic

import (
	"path"
	"strings"
)

// standardSymbol describes some of LTspice's own symbols that differ only in how they are drawn.
type standardSymbol struct {
	names  string // in lower case, each with its folder in LTspice's library
	prefix string
	value  string
	pins   []point
}

// Pin positions that several symbols share.
var (
	short      = []point{{16, 0}, {16, 64}}
	long       = []point{{16, 16}, {16, 96}}
	voltage    = []point{{0, 16}, {0, 96}}
	current    = []point{{0, 0}, {0, 80}}
	bipolar    = []point{{64, 0}, {0, 48}, {64, 96}, {64, 48}}
	mos        = []point{{48, 0}, {0, 80}, {48, 96}, {48, 48}}
	jfet       = []point{{48, 0}, {0, 64}, {48, 96}}
	twoPort    = []point{{-48, -16}, {-48, 16}, {48, -16}, {48, 16}}
	opampPins  = []point{{-32, 16}, {-32, -16}, {0, -32}, {0, 32}, {32, 0}}
	fiveInputs = gatePins{1: {-32, 32}, 2: {-32, 48}, 3: {-32, 64}, 4: {-32, 80}, 5: {-32, 96}, 6: {32, 80}, 7: {32, 48}, 8: {-16, 96}}
)

var standardSymbols = []standardSymbol{
	{"res misc/europeanresistor", "R", "R", long},
	{"res2", "R", "R", short},
	{"cap polcap misc/europeancap misc/europeanpolcap misc/xtal", "C", "C", short},
	{"ind ind2 misc/fixedind", "L", "L", long},
	{"ferritebead ferritebead2", "L", "", []point{{0, -32}, {0, 32}}},
	{"misc/jumper", "J", "", []point{{-32, 64}, {32, 64}}},
	{"tline", "T", "Td=50n Z0=50", twoPort},
	{"ltline", "O", "LTRA", twoPort},

	{"voltage misc/battery", "V", "0", voltage},
	{"misc/signal", "V", "SINE(0 1 1K)", voltage},
	{"misc/cell", "V", "0", []point{{0, 0}, {0, 64}}},
	{"current load2", "I", "0", current},
	{"load", "I", "0", short},
	{"bv", "B", "V=F(...)", voltage},
	{"bi", "B", "I=F(...)", current},
	{"bi2", "B", "I=F(...)", []point{{0, 80}, {0, 0}}},
	{"e", "E", "E", []point{{0, 16}, {0, 96}, {-48, 32}, {-48, 80}}},
	{"e2", "E", "E", []point{{0, 16}, {0, 96}, {-48, 80}, {-48, 32}}},
	{"g", "G", "G", []point{{0, 96}, {0, 16}, {-48, 32}, {-48, 80}}},
	{"g2", "G", "G", []point{{0, 96}, {0, 16}, {-48, 80}, {-48, 32}}},
	{"f", "F", "F", current},
	{"h", "H", "H", voltage},
	{"misc/epoly", "E", "POLY()", voltage},
	{"misc/gpoly", "G", "POLY()", []point{{0, 96}, {0, 16}}},
	{"sw", "S", "SW", []point{{0, 16}, {0, 96}, {-48, 80}, {-48, 32}}},
	{"csw", "W", "CSW", current},

	{"diode schottky zener led varactor tvsdiode", "D", "D", short},
	{"npn npn2 npn3", "QN", "NPN", bipolar[:3]},
	{"pnp pnp2", "QP", "PNP", bipolar[:3]},
	{"npn4", "QN", "NPN", bipolar},
	{"pnp4", "QP", "PNP", bipolar},
	{"lpnp", "QP", "LPNP", bipolar},
	{"nmos", "MN", "NMOS", mos[:3]},
	{"pmos", "MP", "PMOS", mos[:3]},
	{"nmos4", "MN", "NMOS", mos},
	{"pmos4", "MP", "PMOS", mos},
	{"njf", "JN", "NJF", jfet},
	{"pjf", "JP", "PJF", jfet},
	{"mesfet", "Z", "NMF", mos[:3]},
	{"misc/nigbt", "Z", "NIGBT", mos[:3]},
	{"misc/pigbt", "Z", "PIGBT", mos[:3]},

	// Pictures for the user's own subcircuits.
	{"opamps/opamp2", "X", "opamp2", []point{{-32, 80}, {-32, 48}, {0, 32}, {0, 96}, {32, 64}}},
	{"misc/diac", "X", "DIAC", []point{{32, 0}, {32, 64}}},
	{"misc/scr", "X", "SCR", []point{{16, 0}, {-32, 64}, {16, 64}}},
	{"misc/triac", "X", "TRIAC", []point{{32, 0}, {-16, 64}, {32, 64}}},
	{"misc/xvaristor", "X", "varistor", long},
	{"misc/triode", "X", "Triode", []point{{0, -48}, {-48, 0}, {-32, 48}}},
	{"misc/tetrode", "X", "Tetrode", []point{{0, -48}, {48, 0}, {-48, 16}, {-32, 64}}},
	{"misc/pentode", "X", "Pentrode", []point{{-32, 64}, {-48, 16}, {48, 0}, {-48, -16}, {0, -64}}},
	{"misc/dip8", "X", "", dualInLine(8, 112)},
	{"misc/dip10", "X", "", dualInLine(10, 144)},
	{"misc/dip14", "X", "", dualInLine(14, 144)},
	{"misc/dip16", "X", "", dualInLine(16, 144)},
	{"misc/dip20", "X", "", dualInLine(20, 144)},

	{"opamps/opamp", "X", "opamp", []point{{-32, 48}, {-32, 80}, {32, 64}}},
}

// dualInLine returns the pins of a package: down its left side, and up its right.
func dualInLine(count, halfWidth int) []point {
	const top, pitch = -96, 64
	pins := make([]point, count)
	for k := range count / 2 {
		pins[k] = point{-halfWidth, top + k*pitch}
		pins[count-1-k] = point{halfWidth, top + k*pitch}
	}
	return pins
}

// universalLevels gives the subcircuit of each universal op-amp. Its parameters' defaults are the subcircuit's own.
var universalLevels = map[string]string{
	"": "1", "1": "1", "2": "2", "3": "3a", "3a": "3a", "3b": "3b", "4": "4", "5": "5",
}

// gatePins gives the positions of those of an A element's eight terminals that a symbol shows.
type gatePins map[int]point

var standardGates = []struct {
	name, model string
	pins        gatePins
}{
	{"digital/and", "AND", fiveInputs},
	{"digital/or", "OR", fiveInputs},
	{"digital/xor", "XOR", gatePins{1: {-48, 32}, 2: {-48, 48}, 3: {-48, 64}, 4: {-48, 80}, 5: {-48, 96}, 6: {32, 80}, 7: {16, 48}, 8: {-16, 96}}},
	{"digital/buf", "BUF", gatePins{1: {0, 64}, 6: {64, 80}, 7: {64, 48}, 8: {0, 96}}},
	{"digital/buf1", "BUF", gatePins{1: {0, 64}, 7: {64, 64}, 8: {0, 80}}},
	{"digital/inv", "BUF", gatePins{1: {0, 64}, 6: {64, 64}, 8: {0, 80}}},
	{"digital/schmitt", "SCHMITT", gatePins{1: {0, 64}, 6: {64, 80}, 7: {64, 48}, 8: {0, 96}}},
	{"digital/schmtbuf", "SCHMITT", gatePins{1: {0, 64}, 7: {64, 64}, 8: {0, 80}}},
	{"digital/schmtinv", "SCHMITT", gatePins{1: {0, 64}, 6: {64, 64}, 8: {0, 80}}},
	{"digital/diffschmitt", "SCHMITT", gatePins{1: {0, 48}, 2: {0, 80}, 6: {64, 80}, 7: {64, 48}, 8: {0, 96}}},
	{"digital/diffschmtbuf", "SCHMITT", gatePins{1: {0, 48}, 2: {0, 80}, 7: {64, 64}, 8: {0, 96}}},
	{"digital/diffschmtinv", "SCHMITT", gatePins{1: {0, 48}, 2: {0, 80}, 6: {64, 64}, 8: {0, 96}}},
	{"digital/dflop", "DFLOP", gatePins{1: {-80, 48}, 3: {-80, 96}, 4: {0, 0}, 5: {0, 144}, 6: {96, 96}, 7: {80, 48}, 8: {-80, 144}}},
	{"digital/srflop", "SRFLOP", gatePins{1: {-48, 48}, 2: {-48, 96}, 6: {64, 96}, 7: {48, 48}, 8: {-48, 128}}},
	{"digital/counter", "COUNTER", gatePins{1: {-80, 32}, 6: {144, 64}, 7: {144, 0}, 8: {-80, 128}}},
	{"digital/phidet", "PHASEDET", gatePins{1: {-32, -16}, 2: {-32, 16}, 7: {96, 0}, 8: {-32, 48}}},
	{"specialfunctions/sample", "SAMPLEHOLD", gatePins{1: {-80, -32}, 2: {-80, 0}, 3: {-80, 32}, 4: {-80, 64}, 7: {96, 16}, 8: {-80, 96}}},
	{"specialfunctions/modulate", "MODULATOR", gatePins{1: {0, 0}, 2: {0, 64}, 7: {144, 32}, 8: {0, 96}}},
	{"specialfunctions/modulate2", "MODULATOR", gatePins{1: {0, 0}, 2: {0, 64}, 6: {144, 64}, 7: {144, 0}, 8: {0, 96}}},
	{"specialfunctions/varistor", "VARISTOR", gatePins{1: {-32, 48}, 2: {-32, 80}, 7: {-16, 32}, 8: {-16, 96}}},
	{"specialfunctions/ota", "OTA", gatePins{1: {-32, 48}, 2: {-32, 80}, 7: {48, 64}, 8: {-32, 96}}},
	{"specialfunctions/ota2", "OTA", gatePins{1: {-32, 80}, 2: {-32, 48}, 7: {48, 64}, 8: {-32, 96}}},
}

// standard returns the built-in symbol of a name, or nil. isExact is false if
// the name lacks the symbol's folder, and so may as well mean one of the user's.
func standard(name string) (s *symbol, isExact bool) {
	lower := strings.ToLower(name)
	matches := func(full string) bool {
		isExact = lower == full
		return isExact || lower == path.Base(full)
	}
	for _, row := range standardSymbols {
		for full := range strings.FieldsSeq(row.names) {
			if matches(full) {
				own := attributes{"prefix": row.prefix, "value": row.value}
				if row.value == "opamp" { // a copy of LTspice's opamp.sub has no defaults
					own["spiceline"], own["spiceline2"] = "Aol=100K", "GBW=10Meg"
				}
				return &symbol{pins: inOrder(row.pins), attributes: own}, isExact
			}
		}
	}
	for _, row := range standardGates {
		if matches(row.name) {
			return &symbol{pins: row.pins.inOrder(), attributes: attributes{"prefix": "A", "spicemodel": row.model}}, isExact
		}
	}
	for suffix, level := range universalLevels {
		if !matches("opamps/universalopamp" + suffix) {
			continue
		}
		if path.Base(name) == "UniversalOpamp" { // so spelled, it is the older symbol, which had limits
			level = "2"
		}
		own := attributes{"prefix": "X", "spicemodel": "level" + level, "modelfile": "UniversalOpAmp" + level + ".lib"}
		return &symbol{pins: inOrder(opampPins), attributes: own}, true
	}
	return nil, false
}

func inOrder(points []point) (pins []pin) {
	for k, at := range points {
		pins = append(pins, pin{at: at, order: k + 1})
	}
	return pins
}

func (g gatePins) inOrder() (pins []pin) {
	for order := 1; order <= gateTerminals; order++ {
		if at, ok := g[order]; ok {
			pins = append(pins, pin{at: at, order: order})
		}
	}
	return pins
}
