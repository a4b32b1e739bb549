package plotname

import "strings"

// HowToSave ends the message about a signal that results lack. A .save card of one
// signal would drop all the others, so the card that it suggests keeps them.
func HowToSave(signal string) string {
	if !IsSignal(signal) {
		signal = "v(" + signal + ")"
	}
	return `if the circuit has it, add ".save all ` + signal + `" to the deck and run it again`
}

// IsSignal reports whether a name has the form of a circuit's signal, such as v(a), @n1[x] or v1#branch.
func IsSignal(name string) bool {
	return strings.HasPrefix(name, "@") || strings.HasSuffix(name, "#branch") || strings.Contains(name, "(")
}
