package crossbar

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist"
)

// refuse marks an error as one of the input.
func refuse(cause error) error { return netlist.Pos{}.Wrap(cause) }

// flagError is a fault that a setting can mend.
type flagError struct {
	error
	flag string
}

// Flag returns the setting's name in pinch crossbar, for that command's messages.
func (e flagError) Flag() string  { return e.flag }
func (e flagError) Unwrap() error { return e.error }

// refuseFlag is refuse for a fault that the flag can mend.
func refuseFlag(flag string, cause error) error {
	if cause == nil {
		return nil
	}
	return refuse(flagError{cause, flag})
}

// amount is a setting that must be finite and not negative.
type amount struct {
	flag, name string
	value      float64
}

func checkAmounts(amounts ...amount) error {
	for _, a := range amounts {
		if !(a.value >= 0) || math.IsInf(a.value, 0) {
			return refuseFlag(a.flag, fmt.Errorf("%s is %g, but must be finite and not negative", a.name, a.value))
		}
	}
	return nil
}

func checkChoice[T ~string](flag, what string, choice T, choices ...T) error {
	if slices.Contains(choices, choice) {
		return nil
	}
	return refuseFlag(flag, fmt.Errorf("there is no %s %q; the choices are %q", what, choice, choices))
}
