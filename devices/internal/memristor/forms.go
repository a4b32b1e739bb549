package memristor

import (
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
)

// sigmoid is 1/(1 + e^−z), in a form that cannot overflow.
func sigmoid(z string) string { return "(0.5 + 0.5*tanh(0.5*(" + z + ")))" }

// softplus is ln(1 + e^z), likewise.
func softplus(z string) string {
	return fmt.Sprintf("(%s > 0 ? %[1]s + ln(1 + exp(-(%[1]s))) : ln(1 + exp(%[1]s)))", z)
}

// geometric is 1 + s + ... + s^(n−1), which is (1 − s^n)/(1 − s).
func geometric(s string, n int) string {
	return strings.Repeat("(1 + ("+s+")*", n-1) + "1" + strings.Repeat(")", n-1)
}

// capped bounds a rate that is exponential in its own state, so that crossing
// the span takes a picosecond longer than it would. No step could follow less.
func capped(rate, span string) string {
	return fmt.Sprintf("%s/(1 + abs(%[1]s)*1e-12/(%s))", rate, span)
}

// expm1 is exp(x) − 1 in a form that does not round to 0 for a tiny x, where a huge factor may still make it count.
func expm1(x string) string { return fmt.Sprintf("2*sinh(%s/2)*exp(%[1]s/2)", x) }

// Some windows f(s) vanish at both ends of 0 ≤ s ≤ 1. There s nears an end
// exponentially and returns only after the same drive has been undone, which no
// tolerance on s could resolve. Their unknown is the logit ln(s/(1−s)), whose rate stays finite.

// reducedWindow returns f(s)/(s·(1−s)) for such a window, or "" for any other.
func reducedWindow(window, s string, p int) string {
	switch window {
	case "strukov":
		return "1"
	case "joglekar": // 1 − (2s−1)^(2p)
		return "4*" + geometric("(2*"+s+"-1)**2", p)
	case "prodromakis": // 1 − ((s−½)² + ¾)^p
		return geometric("1-"+s+"*(1-"+s+")", p)
	case "piecewise":
		return fmt.Sprintf("(%s <= a ? (2*a-%[1]s)/(a*a*(1-%[1]s)) : (1+%[1]s-2*a)/(%[1]s*(1-a)**2))", s)
	}
	return ""
}

// logit returns the state from low to high whose place s between them moves at rate·s·(1−s).
func logit(name, low, high, rate string) state {
	return state{
		name: name, label: "logit_" + name, rate: rate, scale: "1",
		value:   fmt.Sprintf("%s + (%s - %[1]s)/(1 + exp(-stored))", low, high),
		initial: fmt.Sprintf("ln((%s0 - %s)/(%s - %[1]s0))", name, low, high),
	}
}

// fitToSaved lets the state that is being loaded choose the equations, in place of the deck's x0.
func fitToSaved(d *kit.Device, x0 *float64, middle float64) {
	if _, err := d.Recall("logit_x", 0, -unbounded, unbounded); err == nil {
		*x0 = middle
	} else if x, err := d.Recall("x", 0, -unbounded, unbounded); err == nil {
		*x0 = x
	}
}

// windowVariant names a window. A state that starts at an end of one that vanishes there is stuck.
func windowVariant(window string, p int, atEnd bool) variant {
	switch window {
	case "strukov", "piecewise", "joglekar", "prodromakis":
		if atEnd {
			return variant{name: "stuck"}
		}
		return variant{name: window, number: p}
	}
	return variant{name: window}
}
